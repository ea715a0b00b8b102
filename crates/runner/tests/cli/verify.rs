//! Certificates, folders of records and bundles.

use crate::support::{CROSS, Row, Sandbox, number};

const STUDY: &str = r#"
runs = 2
instances = [{ files = "../data/*.vrp" }] # a comment
configs = [{ algorithm = "gvns", nloop = 2, checkpoints = [1] }, { prove = true, certify = true }]
"#;

fn studied() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("data/cross.vrp", CROSS);
    sandbox.write("work/study.toml", STUDY);
    sandbox.run("run work/study.toml --out out").exits(0);
    sandbox
}

/// Changes the first record of `gvns`, and returns its place.
fn edit(sandbox: &Sandbox, change: impl Fn(&mut Row)) -> String {
    let (text, mut rows) = (sandbox.read("out/records.csv"), sandbox.rows("out/records.csv"));
    let header = Vec::from_iter(text.lines().next().unwrap().split(','));
    let at = rows.iter().position(|row| row["config"] == "gvns").unwrap();
    change(&mut rows[at]);
    let mut writer = csv::Writer::from_path(sandbox.path("out/records.csv")).unwrap();
    writer.write_record(&header).unwrap();
    rows.iter().for_each(|row| writer.write_record(header.iter().map(|&column| &row[column])).unwrap());
    format!("records.csv, line {} (cross, ", at + 2)
}

#[test]
fn a_certificate_holds_for_its_own_problem_and_plan_only() {
    let sandbox = Sandbox::new();
    sandbox.run("prove cross.vrp --certificate a.cert").exits(0).prints("optimal, and certified");
    let found = sandbox.run("verify cross.vrp a.cert --json").exits(0).json();
    assert_eq!([&found["cost"], &found["lower_bound"]], [18.0, 18.0]);
    let other = sandbox.run("verify cross.vrp a.cert --capacity 7 --json").exits(1).says("another problem");
    assert_eq!(other.json()["verified"], false);
    sandbox.write("b.cert", sandbox.read("a.cert").replace("route 1 2", "route 2 1"));
    sandbox.run("verify cross.vrp b.cert").exits(1).says("does not reach the plan's cost");
    sandbox.write("c.cert", &sandbox.read("a.cert")[..60]);
    sandbox.run("verify cross.vrp c.cert").exits(1);
    sandbox.run("verify cross.vrp cross.vrp").exits(2).says("this is no certificate");
    sandbox.run("prove cross.vrp --certificate cross.vrp").exits(2).says("it is the input file");
}

#[test]
fn a_certificate_takes_fractions_of_loads_missing_roads_and_far_points() {
    let sandbox = Sandbox::new();
    let third = 2.0 / 3.0;
    sandbox.write(
        "thirds.csv",
        format!(
            "id,x,y,demand,priority\ndepot,0,0,0,0\na,9e7,0,{third},2\nb,5,1,{third},0\nc,0,4,{third},1\n"
        ),
    );
    sandbox.write("roads.csv", ",depot,a,b,c\ndepot,0,1,inf,9\na,1,0,2.5,inf\nb,4,2,0,1\nc,3,inf,1,0\n");
    for flags in ["-k 1 --capacity 2", "-k 2 --capacity 2 --matrix roads.csv --driving-weight 0.3"] {
        let cost = sandbox
            .run(&format!("prove thirds.csv {flags} --certificate a.cert --json"))
            .exits(0)
            .json()["cost"]
            .as_f64();
        let found = sandbox
            .run(&format!("verify thirds.csv a.cert {flags} --json --statement a.vrp"))
            .exits(0)
            .json();
        assert!((found["lower_bound"].as_f64().unwrap() / cost.unwrap() - 1.0).abs() < 1.1e-7);
        assert!(cmtrp_verify::Problem::parse(&sandbox.read("a.vrp"), &[]).is_ok());
    }
}

#[test]
fn without_a_certificate_the_command_says_why() {
    let sandbox = Sandbox::new();
    sandbox
        .run("prove cross.vrp --certificate a.cert --max-duration 99")
        .exits(2)
        .says("does not cover a longest duration");
    sandbox
        .run("prove cross.vrp --certificate a.cert --capacity 5")
        .exits(1)
        .says("no certificate was written");
    sandbox.run("generate -n 300 -k 5 --output large.vrp").exits(0);
    sandbox
        .run("prove large.vrp --certificate a.cert --time-limit 0.3")
        .exits(1)
        .says("the time limit came first");
    assert!(!sandbox.path("a.cert").exists());
}

#[test]
fn an_edited_record_is_named() {
    let sandbox = studied();
    let found = sandbox.run("verify out --rerun 9 --json").exits(0).json();
    assert_eq!(["records", "driven", "certificates", "repeated"].map(|key| &found[key]), [4, 4, 1, 2]);
    let original = sandbox.read("out/records.csv");
    for (column, value, words) in [
        ("cost", "16.2", "its cost is 16.2, but its routes cost 18"),
        ("routes", "[[2,1],[3,4]]", "but its routes cost 22"),
        ("routes", "[[1,2,3,4]]", "its routes are infeasible"),
        ("seed", "7", "its seed is 7"),
        ("run", "9", "its seed is"),
        ("problem", "0123456789abcdef", "hash is not the manifest's"),
        ("config_hash", "0123456789ab", "its name and its hash"),
        ("config", "prove", "its name and its hash"),
        ("feasible", "false", "disagree"),
        ("stages", r#"[{"level":1,"cost":18.5,"routes":[[1,2],[3,4]]}]"#, "at level 1"),
        ("cost_by_seconds", "[[0,17]]", "its trace falls below"),
        ("lower_bound", "19", "only the prover records"),
        ("iterations", "99999", "now ends otherwise"),
    ] {
        let place = edit(&sandbox, |row| drop(row.insert(column.into(), value.into())));
        sandbox.run("verify out --rerun 2").exits(1).says(&place).says(words);
        sandbox.write("out/records.csv", &original);
    }
}

#[test]
fn a_cost_below_the_bound_of_another_record_is_named() {
    let sandbox = studied();
    let records = sandbox.read("out/records.csv");
    assert!(records.contains("\",18.0,"), "{records}");
    sandbox.write("out/records.csv", records.replace("\",18.0,", "\",19.0,"));
    sandbox.run("verify out").exits(1).says("its cost 18 is below the proven bound 19");
}

#[test]
fn the_worked_certificate_of_the_doc_holds() {
    let doc = std::fs::read_to_string(crate::support::repository().join("docs/certificates.md")).unwrap();
    let (_, example) = doc.split_once("## A worked certificate").unwrap();
    let blocks: Vec<&str> = example.split("```").collect();
    let sandbox = Sandbox::new();
    sandbox.write("a.vrp", blocks[1].trim_start_matches("text\n"));
    sandbox.write("a.cert", blocks[3].trim_start_matches("text\n"));
    sandbox.run("verify a.vrp a.cert").exits(0).prints("the plan costs 17, and none costs less than 17");
    sandbox.write("a.cert", sandbox.read("a.cert").replace("close 7 8 10", "close 5 6 8"));
    sandbox.run("verify a.vrp a.cert").exits(1);
}

#[test]
fn a_bound_with_no_certificate_and_a_job_with_two_results_are_unchecked() {
    let sandbox = studied();
    let records = sandbox.read("out/records.csv");
    sandbox.write("out/records.csv", format!("{records}{}\n", records.lines().last().unwrap()));
    sandbox.run("verify out").exits(0).prints("the job of 1 record has an earlier result");
    sandbox.write("out/records.csv", records);
    std::fs::remove_file(sandbox.path("out/certificates/cross.cert")).unwrap();
    let found = sandbox.run("verify out").exits(0).prints("as far as it can be");
    found.prints("no certificate backs the lower bound of 2 records");
}

#[test]
fn an_edited_instance_experiment_or_certificate_is_named() {
    for (file, from, to, words) in [
        ("data/cross.vrp", "5 0 6", "5 0 7", "cross is not the problem that the manifest names"),
        ("out/experiment.toml", "nloop = 2", "nloop = 3", "experiment.toml is not the file that was run"),
        ("out/certificates/cross.cert", "route 1 2", "route 2 1", "cross.cert: line"),
    ] {
        let sandbox = studied();
        sandbox.write(file, sandbox.read(file).replace(from, to));
        sandbox.run("verify out").exits(1).says(words);
    }
}

#[test]
fn every_view_warns_of_a_cost_below_a_proven_bound() {
    let sandbox = studied();
    assert!(!sandbox.run("compare out").exits(0).err.contains("proven bound"));
    edit(&sandbox, |row| drop(row.insert("cost".into(), (0.9 * number(row, "cost")).to_string())));
    for view in ["compare out", "export out", "report out"] {
        sandbox.run(view).exits(0).says("\"gvns\" has a cost below a proven bound");
    }
}

#[test]
fn a_bundle_verifies_and_runs_wherever_it_is_unpacked() {
    let (sandbox, elsewhere) = (studied(), Sandbox::new());
    sandbox.run("bundle out --output a.zip").exits(0);
    sandbox.run("verify a.zip").exits(2).says("unpack the bundle first");
    elsewhere.unpack(&sandbox.path("a.zip"), "far");
    std::fs::remove_file(sandbox.path("data/cross.vrp")).unwrap();
    sandbox
        .run("verify out")
        .exits(0)
        .prints("no costs were recomputed on 1 instance")
        .prints("as far as it can be");
    sandbox.run("bundle out --output b.zip").exits(2).says("would not verify");

    elsewhere.run("verify far").exits(0).prints("4, with 4 costs recomputed\nCertified     1");
    assert!(elsewhere.read("far/experiment.toml").contains("# a comment"));
    elsewhere.run("run far/experiment.toml --out again").exits(0);
    assert_eq!(elsewhere.lasting("again/records.csv"), elsewhere.lasting("far/records.csv"));
}

#[test]
fn a_file_of_the_user_s_is_never_taken_for_the_folder_s_copy() {
    let (sandbox, study) = (Sandbox::new(), STUDY.replace("../data/*", "cross"));
    sandbox.write("experiment.toml", &study);
    sandbox.write("more.toml", study.replace("runs = 2", "runs = 3"));
    for file in ["experiment.toml", "more.toml"] {
        sandbox.run(&format!("run {file} --out .")).exits(0);
        sandbox.run("verify .").exits(0).prints("costs recomputed\nCertified     1");
    }
    assert_eq!(sandbox.read("experiment.toml"), study);
}

#[test]
fn older_folders_verify_as_far_as_they_can() {
    for (release, folder) in [("release-1", "shards"), ("release-2", "study")] {
        let sandbox = Sandbox::with_copy_of(&format!("crates/runner/tests/{release}"));
        let found = sandbox.run(&format!("verify {folder} --rerun 99 --json")).exits(0).json();
        assert!(found["driven"] == found["records"] && found["repeated"] != 0, "{found}");
        std::fs::rename(sandbox.path("experiment.toml"), sandbox.path("moved.toml")).unwrap();
        sandbox.run(&format!("verify {folder}")).exits(0).prints("the folder keeps no experiment file");
        sandbox.run(&format!("bundle {folder} -o a.zip --experiment moved.toml")).exits(0);
    }
}

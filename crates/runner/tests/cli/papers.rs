//! Papers as folders of data, and what `tables` does with records that are partial or of another search.

use crate::support::{Sandbox, number};

const DESCRIPTION: &str = r#"
format = 1
title = "On crosses"
authors = "Someone"
algorithm = "gvns"

[[tables]]
id = "1"
title = "crosses"
file = "costs.csv"
columns = [{ title = "Cost", is = "best" }]

[[claims]]
id = "cost"
claim = "The cost is 20"
where = "Table 1"
test = { figure = { kind = "mean", table = "1", column = "Cost" }, unit = "cost", holds_if = "same", better = "lower" }

[starts]
experiment = "experiment.toml"
tables = ["1"]
runs = 2
counts = [1, 2, 50]
"#;

const EXPERIMENT: &str = "
runs = 4
instances = [{ files = '../cross.vrp' }]
configs = [{ algorithm = 'gvns', nloop = 5 }, { algorithm = 'anneal', iterations = 100 }]
";

/// A made-up paper in `p/`, which prints the cost 20 for an instance whose optimum is 18.
fn with_paper() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p/paper.toml", DESCRIPTION);
    sandbox.write("p/experiment.toml", EXPERIMENT);
    sandbox.write("p/costs.csv", "Instance,Cost,Remark\ncross,20,quoted\n");
    sandbox
}

#[test]
fn a_folder_of_data_is_replicated() {
    let sandbox = with_paper();
    sandbox
        .run("tables --paper p")
        .exits(0)
        .prints("The cost is 20: paper 20.00, ours 18.00")
        .prints("results/p");
    assert_eq!(sandbox.read("results/p/costs.csv"), "Instance,Cost,Remark\ncross,18.00,quoted\n");
    let claim = sandbox.rows("results/p/claims.csv").remove(0);
    assert_eq!([&claim["verdict"], &claim["size"], &claim["paper_is"]], ["differs", "better", "derived"]);
    assert!(sandbox.read("results/p/report.html").contains("The tables of Someone"));
    sandbox.run("verify results/p").exits(0);
}

#[test]
fn a_table_from_a_spreadsheet_gives_the_same_claim() {
    let sandbox = with_paper();
    sandbox.write("p/costs.csv", "\u{feff}Instance;COST\r\n \r\ncross;20,5\r\n;\r\n");
    sandbox.run("tables --paper p").exits(0).prints("paper 20.50, ours 18.00");
}

#[test]
fn helsgaun_s_table_stands_beside_anneal() {
    let Some(sandbox) = Sandbox::with_benchmarks("helsgaun_s_table_stands_beside_anneal") else { return };
    let mut command = sandbox.command("tables --runs 1 --out h --paper");
    let output = command.arg(crate::support::repository().join("examples/helsgaun-cmt")).output().unwrap();
    crate::support::Ran::of(&output).exits(0);
    let lines = sandbox.rows("h/comparison.csv");
    assert_eq!(lines.len(), 7);
    assert_eq!(
        [&lines[0]["paper"], &lines[0]["anneal_best"], &lines[0]["gvns_best"]],
        ["2230.35", "2230.35", ""]
    );
    assert_eq!(sandbox.rows("h/claims.csv")[0]["paper"], "0.00");
}

#[test]
fn a_faulty_description_is_refused_with_its_cause() {
    for (old, new, cause) in [
        ("title = \"Cost\"", "title = \"Price\"", "no column \"Price\""),
        ("column = \"Cost\"", "column = \"Price\"", "no column \"Price\""),
        ("table = \"1\"", "table = \"2\"", "no table with the id \"2\""),
        ("is = \"best\"", "is = \"worst\"", "line 11"),
        ("holds_if = \"same\"", "holds_if = \"all\"", "needs a figure that counts"),
        ("costs.csv", "../costs.csv", "with no folder"),
        ("format = 1", "format = 2\nnew = 1", "newer cmtrp"),
    ] {
        let sandbox = with_paper();
        sandbox.write("p/paper.toml", DESCRIPTION.replace(old, new));
        sandbox.run("tables --paper p").exits(2).says(cause);
    }
    let sandbox = with_paper();
    sandbox.run("tables --paper p --out p").exits(2).says("would replace its own");
    sandbox.write("p/costs.csv", "Instance,Cost\ncross,\"20,5\"\n");
    sandbox.run("tables --paper p").exits(2).says("line 2");
}

#[test]
fn missing_records_get_a_warning_on_the_terminal_and_on_the_pages() {
    let sandbox = with_paper();
    sandbox.run("tables --paper p --out t").exits(0);
    let half: String = sandbox.read("t/records/records.csv").split_inclusive('\n').take(3).collect();
    sandbox.write("t/records/records.csv", half);
    sandbox.run("tables --paper p --out t --from-records").exits(0).says("2 of 4 jobs are missing");
    for page in ["README.md", "report.html", "tables.tex"] {
        assert!(sandbox.read(&format!("t/{page}")).contains("2 of 4 jobs are missing"), "{page}");
    }
}

#[test]
fn records_are_never_labelled_as_another_search_s() {
    let sandbox = with_paper();
    sandbox.run("tables --paper p --out t").exits(0);
    sandbox.run("tables --paper p --out t --from-records --algorithm anneal").exits(2).says("those of gvns");
    sandbox.run("tables --paper p --out a --algorithm anneal").exits(0);
    sandbox.run("tables --paper p --out a --from-records").exits(0);
    assert!(sandbox.read("a/README.md").starts_with("# The tables of Someone, by `anneal`"));
    assert!(!sandbox.path("a/claims.csv").exists());
}

#[test]
fn only_a_certificate_that_the_checker_accepts_certifies() {
    let sandbox = with_paper();
    let is_certified = || sandbox.rows("r/t/comparison.csv")[0]["optimum_is_certified"] == "true";
    let problem =
        sandbox.run("prove cross.vrp --certificate good.cert --json").exits(0).json()["problem"].take();
    sandbox.write("r/proofs/certificates/cross.cert", format!("# problem {}\n", problem.as_str().unwrap()));
    sandbox.run("tables --paper p --out r/t").exits(0).says("it certifies nothing");
    assert!(!is_certified());
    sandbox.write("r/proofs/certificates/cross.cert", sandbox.read("good.cert"));
    sandbox.run("tables --paper p --out r/t").exits(0);
    assert!(is_certified());
}

#[cfg(target_os = "linux")]
#[test]
fn an_interruption_keeps_the_earlier_records() {
    let sandbox = with_paper();
    sandbox.run("tables --paper p --out t").exits(0);
    let before = sandbox.read("t/records/records.csv");
    sandbox.write("p/experiment.toml", EXPERIMENT.replace("nloop = 5", "time_limit = 900"));
    crate::support::interrupt(sandbox.started("tables --paper p --out t")).exits(130);
    assert_eq!(sandbox.read("t/records/records.csv"), before);
    assert!(!sandbox.path("t/records.new").exists());
}

#[test]
fn the_study_of_starts_deals_the_records_into_disjoint_sets() {
    let sandbox = with_paper();
    sandbox.write("p/best.csv", "instance,value\ncross,16\n");
    let constructions =
        "instances = [{ files = '../cross.vrp' }]\nconfigs = [{ algorithm = 'gvns', nloop = 0 }]";
    sandbox.write("p/experiment.toml", format!("runs = 20\nbest_known = 'best.csv'\n{constructions}"));
    sandbox.run("tables --paper p --starts-study --out s").exits(0);

    let mut records = sandbox.rows("s/records/records.csv");
    records.sort_by_key(|row| number(row, "run") as usize);
    let budgets = sandbox.rows("s/starts.csv");
    assert_eq!(budgets.len(), 2, "there are too few records for sets of 50 starts");
    for (budget, set_size) in budgets.iter().zip([2, 4]) {
        let best = |set: &[_]| set.iter().map(|row| number(row, "cost")).fold(f64::INFINITY, f64::min);
        let gaps: Vec<f64> = records.chunks(set_size).map(|set| 100.0 * (best(set) / 16.0 - 1.0)).collect();
        let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
        assert!((number(budget, "Least %") - least).abs() < 0.006);
        assert_eq!(number(budget, "Sets"), gaps.len() as f64);
        assert!((number(budget, "Mean gap %") - gaps.iter().sum::<f64>() / gaps.len() as f64).abs() < 0.006);
        assert_eq!(number(budget, "Matching sets"), gaps.iter().filter(|&&gap| gap <= 25.0).count() as f64);
    }
}

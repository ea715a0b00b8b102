use serde_json::json;

use crate::support::Sandbox;

/// `gvns` with each of `nloops`, on made-up instances, in folders named after them.
fn run_on(instances: usize, nloops: &[u32]) -> Sandbox {
    let sandbox = Sandbox::new();
    for seed in 0..instances {
        sandbox
            .run(&format!("generate -n 25 -k 3 --no-capacity --seed {seed} --output m{seed}.vrp"))
            .exits(0);
    }
    for nloop in nloops {
        sandbox.write(
            "e.toml",
            format!(
                "runs = 2\n[[instances]]\nfiles = 'm*.vrp'\n[[configs]]\nalgorithm = 'gvns'\nnloop = {nloop}"
            ),
        );
        sandbox.run(&format!("run e.toml --out n{nloop}")).exits(0);
    }
    sandbox
}

#[test]
fn a_descent_beats_a_construction_on_every_instance() {
    let sandbox = run_on(7, &[0, 1]);
    let pair = &sandbox.run("compare n1 n0 --json").exits(0).json()["pairs"][0];
    assert_eq!(json!([pair["wins"], pair["ties"], pair["losses"]]), json!([7, 0, 0]));
    // Two of the 2⁷ patterns of signs are this one-sided.
    assert_eq!(pair["wilcoxon"]["p"], 2.0 / 128.0);
    assert!(pair["interval"][1].as_f64().unwrap() < 0.0);
    sandbox.run("compare n0 n1").exits(0).prints("n1: gvns is better");
}

#[test]
fn few_instances_and_ties_are_too_little_data() {
    let sandbox = run_on(5, &[0, 1]);
    sandbox.run("compare n0 n1").exits(0).prints("too little data to tell: 5 differ");
    sandbox.write(
        "n1/manifest.json",
        sandbox.read("n0/manifest.json").replace("\"build\": \"", "\"build\": \"0"),
    );
    sandbox.write("n1/records.csv", sandbox.read("n0/records.csv"));
    assert_eq!(sandbox.run("compare n0 n1 --json").exits(0).json()["pairs"][0]["ties"], 5);
    sandbox.run("compare n0 ./n0").exits(2).says("nothing to compare");
    sandbox.run("compare n0").exits(2).says("nothing to compare");
}

#[test]
fn three_configurations_get_friedman_and_holm() {
    let answer = run_on(7, &[0, 1, 30]).run("compare n0 n1 n30 --json").exits(0).json();
    assert_eq!(answer["friedman"]["mean_ranks"][2], json!(["n0: gvns", 3.0]));
    assert_eq!(answer["pairs"][0]["p_holm"], 3.0 * 2.0 / 128.0);
}

#[test]
fn a_report_has_each_table_in_three_forms() {
    let sandbox = run_on(2, &[0, 1]);
    sandbox.run("report n0 n1 --out r").exits(0).prints("report.html");
    let row = &sandbox.rows("r/tables/summary.csv")[1];
    assert_eq!([&row["Configuration"], &row["Jobs"], &row["Best run's gap %"]], ["n1: gvns", "4", "0.000"]);
    assert!(sandbox.read("r/tables/summary.md").contains("| n1: gvns | 2 | 4 | 0 |"));
    assert!(sandbox.read("r/tables/summary.tex").contains("n1: gvns & 2 & 4 & 0 &"));
}

#[test]
fn a_correction_that_cannot_reach_significance_is_too_little_data() {
    let sandbox = run_on(7, &[0, 1, 5, 30]);
    let all = sandbox.run("compare n0 n1 n5 n30").exits(0).prints("7 differ, and 6 tests need 8");
    assert!(!all.out.contains("no significant difference"));
    let mut command = sandbox.command("compare n1 n0 n5 n30 --json --against");
    let pairs =
        crate::support::Ran::of(&command.arg("n0: gvns").output().unwrap()).exits(0).json()["pairs"].take();
    assert_eq!(
        (pairs.as_array().unwrap().len(), &pairs[0]["a"], &pairs[0]["verdict"]),
        (3, &"n0: gvns".into(), &"n1: gvns is better".into())
    );
    sandbox.run("compare n0 n1 --against nobody").exits(2).says("there are \"n0: gvns\"");
}

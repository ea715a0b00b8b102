//! The benchmark's page follows from its records and from the targets in its description.

use crate::support::{Sandbox, repository};

const DESCRIPTION: &str = r#"
title = "A benchmark"
introduction = "Made up."
method = "method.md"
published = "published.csv"

[[sections]]
title = "Crosses"
sets = [{ name = "loose", runs = ["ours"], at_most = 13 }, { name = "tight", runs = ["ours"], at_most = 12 }]
measured = "speed.csv"
measures = [{ id = "pace", title = "Pace", unit = "%", at_least = 50 }]

[[sections.duels]]
title = "Against a rival"
ours = { name = "ours", runs = ["ours"] }
theirs = { name = "rival", reported = "rival.csv" }
no_dearer = "everywhere"
"#;

#[test]
fn each_target_is_judged_from_the_results() {
    let sandbox = Sandbox::new();
    sandbox.write("e.toml", "instances = [{ files = 'cross.vrp' }]\nconfigs = [{ algorithm = 'gvns' }]\n");
    sandbox.run("run e.toml --out b/runs/ours").exits(0);
    let problem = &sandbox.rows("b/runs/ours/records.csv")[0]["problem"];
    sandbox.write("published.csv", format!("problem,value\n{problem},16\n"));
    sandbox.write("b/rival.csv", format!("problem,cost,wall_seconds,date,machine\n{problem},20,1,then,it\n"));
    sandbox.write("b/speed.csv", "measure,value,date,machine\npace,49,then,it\n");
    sandbox.write("b.toml", DESCRIPTION);
    sandbox.run("benchmark-page b.toml b").exits(0);
    let page = sandbox.read("b/README.md");
    for expected in [
        "| 12.500 | 0 of 1 | 13%: met |",
        "| 12.500 | 0 of 1 | 12%: MISSED |",
        "No dearer on 1 of 1. The target is to be no dearer on all: met.",
        "| cross | -10.00% |",
        "| Pace | 49% | at least 50%: MISSED |",
    ] {
        assert!(page.contains(expected), "{expected} is not in {page}");
    }
}

#[test]
fn the_committed_page_is_that_of_the_committed_results() {
    let sandbox = Sandbox::with_copy_of("results/bench");
    let committed = sandbox.read("README.md");
    let mut command = sandbox.command("benchmark-page");
    assert!(
        command
            .arg(repository().join("experiments/benchmark.toml"))
            .arg(".")
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(sandbox.read("README.md"), committed);
}

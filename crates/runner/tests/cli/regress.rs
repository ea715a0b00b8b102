use crate::support::Sandbox;

const EXPERIMENT: &str =
    "[[instances]]\nfiles = 'cross.vrp'\n[[configs]]\nalgorithm = 'anneal'\niterations = 500\n";
const CHECK: &str = "regress e.toml --baseline b.csv";

fn with_baseline(rows: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("e.toml", EXPERIMENT);
    sandbox.write("b.csv", format!("instance,config,best\n{rows}"));
    sandbox
}

#[test]
fn only_update_writes_the_baseline() {
    let sandbox = with_baseline("cross,anneal,19\n");
    sandbox.run(CHECK).exits(0).prints("better");
    assert!(sandbox.read("b.csv").ends_with(",19\n"));
    sandbox.run(&format!("{CHECK} --update")).exits(0);
    assert!(
        sandbox.read("b.csv").starts_with("instance,config,best,mean,problem,format\ncross,anneal,18,18,")
    );
    assert_eq!(sandbox.run(CHECK).exits(0).out, "1 row checked, 0 regressions\n");
    sandbox.write("b.csv", sandbox.read("b.csv").replace("18,18", "18,17"));
    sandbox.run(CHECK).exits(1).prints("WORSE");
}

#[test]
fn a_worse_cost_fails_unless_it_is_within_the_tolerance() {
    let sandbox = with_baseline("cross,anneal,17.9999\n");
    sandbox.run(CHECK).exits(1).prints("17.9999  18.0000").prints("WORSE");
    sandbox.write("e.toml", format!("tolerance = 0.001\n{EXPERIMENT}"));
    sandbox.run(CHECK).exits(0).prints("within tolerance");
}

#[test]
fn a_row_missing_on_either_side_fails() {
    with_baseline("").run(CHECK).exits(1).prints("MISSING from the baseline");
    with_baseline("cross,anneal,18\nother,anneal,1\n")
        .run(CHECK)
        .exits(1)
        .prints("MISSING from the experiment");
}

#[test]
fn an_infeasible_answer_fails_and_is_never_stored() {
    let sandbox = with_baseline("cross,anneal,18\n");
    sandbox.write("e.toml", EXPERIMENT.replace("files", "capacity = 6\nvehicles = 3\nfiles"));
    sandbox.run(CHECK).exits(1).prints("INFEASIBLE");
    sandbox.run(&format!("{CHECK} --update")).exits(1);
    assert!(sandbox.read("b.csv").ends_with(",18\n"));
}

#[test]
fn a_check_that_could_not_fail_is_refused() {
    with_baseline("cross,anneal,NaN\n").run(CHECK).exits(2).says("line 2");
    let sandbox = with_baseline("");
    sandbox.write("e.toml", format!("{EXPERIMENT}time_limit = 1\n"));
    sandbox.run(CHECK).exits(2).says("time_limit");
}

//! What release 2 stored still opens, and what it printed is still printed.

use serde_json::Value;

#[cfg(unix)]
use crate::support::has_python;
use crate::support::{Sandbox, assert_keeps};

const DAY: &str = "day.csv --fleet fleet.csv --speed 30";
/// `anneal` may find another plan of the same cost, and notes may be reworded.
const MAY_CHANGE: [&str; 16] = [
    "seconds",
    "nodes",
    "notes",
    "routes",
    "route_vehicles",
    "route_depots",
    "arrivals",
    "begins",
    "clock_times",
    "departures",
    "returns",
    "driving",
    "mean_wait",
    "longest_wait",
    "iterations",
    "starts",
];

fn release() -> Sandbox {
    Sandbox::with_copy_of("crates/runner/tests/release-2")
}

fn stored(sandbox: &Sandbox, file: &str) -> Value {
    serde_json::from_str(&sandbox.read(file)).unwrap()
}

#[test]
fn every_json_key_keeps_its_value() {
    let sandbox = release();
    for (file, command, free) in [
        ("solve.json", format!("solve {DAY} --iterations 20000"), &MAY_CHANGE[..]),
        ("check.json", format!("check {DAY} plan.xlsx"), &MAY_CHANGE[..3]),
        (
            "longest.json",
            format!("solve {DAY} --ignore penalties --objective longest --iterations 20000"),
            &MAY_CHANGE,
        ),
        (
            "prove.json",
            "prove day.csv -k 3 --capacity 8 --speed 30 --ignore windows".into(),
            &MAY_CHANGE[..3],
        ),
        ("status.json", "status study".into(), &[]),
        ("compare.json", "compare study".into(), &[]),
    ] {
        let now = sandbox.run(&format!("{command} --json")).exits(0).json();
        assert_keeps(&stored(&sandbox, file), &now, free);
    }
}

#[test]
fn stored_plans_open() {
    let sandbox = release();
    let then = stored(&sandbox, "plan.json");
    for plan in ["plan.sol", "plan.json", "plan.csv", "plan.xlsx"] {
        let now = sandbox.run(&format!("check {DAY} {plan} --json")).exits(0).json();
        // A table lists its routes in the order of the fleet.
        assert_keeps(
            &then,
            &now,
            if plan.ends_with("sol") || plan.ends_with("json") { &[] } else { &MAY_CHANGE[3..11] },
        );
    }
}

#[test]
fn exported_columns_keep_their_values() {
    let sandbox = release();
    sandbox.write("now.csv", sandbox.run("export study").exits(0).out);
    let [then, now] = ["export.csv", "now.csv"].map(|file| serde_json::json!(sandbox.rows(file)));
    assert_keeps(&then, &now, &[]);
}

#[cfg(unix)]
#[test]
fn hashes_seeds_and_the_routes_of_gvns_stay_and_the_study_grows() {
    let sandbox = release();
    if !has_python() {
        return;
    }
    sandbox.run("run experiment.toml --out again").exits(0);
    let hashes = |file: &str| {
        std::collections::BTreeSet::from_iter(
            sandbox.rows(file).into_iter().map(|row| row["config_hash"].clone()),
        )
    };
    let before = sandbox.lasting("study/records.csv");
    assert_eq!((before.len(), &before), (14, &sandbox.lasting("again/records.csv")));
    assert_eq!(hashes("again/records.csv"), hashes("study/records.csv"));
    sandbox.run("regress experiment.toml --baseline baseline.csv").exits(0).prints("7 rows checked");

    sandbox.write("experiment.toml", sandbox.read("experiment.toml").replace("runs = 2", "runs = 3"));
    sandbox.run("run experiment.toml --out study --allow-new-build").exits(0);
    let after = sandbox.lasting("study/records.csv");
    assert!(after.len() == 21 && before.iter().all(|row| after.contains(row)));
    sandbox.run("report study").exits(0);
}

#[cfg(unix)]
#[test]
fn the_rust_program_passes() {
    if !has_python() {
        return;
    }
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_cmtrp")).with_file_name("examples/release_2_api");
    let sandbox = release();
    let run = std::process::Command::new(program).current_dir(sandbox.path("")).output();
    let run = run.expect("`cargo test` with no choice of target builds the example");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
}

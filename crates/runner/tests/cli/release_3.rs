//! What release 3 stored still opens, and what it printed is still printed.

use serde_json::Value;

use crate::support::{Row, Sandbox, assert_keeps};

const DAY: &str = "day.csv --fleet fleet.csv --speed 30 --reload-time 10";

fn release() -> Sandbox {
    Sandbox::with_copy_of("crates/runner/tests/release-3")
}

#[test]
fn every_json_key_keeps_its_value() {
    let sandbox = release();
    for (file, command) in [
        ("check.json", &*format!("check {DAY} plan.xlsx")),
        ("verify.json", "verify town.vrp town.cert"),
        ("status.json", "status study"),
        ("compare.json", "compare study"),
    ] {
        let then: Value = serde_json::from_str(&sandbox.read(file)).unwrap();
        assert_keeps(
            &then,
            &sandbox.run(&format!("{command} --json")).exits(0).json(),
            &["seconds", "notes"],
        );
    }
}

#[test]
fn its_folders_and_its_bundle_verify() {
    let sandbox = release();
    sandbox.unpack(&sandbox.path("study.zip"), "unpacked");
    let then: Value = serde_json::from_str(&sandbox.read("audit.json")).unwrap();
    for folder in ["study", "unpacked"] {
        assert_keeps(&then, &sandbox.run(&format!("verify {folder} --json")).exits(0).json(), &[]);
        let repeated = sandbox.run(&format!("verify {folder} --rerun 99 --json")).exits(0).json();
        assert!(repeated["repeated"].as_u64() >= Some(24), "{repeated}");
    }
    assert_eq!(sandbox.run("verify proofs --json").exits(0).json()["certificates"], 1);
}

#[test]
fn exported_columns_keep_their_values() {
    let sandbox = release();
    sandbox.write("now.csv", sandbox.run("export study").exits(0).out);
    let [then, now] = ["export.csv", "now.csv"].map(|file| serde_json::json!(sandbox.rows(file)));
    assert_keeps(&then, &now, &[]);

    sandbox.write("now.csv", sandbox.run("export study --traces").exits(0).out);
    let improvements: Vec<Row> =
        sandbox.rows("now.csv").into_iter().filter(|row| row["improved"] == "true").collect();
    assert_keeps(&serde_json::json!(sandbox.rows("traces.csv")), &serde_json::json!(improvements), &[]);
}

#[test]
fn its_baseline_holds_and_its_study_grows_and_verifies() {
    let sandbox = release();
    sandbox.run("regress guard.toml --baseline baseline.csv --statistical").exits(0).prints("no worse");
    let before = sandbox.lasting("study/records.csv");
    sandbox.write("experiment.toml", sandbox.read("experiment.toml").replace("runs = 3", "runs = 4"));
    sandbox.run("run experiment.toml --out study --allow-new-build").exits(0);
    let after = sandbox.lasting("study/records.csv");
    assert!(after.len() == 44 && before.iter().all(|row| after.contains(row)));
    sandbox.run("verify study --rerun 99").exits(0);
}

#[test]
fn the_rust_program_passes() {
    let program = std::path::Path::new(env!("CARGO_BIN_EXE_cmtrp")).with_file_name("examples/release_3_api");
    let sandbox = release();
    let run = std::process::Command::new(program).current_dir(sandbox.path("")).output();
    let run = run.expect("`cargo test` with no choice of target builds the example");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
}

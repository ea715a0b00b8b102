//! What release 1 stored still opens, and what it printed is still printed.

use serde_json::Value;

use crate::support::{Row, Sandbox};

const MEAL_ROUND: &str = "-k 3 --capacity 20 --speed 25";

fn release() -> Sandbox {
    Sandbox::with_copy_of("crates/runner/tests/release-1")
}

/// `now` has every key of `then`, with the same value. Keys in `free` need only the same type.
#[track_caller]
fn assert_keeps(then: &Value, now: &Value, free: &[&str]) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (key, old) in then {
                let new = now.get(key).unwrap_or_else(|| panic!("the key {key} is gone"));
                if free.contains(&key.as_str()) {
                    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{key}");
                } else {
                    assert_keeps(old, new, free);
                }
            }
        }
        (Value::Array(then), Value::Array(now)) => {
            assert_eq!(then.len(), now.len());
            then.iter().zip(now).for_each(|(old, new)| assert_keeps(old, new, free));
        }
        (Value::Number(then), Value::Number(now)) => {
            let [then, now] = [then, now].map(|number| number.as_f64().unwrap());
            assert!((then - now).abs() <= 1e-9 * then.abs(), "{then} became {now}");
        }
        _ => assert_eq!(then, now),
    }
}

#[test]
fn every_json_key_keeps_its_value() {
    let sandbox = release();
    for (file, command) in [
        ("solve.json", format!("solve meal-round.csv {MEAL_ROUND} --iterations 20000")),
        ("check.json", format!("check meal-round.csv plan.sol {MEAL_ROUND}")),
        ("osrm.json", "solve one-way-stops.csv -k 2 --matrix one-way-osrm.json --iterations 5000".into()),
        ("prove.json", "prove town.vrp".into()),
        ("compare.json", "compare whole".into()),
        ("compare.json", "compare shards".into()),
    ] {
        let now = sandbox.run(&format!("{command} --json")).exits(0).json();
        assert_keeps(&serde_json::from_str(&sandbox.read(file)).unwrap(), &now, &["seconds", "nodes"]);
    }
}

#[test]
fn stored_plans_open() {
    let sandbox = release();
    let stored: Value = serde_json::from_str(&sandbox.read("plan.json")).unwrap();
    for plan in ["plan.sol", "plan.json", "plan.csv"] {
        let ran = sandbox.run(&format!("check meal-round.csv {plan} {MEAL_ROUND} --json"));
        assert_keeps(&stored, &ran.exits(0).json(), &[]);
    }
    assert_eq!(
        sandbox.run("check unnamed-ids.csv unnamed-ids.sol -k 2 --json").exits(0).json()["cost"],
        16.0
    );
}

#[test]
fn hashes_seeds_and_the_routes_of_gvns_stay() {
    let sandbox = release();
    sandbox.run("run experiment.toml --out again").exits(0);
    let lasting = |file: &str| {
        let of_job = |row: &Row| {
            let results = ["routes", "cost", "initial_cost", "iterations", "stages"];
            let results = results.into_iter().filter(|_| row["config"].starts_with("gvns"));
            let columns = ["instance", "config", "run", "start", "problem", "seed", "status"];
            columns.into_iter().chain(results).map(|column| row[column].clone()).collect::<Vec<_>>()
        };
        let mut rows: Vec<_> = sandbox.rows(file).iter().map(of_job).collect();
        rows.sort();
        rows
    };
    assert_eq!(lasting("again/records.csv").len(), 36);
    assert_eq!(lasting("again/records.csv"), lasting("whole/records.csv"));
}

#[test]
fn stored_records_baselines_and_proofs_open() {
    let sandbox = release();
    for folder in ["whole", "shards"] {
        sandbox.run(&format!("report {folder}")).exits(0);
        assert_eq!(sandbox.rows(&format!("{folder}/tables/sources.csv"))[0]["Records"], "36");
    }
    sandbox.run("regress experiment.toml --baseline baseline.csv").exits(0).prints("9 rows checked");
    let stored = sandbox.read("proofs.csv");
    sandbox.run("prove-all proofs.toml --store proofs.csv").exits(0).says("0 proofs").prints("2 of 2");
    assert_eq!(sandbox.read("proofs.csv"), stored);
}

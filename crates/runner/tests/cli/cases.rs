//! Every row of `tests/cases/cases.csv`: inputs that release 1 got wrong.

use crate::support::{Row, Sandbox};

fn fault(sandbox: &Sandbox, case: &Row) -> Option<String> {
    let ran = sandbox.run(&case["arguments"]);
    let status = ran.status.map_or("a signal".into(), |status| status.to_string());
    let exits = if case["exit"].is_empty() { "0 or 2" } else { &case["exit"] };
    let words = format!("{}{}", ran.out, ran.err);
    if !exits.split(" or ").any(|allowed| allowed == status)
        || !words.to_lowercase().contains(&case["says"].to_lowercase())
    {
        return Some(format!("exit {status}: {words}"));
    }
    let (cost, is_bound) =
        case["cost"].strip_suffix(" or less").map_or((&case["cost"][..], false), |cost| (cost, true));
    let cost: f64 = cost.parse().ok()?;
    let answer = sandbox.run(&format!("{} --json", case["arguments"])).json();
    let excess = answer["cost"].as_f64().unwrap() - cost;
    let has_first = case["first"].is_empty() || answer["routes"][0][0] == case["first"].as_str();
    (excess > 0.005 || (excess < -0.005 && !is_bound) || !has_first).then(|| answer.to_string())
}

#[test]
fn every_case_has_its_right_outcome() {
    let sandbox = Sandbox::with_copy_of("crates/runner/tests/cases");
    let cases = sandbox.rows("cases.csv");
    let faults: String = cases
        .iter()
        .filter_map(|case| Some(format!("{}: {}\n", case["arguments"], fault(&sandbox, case)?)))
        .collect();
    assert!(cases.len() >= 56 && faults.is_empty(), "{faults}");
}

//! Other solvers, played by small shell scripts.

use crate::support::{Row, Sandbox};

fn record_of(script: &str, limits: &str) -> Row {
    let sandbox = Sandbox::new();
    sandbox.write("sub/solver.sh", script);
    let command = r#"["sh", "solver.sh", "{instance}", "{output}", "{seed}", "{time}", "$HOME; {vehicles}"]"#;
    sandbox.write(
        "sub/e.toml",
        format!(
            "[[instances]]\nfiles = '../cross.vrp'\ncapacity = 9\n[[configs]]\ncommand = {command}\n{limits}"
        ),
    );
    sandbox.run("run sub/e.toml --out out").exits(0);
    sandbox.rows("out/records.csv").remove(0)
}

#[test]
fn an_answer_is_checked_and_its_stated_cost_ignored() {
    let script = r#"grep -q 'CAPACITY : 9' "$1" && [ "$3" -gt 0 ] && [ "$4 $5" = '900 $HOME; 2' ] &&
                    printf 'Route #1: 2 1\nRoute #2: 3 4\nCost 1\n' >"$2""#;
    let row = record_of(script, "time_limit = 900");
    assert_eq!([&row["status"], &row["cost"], &row["routes"]], ["ok", "22.0", "[[2,1],[3,4]]"]);
}

#[test]
fn whatever_goes_wrong_is_a_row() {
    for (script, limits, status, message) in [
        ("echo 'Route #1: 1 2 3 4' >$2", "time_limit = 900", "infeasible", "over the capacity"),
        ("true", "time_limit = 900", "infeasible", "no answer"),
        ("echo nonsense >$2", "time_limit = 900", "failed", "no routes found"),
        ("echo out of cheese >&2; exit 3", "time_limit = 900", "failed", "out of cheese"),
        ("kill -9 $$", "time_limit = 900", "failed", "signal"),
        ("sleep 900 & wait", "time_limit = 0.1\ngrace = 0", "overrun", "stopped after 0.1 s"),
    ] {
        let row = record_of(script, limits);
        assert_eq!([&row["status"], &row["feasible"], &row["cost"]], [status, "false", ""]);
        assert!(row["message"].contains(message), "{row:?}");
    }
}

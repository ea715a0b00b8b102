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

/// A solver that writes a plan of cost 22, or with `good` as its third argument one of 18.
const SOLVER: &str = r#"echo "cost 40"; echo thinking >&2
if [ "$3" = good ]; then first='1 2'; else first='2 1'; fi
printf 'Route #1: %s\nRoute #2: 3 4\n' "$first" >"$2"
"#;

fn with_solver(script: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("solver.sh", script);
    let command = "command = ['sh', 'solver.sh', '{instance}', '{output}', '{mood}']";
    let parameters = if keys.contains("parameters") { "" } else { "parameters = { mood = 'good' }" };
    sandbox.write("e.toml", format!("[[instances]]\nfiles = 'cross.vrp'\n[[configs]]\nname = 'mine'\n{command}\n{parameters}\n{keys}\n"));
    sandbox
}

#[test]
fn a_grid_needs_no_time_limit_and_leaves_logs_and_a_curve() {
    let sandbox = with_solver(SOLVER, "parameters = { mood = ['good', 'bad'] }");
    sandbox.run("run e.toml --out out --strict --threads 1").exits(0);
    let rows = sandbox.rows("out/records.csv");
    assert_eq!([&rows[0]["config"], &rows[0]["cost"], &rows[1]["cost"]], ["mine mood=good", "18.0", "22.0"]);
    let trace: Vec<[f64; 2]> = serde_json::from_str(&rows[0]["cost_by_seconds"]).unwrap();
    assert_eq!([trace[0][1], trace[trace.len() - 1][1]], [40.0, 18.0]);
    assert_eq!(
        ["out", "err"].map(|kind| sandbox.read(&format!("out/logs/mine_mood=bad/cross-1-1.{kind}"))),
        ["cost 40\n", "thinking\n"]
    );
    sandbox.run("export out").exits(0).prints("gap,mood,");

    sandbox.run("regress e.toml --baseline b.csv --update").exits(0);
    sandbox.write("solver.sh", SOLVER.replace("'1 2'", "'2 1'"));
    sandbox.run("regress e.toml --baseline b.csv --junit r.xml --markdown r.md").exits(1);
    assert!(
        sandbox.read("r.xml").contains(r#"tests="2" failures="1""#)
            && sandbox.read("r.md").contains("| WORSE |")
    );
}

#[test]
fn a_changed_solver_mixes_only_when_asked_and_failures_can_be_retried() {
    let sandbox = with_solver("echo nonsense >$2", "");
    sandbox.run("run e.toml --out out --strict").exits(1);
    assert_eq!(sandbox.read("out/logs/mine/cross-1-1.rejected.sol"), "nonsense\n");
    assert_eq!(sandbox.run("status out --json").json()["failed"], 1);
    let first = sandbox.rows("out/records.csv").remove(0);
    sandbox.write("solver.sh", SOLVER);
    sandbox
        .run("run e.toml --out out --retry-failed")
        .exits(2)
        .says("another build of the solver of \"mine\"");
    sandbox.run("run e.toml --out out --allow-new-build --strict").exits(1).says("0 jobs");
    sandbox.run("run e.toml --out out --retry-failed --strict").exits(0).says("1 job ");
    let rows = sandbox.rows("out/records.csv");
    assert!(rows.len() == 1 && rows[0]["status"] == "ok" && rows[0]["build"] != first["build"]);
    assert!(!sandbox.path("out/logs/mine/cross-1-1.rejected.sol").exists());
}

#[test]
fn a_killed_solver_keeps_its_last_valid_answer_and_gets_warnings() {
    let sandbox = with_solver(
        &format!("{SOLVER}sleep 1; echo 'Route #1: 1' >$2; sleep 900"),
        "time_limit = 2\ngrace = 0",
    );
    sandbox.run("run e.toml --out out").exits(0).says("1 job overran").says("much less CPU time");
    let row = sandbox.rows("out/records.csv").remove(0);
    assert_eq!([&row["status"], &row["cost"], &row["routes"]], ["overrun", "18.0", "[[1,2],[3,4]]"]);
    sandbox.run("report out").exits(0).says("1 job overran");
}

#[test]
fn a_command_that_is_not_there_is_refused_unless_it_is_optional() {
    let sandbox = with_solver(SOLVER, "");
    let file = sandbox.read("e.toml");
    for (from, to, message) in [
        ("'sh'", "'no-such-solver'", "line 3: the program no-such-solver is not there"),
        ("'sh'", "'./solver.sh'", "is not executable"),
        ("solver.sh", "absent.py", "the script absent.py is not there"),
    ] {
        sandbox.write("e.toml", file.replace(from, to));
        sandbox.run("run e.toml --dry-run").exits(2).says(message);
        sandbox.write("e.toml", file.replace(from, to) + "optional = true\n[[configs]]\nalgorithm = 'gvns'");
        sandbox
            .run("run e.toml --dry-run")
            .exits(0)
            .says("\"mine\" is optional, and is left out")
            .says("1 job");
    }
    for (from, to, message) in
        [("{mood}", "{time}{mood}", "{time} needs a time_limit"), ("{mood}", "x", "has no {mood}")]
    {
        sandbox.write("e.toml", file.replace(from, to));
        sandbox.run("run e.toml --dry-run").exits(2).says(message);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_child_and_no_folder_outlives_the_harness() {
    use rustix::process::{Pid, Signal, kill_process};
    let until = |holds: &dyn Fn() -> bool| {
        let mut tries = (0..3000).inspect(|_| std::thread::sleep(std::time::Duration::from_millis(10)));
        assert!(tries.any(|_| holds()));
    };
    for signal in [Signal::INT, Signal::TERM, Signal::KILL] {
        let sandbox = with_solver("sleep 900 & echo $! $1 >draft; mv draft started; wait", "");
        let mut harness = sandbox.started("run e.toml --out out");
        until(&|| sandbox.path("started").exists());
        kill_process(Pid::from_child(&harness), signal).unwrap();
        harness.wait().unwrap();
        let started = sandbox.read("started");
        let (child, instance) = started.trim().split_once(' ').unwrap();
        // A zombie has no command line.
        until(&|| std::fs::read(format!("/proc/{child}/cmdline")).unwrap_or_default().is_empty());
        until(&|| !std::path::Path::new(instance).parent().unwrap().exists());
        assert_eq!(sandbox.rows("out/records.csv"), []);
    }
}

#[test]
fn nohup_keeps_it_running() {
    let sandbox = with_solver(&format!("kill -HUP $PPID; sleep 0.2\n{SOLVER}"), "");
    let mut nohup = std::process::Command::new("nohup");
    nohup
        .args([env!("CARGO_BIN_EXE_cmtrp"), "run", "e.toml", "--out", "out", "--strict"])
        .current_dir(sandbox.path(""));
    crate::support::Ran::of(&nohup.output().unwrap()).exits(0).prints("1 record");
}

/// A shell that computes until it is killed, and keeps appending its line of `/proc` to the file `usage`.
#[cfg(target_os = "linux")]
const BUSY: &str = "while :; do i=0; while [ $i -lt 5000 ]; do i=$((i + 1)); done
read -r line </proc/$$/stat; echo \"$line\" >>usage; done";

#[cfg(target_os = "linux")]
#[test]
fn the_cpu_time_of_a_child_counts_though_it_is_killed_or_never_reaped() {
    let left_behind = "sh busy.sh & until [ \"$(cat usage | wc -l)\" -gt 20 ]; do sleep 0.1; done";
    for (ending, keys) in [("sh busy.sh; true", "time_limit = 1\ngrace = 0"), (left_behind, "")] {
        let sandbox = with_solver(&format!("{SOLVER}{ending}"), keys);
        sandbox.write("busy.sh", BUSY);
        sandbox.write("usage", "");
        sandbox.run("run e.toml --out out").exits(0);
        let usage = sandbox.read("usage");
        let user_ticks: f64 = usage.lines().last().unwrap().split(' ').nth(13).unwrap().parse().unwrap();
        let used = user_ticks / rustix::param::clock_ticks_per_second() as f64;
        let recorded = crate::support::number(&sandbox.rows("out/records.csv")[0], "cpu_seconds");
        assert!(used > 0.0 && recorded >= used, "{recorded} s recorded, {used} s used");
    }
}

#[test]
fn a_late_answer_never_replaces_one_that_came_in_time() {
    let [worse, better] =
        ["2 1", "1 2"].map(|first| format!("printf 'Route #1: {first}\\nRoute #2: 3 4\\nCost 1\\n'"));
    for target in [">$2", ""] {
        let row = record_of(
            &format!("{worse} {target}; sleep 1.3; {better} {target}"),
            "time_limit = 1\ngrace = 900",
        );
        assert_eq!([&row["status"], &row["cost"]], ["ok", "22.0"]);
        assert!(row["message"].contains("cost 18 came after the time limit"), "{row:?}");
    }
    let row = record_of(&format!("sleep 0.3; {better} >$2"), "time_limit = 0.1\ngrace = 900");
    assert_eq!(row["cost"], "18.0");
}

#[test]
fn names_that_differ_only_in_punctuation_keep_their_own_logs() {
    let sandbox = Sandbox::new();
    sandbox.write("a b.vrp", crate::support::CROSS);
    sandbox.write("a_b.vrp", crate::support::CROSS.replace("5 0 6", "5 0 7"));
    let config = |name: &str| format!("{{ name = '{name}', command = ['echo', '{name}', '{{instance}}'] }}");
    let configs = [config("my solver"), config("my_solver")].join(", ");
    sandbox.write("e.toml", format!("instances = [{{ files = 'a*.vrp' }}]\nconfigs = [{configs}]\n"));
    sandbox.run("run e.toml --out out").exits(0);
    let logs = glob::glob(sandbox.path("out/logs/*/*.out").to_str().unwrap()).unwrap();
    assert_eq!(logs.count(), 4);
}

#[test]
fn a_solver_s_escape_codes_do_not_reach_the_terminal() {
    let sandbox = with_solver("printf '\\033[2Jbroken\\n' >&2; exit 1", "");
    let ran = sandbox.run("regress e.toml --baseline b.csv --update").says("broken");
    assert!(!ran.err.contains('\u{1b}'), "{ran:?}");
}

#[test]
fn a_crash_or_an_overrun_is_a_regression_and_is_never_stored() {
    let limits = "time_limit = 0.5\ngrace = 0";
    for (flags, keys, ending, words) in [
        ("", "", "exit 3", "FAILED in 1 of 6 jobs"),
        ("--statistical", "", "exit 3", "FAILED in 1 of 6 jobs"),
        ("--statistical", "", "rm $2", "INFEASIBLE in 1 of 6 jobs"),
        ("--statistical", limits, "sleep 900", "OVERRUN in "),
    ] {
        let sandbox = with_solver(SOLVER, "");
        let experiment = format!("runs = 6\n{}", sandbox.read("e.toml"));
        let check = format!("regress e.toml --baseline b.csv --threads 1 {flags}");
        sandbox.write("e.toml", &experiment);
        sandbox.run(&format!("{check} --update")).exits(0);
        let stored = sandbox.read("b.csv");

        sandbox.write("e.toml", format!("{experiment}{keys}"));
        sandbox.write("solver.sh", format!("{SOLVER}if rm once; then {ending}; fi"));
        for update in ["", "--update"] {
            sandbox.write("once", "");
            let ran = sandbox.run(&format!("{check} {update}")).exits(1).prints(words);
            assert!(!ran.out.contains("no worse"), "{ran:?}");
        }
        assert_eq!(sandbox.read("b.csv"), stored);
    }
}

#[test]
fn a_report_shows_the_mean_of_the_runs_that_did_not_fail() {
    let sandbox = with_solver(&format!("{SOLVER}if rm once; then exit 3; fi"), "");
    sandbox.write("e.toml", format!("runs = 3\n{}", sandbox.read("e.toml")));
    sandbox.write("once", "");
    sandbox.run("run e.toml --out out --threads 1").exits(0);
    sandbox.run("report out --out report").exits(0);
    let row = sandbox.rows("report/tables/instances.csv").remove(0);
    assert_eq!([&row["Mean"], &row["Solved runs"], &row["Mean of solved"]], ["", "2 of 3", "18.00"]);
    assert_eq!(sandbox.rows("report/tables/summary.csv")[0]["Mean gap of solved %"], "0.000");
}

#[test]
fn a_dimacs_solver_is_treated_as_the_challenge_s_controller_treats_it() {
    let sandbox = Sandbox::new();
    sandbox.write("my town.csv", "id,x,y,demand\ndepot,0,0,0\na,3,0,0.5\nb,5,0,1.25\n");
    sandbox.write("roads.csv", ",depot,a,b\ndepot,0,3,5.5\na,3,0,2\nb,5.5,2,0\n");
    sandbox.write(
        "s.sh",
        "cp $1 given.vrp; echo $2 $3 >arguments; printf '  Route 1: 1 2\\n  Cost 9\\n'; exit 1",
    );
    let experiment = "instances = [{ files = 'my town.csv', matrix = 'roads.csv', vehicles = 1, capacity = 1.75 }]\n\
        configs = [{ command = ['sh', 's.sh', '{dimacs}', '{rounded}', '{time}'], time_limit = 900.5 }]\n";
    sandbox.write("e.toml", experiment);
    sandbox.run("run e.toml --out out").exits(0);
    assert_eq!(sandbox.rows("out/records.csv")[0]["cost"], "8.0");
    assert_eq!(sandbox.read("arguments"), "2 900\n");

    let given = sandbox.read("given.vrp");
    let lines: Vec<&str> = given.lines().filter(|line| !line.starts_with("COMMENT")).collect();
    let head = ["NAME : my_town", "TYPE : CVRP", "DIMENSION : 3", "EDGE_WEIGHT_TYPE : EXPLICIT"];
    assert_eq!(lines[..4], head);
    assert_eq!(lines[4..6], ["EDGE_WEIGHT_FORMAT : LOWER_ROW", "NODE_COORD_TYPE : TWOD_COORDS"]);
    assert_eq!(lines[7..11], ["EDGE_WEIGHT_SECTION", "3", "5.5 2", "NODE_COORD_SECTION"]);
    let whole = |line: &str| line.rsplit(' ').next().unwrap().parse::<u32>().unwrap();
    let [capacity, first, second] = [6, 16, 17].map(|line| whole(lines[line]));
    assert_eq!([capacity, first, second], [175, 50, 125]);
}

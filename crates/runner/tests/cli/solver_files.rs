//! The files of another solver: its build, and its place in a bundle.

use crate::support::Sandbox;

const SOLVER: &str = ". ./parts/routes.sh; echo \"$routes\" >$2";
const MODULE: &str = "routes='Route #1: 1 2\nRoute #2: 3 4'";

fn with_solver(command: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("solver.sh", SOLVER);
    sandbox.write("parts/routes.sh", MODULE);
    let config = format!("name = 'mine'\ncommand = [{command}, '{{instance}}', '{{output}}']\n{keys}");
    sandbox.write("e.toml", format!("[[instances]]\nfiles = 'cross.vrp'\n[[configs]]\n{config}\n"));
    sandbox
}

/// Bundles the folder `out`, and runs the bundle's experiment in a folder that has nothing else.
fn runs_elsewhere(sandbox: &Sandbox) -> Sandbox {
    sandbox.run("bundle out --output a.zip").exits(0);
    let elsewhere = Sandbox::new();
    elsewhere.unpack(&sandbox.path("a.zip"), "far");
    elsewhere.run("verify far").exits(0);
    elsewhere.run("run far/experiment.toml --out again --strict").exits(0);
    assert_eq!(elsewhere.rows("again/records.csv")[0]["cost"], "18.0");
    elsewhere
}

#[test]
fn a_bundle_with_a_solver_of_two_modules_runs_elsewhere() {
    let sandbox = with_solver("'sh', 'solver.sh'", "include = ['parts/**/*.sh']");
    sandbox.run("run e.toml --out out --strict").exits(0);
    let elsewhere = runs_elsewhere(&sandbox);
    elsewhere.write("far/parts/routes.sh", "routes=");
    elsewhere.run("verify far").exits(1).says("parts/routes.sh has changed since it was run");
}

#[test]
fn a_change_to_an_included_file_is_a_new_build() {
    let sandbox = with_solver("'sh', 'solver.sh'", "include = 'parts'");
    sandbox.run("run e.toml --out out").exits(0);
    sandbox.write("parts/routes.sh", MODULE.replace("1 2", "2 1"));
    sandbox.write("e.toml", format!("runs = 2\n{}", sandbox.read("e.toml")));
    sandbox.run("run e.toml --out out").exits(2).says("another build of the solver of \"mine\"");
    sandbox.write("e.toml", sandbox.read("e.toml").replace("'parts'", "'absent/*.py'"));
    sandbox.run("run e.toml --dry-run").exits(2).says("absent/*.py");
}

#[test]
fn a_bundle_refuses_an_edited_or_a_deleted_script_and_says_what_it_cannot_know() {
    let sandbox = with_solver("'sh', 'solver.sh'", "");
    sandbox.run("run e.toml --out out").exits(0);
    sandbox.run("bundle out --output a.zip").exits(0).says("cannot know what \"mine\" imports");
    sandbox.write("solver.sh", format!("{SOLVER} # edited"));
    sandbox.run("bundle out --output b.zip").exits(2).says("solver.sh has changed since it was run");
    sandbox.run("verify out").exits(0).prints("solver.sh has changed since it was run");
    std::fs::remove_file(sandbox.path("solver.sh")).unwrap();
    sandbox.run("bundle out --output b.zip").exits(2).says("solver.sh is not there");
    assert!(!sandbox.path("b.zip").exists());
}

#[test]
fn a_bundle_holds_a_script_called_experiment_and_a_module_that_python_runs() {
    if !crate::support::has_python() {
        return;
    }
    let script = "import sys\nopen(sys.argv[2], 'w').write('Route #1: 1 2\\nRoute #2: 3 4\\n')\n";
    for (command, file) in [
        ("'python3', 'experiment.py'", "experiment.py"),
        ("'python3', '-m', 'mine'", "mine.py"),
        ("'python3', '-m', 'pack.main'", "pack/main.py"),
    ] {
        let sandbox = with_solver(command, "");
        sandbox.write(file, script);
        sandbox.run("run e.toml --out out --strict").exits(0);
        runs_elsewhere(&sandbox);
    }
}

//! Sampled ranges, grids over fleets, filters, traces and the statistical check.

use std::collections::BTreeSet;

use crate::support::{Row, Sandbox, number};

fn with_instances() -> Sandbox {
    let sandbox = Sandbox::new();
    for customers in [10, 30, 40] {
        sandbox.run(&format!("generate -n {customers} -k 3 --output n{customers}.vrp")).exits(0);
    }
    sandbox
}

fn exported(sandbox: &Sandbox, experiment: &str, flags: &str) -> Vec<Row> {
    sandbox.write("e.toml", experiment);
    sandbox.run("run e.toml --out out").exits(0);
    sandbox.write("runs.csv", sandbox.run(&format!("export out {flags}")).exits(0).out);
    sandbox.rows("runs.csv")
}

#[test]
fn more_samples_keep_the_earlier_ones_and_fill_the_range() {
    let sandbox = with_instances();
    let sampled = |samples: u32| {
        let ranges = "rho = { from = 0.01, to = 1, log = true }\nalpha = { from = 1, to = 30 }";
        let config = format!("algorithm = 'gvns'\nnloop = 2\n{ranges}\nsamples = {samples}");
        exported(&sandbox, &format!("[[instances]]\nfiles = 'n*.vrp'\n[[configs]]\n{config}\n"), "")
    };
    let rhos = |rows: &[Row]| BTreeSet::from_iter(rows.iter().map(|row| row["rho"].clone()));
    let (few, many) = (sampled(4), sampled(16));
    assert_eq!((few.len(), many.len()), (12, 48));
    assert!(rhos(&few).is_subset(&rhos(&many)));
    let low = many.iter().filter(|row| number(row, "rho") < 0.1).count();
    assert!((21..=27).contains(&low), "{low}");
    assert!(many.iter().all(|row| row["alpha"].parse().is_ok_and(|alpha: u32| (1..=30).contains(&alpha))));
    sandbox.run("report out --maps 0").exits(0);
    assert!(sandbox.read("out/tables/sweep-importance.csv").contains("rho"));
}

#[test]
fn a_group_is_filtered_by_size_and_multiplied_by_its_fleets() {
    let sandbox = with_instances();
    let group = "files = 'n*.vrp', customers = [20, 30], vehicles = ['+0', '+1']";
    let experiment = format!(
        "instances = [{{ {group} }}]\nconfigs = [{{ algorithm = 'gvns', nloop = 2, starts = [1, 2] }}]\n"
    );
    let rows = exported(&sandbox, &experiment, "");
    let sizes = BTreeSet::from_iter(rows.iter().map(|row| [&*row["customers"], &*row["vehicles"]]));
    assert_eq!((rows.len(), sizes), (4, [["30", "3"], ["30", "4"]].into()));
    assert_eq!(sandbox.rows("out/records.csv").len(), 2 * (1 + 2));
}

#[test]
fn a_trace_falls_to_the_cost_of_its_run() {
    let sandbox = with_instances();
    let experiment =
        "instances = [{ files = 'n40.vrp' }]\nconfigs = [{ algorithm = 'anneal', iterations = 20000 }]\n";
    let (runs, trace) = (exported(&sandbox, experiment, ""), exported(&sandbox, experiment, "--traces"));
    assert!(trace.len() > 1);
    assert!(trace.is_sorted_by(|a, b| number(a, "cost") > number(b, "cost")));
    assert!((number(&trace[trace.len() - 1], "cost") - number(&runs[0], "cost")).abs() < 0.01);
}

#[test]
fn every_run_has_a_row_at_every_time_of_its_group_as_iohanalyzer_needs() {
    let sandbox = with_instances();
    let experiment = "runs = 3\ninstances = [{ files = 'n40.vrp' }]\nconfigs = [{ algorithm = 'anneal', iterations = 2000 }]\n";
    let runs = exported(&sandbox, experiment, "");
    let trace = exported(&sandbox, experiment, "--traces");
    let times = |rows: &[Row]| Vec::from_iter(rows.iter().map(|row| number(row, "microseconds")));
    let courses: Vec<&[Row]> = trace.chunk_by(|a, b| a["run"] == b["run"]).collect();
    assert_eq!(courses.len(), 3);
    for (course, run) in courses.iter().zip(&runs) {
        assert_eq!(times(course), times(courses[0]));
        assert!(times(course).is_sorted_by(|a, b| a < b));
        assert!((number(&course[course.len() - 1], "cost") - number(run, "cost")).abs() < 0.01);
    }
    sandbox.run("export out --traces").exits(0).prints("microseconds,cost,instance,config,customers,run,");
}

#[test]
fn one_configuration_under_two_names_gets_a_note() {
    let sandbox = Sandbox::new();
    let configs = "{ algorithm = 'gvns', alpha = [5, 10] }, { name = 'default', algorithm = 'gvns' }";
    sandbox.write("e.toml", format!("instances = [{{ files = 'cross.vrp' }}]\nconfigs = [{configs}]\n"));
    for command in ["run e.toml --out out", "compare out"] {
        sandbox.run(command).exits(0).says("\"gvns alpha=10\" and \"default\" are the same configuration");
    }
}

#[cfg(unix)]
#[test]
fn a_dimacs_solver_answers_on_standard_output_and_gets_its_time_by_size() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "x,y\n0,0\n1,0\n2,0\n");
    sandbox.write(
        "s.sh",
        "echo $1 > time; printf 'Route #1: 2 1\\nCost 4\\nRoute #1: 1 2\\nCost 4\\nRoute #1: 2\\n'",
    );
    let config = "name = 's', command = ['sh', 's.sh', '{time}', '{instance}'], time_per_customer = 30";
    let rows = exported(
        &sandbox,
        &format!("instances = [{{ files = 's.csv', vehicles = 1 }}]\nconfigs = [{{ {config} }}]\n"),
        "",
    );
    assert_eq!((number(&rows[0], "cost"), sandbox.read("time").trim()), (3.0, "60"));
}

#[test]
fn the_statistical_check_passes_a_change_of_seed_and_fails_a_worse_search() {
    let sandbox = with_instances();
    let check = |seed: u32, nloop: u32, flags: &str| {
        let config = format!("{{ name = 'g', algorithm = 'gvns', nloop = {nloop} }}");
        sandbox.write(
            "e.toml",
            format!(
                "seed = {seed}\nruns = 10\ninstances = [{{ files = 'n*0.vrp' }}]\nconfigs = [{config}]\n"
            ),
        );
        sandbox.run(&format!("regress e.toml --baseline b.csv {flags}"))
    };
    check(1, 20, "--statistical --update").exits(0);
    check(1, 20, "").exits(0);
    check(2, 20, "--statistical").exits(0).prints("Elteren");
    check(2, 1, "--statistical").exits(1);
}

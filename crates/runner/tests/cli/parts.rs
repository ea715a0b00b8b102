//! Taking the searches apart.

use crate::support::Sandbox;

fn with_instance() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("generate -n 40 -k 4 --output a.vrp").exits(0);
    sandbox
}

#[test]
fn counting_changes_no_route_and_a_part_that_is_left_out_is_not_counted() {
    let sandbox = with_instance();
    for (budget, part) in [("--nloop 5 --starts 1", "3-opt"), ("--iterations 60000", "population")] {
        let run = |more: &str| sandbox.run(&format!("solve a.vrp {budget} --json {more}")).json();
        let (plain, counted, without) = (run(""), run("--stats"), run(&format!("--stats --without {part}")));
        let calls = |answer: &serde_json::Value| {
            answer["operators"]
                .as_array()
                .unwrap()
                .iter()
                .find(|row| row["name"] == part)
                .map(|row| row["calls"].clone())
        };
        assert!(plain["operators"].is_null() && plain["routes"] == counted["routes"]);
        assert!(calls(&counted).unwrap().as_u64() > Some(0) && calls(&without).is_none(), "{without}");
    }
}

#[test]
fn the_gains_of_one_descent_add_up() {
    let sandbox = with_instance();
    let run = |more: &str| sandbox.run(&format!("solve a.vrp --starts 1 --stats --json {more}")).json();
    let (built, descended) = (run("--nloop 0"), run("--without perturbation"));
    let gain: f64 =
        descended["operators"].as_array().unwrap().iter().map(|row| row["gain"].as_f64().unwrap()).sum();
    assert!((built["cost"].as_f64().unwrap() - gain - descended["cost"].as_f64().unwrap()).abs() < 1e-6);
}

#[test]
fn unknown_parts_are_refused_with_the_known_ones() {
    let sandbox = with_instance();
    sandbox.run("solve a.vrp --without 5-opt").exits(2).says("only exchanges");
    sandbox.run("solve a.vrp --neighbourhoods swap,5-opt").exits(2).says("only swap-adjacent");
    sandbox.run("solve a.vrp --bridge far").exits(2).says("near, route, pair or all");
}

#[test]
fn an_ablation_runs_without_each_part_and_is_reported() {
    let sandbox = with_instance();
    let configs = "[[configs]]\nalgorithm = 'gvns'\nnloop = 3\nablate = true\n\
                   [[configs]]\nname = 'own'\nalgorithm = 'gvns'\nnloop = 3\nneighbourhoods = '2-opt,swap'\nablate = true\n";
    sandbox.write("e.toml", format!("[[instances]]\nfiles = 'a.vrp'\n{configs}"));
    sandbox.run("run e.toml --out out").exits(0);
    sandbox.run("report out").exits(0);
    let parts = |name: &str| Vec::from_iter(sandbox.rows(name).into_iter().map(|row| row["Without"].clone()));
    assert_eq!(parts("out/tables/ablation-gvns.csv").len(), 11);
    assert_eq!(parts("out/tables/ablation-own.csv"), ["2-opt", "swap", "perturbation"]);
}

#[test]
fn a_configuration_s_name_makes_no_ablation() {
    let sandbox = with_instance();
    let config = |name: &str, more: &str| {
        format!("[[configs]]\nname = '{name}'\nalgorithm = 'gvns'\nnloop = 3\n{more}\n")
    };
    let configs =
        [config("g", ""), config("g without luck", ""), config("plain", "without = 'swap'")].concat();
    sandbox.write("e.toml", format!("[[instances]]\nfiles = 'a.vrp'\n{configs}"));
    sandbox.run("run e.toml --out out").exits(0);
    sandbox.run("report out").exits(0);
    let parts = sandbox.rows("out/tables/ablation-g.csv").into_iter().map(|row| row["Without"].clone());
    assert_eq!(parts.collect::<Vec<_>>(), ["swap"]);
}

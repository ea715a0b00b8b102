//! Skills, promised vehicles, reloads, breaks, a limit on the depots, and re-planning.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::Sandbox;

const DAY: &str = "busy-day.csv --fleet busy-fleet.csv --speed 30 --reload-time 15min";
const NOON: &str = "busy-noon.csv --fleet busy-noon-fleet.csv --speed 30 --reload-time 15min";
const LINE: &str = "id,x,y,demand\ndepot,0,0,0\na,10,0,1\nb,20,0,1\n";

fn solved(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.run(&format!("solve {arguments} --iterations 2000 --json")).exits(0).json()
}

#[test]
fn the_worked_day_round_trips_through_every_format() {
    let sandbox = Sandbox::with_copy_of("data/examples");
    let plan = solved(&sandbox, &format!("{DAY} -o p.sol -o p.json -o p.csv -o p.xlsx"));
    assert_ne!(plan["reloads"], json!([[], [], []]));
    assert!(plan["breaks"].as_array().unwrap().iter().any(Value::is_number));
    let days = |plan: &Value| {
        let day = |at: usize| {
            ["route_vehicles", "routes", "reloads", "breaks", "begins"].map(|key| plan[key][at].to_string())
        };
        BTreeSet::from_iter((0..3).map(day))
    };
    for extension in ["sol", "json", "csv", "xlsx"] {
        let checked = sandbox.run(&format!("check {DAY} p.{extension} --json")).exits(0).json();
        assert_eq!((&checked["cost"], days(&checked)), (&plan["cost"], days(&plan)), "{extension}");
    }
}

#[test]
fn a_drivers_page_shows_nobody_elses_customers() {
    let sandbox = Sandbox::with_copy_of("data/examples");
    let plan = solved(&sandbox, &format!("{DAY} -o {{vehicle}}.html"));
    for (at, driver) in plan["route_vehicles"].as_array().unwrap().iter().enumerate() {
        let page = sandbox.read(&format!("{}.html", driver.as_str().unwrap()));
        assert!(page.contains("href=\"tel:+447700900"));
        for (other, route) in plan["routes"].as_array().unwrap().iter().enumerate() {
            for stop in route.as_array().unwrap() {
                assert_eq!(page.contains(stop.as_str().unwrap()), other == at, "{driver}: {stop}");
            }
        }
    }
}

#[test]
fn a_reload_costs_the_way_back_and_its_time() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", LINE);
    sandbox.run("solve s.csv -k 1 --capacity 1").says("--reloads");
    let plan = solved(&sandbox, "s.csv -k 1 --capacity 1 --reloads 1 --reload-time 5 -o p.json");
    assert_eq!((&plan["cost"], &plan["reloads"]), (&json!(10.0 + 45.0), &json!([[1]])));
    sandbox.run("check s.csv p.json -k 1 --capacity 1").exits(1);
}

#[test]
fn a_break_lies_on_the_leg_where_it_costs_least() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", LINE);
    // Until when it may begin, the cost, and when it begins.
    for (until, cost, begins) in
        [(5, 44.0, json!(3.0)), (15, 37.0, json!(10.0)), (25, 30.0, json!(20.0)), (40, 30.0, json!(null))]
    {
        sandbox.write("f.csv", format!("id,break,break_from,break_until\nv,7,3,{until}\n"));
        let plan = solved(&sandbox, "s.csv --fleet f.csv");
        assert_eq!((&plan["cost"], &plan["breaks"][0]), (&json!(cost), &begins), "until {until}");
    }
}

#[test]
fn no_plan_names_the_stop_and_the_skill() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "id,x,y,skills\ndepot,0,0,\nboiler,1,0,Gas\n");
    sandbox.write("f.csv", "id,skills\nAnna,water\n");
    sandbox.run("solve s.csv --fleet f.csv").says("boiler").says("nobody has the skill gas");
    sandbox.write("f.csv", "id,skills\nAnna,water\nBen,\"water, GAS\"\n");
    assert_eq!(solved(&sandbox, "s.csv --fleet f.csv")["route_vehicles"], json!(["Ben"]));
    sandbox.write("p.json", r#"{"routes": [["boiler"]], "route_vehicles": ["Anna"]}"#);
    sandbox.run("check s.csv p.json --fleet f.csv").exits(1);
}

#[test]
fn only_a_move_that_pays_is_made_and_it_is_listed() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "id,x,y\ndepot,0,0\na,10,0\nb,-20,0\nc,11,0\n");
    sandbox.write("f.csv", "id\nAnna\nBen\n");
    sandbox.write("p.json", r#"{"routes": [["a", "b"]], "route_vehicles": ["Anna"]}"#);
    // With Anna, b waits 40 and Ben takes c, which is 61 in all. Moving one stop to Ben makes it 41.
    let replanned = |cost: u32| {
        solved(&sandbox, &format!("s.csv --fleet f.csv --start-from p.json --change-cost {cost}"))
    };
    let (cheap, dear) = (replanned(19), replanned(21));
    assert_eq!((&cheap["cost"], &dear["cost"]), (&json!(60.0), &json!(61.0)));
    assert_eq!(cheap["changes"]["moved"].as_array().unwrap().len(), 1);
    assert_eq!(dear["changes"]["moved"], json!([]));
    assert_eq!(dear["changes"]["added"][0]["stop"], "c");
    sandbox.run("solve s.csv --fleet f.csv --change-cost 1").exits(2);
}

#[test]
fn the_page_of_a_replanned_day_shows_what_changed() {
    let sandbox = Sandbox::with_copy_of("data/examples");
    solved(&sandbox, &format!("{DAY} -o p.xlsx"));
    let noon = solved(&sandbox, &format!("{NOON} --start-from p.xlsx --change-cost 10min -o noon.html"));
    assert_eq!(noon["changes"]["dropped"].as_array().unwrap().len(), 7);
    assert!(sandbox.read("noon.html").contains("Birch House"));
}

#[test]
fn the_longest_wait_takes_a_second_vehicle_for_a_small_gain_on_every_seed() {
    let sandbox = Sandbox::with_copy_of("crates/runner/tests/cases-2");
    for seed in 1..=20 {
        let plan = solved(
            &sandbox,
            &format!("longest.csv --fleet longest-fleet.csv --objective longest --seed {seed}"),
        );
        assert!((plan["cost"].as_f64().unwrap() - 117.045).abs() < 0.001, "seed {seed}");
    }
}

#[test]
fn at_most_so_many_depots_are_used() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "id,x,y,depot\nW,0,0,yes\nE,10,0,yes\na,1,0,\nb,8,0,\n");
    assert_eq!(solved(&sandbox, "s.csv -k 2 -o both.json")["cost"], 3.0);
    assert_eq!(solved(&sandbox, "s.csv -k 2 --max-depots 1")["cost"], 9.0);
    sandbox.run("check s.csv both.json -k 2 --max-depots 1").exits(1);
}

#[test]
fn gvns_and_the_prover_refuse_each_rule_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", LINE);
    sandbox.write("skills.csv", "id,x,y,skills\ndepot,0,0,\na,1,0,gas\n");
    sandbox.write("skilled.csv", "id,skills\nAnna,gas\nBen,\n");
    sandbox.write("rested.csv", "id,break,break_from,break_until\nv,7,3,5\n");
    sandbox.write("depots.csv", "id,x,y,depot\nW,0,0,yes\nE,10,0,yes\na,1,0,\nb,8,0,\n");
    for (problem, rule) in [
        ("s.csv -k 1 --capacity 1 --reloads any", "reloads"),
        ("skills.csv --fleet skilled.csv", "skills"),
        ("s.csv --fleet rested.csv", "break"),
        ("depots.csv -k 2 --max-depots 1", "depots"),
    ] {
        for command in ["solve --algorithm gvns", "prove", "prove --certificate c.cert"] {
            sandbox.run(&format!("{command} {problem}")).exits(2).says(rule);
        }
    }
}

#[test]
fn an_experiment_with_every_rule_verifies() {
    let sandbox = Sandbox::with_copy_of("data/examples");
    solved(&sandbox, &format!("{DAY} -o p.json"));
    let group = "files = 'busy-noon.csv', fleet = 'busy-noon-fleet.csv', speed = 30, reload_time = '15min'";
    let day = group.replace("busy-noon.csv", "busy-day.csv").replace("noon-", "");
    let groups = format!("{{ {day} }}, {{ {group}, start_from = 'p.json', change_cost = '10min' }}");
    sandbox.write(
        "e.toml",
        format!("instances = [{groups}]\nconfigs = [{{ algorithm = 'anneal', iterations = 500 }}]\n"),
    );
    sandbox.run("run e.toml --out out --strict").exits(0);
    sandbox.run("verify out --rerun 2").exits(0);
    sandbox.run("report out").exits(0);
}

#[test]
fn published_solutions_have_their_distances() {
    let Some(sandbox) = Sandbox::with_benchmarks("published_solutions_have_their_distances") else { return };
    let data = std::path::PathBuf::from(std::env::var_os("CMTRP_DATA").unwrap_or_default());
    // These files are in no catalogue, so only a folder of one's own has them.
    for (name, flags, unit) in [
        ("Sites/PR01", "", 1000.0),
        ("Sites/PR09", "", 1000.0),
        ("Trips/C201R0.25", "--ignore release", 10.0),
    ] {
        let Ok(solution) = std::fs::read_to_string(data.join(format!("{name}.sol"))) else { continue };
        sandbox.write("p.sol", &solution);
        sandbox.write("p.vrp", std::fs::read(data.join(format!("{name}.vrp"))).unwrap());
        let plan = sandbox
            .run(&format!("check p.vrp p.sol --distances exact --objective distance --json {flags}"))
            .json();
        let line = solution.lines().find(|line| line.starts_with("Cost")).unwrap();
        let published = line.split_whitespace().last().unwrap().parse::<f64>().unwrap() / unit;
        let legs = solution.split_whitespace().count() as f64;
        assert!((plan["cost"].as_f64().unwrap() - published).abs() < legs / unit, "{name}: {plan}");
        assert_eq!(plan["feasible"], true, "{name}");
    }
}

fn solve_case(folder: &str, flags: &str) -> Option<f64> {
    let sandbox = Sandbox::with_copy_of(&format!("crates/runner/tests/search-cases/{folder}"));
    let command = format!("solve stops.csv --fleet fleet.csv --matrix matrix.csv --json {flags}");
    sandbox.run(&command).json()["cost"].as_f64()
}

/// Not every seed finds one in so many iterations.
#[test]
fn a_tight_day_gets_a_plan() {
    let flags = "--reload-time 4 --iterations 800000 --target 1e14";
    assert!((1..=4).any(|seed| solve_case("tight-day", &format!("{flags} --seed {seed}")).is_some()));
}

#[test]
fn five_stops_with_skills_and_missing_roads_get_their_optimum() {
    for seed in 1..=5 {
        let flags = format!("--driving-weight 3 --iterations 20000 --seed {seed}");
        assert_eq!(solve_case("five-stops", &flags), Some(347.0));
    }
}

#[test]
fn a_break_needs_no_road_home() {
    assert_eq!(solve_case("no-road-home", "--iterations 1000"), Some(10.0));
}

#[test]
fn the_cumulative_distance_is_an_objective_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write("line.csv", "id,x,y,service,ready,due\ndepot,0,0,,,\na,10,0,5,90,99\nb,20,0,5,0,50\n");
    let flags = "line.csv -k 1 --objective cumulative-distance";
    let plan = solved(&sandbox, &format!("{flags} -o plan.json"));
    assert_eq!([&plan["cost"], &plan["routes"]], [&json!(20.0 + 30.0), &json!([["b", "a"]])]);
    assert_ne!(plan["problem"], solved(&sandbox, "line.csv -k 1")["problem"]);
    sandbox.run(&format!("check {flags} plan.json")).exits(0).prints("50.00 (the travel before each stop)");
    sandbox.run(&format!("solve {flags} --driving-weight 1")).exits(2).says("takes no driving weight");
    for command in ["prove", "solve --algorithm gvns"] {
        sandbox.run(&format!("{command} {flags}")).exits(2).says("the objective cumulative-distance");
    }
}

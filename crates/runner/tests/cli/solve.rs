use serde_json::json;

use crate::support::{CROSS, Sandbox, rows};

#[test]
fn json_holds_the_optimal_routes() {
    let answer = Sandbox::new().run("solve cross.vrp --json").exits(0).json();
    assert_eq!((&answer["cost"], &answer["feasible"]), (&json!(18.0), &json!(true)));
    assert_eq!(answer["routes"], json!([[1, 2], [3, 4]]));
    assert!(answer["seconds"].is_f64());
}

#[test]
fn the_summary_states_the_distances_and_where_the_fleet_came_from() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solve cross.vrp")
        .prints("2 vehicles (from VEHICLES in the file)")
        .prints("Euclidean, rounded");
    sandbox
        .run("solve cross.vrp --vehicles 3 --distances exact")
        .prints("(from --vehicles)")
        .prints("Euclidean, exact");
}

#[test]
fn problem_flags_change_the_problem() {
    let cost = |flags| {
        Sandbox::new().run(&format!("solve cross.vrp --json {flags}")).exits(0).json()["cost"].clone()
    };
    // One vehicle drives 3, 2, √41 and 2.
    assert_eq!(cost("--vehicles 1 --no-capacity"), 3.0 + 5.0 + 11.0 + 13.0);
    let exact = cost("--vehicles 1 --capacity 16 --distances exact").as_f64().unwrap();
    assert!((exact - (20.0 + 2.0 * 41f64.sqrt())).abs() < 1e-9);
}

#[test]
fn the_output_file_passes_the_check() {
    let sandbox = Sandbox::new();
    sandbox.run("solve cross.vrp --output plan.sol").exits(0);
    assert_eq!(sandbox.read("plan.sol"), "Route #1: 1 2\nRoute #2: 3 4\nCost 18\n");
    sandbox.run("check cross.vrp plan.sol").exits(0).prints("18.00");
}

#[test]
fn an_iteration_budget_gives_the_same_routes_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --customers 70 --vehicles 6 --fill 0.99 --output a.vrp").exits(0);
    sandbox.write("renamed.vrp", sandbox.read("a.vrp").replace("synthetic", "other"));
    let routes = |rest| {
        sandbox.run(&format!("solve --algorithm gvns --starts 5 --nloop 5 --json {rest}")).json()["routes"]
            .clone()
    };
    assert_eq!(routes("a.vrp --threads 1"), routes("renamed.vrp --threads 3"));
    assert_ne!(routes("a.vrp --threads 1"), routes("a.vrp --threads 1 --seed 2"));
}

#[test]
fn anneal_is_the_default_and_repeats_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --customers 150 --vehicles 9 --output a.vrp").exits(0);
    let answer = |rest| {
        sandbox.run(&format!("solve a.vrp --iterations 3000 --starts 3 --json {rest}")).exits(0).json()
    };
    let one = answer("--threads 1");
    assert_eq!((&one["algorithm"], &one["iterations"]), (&json!("anneal"), &json!(9000)));
    assert_eq!(one["routes"], answer("--threads 2 --time-limit 3000")["routes"]);
    sandbox.run("solve a.vrp --nloop 1").exits(0).prints("gvns");
    sandbox.run("solve a.vrp --nloop 1 --algorithm anneal").exits(2).says("nloop is a parameter of gvns");
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_writes_the_best_so_far() {
    let sandbox = Sandbox::new();
    crate::support::interrupt(
        sandbox.started("solve cross.vrp --no-capacity --time-limit 3000 --output plan.sol"),
    )
    .exits(0);
    sandbox.run("check cross.vrp plan.sol --no-capacity").exits(0);
}

#[test]
fn a_target_ends_the_search() {
    let answer = Sandbox::new().run("solve cross.vrp --target 18 --time-limit 3000 --json").exits(0).json();
    assert_eq!(answer["cost"], 18.0);
}

#[test]
fn bad_input_exits_with_2_and_leaves_the_output_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.vrp", CROSS.replace("3 5 0", "3 five 0"));
    sandbox.write("fleetless.vrp", CROSS.replace("VEHICLES : 2\n", ""));
    sandbox.write("plan.sol", "earlier");
    for (arguments, message) in [
        ("bad.vrp", "bad.vrp: line 9: the coordinate \"five\" is not a number"),
        ("absent.vrp", "cannot read absent.vrp"),
        ("fleetless.vrp", "--vehicles"),
        ("cross.vrp --vehicles 0", "--vehicles"),
        ("cross.vrp --time-limit -1", "--time-limit"),
        ("cross.vrp --capacity NaN", "--capacity"),
        ("cross.vrp --threads 0", "--threads"),
        ("cross.vrp --algorithm gvns --alpha 0", "alpha must be at least 1"),
        ("cross.vrp --algorithm gvns --rho -0.1", "rho must be from 0 to 1"),
    ] {
        assert_eq!(
            sandbox.run(&format!("solve {arguments} --output plan.sol")).exits(2).says(message).out,
            ""
        );
        assert_eq!(sandbox.read("plan.sol"), "earlier");
    }
}

#[test]
fn an_unwritable_output_is_reported_before_the_search() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solve cross.vrp --time-limit 3000 --output absent/plan.sol")
        .exits(2)
        .says("absent does not exist");
    sandbox.write("cross.txt", CROSS);
    sandbox.run("solve cross.txt --output ./cross.txt").exits(2).says("it is the input file");
}

#[test]
fn too_much_demand_gets_the_numbers_and_the_least_fleet() {
    let sandbox = Sandbox::new();
    let ran = sandbox
        .run("solve cross.vrp --capacity 7 --json")
        .exits(1)
        .says("is 16, over the 14")
        .says("--vehicles 3");
    assert_eq!(ran.json()["feasible"], false);
    sandbox.run("solve cross.vrp --capacity 3").exits(1).says("a demand of 4, over the capacity of 3");
}

#[test]
fn demands_that_do_not_pack_give_no_answer() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solve cross.vrp -k 3 --capacity 6 --output plan.sol")
        .exits(1)
        .says("no feasible solution was found");
    assert!(!sandbox.path("plan.sol").exists());
}

#[test]
fn demands_without_a_capacity_get_a_note() {
    let sandbox = Sandbox::new();
    sandbox.write("free.vrp", CROSS.replace("CAPACITY : 10\n", ""));
    sandbox.run("solve free.vrp").exits(0).says("demands but no capacity");
}

#[test]
fn workers_give_the_same_routes_on_any_threads_and_in_an_experiment() {
    let sandbox = Sandbox::new();
    sandbox.run("generate -n 300 -k 20 --output a.vrp").exits(0);
    let solve = |flags: &str| sandbox.run(&format!("solve a.vrp --json {flags}")).exits(0).json();
    let [one, two] =
        [1, 2].map(|threads| solve(&format!("--iterations 1500 --workers 5 --threads {threads}")));
    assert_eq!((&one["routes"], &one["workers"], &one["starts"]), (&two["routes"], &5.into(), &1.into()));
    assert_ne!(one["routes"], solve("--iterations 1500 --workers 4")["routes"]);
    assert_eq!(solve("--iterations 1500 --workers 1")["routes"], solve("--iterations 1500")["routes"]);

    let config = "configs = [{ algorithm = 'anneal', iterations = 1500, workers = [1, 5] }]";
    sandbox.write("e.toml", format!("instances = [{{ files = 'a.vrp' }}]\n{config}"));
    sandbox.run("run e.toml --out out").exits(0);
    let records = rows(&sandbox.path("out/records.csv"));
    let team = records.iter().find(|record| record["config"] == "anneal workers=5").unwrap();
    assert_eq!((records.len(), &team["routes"]), (2, &one["routes"].to_string()));

    let cores = std::thread::available_parallelism().unwrap().get();
    assert_eq!(solve("--time-limit 0.2 --threads 4096")["workers"], cores.min(1024));
    sandbox.run("solve a.vrp --workers 2 --algorithm gvns").exits(2).says("workers is a parameter of anneal");
}

#[test]
fn driving_counts_in_every_search_and_in_a_proof() {
    let sandbox = Sandbox::new();
    // Apart, the two wait 10 + 11 and drive 42. Together they wait the same, and drive 22.
    sandbox.write("line.csv", "x,y\n0,0\n10,0\n11,0\n");
    for command in ["solve --iterations 500", "solve --algorithm gvns --starts 3", "prove"] {
        let answer =
            sandbox.run(&format!("{command} line.csv -k 2 --driving-weight 0.5 --json")).exits(0).json();
        assert_eq!(
            (answer["cost"].as_f64(), answer["driving"].as_f64()),
            (Some(32.0), Some(22.0)),
            "{command}"
        );
    }
    sandbox.run("solve line.csv -k 2 --driving-weight -1").exits(2);

    sandbox.write("circuit.vrp", include_str!("../cases/latency-circuit.vrp"));
    let solve =
        |flags: &str| sandbox.run(&format!("solve circuit.vrp -k 1 --iterations 200 --json {flags}")).json();
    assert_eq!(
        ["", "--driving-weight 0"].map(|flags| solve(flags)["cost"].as_f64()),
        [Some(19.0), Some(9.0)]
    );
}

#[test]
fn a_limit_that_reading_uses_up_gets_a_note() {
    let sandbox = Sandbox::new();
    sandbox.write("line.csv", "x,y\n0,0\n10,0\n");
    sandbox.run("solve line.csv -k 1 --time-limit 0.000001").exits(0).says("leaves no time to search");
}

#[test]
fn the_library_gives_the_routes_of_the_command() {
    let (sandbox, control) = (Sandbox::new(), cmtrp::Control::default());
    sandbox.run("generate -n 80 -k 5 --output a.vrp").exits(0);
    let answer = sandbox.run("solve a.vrp --iterations 300 --starts 3 --seed 7 --json").exits(0).json();
    let mut options = cmtrp::SolveOptions::default();
    (options.parameters.iterations, options.starts, options.seed) = (Some(300), Some(3), 7);
    let instance = cmtrp::read(sandbox.path("a.vrp"), &Default::default(), &control).unwrap();
    let solution = cmtrp::solve(&instance, &options, &control).unwrap().solution.unwrap();
    assert_eq!(json!(solution.routes()), answer["routes"]);
}

#[test]
fn the_short_help_fits_a_screen_and_the_long_one_has_the_rest() {
    let sandbox = Sandbox::new();
    let short = sandbox.run("solve -h").exits(0).prints("--vehicles").prints("--output").out;
    assert!(short.lines().count() <= 40 && !short.contains("--alpha"), "{short}");
    sandbox.run("solve --help").exits(0).prints("--alpha").prints("a page for each driver");
}

use crate::support::{Sandbox, number, repository, rows};

const EXPERIMENT: &str = "[[instances]]\nfiles = '*.vrp'\n[[configs]]\nprove = true\ntime_limit = 600\n";

#[test]
fn a_small_problem_is_proven_and_its_plan_is_written() {
    let sandbox = Sandbox::new();
    let answer = sandbox.run("prove cross.vrp --json --output plan.sol").exits(0).json();
    assert_eq!((&answer["cost"], &answer["lower_bound"]), (&18.0.into(), &18.0.into()));
    assert_eq!((&answer["optimal"], &answer["status"]), (&true.into(), &"optimal".into()));
    assert_eq!(sandbox.run("check cross.vrp plan.sol --json").exits(0).json()["cost"], 18.0);
    sandbox.run("prove cross.vrp").exits(0).prints("Lower bound   18.00 (gap 0%)").prints("optimal");
}

#[test]
fn a_poor_start_ends_at_the_same_optimum() {
    let sandbox = Sandbox::new();
    sandbox.run("generate -n 20 -k 4 --output a.vrp").exits(0);
    let route = |first: usize| (first..first + 5).map(|stop| stop.to_string()).collect::<Vec<_>>().join(" ");
    sandbox.write(
        "poor.sol",
        [1, 6, 11, 16].map(|first| format!("Route #{first}: {}\n", route(first))).concat(),
    );
    let [good, poor] = ["", "--start-from poor.sol --iterations 0"]
        .map(|flags| sandbox.run(&format!("prove a.vrp --no-capacity --json {flags}")).exits(0).json());
    assert_eq!((&poor["optimal"], &good["optimal"]), (&true.into(), &true.into()));
    assert!((poor["cost"].as_f64().unwrap() - good["cost"].as_f64().unwrap()).abs() < 1e-6);
}

#[test]
fn infeasibility_is_proven_where_the_total_demand_would_fit() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("prove cross.vrp --vehicles 3 --capacity 7 --json").exits(1);
    let answer = ran.says("no feasible solution exists").json();
    assert_eq!((&answer["status"], &answer["optimal"]), (&"infeasible".into(), &false.into()));
    assert!(answer["lower_bound"].is_null() && answer["cost"].is_null());
    sandbox.run("prove cross.vrp --capacity 3").exits(1).says("no feasible solution exists");
}

#[test]
fn a_limit_leaves_a_bound_and_no_claim_of_optimality() {
    let sandbox = Sandbox::new();
    sandbox.run("generate -n 300 -k 6 --output a.vrp").exits(0);
    for (flags, status) in
        [("--time-limit 1", "time_limit"), ("--memory-limit 0.001 --iterations 2000", "memory_limit")]
    {
        let answer = sandbox.run(&format!("prove a.vrp --no-capacity --json {flags}")).exits(0).json();
        let [cost, bound, gap] =
            ["cost", "lower_bound", "gap_percent"].map(|field| answer[field].as_f64().unwrap());
        assert_eq!((&answer["status"], &answer["optimal"]), (&status.into(), &false.into()));
        assert!(0.0 < bound && bound < cost && (gap - 100.0 * (cost - bound) / cost).abs() < 1e-9);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_plan_and_the_bound_so_far() {
    let sandbox = Sandbox::new();
    sandbox.run("generate -n 300 -k 6 --output a.vrp").exits(0);
    let child = sandbox.started("prove a.vrp --no-capacity --iterations 1000000000 --time-limit 3000 --json");
    let answer = crate::support::interrupt(child).exits(0).json();
    assert_eq!((&answer["status"], &answer["optimal"]), (&"interrupted".into(), &false.into()));
    assert!(answer["lower_bound"].as_f64().unwrap() < answer["cost"].as_f64().unwrap());
}

#[test]
fn what_the_prover_cannot_do_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.run("generate -n 1501 -k 50 --output big.vrp").exits(0);
    sandbox.run("prove big.vrp").exits(2).says("at most 1500 customers, not 1501");
    sandbox.run("prove cross.vrp --memory-limit -1").exits(2).says("--memory-limit");
    sandbox.run("prove cross.vrp --vehicles 2..3").exits(2).says("range of --vehicles");
}

#[test]
fn an_experiment_records_its_bounds() {
    let sandbox = Sandbox::new();
    sandbox.write("proofs.toml", EXPERIMENT);
    sandbox.run("run proofs.toml --out out").exits(0);
    let record = &sandbox.rows("out/records.csv")[0];
    assert_eq!((number(record, "lower_bound"), record["message"].as_str()), (18.0, "optimal"));
}

#[test]
fn a_proof_with_workers_or_without_anneal_ends_at_the_same_optimum() {
    let sandbox = Sandbox::new();
    sandbox.run("generate -n 25 -k 4 --output a.vrp").exits(0);
    let alone = sandbox.run("prove a.vrp --unaided --threads 1 --json").exits(0).json();
    sandbox.write("proofs.toml", EXPERIMENT.replace("*.vrp", "a.vrp") + "workers = 2\n");
    sandbox.run("run proofs.toml --out out").exits(0);
    let record = &sandbox.rows("out/records.csv")[0];
    assert_eq!((&alone["status"], record["message"].as_str()), (&"optimal".into(), "optimal"));
    assert!((number(record, "cost") / alone["cost"].as_f64().unwrap() - 1.0).abs() < 2e-8);
}

#[test]
fn the_store_grows_and_only_what_it_lacks_is_done() {
    let sandbox = Sandbox::new();
    sandbox.write("proofs.toml", EXPERIMENT);
    let run = || sandbox.run("prove-all proofs.toml --store proofs.csv");
    run().exits(0).says("1 proof on").prints("1 of 1 instance proven");
    let first = sandbox.rows("proofs.csv").remove(0);
    assert_eq!([&first["optimal"], &first["cost"], &first["routes"]], ["true", "18", "[[1,2],[3,4]]"]);

    sandbox.run("generate -n 8 -k 2 --output other.vrp").exits(0);
    sandbox.write("renamed.vrp", sandbox.read("cross.vrp").replace("NAME : cross", "NAME : renamed"));
    run().exits(0).says("1 proof on").prints("3 of 3 instances proven");
    assert!(sandbox.rows("proofs.csv").len() == 2 && sandbox.rows("proofs.csv").contains(&first));

    let newer = sandbox.read("proofs.csv").replace("\n1,", "\n2,");
    for (content, complaint) in
        [(newer.as_str(), "needs a newer cmtrp"), ("my,notes\n", "not a file of proofs")]
    {
        sandbox.write("proofs.csv", content);
        run().exits(2).says(complaint);
        assert_eq!(sandbox.read("proofs.csv"), content);
    }
}

/// The flags that make the problem of a stored proof, after its benchmark's name.
fn problem_of(name: &str) -> (&str, String) {
    match name.rsplit_once('-') {
        Some((file, "mtrp")) => (file, "--no-capacity --distances exact".into()),
        Some((file, "circuit")) => (file, "--vehicles 1 --driving-weight 1".into()),
        Some((file, fleet)) if file.starts_with('p') && fleet.starts_with('k') => {
            (file, format!("--vehicles {} --ignore duration,service", &fleet[1..]))
        }
        _ => (name, format!("--distances {}", if name.starts_with("B-") { "rounded" } else { "exact" })),
    }
}

#[test]
fn no_stored_bound_is_above_a_best_known_value() {
    let [known, variants, proofs] =
        ["crates/runner/data/best-known.csv", "data/variants.csv", "crates/runner/data/proofs.csv"]
            .map(|path| rows(&repository().join(path)));
    assert!(proofs.len() > 260);
    for proof in &proofs {
        let (file, flags) = problem_of(&proof["instance"]);
        let plain = known.iter().filter(|known| known["problem"] == proof["problem"]);
        let wider =
            variants.iter().filter(|row| row["path"].contains(&format!("/{file}.")) && row["flags"] == flags);
        let value = plain.chain(wider).map(|row| number(row, "value")).reduce(f64::min).expect(file);
        assert!(number(proof, "lower_bound") <= value + (1e-7 * value).max(0.01), "{proof:?}");
    }
}

#[test]
fn stored_solutions_check_and_a_sample_of_the_proofs_repeats() {
    let Some(sandbox) = Sandbox::with_benchmarks("stored_solutions_check") else { return };
    for proof in rows(&repository().join("crates/runner/data/proofs.csv")) {
        let (file, flags) = problem_of(&proof["instance"]);
        let problem = format!("{file} {flags} --json");
        sandbox.write("plan.json", format!("{{\"routes\":{}}}", proof["routes"]));
        let checked = sandbox.run(&format!("check {problem} plan.json")).exits(0).json();
        assert_eq!(checked["problem"], proof["problem"].as_str());
        assert!((checked["cost"].as_f64().unwrap() / number(&proof, "cost") - 1.0).abs() < 1e-12);
        if ["E-n30-k4", "P-n40-k5-mtrp", "P-n50-k7", "pr1002-sub60-0", "p01-k11", "berlin52-circuit"]
            .contains(&proof["instance"].as_str())
        {
            let again = sandbox.run(&format!("prove {problem} --iterations 500")).exits(0).json();
            assert!((again["lower_bound"].as_f64().unwrap() / number(&proof, "cost") - 1.0).abs() < 2e-8);
        }
    }
}

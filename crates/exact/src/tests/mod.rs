//! Proofs and bounds against optima by plain enumeration.

mod optima;
mod problems;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cmtrp_core::{Feature, Metric, Problem, Random, Solution, Threads, Travel, anneal, check, gvns};

use crate::meter::Meter;
use crate::network::Network;
use crate::tree::prover::Tactics;
use crate::{Ending, Monitor, Params, Proof, TOLERANCE, Unsupported, audited, prove};
use optima::{extremes, optimum_by_subsets};
use problems::{edge_case, random_problem, wider_problem};

/// Without `anneal`, which would find these optima and so hide a wrong bound.
fn unaided() -> Tactics {
    Tactics { anneals: false, ..Tactics::default() }
}

/// Each forces the proof down another path.
fn all_tactics() -> [Tactics; 5] {
    [
        unaided(),
        Tactics { small_pool: 0, nearest: 2, ..unaided() },
        Tactics { largest_pool: 0, nearest: 1, hard_node: 0, dense_graph: 0, ..unaided() },
        Tactics { largest_pool: 0, cuts: false, fixing: false, ..unaided() },
        Tactics { largest_pool: 12, cuts: false, nearest: 0, ..unaided() },
    ]
}

fn search(
    problem: &Problem,
    start: Option<&Solution>,
    tactics: Tactics,
    monitor: impl Monitor + 'static,
) -> Proof {
    metered(problem, start, tactics, Meter::new(&monitor, &(), usize::MAX / 2))
}

fn metered(problem: &Problem, start: Option<&Solution>, tactics: Tactics, meter: Meter) -> Proof {
    audited(problem, &Network::new(problem), start, tactics, meter).unwrap()
}

#[track_caller]
fn assert_proves(problem: &Problem, proof: &Proof, optimum: Option<f64>, case: &str) {
    let Some(optimum) = optimum else { return assert_eq!(proof.ending, Ending::Infeasible, "{case}") };
    assert_eq!(proof.ending, Ending::Optimal, "{case}: {proof:?}, not {optimum}");
    let verdict = check(problem, proof.solution.as_ref().unwrap().routes());
    assert!(verdict.is_feasible() && verdict.cost == proof.lower_bound, "{case}");
    assert!((verdict.cost - optimum).abs() <= 2.0 * TOLERANCE * optimum, "{case}: {proof:?}, not {optimum}");
}

#[test]
fn tiny_problems_are_proven_at_enumerations_optimum_from_the_worst_start_or_none() {
    let (mut infeasible, mut branched) = (0, 0);
    for seed in 0..500 {
        let problem = random_problem(seed, [1, 2, 3, 4, 5, 6, 6, 7, 7, 7][seed as usize % 10]);
        let (optimum, worst) = extremes(&problem).unzip();
        infeasible += usize::from(optimum.is_none());
        for (index, tactics) in all_tactics().into_iter().enumerate() {
            let start = worst.as_ref().filter(|_| !(seed as usize + index).is_multiple_of(3));
            let proof = search(&problem, start, tactics, ());
            assert_proves(&problem, &proof, optimum, &format!("seed {seed}, tactics {index}"));
            branched += usize::from(proof.nodes > 1);
        }
    }
    assert!((10..150).contains(&infeasible) && branched > 20, "{infeasible} infeasible, {branched} branched");
}

fn larger_problems(count: usize) -> impl Iterator<Item = (u64, Problem, Option<f64>)> {
    let problems = (1000..).map(|seed| (seed, random_problem(seed, 11 + seed as usize % 3)));
    problems.take(count).map(|(seed, problem)| {
        let optimum = optimum_by_subsets(&problem);
        (seed, problem, optimum)
    })
}

#[test]
fn problems_that_need_cuts_and_branches_are_proven_at_the_optimum_over_subsets() {
    let (mut capacity_cuts, mut subset_rows, mut timed) = (0, 0, 0);
    for (seed, problem, optimum) in larger_problems(125) {
        timed += usize::from(problem.max_duration().is_some() && optimum.is_some());
        for (index, tactics) in all_tactics().into_iter().enumerate() {
            let proof = search(&problem, None, tactics, ());
            assert_proves(&problem, &proof, optimum, &format!("seed {seed}, tactics {index}"));
            capacity_cuts += usize::from(proof.cuts.capacity > 0);
            subset_rows += usize::from(proof.cuts.subset_row > 0);
        }
    }
    assert!(
        capacity_cuts >= 10 && subset_rows >= 10 && timed >= 10,
        "{capacity_cuts}, {subset_rows}, {timed}"
    );
}

#[test]
fn depots_unlike_vehicles_and_optional_stops_are_proven_at_the_optimum() {
    let (mut features, mut infeasible, mut branched) = (Vec::new(), 0, 0);
    for seed in 0..400 {
        let problem = wider_problem(seed, [1, 3, 4, 5, 8, 9, 10, 10, 11][seed as usize % 9]);
        let optimum = optimum_by_subsets(&problem);
        let (by_enumeration, worst) =
            (problem.customers() <= 5).then(|| extremes(&problem)).flatten().unzip();
        assert!(
            by_enumeration.is_none_or(|least| (least - optimum.unwrap()).abs() <= 1e-12 * least),
            "seed {seed}"
        );
        infeasible += usize::from(optimum.is_none());
        features.extend(problem.features());
        for (index, tactics) in all_tactics().into_iter().chain([Tactics::default()]).enumerate() {
            let proof = search(&problem, worst.as_ref(), tactics, ());
            assert_proves(&problem, &proof, optimum, &format!("seed {seed}, tactics {index}"));
            branched += usize::from(proof.nodes > 1);
        }
    }
    for feature in [Feature::Depots, Feature::Fleet, Feature::OptionalStops] {
        assert!(features.iter().filter(|&&other| other == feature).count() > 100, "{feature}");
    }
    assert!((10..150).contains(&infeasible) && branched > 50, "{infeasible} infeasible, {branched} branched");
}

#[test]
fn other_rules_are_refused_by_name() {
    let builder = Problem::builder(Travel::matrix(2, vec![1.0; 4]), 1);
    for (builder, name) in [
        (builder.clone().windows(vec![[0.0, f64::INFINITY], [0.0, 5.0]]), "time windows"),
        (builder.clone().windows(vec![[0.0, 5.0], [0.0, f64::INFINITY]]), "shifts"),
        (builder.objective(cmtrp_core::Objective::Longest), "the objective longest"),
    ] {
        let refusal = prove(&builder.build().unwrap(), &Params::default(), Arc::new(())).unwrap_err();
        assert_eq!(refusal.to_string(), format!("the prover does not model {name}"));
    }
}

/// Three threads. Unless they are real, the tasks run last to first.
struct Three {
    are_real: bool,
}

impl Threads for Three {
    fn count(&self) -> usize {
        3
    }

    fn for_each(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        if !self.are_real {
            return (0..count).rev().for_each(task);
        }
        std::thread::scope(|scope| {
            for first in 0..count.min(3) {
                scope.spawn(move || (first..count).step_by(3).for_each(task));
            }
        });
    }
}

/// These are too large for an optimum by other means, and large enough for every step to be shared and to matter.
#[test]
fn all_paths_of_a_proof_agree_on_any_threads_and_repeat() {
    let (mut branched, mut returns) = (0, 0);
    for seed in 0..24 {
        let problem = if seed % 2 == 0 { random_problem(seed, 24) } else { wider_problem(seed, 22) };
        let usual = search(&problem, None, Tactics::default(), ());
        let optimum = usual.solution.map(|_| usual.lower_bound);
        let tactics = all_tactics()[seed as usize % 3];
        let [real, reversed] = [true, false]
            .map(|are_real| metered(&problem, None, tactics, Meter::new(&(), &Three { are_real }, 1 << 30)));
        assert_proves(&problem, &real, optimum, &format!("seed {seed}"));
        assert_eq!((real.nodes, &real.solution), (reversed.nodes, &reversed.solution), "seed {seed}");
        branched += usize::from(real.nodes > 1);
        returns += usize::from(real.cuts.first_entries > 0);
    }
    assert!(branched >= 2 && returns >= 2, "{branched} branched, {returns} with cuts on first entries");
}

#[test]
fn both_searches_reach_enumerations_optimum_on_edge_cases() {
    let mut annealing = anneal::Params::default();
    annealing.iterations = Some(10_000);
    let mut infeasible = 0;
    for seed in 0..400 {
        let problem = edge_case(seed, 2 + seed as usize % 5, false);
        let optimum = extremes(&problem).map(|(least, _)| least);
        infeasible += usize::from(optimum.is_none());
        let cost = |solution: Solution| {
            let verdict = check(&problem, solution.routes());
            assert_eq!(verdict.faults, [], "seed {seed}");
            verdict.cost
        };
        let random = &mut Random::new(seed);
        let annealed = anneal::solve(&problem, &annealing, random, &mut ()).solution.map(cost);
        let starts = (0..30).map(|_| gvns::solve(&problem, &gvns::Params::default(), random, &mut ()));
        let descended = starts.filter_map(|outcome| outcome.solution.map(cost)).reduce(f64::min);
        for (name, found) in [("anneal", annealed), ("gvns", descended)] {
            let agrees =
                found.zip(optimum).map_or(found == optimum, |(found, least)| found - least <= 1e-9 * least);
            assert!(agrees, "seed {seed}: {name} has {found:?}, not {optimum:?}");
        }
    }
    assert!((20..200).contains(&infeasible), "{infeasible} infeasible");
}

#[test]
fn edge_cases_are_proven_at_the_optimum() {
    for seed in 0..600 {
        let problem = edge_case(seed, [2, 3, 4, 5, 6, 6, 8, 9, 10][seed as usize % 9], seed % 2 == 0);
        let optimum = optimum_by_subsets(&problem);
        if problem.customers() <= 6 {
            let by_enumeration = extremes(&problem).map(|(least, _)| least);
            assert_eq!(optimum.is_some(), by_enumeration.is_some());
            assert!(optimum.zip(by_enumeration).is_none_or(|(a, b)| (a - b).abs() <= 1e-12 * b));
        }
        assert_proves(&problem, &search(&problem, None, unaided(), ()), optimum, &format!("seed {seed}"));
        // Without enumeration, a route that is too long by a few bits can keep the gap open, but prove nothing false.
        let proof = search(&problem, None, all_tactics()[1 + seed as usize % 4], ());
        if proof.ending == Ending::Stalled {
            assert!(optimum.is_none_or(|optimum| proof.lower_bound <= optimum), "seed {seed}: {proof:?}");
        } else {
            assert_proves(&problem, &proof, optimum, &format!("seed {seed}, weakened"));
        }
    }
}

/// Two problems that differ only in their capacity, and the optimum of the roomier.
fn roomy_and_tight() -> ([Problem; 2], Solution) {
    let points = vec![[0.0, 0.0], [10.0, 0.0], [11.0, 0.0], [0.0, 10.0], [0.0, 11.0]];
    let builder =
        Problem::builder(Travel::plane(points, Metric::Euclidean), 2).demands(vec![0.0, 2.0, 2.0, 1.0, 1.0]);
    let problems = [4.0, 3.0].map(|capacity| builder.clone().capacity(capacity).build().unwrap());
    (problems, Solution::new([vec![1, 2], vec![3, 4]]))
}

#[test]
fn a_bound_above_a_checked_cost_is_an_error() {
    let ([roomy, _], best) = roomy_and_tight();
    // A prover that wrongly rules out a customer.
    let mut network = Network::new(&roomy);
    network.soonest[1] = f64::INFINITY;
    let answer = audited(&roomy, &network, Some(&best), unaided(), Meter::new(&(), &(), 1 << 30));
    assert_eq!(answer.unwrap_err(), Unsupported::Contradiction(f64::INFINITY, 42.0));
}

#[test]
fn a_solution_that_the_checker_refuses_closes_no_node() {
    let ([roomy, tight], _) = roomy_and_tight();
    let optimum = extremes(&tight).unwrap().0;
    // A prover with too lax a rule meets overloaded solutions, and must not take them for the end.
    let proof =
        audited(&tight, &Network::new(&roomy), None, unaided(), Meter::new(&(), &(), 1 << 30)).unwrap();
    assert!(proof.lower_bound <= optimum, "{proof:?}");
}

/// Stops at its nth question, and holds every bound on the way to the optimum.
struct Countdown(AtomicU64, f64);

impl Monitor for Countdown {
    fn should_stop(&self) -> bool {
        self.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err()
    }

    fn progressed(&self, _: Option<f64>, lower_bound: f64) {
        assert!(lower_bound <= self.1, "{lower_bound} is above {}", self.1);
    }
}

#[test]
fn a_bound_holds_wherever_the_search_stops() {
    let (mut stopped, mut out_of_memory) = (0, 0);
    for (seed, problem, optimum) in larger_problems(30) {
        let most = optimum.unwrap_or(f64::INFINITY) * (1.0 + 2.0 * TOLERANCE);
        let tactics = all_tactics()[seed as usize % 5];
        let by_time = [0, 5, 40, 150, 400, 1000]
            .map(|left| search(&problem, None, tactics, Countdown(left.into(), most)));
        let by_memory = [0, 30_000, 60_000, 120_000]
            .map(|bytes| metered(&problem, None, tactics, Meter::new(&(), &(), bytes)));
        for proof in by_time.iter().chain(&by_memory) {
            assert!((0.0..=most).contains(&proof.lower_bound), "seed {seed}: {proof:?}");
            stopped += usize::from(proof.ending == Ending::Stopped);
            out_of_memory += usize::from(proof.ending == Ending::OutOfMemory);
        }
    }
    assert!(stopped > 60 && out_of_memory > 40, "{stopped} stopped, {out_of_memory} out of memory");
}

#[test]
fn the_unit_of_time_does_not_matter() {
    for (seed, problem, optimum) in larger_problems(15) {
        for unit in [1e-9, 1e9] {
            let list = |value: &dyn Fn(usize) -> f64| (0..=problem.customers()).map(value).collect();
            let size = problem.customers() + 1;
            let times =
                (0..size * size).map(|at| unit * problem.travel().time(at / size, at % size)).collect();
            let scaled = Problem::builder(Travel::matrix(size, times), problem.vehicles())
                .driving_weight(problem.driving_weight())
                .demands(list(&|vertex| problem.demand(vertex)))
                .weights(list(&|vertex| problem.weight(vertex)))
                .service_times(list(&|vertex| unit * problem.service_time(vertex)))
                .capacity(problem.capacity())
                .max_duration(problem.max_duration().map(|limit| unit * limit))
                .build()
                .unwrap();
            let proof = search(&scaled, None, unaided(), ());
            assert_proves(
                &scaled,
                &proof,
                optimum.map(|cost| unit * cost),
                &format!("seed {seed}, unit {unit}"),
            );
        }
    }
}

#[test]
fn crowds_on_a_few_spots_are_proven() {
    let spots = [[0.0, 0.0], [1.5, 0.0], [1.5, 2.0], [-4.5, 0.0]];
    let points =
        [0].into_iter().chain((0..45).map(|customer| 1 + customer % 3)).map(|spot| spots[spot]).collect();
    let problem = Problem::builder(Travel::plane(points, Metric::Euclidean), 2).build().unwrap();
    let proof = prove(&problem, &Params::default(), Arc::new(())).unwrap();
    assert_proves(&problem, &proof, Some(15.0 * (1.5 + 3.5 + 4.5)), "crowds");
}

#[test]
fn an_infeasible_start_is_ignored() {
    let problem = Problem::builder(Travel::matrix(3, vec![1.0; 9]), 1).build().unwrap();
    let params = Params { start_from: Some(Solution::new([vec![1], vec![2, 9]])), ..Params::default() };
    assert_proves(&problem, &prove(&problem, &params, Arc::new(())).unwrap(), Some(3.0), "one route");
}

#[test]
fn a_problem_that_is_too_large_is_refused() {
    let problem =
        Problem::builder(Travel::plane(vec![[0.0; 2]; 1502], Metric::Euclidean), 1).build().unwrap();
    let refusal = prove(&problem, &Params::default(), Arc::new(())).unwrap_err();
    assert_eq!(refusal, Unsupported::TooManyCustomers(1501));
}

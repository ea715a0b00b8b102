//! Proofs and bounds against optima by plain enumeration.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cmtrp_core::{Fault, Metric, Problem, Random, Rounding, Solution, Travel, anneal, check, gvns};

use crate::meter::Meter;
use crate::network::Network;
use crate::tree::prover::Tactics;
use crate::{Ending, Monitor, Params, Proof, TOLERANCE, Unsupported, audited, prove};

/// Its kind depends on the seed: scattered or coincident points, or an asymmetric matrix that may lack roads;
/// with or without weights, service times, a tight capacity and a longest duration.
fn random_problem(seed: u64, customers: usize) -> Problem {
    let mut random = Random::new(seed);
    let (layout, vehicles, size) = (random.below(5), 1 + random.below(4), customers + 1);
    let [whole, weighted, serviced, capacitated, limited] =
        [2, 2, 3, 2, 5].map(|odds| random.below(odds) == 0);
    let mut values = |count: usize, most: f64, whole: bool| -> Vec<f64> {
        (0..count)
            .map(|_| most * random.unit())
            .map(|value| if whole { value.floor() } else { value })
            .collect()
    };
    let plane = |xy: Vec<f64>| {
        let travel =
            Travel::plane(xy.chunks(2).map(|xy| [10.0 * xy[0], 10.0 * xy[1]]).collect(), Metric::Euclidean);
        travel.rounded(if whole { Rounding::Nearest } else { Rounding::Exact })
    };
    let closed = |time: f64| if time > 40.0 { f64::INFINITY } else { time };
    let travel = match layout {
        0 => Travel::matrix(size, values(size * size, 50.0, whole)),
        1 => Travel::matrix(size, values(size * size, 60.0, whole).into_iter().map(closed).collect()),
        2 => plane(values(2 * size, 3.0, true)),
        _ => plane(values(2 * size, 3.0, false)),
    };
    let demands: Vec<f64> = values(size, 12.0, true).iter().map(|demand| demand / 10.0).collect();
    let capacity = (10.0 * demands[1..].iter().sum::<f64>() / vehicles as f64 + 0.5).ceil() / 10.0;
    let mut builder = Problem::builder(travel, vehicles)
        .demands(demands)
        .capacity(capacitated.then_some(capacity))
        .max_duration(limited.then_some(35.0 + 11.0 * (customers / vehicles) as f64));
    if weighted {
        builder = builder.weights(values(size, 4.0, whole));
    }
    if serviced {
        builder = builder.service_times(values(size, 3.0, whole));
    }
    builder.driving_weight([0.0, 0.0, 0.0, 1.0, 2.5][(seed % 5) as usize]).build().unwrap()
}

/// The least cost and the dearest solution, by the checker on every plan.
fn extremes(problem: &Problem) -> Option<(f64, Solution)> {
    fn place(
        problem: &Problem,
        customer: usize,
        routes: &mut [Vec<usize>],
        visit: &mut dyn FnMut(&[Vec<usize>]),
    ) {
        if customer > problem.customers() {
            return visit(routes);
        }
        for route in 0..routes.iter().position(Vec::is_empty).map_or(routes.len(), |empty| empty + 1) {
            for at in 0..=routes[route].len() {
                routes[route].insert(at, customer);
                place(problem, customer + 1, routes, visit);
                routes[route].remove(at);
            }
        }
    }
    let (mut least, mut dearest) = (f64::INFINITY, (-1.0, None));
    place(problem, 1, &mut vec![Vec::new(); problem.vehicles()], &mut |routes| {
        let used: Vec<_> = routes.iter().filter(|route| !route.is_empty()).cloned().collect();
        let verdict = check(problem, &used);
        if verdict.is_feasible() {
            least = least.min(verdict.cost);
            if verdict.cost > dearest.0 {
                dearest = (verdict.cost, Some(Solution::new(used)));
            }
        }
    });
    Some((least, dearest.1?))
}

/// Without `anneal`, which would find these optima and so hide a wrong bound.
fn unaided() -> Tactics {
    Tactics { repair: 0, ..Tactics::default() }
}

/// Each forces the proof down another path.
fn all_tactics() -> [Tactics; 5] {
    [
        unaided(),
        Tactics { small_pool: 0, nearest: 2, ..unaided() },
        Tactics { largest_pool: 0, nearest: 1, ..unaided() },
        Tactics { largest_pool: 0, cuts: false, ..unaided() },
        Tactics { largest_pool: 12, cuts: false, nearest: 0, ..unaided() },
    ]
}

fn search(
    problem: &Problem,
    start: Option<&Solution>,
    tactics: Tactics,
    monitor: impl Monitor + 'static,
) -> Proof {
    metered(problem, start, tactics, Meter::new(Arc::new(monitor), usize::MAX / 2))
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

/// The optimum over subsets: the best route for each that the checker accepts, then the best partition.
fn optimum_by_subsets(problem: &Problem) -> Option<f64> {
    let (count, all) = (problem.customers(), (1usize << problem.customers()) - 1);
    let is_about_others = |fault: &Fault| matches!(fault, Fault::Missing(_));
    // For each set, the routes over it that no other with the same last stop beats on both cost and arrival.
    let mut routes: Vec<Vec<(f64, f64, Vec<usize>)>> = vec![Vec::new(); all + 1];
    routes[0].push((0.0, 0.0, Vec::new()));
    let mut single = vec![f64::INFINITY; all + 1];
    for set in 0..=all {
        for (cost, clock, route) in std::mem::take(&mut routes[set]) {
            if cost < single[set] {
                let verdict = check(problem, std::slice::from_ref(&route));
                if verdict.faults.iter().all(is_about_others) {
                    single[set] = single[set].min(verdict.cost);
                }
            }
            let last = route.last().copied().unwrap_or(0);
            for next in (1..=count).filter(|next| set >> (next - 1) & 1 == 0) {
                let clock = clock + problem.service_time(last) + problem.travel().time(last, next);
                let (cost, rivals) =
                    (cost + problem.weight(next) * clock, &mut routes[set | 1 << (next - 1)]);
                let ends_there = |route: &[usize]| route.last() == Some(&next);
                if clock.is_finite()
                    && !rivals.iter().any(|r| ends_there(&r.2) && r.0 <= cost && r.1 <= clock)
                {
                    rivals.retain(|r| !(ends_there(&r.2) && cost <= r.0 && clock <= r.1));
                    rivals.push((cost, clock, [&route[..], &[next]].concat()));
                }
            }
        }
    }
    let mut least = single.clone();
    for _ in 1..problem.vehicles() {
        let parts =
            |set: usize| std::iter::successors(Some(set), move |&part| Some(part.checked_sub(1)? & set));
        let split =
            |set| parts(set).map(|part| single[part] + least[set ^ part]).fold(f64::INFINITY, f64::min);
        least = (0..=all).map(split).collect();
    }
    Some(least[all]).filter(|cost| cost.is_finite())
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

/// `problem` with other travel times, weights and limits.
fn rebuilt(
    problem: &Problem,
    travel: Travel,
    weight: impl FnMut(usize) -> f64,
    [capacity, max_duration]: [Option<f64>; 2],
) -> Problem {
    let vertices = || 0..=problem.customers();
    Problem::builder(travel, problem.vehicles())
        .driving_weight(problem.driving_weight())
        .demands(vertices().map(|vertex| problem.demand(vertex)).collect())
        .weights(vertices().map(weight).collect())
        .service_times(vertices().map(|vertex| problem.service_time(vertex)).collect())
        .capacity(capacity)
        .max_duration(max_duration)
        .build()
        .unwrap()
}

/// Some priorities are 0 and some roads are missing. Its limits are those of one of its plans: met exactly, one
/// floating-point step off, or with `to_the_tolerance` a step from where the checker begins to refuse.
fn edge_case(seed: u64, customers: usize, to_the_tolerance: bool) -> Problem {
    let (plain, mut random) = (random_problem(seed, customers), Random::new(!seed));
    let (size, closed) = (customers + 1, [0.0, 0.15, 0.3][random.below(3)]);
    let time = |at: usize| {
        if random.unit() < closed { f64::INFINITY } else { plain.travel().time(at / size, at % size) }
    };
    let travel = Travel::matrix(size, (0..size * size).map(time).collect());
    let weight = |vertex| if random.below(3) == 0 { 0.0 } else { plain.weight(vertex) };
    let free = rebuilt(&plain, travel.clone(), weight, [None; 2]);

    let mut params = anneal::Params::default();
    params.iterations = Some(300);
    let Some(plan) = anneal::solve(&free, &params, &mut random, &mut ()).solution else { return free };
    let trips = check(&free, plan.routes()).trips;
    let load = trips.iter().flat_map(|trip| trip.loads.iter().copied()).fold(0.0, f64::max);
    let duration = trips.iter().map(|trip| trip.duration).fold(0.0, f64::max);
    let duration = if to_the_tolerance { duration / (1.0 + 1e-9) } else { duration };
    let limits = [load, duration].map(|limit| {
        let near = [limit, limit.next_down(), limit.next_up(), 0.9 * limit, f64::INFINITY][random.below(5)];
        (limit.is_finite() && near.is_finite() && near > 0.0).then_some(near)
    });
    rebuilt(&free, travel, |vertex| free.weight(vertex), limits)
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
    let answer = audited(&roomy, &network, Some(&best), unaided(), Meter::new(Arc::new(()), 1 << 30));
    assert_eq!(answer.unwrap_err(), Unsupported::Contradiction(f64::INFINITY, 42.0));
}

#[test]
fn a_solution_that_the_checker_refuses_closes_no_node() {
    let ([roomy, tight], _) = roomy_and_tight();
    let optimum = extremes(&tight).unwrap().0;
    // A prover with too lax a rule meets overloaded solutions, and must not take them for the end.
    let proof =
        audited(&tight, &Network::new(&roomy), None, unaided(), Meter::new(Arc::new(()), 1 << 30)).unwrap();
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
            .map(|bytes| metered(&problem, None, tactics, Meter::new(Arc::new(()), bytes)));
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

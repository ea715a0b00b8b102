//! Deltas against recomputation, every kernel against the scalar one, and results against enumeration.

use fearless_simd::{Level, Simd};
use proptest::prelude::*;

use super::annealing::worker::Worker;
use super::evaluate::Spot;
use super::evaluate::routing::Routing;
use super::evaluate::with_scalar_evaluator;
use super::long_routes::subproblem::Subproblem;
use super::model::LEVEL;
use super::moves::{proposal, ruin::Ruin};
use super::solution::routes::Routes;
use super::{Params, solve, solve_together};
use crate::testing::{cases, optimum, random_problem, random_routes};
use crate::{Fault, Metric, Observer, Problem, Random, Rounding, Solution, Threads, Travel, check};

pub(super) fn budget(iterations: u64) -> Params {
    Params { iterations: Some(iterations), ..Params::default() }
}

fn cost(problem: &Problem, iterations: u64) -> Option<f64> {
    let solution = solve(problem, &budget(iterations), &mut Random::new(1), &mut ()).solution?;
    let verdict = solution.check(problem);
    assert_eq!(verdict.faults, []);
    Some(verdict.cost)
}

pub(super) fn scattered(seed: u64, customers: usize, side: f64) -> Vec<[f64; 2]> {
    let mut random = Random::new(seed);
    (0..=customers).map(|_| [side * random.unit(), side * random.unit()]).collect()
}

fn narrowed(routes: &[Vec<usize>]) -> impl Iterator<Item = Vec<u32>> {
    routes.iter().map(|route| route.iter().map(|&customer| customer as u32).collect())
}

/// Runs `test` on a worker that stands at a random solution.
pub(super) fn at_random_solution(problem: &Problem, seed: u64, test: impl FnOnce(&mut Worker)) {
    let mut random = Random::new(seed);
    let routes = random_routes(problem, &mut random);
    let mut worker = Worker::alone(problem, random);
    worker.routing.load(&Routes::of(problem.useful_types().zip(narrowed(&routes))));
    test(&mut worker);
}

/// The checker's cost of what the lanes hold, which must be each customer once at most. Service counts as driving.
fn trial_cost(routing: &Routing) -> f64 {
    let routes = Routes::plain(routing.state.lanes.iter().map(|lanes| lanes.visits().collect()));
    let verdict = routing.solution_of(&routes).check(routing.model.problem);
    assert!(!verdict.faults.iter().any(|fault| matches!(fault, Fault::Repeated(_))));
    let served: f64 =
        routes.customers().map(|customer| routing.model.problem.service[customer as usize]).sum();
    verdict.cost + routing.model.driving_weight * served
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn an_exchange_costs_its_delta(seed: u64, customers in 1..30usize, vehicles in 1..4usize) {
        at_random_solution(&random_problem(seed, customers, vehicles, false), seed, |Worker { routing, sampler, exchanger, .. }| {
            let penalised = |routing: &Routing| -> f64 {
                routing.state.tours.iter().map(|tour| tour.penalised(routing.rates)).sum()
            };
            for _ in 0..60 {
                let customer = sampler.any_customer();
                let Some(exchange) = proposal::draw(&routing.model, &routing.state, sampler, customer) else { continue };
                let expected = penalised(routing) + with_scalar_evaluator!(routing.model, evaluator => exchange.delta(evaluator, routing));
                with_scalar_evaluator!(routing.model, evaluator => exchanger.apply(evaluator, routing, exchange));
                assert!((penalised(routing) - expected).abs() < 1e-9 * (1.0 + expected), "{exchange:?}");
                assert!((trial_cost(routing) - routing.state.cost).abs() < 1e-6);
                assert_eq!(routing.state.lanes.iter().map(|lanes| lanes.len).sum::<usize>(), customers);
            }
        });
    }

    #[test]
    fn removals_and_insertions_cost_what_they_say_and_can_be_undone(seed: u64, customers in 1..50usize, vehicles in 1..4usize) {
        at_random_solution(&random_problem(seed, customers, vehicles, false), seed, |Worker { routing, sampler, .. }| {
            let (before, mut ruin) = (trial_cost(routing), Ruin::default());
            let customer = sampler.any_customer();
            let mut expected = before + with_scalar_evaluator!(routing.model, evaluator => ruin.remove_strings(evaluator, routing, sampler, customer));
            for customer in ruin.removed {
                assert!((trial_cost(routing) - expected).abs() < 1e-5 * (1.0 + before));
                let (site, route) = (routing.model.sites[customer as usize], sampler.random.below(routing.state.tours.len()));
                expected += with_scalar_evaluator!(routing.model, evaluator => routing.insert(evaluator, &site, route, Spot { slot: sampler.random.below(routing.state.lanes[route].len + 1), opens_trip: false }));
            }
            assert!((trial_cost(routing) - expected).abs() < 1e-5 * (1.0 + before));
            routing.state.undo();
            assert_eq!(trial_cost(routing), before);
        });
    }

    #[test]
    fn a_change_in_a_subproblem_costs_the_same_outside(seed: u64, customers in 2..60usize, vehicles in 1..4usize) {
        at_random_solution(&random_problem(seed, customers, vehicles, false), seed, |Worker { routing, sampler, .. }| {
            let subproblem = Subproblem::around(sampler.any_customer(), 6, routing, &mut sampler.neighbours).unwrap();
            let other = random_routes(&subproblem.problem, &mut sampler.random);
            let other = Routes::plain(narrowed(&other));
            let mut inner = Worker::alone(&subproblem.problem, Random::new(0)).routing;
            inner.model.surcharge = routing.model.surcharge;
            let rates = routing.rates;
            let penalised = |routing: &Routing| -> f64 { routing.state.tours.iter().map(|tour| tour.penalised(rates)).sum() };
            let [first, second] = [&subproblem.routes, &other].map(|routes| {
                inner.load(routes);
                subproblem.put_back(routes, routing);
                penalised(routing) - penalised(&inner)
            });
            assert!((first - second).abs() < 1e-9 * (1.0 + penalised(routing)));
            assert_eq!(routing.state.routes().count(), customers);
        });
    }

    #[test]
    fn workers_reach_the_optimum_of_enumeration(seed: u64, customers in 1..7usize, vehicles in 1..4usize, workers in 2..9usize) {
        let problem = random_problem(seed, customers, vehicles, true);
        let outcome = solve_together(&problem, &budget(10_000 / workers as u64), workers, &(), &mut Random::new(1), &mut ());
        prop_assert_eq!(outcome.solution.map(|solution| check(&problem, solution.routes()).cost), optimum(&problem));
    }

    #[test]
    fn tiny_problems_reach_the_optimum_of_enumeration(seed: u64, customers in 1..8usize, vehicles in 1..4usize) {
        let problem = random_problem(seed, customers, vehicles, true);
        prop_assert_eq!(cost(&problem, 10_000), optimum(&problem));
    }
}

#[test]
fn every_instruction_set_gives_the_scalar_routes() {
    let roundings = [Rounding::Exact, Rounding::Nearest, Rounding::Floor];
    for (seed, vehicles) in (0..24).zip([1, 2, 3, 9].into_iter().cycle()) {
        let travel =
            Travel::plane(scattered(seed, 64, 40.0), Metric::Euclidean).rounded(roundings[seed as usize % 3]);
        // Half are matrices, and half of those one-way.
        let time = |at: usize| {
            travel.time(at / 65, at % 65) + f64::from(u8::from(seed >= 18 && at.is_multiple_of(7)))
        };
        let travel =
            if seed < 12 { travel.clone() } else { Travel::matrix(65, (0..65 * 65).map(time).collect()) };
        let problem = Problem::builder(travel, vehicles)
            .driving_weight((seed % 5 / 3) as f64)
            .weights((0..65).map(|vertex| f64::from(vertex % 4)).collect())
            .service_times(vec![0.5; 65])
            .demands(vec![1.0; 65])
            .capacity((66 / vehicles + 1) as f64)
            .max_duration((seed % 12 >= 6).then_some(75.0 + 330.0 / vehicles as f64))
            .build()
            .unwrap();
        assert!(same_with_all_instructions(&problem, 12_000).is_some());
    }
}

/// The scalar twins' solution, which each set of instructions on this machine must give too.
pub(super) fn same_with_all_instructions(problem: &Problem, iterations: u64) -> Option<Solution> {
    let with = |level: Option<Level>| {
        LEVEL.set(level);
        solve(problem, &budget(iterations), &mut Random::new(1), &mut ()).solution
    };
    let (expected, best) = (with(None), Level::new());
    #[cfg(target_arch = "x86_64")]
    let levels = [
        best.as_sse2().map(Simd::level),
        best.as_sse4_2().map(Simd::level),
        best.as_avx2().map(Simd::level),
        Some(best),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let levels = [Some(best)];
    levels.into_iter().flatten().for_each(|level| assert_eq!(with(Some(level)), expected, "{level:?}"));
    expected
}

#[test]
fn missing_and_huge_legs_do_not_hide_the_small_costs() {
    for (seed, no_road) in (0..60).zip([f64::INFINITY, 2_147_483_647.0].into_iter().cycle()) {
        let mut random = Random::new(seed);
        let times =
            (0..49).map(|_| if random.chance(0.4) { no_road } else { random.below(20) as f64 }).collect();
        let problem = Problem::builder(Travel::matrix(7, times), 2).build().unwrap();
        assert_eq!(cost(&problem, 10_000), optimum(&problem), "seed {seed}");
    }
}

#[test]
fn a_flat_map_finds_the_optimum_on_the_globe() {
    let points = scattered(2, 7, 2.0).into_iter().map(|[north, east]| [59.0 + north, 179.0 + east]).collect();
    let problem = Problem::builder(Travel::plane(points, Metric::GreatCircle), 2).build().unwrap();
    assert!((cost(&problem, 10_000).unwrap() - optimum(&problem).unwrap()).abs() < 1e-9);
}

#[test]
fn a_large_problem_is_feasible_even_if_it_is_stopped_at_once() {
    struct Stopped;
    impl Observer for Stopped {
        fn should_stop(&mut self) -> bool {
            true
        }
    }
    let demands: Vec<f64> = (0..=5000).map(|vertex| f64::from(1 + vertex % 7)).collect();
    let travel = Travel::plane(scattered(1, 5000, 100.0), Metric::Euclidean);
    let problem = Problem::builder(travel, 100).demands(demands).capacity(204.0).build().unwrap();
    let outcome = solve(&problem, &Params::default(), &mut Random::new(1), &mut Stopped);
    let hurried = check(&problem, outcome.solution.unwrap().routes());
    assert!(hurried.is_feasible() && outcome.iterations == 0);
    assert!(cost(&problem, 0).unwrap() < hurried.cost);
    assert!(cost(&problem, 5000) < cost(&problem, 0));
}

/// Each task on a thread of its own, the last one first.
pub(super) struct Backwards;

impl Threads for Backwards {
    fn count(&self) -> usize {
        usize::MAX
    }

    fn for_each(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        std::thread::scope(|scope| (0..count).rev().for_each(|index| drop(scope.spawn(move || task(index)))));
    }
}

/// Keeps the last cost that it is told.
struct Last(f64);

impl Observer for Last {
    fn improved(&mut self, cost: f64) {
        assert!(cost < self.0);
        self.0 = cost;
    }
}

#[test]
fn the_routes_of_workers_do_not_depend_on_the_threads() {
    // A population, regions, regions that are mostly empty, long routes, and no budget at all.
    let cases =
        [(80, 6, 3, 9000), (900, 40, 7, 1500), (120, 110, 40, 200), (600, 2, 3, 4000), (300, 1, 2, 0)];
    for (customers, vehicles, workers, iterations) in cases {
        let problem =
            Problem::builder(Travel::plane(scattered(3, customers, 100.0), Metric::Euclidean), vehicles)
                .demands(vec![1.0; customers + 1])
                .capacity((1.1 * customers as f64 / vehicles as f64).ceil() + 1.0)
                .service_times(vec![1.0; customers + 1])
                .driving_weight(9.0)
                .build()
                .unwrap();
        let [(one, _), (many, told)] = [&() as &dyn Threads, &Backwards].map(|threads| {
            let mut last = Last(f64::INFINITY);
            (
                solve_together(
                    &problem,
                    &budget(iterations),
                    workers,
                    threads,
                    &mut Random::new(1),
                    &mut last,
                ),
                last.0,
            )
        });
        assert_eq!((&one.solution, one.iterations), (&many.solution, many.iterations));
        let verdict = check(
            &problem,
            one.solution.unwrap_or_else(|| panic!("none for {customers} customers")).routes(),
        );
        assert!(verdict.is_feasible() && (verdict.cost - told).abs() < 1e-9 * told);
        assert!(one.iterations <= workers as u64 * iterations);
        assert!(iterations == 0 || verdict.cost < cost(&problem, 0).unwrap());
    }
}

#[test]
fn a_long_route_on_a_matrix_is_as_good_as_on_its_plane() {
    let plane = Travel::plane(scattered(4, 400, 100.0), Metric::Euclidean);
    let matrix = Travel::matrix(401, (0..401 * 401).map(|at| plane.time(at / 401, at % 401)).collect());
    let [plane, matrix] =
        [plane, matrix].map(|travel| cost(&Problem::builder(travel, 1).build().unwrap(), 40_000).unwrap());
    assert!((matrix / plane - 1.0).abs() < 0.03, "{matrix} against {plane}");
}

#[test]
fn a_large_matrix_is_swept_like_its_plane() {
    let plane = Travel::plane(scattered(5, 2100, 100.0), Metric::Euclidean);
    let matrix = Travel::matrix(2101, (0..2101 * 2101).map(|at| plane.time(at / 2101, at % 2101)).collect());
    let [plane, matrix] =
        [plane, matrix].map(|travel| cost(&Problem::builder(travel, 60).build().unwrap(), 0).unwrap());
    assert!((matrix / plane - 1.0).abs() < 0.02, "{matrix} against {plane}");
}

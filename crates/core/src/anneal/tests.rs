//! Deltas against recomputation, every kernel against the scalar one, and results against enumeration.

use fearless_simd::Level;
use proptest::prelude::*;

use super::kernel::Scalar;
use super::routing::Routing;
use super::ruin::Ruin;
use super::state::Routes;
use super::vector::Vector;
use super::worker::Worker;
use super::{Params, proposal, solve, start, to_solution};
use crate::testing::{cases, optimum, random_problem, random_routes};
use crate::{Metric, Observer, Problem, Random, Rounding, Travel, check};

fn budget(iterations: u64) -> Params {
    Params { iterations: Some(iterations), start_from: None }
}

fn cost(problem: &Problem, iterations: u64) -> Option<f64> {
    let solution = solve(problem, &budget(iterations), &mut Random::new(1), &mut ()).solution?;
    let verdict = check(problem, solution.routes());
    assert_eq!(verdict.faults, []);
    Some(verdict.cost)
}

fn scattered(seed: u64, customers: usize, side: f64) -> Vec<[f64; 2]> {
    let mut random = Random::new(seed);
    (0..=customers).map(|_| [side * random.unit(), side * random.unit()]).collect()
}

/// Runs `test` on a worker that stands at a random solution.
fn at_random_solution(problem: &Problem, seed: u64, test: impl FnOnce(&mut Worker<Scalar>)) {
    let mut random = Random::new(seed);
    let routes = random_routes(problem, &mut random);
    let mut worker = Worker::new(Scalar, problem, &mut random);
    worker.routing.load(&routes.iter().map(|route| route.iter().map(|&c| c as u32).collect()).collect());
    test(&mut worker);
}

/// The checker's cost of what the lanes hold, which must be each customer once at most.
fn trial_cost(routing: &Routing<Scalar>) -> f64 {
    let routes: Routes = routing.state.lanes.iter().map(|lanes| lanes.customers().collect()).collect();
    let verdict = check(routing.model.problem, to_solution(&routes).routes());
    assert!(!verdict.faults.iter().any(|fault| matches!(fault, crate::Fault::Repeated(_))));
    verdict.cost
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn an_exchange_costs_its_delta(seed: u64, customers in 1..30usize, vehicles in 1..4usize) {
        at_random_solution(&random_problem(seed, customers, vehicles, false), seed, |Worker { routing, sampler, exchanger, .. }| {
            let penalised = |routing: &Routing<Scalar>| -> f64 {
                routing.state.tours.iter().map(|tour| tour.penalised(routing.rates)).sum()
            };
            for _ in 0..60 {
                let customer = sampler.any_customer();
                let Some(exchange) = proposal::draw(&routing.state, sampler, customer) else { continue };
                let expected = penalised(routing) + exchange.delta(routing);
                exchanger.apply(routing, exchange);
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
            let mut expected = before + ruin.remove_strings(routing, sampler, customer);
            for customer in ruin.removed {
                assert!((trial_cost(routing) - expected).abs() < 1e-5 * (1.0 + before));
                let (site, route) = (routing.model.sites[customer as usize], sampler.random.below(routing.state.tours.len()));
                expected += routing.insert(&site, route, sampler.random.below(routing.state.lanes[route].len + 1));
            }
            assert!((trial_cost(routing) - expected).abs() < 1e-5 * (1.0 + before));
            routing.state.undo();
            assert_eq!(trial_cost(routing), before);
        });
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
    for (seed, vehicles) in (0..12).zip([1, 2, 3, 9].into_iter().cycle()) {
        let travel =
            Travel::plane(scattered(seed, 64, 40.0), Metric::Euclidean).rounded(roundings[seed as usize % 3]);
        let problem = Problem::builder(travel, vehicles)
            .weights((0..65).map(|vertex| f64::from(vertex % 4)).collect())
            .service_times(vec![0.5; 65])
            .demands(vec![1.0; 65])
            .capacity((66 / vehicles + 1) as f64)
            .max_duration((seed >= 6).then_some(75.0 + 330.0 / vehicles as f64))
            .build()
            .unwrap();
        let params = budget(12_000);
        let expected = start(Scalar, &problem, &params, &mut Random::new(seed), &mut ()).solution;
        assert!(expected.is_some());
        macro_rules! same_with {
            ($($level:ident),*) => {$(
                if let Some(simd) = Level::new().$level() {
                    assert_eq!(start(Vector(simd), &problem, &params, &mut Random::new(seed), &mut ()).solution, expected);
                }
            )*};
        }
        #[cfg(target_arch = "x86_64")]
        same_with!(as_sse2, as_sse4_2, as_avx2, as_avx512);
        #[cfg(target_arch = "aarch64")]
        same_with!(as_neon);
    }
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

//! The same for allowed vehicles, a change cost, reloads, breaks and a limit on the depots, mixed with all other rules.

use proptest::prelude::*;

use super::annealing::worker::Worker;
use super::evaluate::with_scalar_evaluator;
use super::long_routes::subproblem::Subproblem;
use super::moves::proposal;
use super::moves::ruin::Ruin;
use super::tests::{Backwards, at_random_solution, budget, same_with_all_instructions, scattered};
use super::wider_tests::assert_agrees_with_checker;
use super::{Params, solve, solve_together};
use crate::testing::{cases, optimum, random_day};
use crate::{Feature, Metric, Problem, Random, Threads, Travel};

/// A random day whose depots, if it may use only some, are chosen already.
fn searchable_day(seed: u64, customers: usize, vehicles: usize) -> Problem {
    let problem = random_day(seed, customers, vehicles, false);
    match problem.max_depots() {
        Some(most) => problem.with_open_depots((0..most).collect()),
        None => problem,
    }
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn the_search_chooses_the_break_that_the_checker_does(seed: u64, customers in 1..9usize, vehicles in 1..5usize) {
        at_random_solution(&searchable_day(seed, customers, vehicles), seed, |Worker { routing, sampler, exchanger, .. }| {
            for _ in 0..20 {
                let customer = sampler.any_customer();
                let Some(exchange) = proposal::draw(&routing.model, &routing.state, sampler, customer) else { continue };
                let expected = routing.cost() + with_scalar_evaluator!(routing.model, evaluator => exchange.delta(evaluator, routing));
                with_scalar_evaluator!(routing.model, evaluator => exchanger.apply(evaluator, routing, exchange));
                assert!((routing.cost() - expected).abs() < 1e-9 * (1.0 + expected), "{exchange:?}");
                assert_agrees_with_checker(routing);
            }
        });
    }

    #[test]
    fn a_trial_with_trips_and_breaks_costs_what_it_says(seed: u64, customers in 1..14usize, vehicles in 1..4usize) {
        at_random_solution(&searchable_day(seed, customers, vehicles), seed, |Worker { routing, sampler, .. }| {
            for _ in 0..10 {
                let mut ruin = Ruin::default();
                let before = routing.cost();
                let centre = sampler.any_customer();
                let expected = with_scalar_evaluator!(routing.model, evaluator => {
                    let mut delta = ruin.remove_strings(evaluator, routing, sampler, centre);
                    for customer in ruin.removed {
                        let site = routing.model.sites[customer as usize];
                        let route = sampler.random.below(routing.state.tours.len());
                        let found = routing.cheapest(evaluator, &site, route, f32::INFINITY);
                        delta += routing.insert(evaluator, &site, route, found.unwrap_or_default().1);
                    }
                    let expected = before + delta + routing.added_penalty(evaluator);
                    routing.commit(evaluator, f64::INFINITY);
                    expected
                });
                assert!((routing.cost() - expected).abs() < 1e-5 * (10.0 + before + expected));
                assert_eq!(routing.state.routes().count(), customers);
                assert_agrees_with_checker(routing);
            }
        });
    }

    #[test]
    fn a_subproblem_is_exact_with_skills_and_reloads(seed: u64, customers in 2..30usize, vehicles in 1..4usize) {
        at_random_solution(&searchable_day(seed, customers, vehicles), seed, |Worker { routing, sampler, .. }| {
            let is_exact = routing.model.timing.is_none() && !routing.model.has_breaks;
            if routing.model.merges_stops()
                && let Some(subproblem) = Subproblem::around(sampler.any_customer(), 8, routing, &mut sampler.neighbours)
            {
                let mut inner = Worker::alone(&subproblem.problem, sampler.random.branch());
                inner.routing.rates = routing.rates;
                inner.routing.model.surcharge = routing.model.surcharge;
                // A merged stop is one barred customer, however many it stands for.
                inner.routing.model.barred_overload = 0.0;
                routing.model.barred_overload = 0.0;
                routing.load(&routing.state.routes());
                inner.routing.load(&subproblem.routes);
                let offset = routing.cost() - inner.routing.cost();
                inner.iterate(20, 1.0);
                subproblem.put_back(&inner.routing.state.routes(), routing);
                let error = routing.cost() - inner.routing.cost() - offset;
                assert!(!is_exact || error.abs() < 1e-9 * (1.0 + routing.cost() + offset.abs()), "{error}");
                assert_eq!(routing.state.routes().count(), customers);
            }
        });
    }
}

#[test]
fn every_instruction_set_gives_the_scalar_routes_of_a_day() {
    let solutions = (0..40).map(|seed| same_with_all_instructions(&random_day(seed, 60, 3, false), 500));
    assert!(solutions.flatten().count() >= 8);
}

#[test]
fn tiny_days_equal_enumeration() {
    let rules = [
        Feature::AllowedVehicles,
        Feature::ChangeCost,
        Feature::Reloads,
        Feature::Breaks,
        Feature::DepotLimit,
        Feature::CumulativeDistance,
    ];
    let (mut solvable, mut missed, mut seen) = (0, Vec::new(), [0; 6]);
    for seed in 0..600 {
        let problem = random_day(seed, 3 + seed as usize % 3, 1 + seed as usize / 3 % 3, true);
        let found = solve(&problem, &budget(6000), &mut Random::new(1), &mut ()).solution;
        let (verdict, least) = (found.map(|solution| solution.check(&problem)), optimum(&problem));
        assert!(verdict.as_ref().is_none_or(|verdict| verdict.is_feasible()), "seed {seed}: {verdict:?}");
        missed.extend((verdict.map(|verdict| verdict.cost) != least).then_some(seed));
        solvable += usize::from(least.is_some());
        (0..6).for_each(|rule| seen[rule] += usize::from(least.is_some() && problem.has(rules[rule])));
    }
    println!("missed {missed:?} of {solvable}; by rule {seen:?}");
    assert!(
        100 * missed.len() <= solvable && seen.iter().all(|&count| count >= 30),
        "{missed:?} {solvable} {seen:?}"
    );
}

#[test]
fn workers_share_any_day_and_keep_a_given_plan() {
    let mut solved = 0;
    for seed in 0..16 {
        let problem = random_day(seed, 160, 24, false);
        let run = |params: &Params, threads: &dyn Threads| {
            solve_together(&problem, params, 3, threads, &mut Random::new(1), &mut ()).solution
        };
        let found = run(&budget(600), &());
        assert_eq!(found, run(&budget(600), &Backwards));
        let Some(verdict) = found.as_ref().map(|solution| solution.check(&problem)) else { continue };
        assert_eq!(verdict.faults, []);
        let again = run(&Params { start_from: found, ..budget(100) }, &()).unwrap().check(&problem);
        assert!(again.is_feasible() && again.cost <= verdict.cost * (1.0 + 1e-8));
        solved += 1;
    }
    assert!(solved >= 5, "{solved}");
}

/// The search for less driving holds each customer to its own time, which a reload before it must not shift.
#[test]
fn long_routes_with_reloads_and_appointments_break_their_ties() {
    let windows = Vec::from_iter((0..=600).map(|vertex| [f64::from(vertex % 300), f64::INFINITY]));
    let travel = Travel::plane(scattered(1, 600, 1.0), Metric::Euclidean);
    let parts = Problem::builder(travel, 2).windows(windows).demands(vec![1.0; 601]);
    let problem = parts.capacity(30.0).reloads(usize::MAX, 1.0).build().unwrap();
    let found = solve(&problem, &budget(4000), &mut Random::new(1), &mut ()).solution;
    assert!(found.unwrap().check(&problem).is_feasible());
}

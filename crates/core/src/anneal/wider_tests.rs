//! The same for windows, depots, fleets, optional stops and the longest wait.

use proptest::prelude::*;

use super::annealing::worker::Worker;
use super::evaluate::routing::Routing;
use super::evaluate::{Evaluator, with_scalar_evaluator};
use super::long_routes::subproblem::Subproblem;
use super::moves::{proposal, ruin::Ruin};
use super::tests::{Backwards, at_random_solution, budget, same_with_all_instructions, scattered};
use super::{Params, Part, attempt, solve, solve_together};
use crate::testing::{cases, optimum_and_total, random_wider_problem};
use crate::{Fault, Metric, Objective, Observer, Problem, Random, Stats, Threads, Travel, gvns};

fn penalised(routing: &Routing) -> f64 {
    routing.state.penalised(&routing.model, routing.rates)
}

/// The search and the checker must agree on feasibility, and then on the cost.
pub fn assert_agrees_with_checker(routing: &Routing) {
    let (problem, state) = (routing.model.problem, &routing.state);
    let verdict = routing.solution_of(&state.routes()).check(problem);
    assert_eq!(state.violators.is_empty(), verdict.is_feasible(), "{:?}", verdict.faults);
    let cost = state.value() - routing.model.idle_cost;
    assert!(!verdict.is_feasible() || (cost - verdict.cost).abs() < 1e-6, "{cost} against {}", verdict.cost);
}

#[test]
fn a_short_time_limit_does_not_cut_a_construction_that_fits_into_it() {
    /// Each look at the clock takes a twentieth of the time.
    struct Hurried(f64);
    impl Observer for Hurried {
        fn time_used(&mut self) -> Option<f64> {
            self.0 += 0.05;
            Some(self.0)
        }
    }
    let windows = Vec::from_iter((0..=600).map(|vertex| [f64::from(vertex % 300), 1e5]));
    let travel = Travel::plane(scattered(1, 600, 100.0), Metric::Euclidean);
    let problem = Problem::builder(travel, 30).windows(windows).build().unwrap();
    let cost = |iterations, observer: &mut dyn Observer| {
        let params = Params { iterations, ..Params::default() };
        solve(&problem, &params, &mut Random::new(1), observer).solution.unwrap().check(&problem).cost
    };
    assert!(cost(None, &mut Hurried(0.0)) <= cost(Some(0), &mut ()));
    assert!(cost(None, &mut Hurried(1.0)) > cost(Some(0), &mut ()), "the whole limit does cut it");
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn an_exchange_costs_its_delta(seed: u64, customers in 1..14usize, vehicles in 1..5usize) {
        at_random_solution(&random_wider_problem(seed, customers, vehicles, false), seed, |Worker { routing, sampler, exchanger, .. }| {
            for _ in 0..40 {
                routing.reprice(2.5, f64::INFINITY);
                let customer = sampler.any_customer();
                let Some(exchange) = proposal::draw(&routing.model, &routing.state, sampler, customer) else { continue };
                let expected = penalised(routing) + with_scalar_evaluator!(routing.model, evaluator => exchange.delta(evaluator, routing));
                with_scalar_evaluator!(routing.model, evaluator => exchanger.apply(evaluator, routing, exchange));
                assert!((penalised(routing) - expected).abs() < 1e-9 * (1.0 + expected), "{exchange:?}");
                assert_agrees_with_checker(routing);
            }
        });
    }

    #[test]
    fn a_trial_costs_what_it_says_and_so_does_the_scan_on_a_punctual_route(seed: u64, customers in 1..14usize, vehicles in 1..5usize) {
        at_random_solution(&random_wider_problem(seed, customers, vehicles, false), seed, |Worker { routing, sampler, .. }| {
            for _ in 0..10 {
                let (before, mut ruin, customer) = (penalised(routing), Ruin::default(), sampler.any_customer());
                let mut delta = with_scalar_evaluator!(routing.model, evaluator => ruin.remove_strings(evaluator, routing, sampler, customer));
                for customer in ruin.removed {
                    if routing.model.prize(customer).is_finite() && sampler.random.chance(0.5) {
                        routing.state.dropped.push(customer);
                        delta += routing.model.prize(customer);
                        continue;
                    }
                    let (site, route) = (routing.model.sites[customer as usize], sampler.random.below(routing.state.tours.len()));
                    let (promised, slot) = with_scalar_evaluator!(routing.model, evaluator => routing.cheapest(evaluator, &site, route, f32::INFINITY)).unwrap();
                    let is_kept = |routing: &Routing| with_scalar_evaluator!(routing.model, evaluator => evaluator.excess(&routing.model, &routing.state.lanes[route])).at(routing.rates) == 0.0;
                    let (was_kept, added) = (is_kept(routing), with_scalar_evaluator!(routing.model, evaluator => routing.insert(evaluator, &site, route, slot)));
                    // A short cut, which only a matrix has, is not foreseen. Nor is a new peak at another stop.
                    if was_kept && is_kept(routing) && routing.model.is_plane() && !routing.model.takes_maximum() {
                        assert!((f64::from(promised) - added).abs() < 0.01, "{promised} against {added}");
                    }
                    delta += added;
                }
                let expected = before + delta + with_scalar_evaluator!(routing.model, evaluator => routing.added_penalty(evaluator));
                with_scalar_evaluator!(routing.model, evaluator => routing.commit(evaluator, f64::INFINITY));
                assert!((penalised(routing) - expected).abs() < 1e-5 * (10.0 + before + expected));
                assert_agrees_with_checker(routing);
            }
        });
    }

    #[test]
    fn a_subproblem_keeps_every_customer_and_is_exact_without_windows(seed: u64, customers in 2..40usize, vehicles in 1..4usize) {
        at_random_solution(&random_wider_problem(seed, customers, vehicles, false), seed, |Worker { routing, sampler, .. }| {
            for _ in 0..if routing.model.takes_maximum() { 0 } else { 4 } {
                let Some(subproblem) = Subproblem::around(sampler.any_customer(), 8, routing, &mut sampler.neighbours) else { continue };
                let mut inner = Worker::alone(&subproblem.problem, sampler.random.branch());
                (inner.routing.rates, inner.routing.model.surcharge) = (routing.rates, routing.model.surcharge);
                inner.routing.load(&subproblem.routes);
                let offset = routing.cost() - inner.routing.cost();
                inner.iterate(20, 1.0);
                subproblem.put_back(&inner.routing.state.routes(), routing);
                let error = routing.cost() - inner.routing.cost() - offset;
                assert!(routing.model.timing.is_some() || error.abs() < 1e-9 * (1.0 + routing.cost() + offset.abs()), "{error}");
                assert_eq!(routing.state.routes().count(), customers);
                assert_agrees_with_checker(routing);
            }
        });
    }

    #[test]
    fn tiny_problems_equal_enumeration(seed: u64, customers in 1..7usize, vehicles in 1..4usize, workers in 1..4usize) {
        let problem = random_wider_problem(seed, customers, vehicles, true);
        let params = budget(12_000 / workers as u64);
        let found = solve_together(&problem, &params, workers, &(), &mut Random::new(1), &mut ()).solution;
        let verdict = found.map(|solution| solution.check(&problem));
        prop_assert!(verdict.as_ref().is_none_or(|verdict| verdict.is_feasible()));
        let compared = if problem.objective() == Objective::Longest { 2 } else { 1 };
        prop_assert_eq!(
            verdict.map(|verdict| [verdict.cost, verdict.total_wait][..compared].to_vec()),
            optimum_and_total(&problem).map(|least| least[..compared].to_vec())
        );
    }
}

#[test]
fn every_instruction_set_gives_the_scalar_routes() {
    let solutions =
        (0..24).map(|seed| same_with_all_instructions(&random_wider_problem(seed, 40, 4, false), 2000));
    assert!(solutions.flatten().count() >= 8);
}

#[test]
fn the_tiny_problems_are_mixed() {
    let problems = Vec::from_iter((0..200).map(|seed| random_wider_problem(seed, 4, 2, true)));
    let solvable = problems.iter().filter(|problem| optimum_and_total(problem).is_some()).count();
    assert!((110..190).contains(&solvable), "{solvable}");
    assert!(problems.iter().filter(|problem| problem.features().count() >= 4).count() > 30);
}

#[test]
fn workers_share_any_problem_and_keep_a_given_plan() {
    let mut solved = 0;
    for seed in 0..12 {
        let problem = random_wider_problem(seed, 300, 60, false);
        let run = |params: &Params, threads: &dyn Threads| {
            solve_together(&problem, params, 5, threads, &mut Random::new(1), &mut ()).solution
        };
        let found = run(&budget(1500), &());
        assert_eq!(found, run(&budget(1500), &Backwards));
        let Some(verdict) = found.as_ref().map(|solution| solution.check(&problem)) else { continue };
        assert_eq!(verdict.faults, []);
        let again = run(&Params { start_from: found, ..budget(200) }, &()).unwrap().check(&problem);
        assert!(again.is_feasible() && again.cost <= verdict.cost * (1.0 + 1e-8));
        solved += 1;
    }
    assert!(solved >= 6, "{solved}");
}

#[test]
fn long_routes_get_both_aids_under_every_rule() {
    let mut windows = vec![[0.0, f64::INFINITY]; 602];
    (windows[5], windows[9]) = ([0.0, 150.0], [400.0, 900.0]);
    let problem = Problem::builder(Travel::plane(scattered(6, 601, 100.0), Metric::Euclidean), 2)
        .depots(2)
        .windows(windows)
        .penalties(Vec::from_iter((0..602).map(|vertex| (vertex % 3 == 0).then_some(700.0))))
        .build()
        .unwrap();
    let params = Params { stats: Some(Stats::new(|| 0.0)), ..budget(30_000) };
    let verdict = solve(&problem, &params, &mut Random::new(1), &mut ()).solution.unwrap().check(&problem);
    assert!(verdict.is_feasible() && !verdict.skipped.is_empty());
    let operators = params.stats.unwrap().operators();
    for aid in [Part::Coarsening, Part::Subproblems] {
        assert!(
            operators.iter().any(|operator| operator.name == aid.name() && operator.calls > 0),
            "{aid:?}"
        );
    }
}

#[test]
fn an_attempt_leaves_out_only_what_it_must() {
    // The first two are far apart, and due at the same time.
    let mut points = scattered(1, 12, 10.0);
    (points[1], points[2]) = ([0.0, 20.0], [20.0, 0.0]);
    let mut windows = vec![[0.0, 500.0]; 13];
    windows[1..3].fill([50.0, 55.0]);
    let problem =
        Problem::builder(Travel::plane(points, Metric::Euclidean), 1).windows(windows).build().unwrap();
    assert!(solve(&problem, &budget(2000), &mut Random::new(1), &mut ()).solution.is_none());
    let routes = attempt(&problem, &budget(2000), &mut Random::new(1), &mut ()).unwrap();
    assert!(matches!(routes.check(&problem).faults[..], [Fault::Missing(1 | 2)]));
    assert_eq!(
        gvns::supports(&problem).unwrap_err().to_string(),
        "gvns is the paper's method, and does not model time windows"
    );
}

/// No road leads back from the customer. Only the first vehicle's shift has an end.
#[test]
fn a_way_home_is_needed_by_each_vehicle_for_its_own_reasons() {
    let times = vec![0.0, 3.0, f64::INFINITY, 0.0];
    let (free, mut bound) = (crate::VehicleType::new(1), crate::VehicleType::new(1));
    bound.until = Some(100.0);
    let problem =
        Problem::builder(crate::Travel::matrix(2, times), 2).fleet(Some(vec![bound, free])).build().unwrap();
    let is_feasible = |kind| crate::check_with(&problem, &[vec![1]], Some(&[kind])).is_feasible();
    assert_eq!([0, 1].map(is_feasible), [false, true]);
    let params = Params { iterations: Some(200), ..Params::default() };
    let solution = solve(&problem, &params, &mut Random::new(1), &mut ()).solution.unwrap();
    assert_eq!(solution.vehicle_types(), Some(&[1][..]));
}

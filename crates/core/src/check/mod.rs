//! The checker: it drives each route stop by stop, and shares no code with move pricing.

mod driving;
#[cfg(test)]
mod tests;
mod verdict;

use std::collections::BTreeSet;

use crate::Problem;
use crate::assignment::cheapest_assignment;
use crate::medians::cheapest_sets;
use driving::drive;
pub use verdict::{Fault, Trip, Verdict};

/// Computes the cost of `routes` and finds every rule that they break. Where vehicles differ, each route gets
/// the one that suits the whole best. A 0 in a route is a reload, and a break is taken on the leg that costs least.
pub fn check(problem: &Problem, routes: &[Vec<usize>]) -> Verdict {
    check_with(problem, routes, None)
}

/// The same, with each route's place in [`Problem::vehicle_types`]. Unless each has one, they are chosen.
pub fn check_with(problem: &Problem, routes: &[Vec<usize>], types: Option<&[usize]>) -> Verdict {
    let fleet = problem.vehicle_types();
    let given =
        types.filter(|types| types.len() == routes.len() && types.iter().all(|&kind| kind < fleet.len()));
    let types = given.map_or_else(|| best_types(problem, routes), <[_]>::to_vec);
    let mut verdict = Verdict::default();
    let mut visits = vec![0usize; problem.customers() + 1];
    let may_reload = problem.most_reloads() > 0;
    for &customer in routes.iter().flatten().filter(|&&stop| stop != 0 || !may_reload) {
        match visits.get_mut(customer) {
            Some(count) if customer != 0 => *count += 1,
            _ => verdict.faults.push(Fault::Unknown(customer)),
        }
    }
    for (customer, &count) in visits.iter().enumerate().skip(1) {
        match (count, problem.penalty(customer)) {
            (0, None) => verdict.faults.push(Fault::Missing(customer)),
            (0, Some(penalty)) => {
                verdict.skipped.push(customer);
                verdict.penalties += penalty;
            }
            (1, _) => {}
            _ => verdict.faults.push(Fault::Repeated(customer)),
        }
    }
    let mut used = vec![0; fleet.len()];
    routes.iter().zip(&types).for_each(|(route, &kind)| {
        used[kind - kind % problem.depot_choices()] += usize::from(!route.is_empty())
    });
    if used.iter().sum::<usize>() > problem.vehicles() {
        verdict.faults.push(Fault::TooManyRoutes(used.iter().sum(), problem.vehicles()));
    } else {
        let overused = (0..fleet.len()).filter(|&kind| used[kind] > fleet[kind].count);
        verdict.faults.extend(overused.map(|kind| Fault::TooManyOfType(kind, used[kind], fleet[kind].count)));
    }
    if let Some(most) = problem.max_depots() {
        let driven = routes.iter().zip(&types).filter(|(route, _)| !route.is_empty());
        let depots = BTreeSet::from_iter(driven.map(|(_, &kind)| fleet[kind].start)).len();
        verdict.faults.extend((depots > most).then_some(Fault::TooManyDepots(depots, most)));
    }
    for (index, (route, &kind)) in routes.iter().zip(&types).enumerate() {
        let trip = drive(problem, index + 1, route, kind, &mut verdict);
        verdict.trips.push(trip);
    }
    verdict.cost += beyond_waits(problem, &verdict);
    verdict
}

/// Those that break the fewest rules, and then cost the least in sum.
fn best_types(problem: &Problem, routes: &[Vec<usize>]) -> Vec<usize> {
    let (fleet, choices, mut types) =
        (problem.vehicle_types(), problem.depot_choices(), vec![0; routes.len()]);
    if fleet.len() == 1 {
        return types;
    }
    let outcome = |route: &[usize], kind: usize| {
        let mut verdict = Verdict::default();
        drive(problem, 0, route, kind, &mut verdict);
        (verdict.faults.len() as f64, verdict.cost + beyond_waits(problem, &verdict))
    };
    let used = Vec::from_iter((0..routes.len()).filter(|&at| !routes[at].is_empty()));
    let outcomes: Vec<Vec<_>> =
        used.iter().map(|&at| (0..fleet.len()).map(|kind| outcome(&routes[at], kind)).collect()).collect();
    let fault =
        1.0 + outcomes.iter().map(|row| row.iter().map(|cell| cell.1).fold(0.0, f64::max)).sum::<f64>();
    let price = |&(faults, cost): &(f64, f64)| faults * fault + cost;
    let costs: Vec<Vec<f64>> = outcomes.iter().map(|row| row.iter().map(price).collect()).collect();

    let open = problem.max_depots().map_or(Vec::from_iter(0..choices), |most| {
        let at = |row: &[f64], depot| {
            row.iter().skip(depot).step_by(choices).copied().fold(f64::INFINITY, f64::min)
        };
        let by_depot = costs.iter().map(|row| (0..choices).map(|depot| at(row, depot)).collect());
        cheapest_sets(&Vec::from_iter(by_depot), choices, most, 1, &mut || false).swap_remove(0)
    });
    let rows = || (0..fleet.len()).step_by(choices);
    let best = |costs: &[f64], first: usize| {
        let kinds = open.iter().map(|depot| first + depot);
        kinds.min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(first)
    };
    let by_row = costs.iter().map(|costs| rows().map(|first| costs[best(costs, first)]).collect());
    let counts = Vec::from_iter(rows().map(|first| fleet[first].count));
    for ((&at, row), costs) in
        used.iter().zip(cheapest_assignment(&Vec::from_iter(by_row), &counts)).zip(&costs)
    {
        types[at] = best(costs, row * choices);
    }
    types
}

fn beyond_waits(problem: &Problem, verdict: &Verdict) -> f64 {
    verdict.penalties
        + problem.driving_weight() * verdict.driving
        + problem.change_cost() * verdict.moved.len() as f64
}

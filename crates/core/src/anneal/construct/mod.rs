//! Solutions from nothing, by cheapest insertion.

mod depots;
mod sweep;

use crate::anneal::budget::Budget;
use crate::anneal::evaluate::routing::Routing;
use crate::anneal::evaluate::{Evaluator, with_evaluator};
use crate::anneal::model::Excess;
use crate::anneal::moves::recreate::Choice;
use crate::anneal::solution::routes::{RELOAD, Routes};
use crate::{Random, Solution};

/// With more customers, trying every route for each takes too long, and a sweep chooses its route.
const MANY_CUSTOMERS: usize = 2000;
/// A sweep knows no windows or depots, so for those it waits until customers × routes are this many.
const MANY_PAIRS: usize = 50_000_000;

/// Inserts all customers into empty routes: from the depot outwards, or by their windows.
pub fn outwards(routing: &mut Routing, budget: &mut Budget) {
    let model = &routing.model;
    let mut order: Vec<u32> = (1..=model.customers() as u32).collect();
    let key = |customer: u32| {
        let [ready, due] = model.problem.window(customer as usize);
        let nearness = f64::from(model.sites[customer as usize].from_depot);
        [f64::from(u8::from(model.prize(customer).is_finite())), due, ready, nearness]
    };
    order.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    depots::share_out(model, &mut order, || 0.0);
    let is_large = order.len() > MANY_CUSTOMERS
        && (model.is_plain || order.len() * routing.state.tours.len() > MANY_PAIRS);
    let sectors = is_large.then(|| sweep::sectors(model.problem));
    if let Some(sectors) = &sectors {
        order.sort_by_key(|&customer| sectors[customer as usize]);
    }
    insert_strictly(routing, &order, sectors.as_deref(), budget);
}

/// As `insert_all`, with the penalties of a first solution.
fn insert_strictly(routing: &mut Routing, customers: &[u32], sectors: Option<&[usize]>, budget: &mut Budget) {
    let (rates, factor) = (routing.rates, routing.model.tuning.first_strictness);
    routing.rates = Excess { load: factor * rates.load, time: factor * rates.time };
    insert_all(routing, customers, sectors, budget);
    routing.rates = rates;
}

/// Replaces the current solution.
pub fn in_random_order(routing: &mut Routing, random: &mut Random, budget: &mut Budget) {
    let mut order: Vec<u32> = (1..=routing.model.customers() as u32).collect();
    random.shuffle(&mut order);
    depots::share_out(&routing.model, &mut order, || random.unit());
    routing.load(&Routes::of(routing.state.tours.iter().map(|tour| (tour.kind as usize, Vec::new()))));
    insert_all(routing, &order, None, budget);
}

/// Inserts `customers` in order, each at its cheapest place in its sector's route, or in any route. An optional one
/// is unvisited if that is cheaper.
pub fn insert_all(routing: &mut Routing, customers: &[u32], sectors: Option<&[usize]>, budget: &mut Budget) {
    // An insertion that must first lay out its roads takes far longer.
    let (mut placed, looks) = (0, if routing.model.matrix.is_some() { 2 } else { 256 });
    let mut unvisited = routing.state.unvisited.clone();
    with_evaluator!(routing.model, evaluator => {
        for &customer in customers {
            if placed % looks == looks - 1 && budget.is_out_of_time() {
                break;
            }
            let site = routing.model.sites[customer as usize];
            let sector = sectors.map(|sectors| sectors[customer as usize]);
            let mut choice = Choice::fallback(sector.unwrap_or(0), routing.model.prize(customer));
            let admits = |&route: &usize| evaluator.admits(&routing.model, &routing.state.lanes[route], &site);
            for route in sector.filter(admits).map_or(0..routing.state.lanes.len(), |route| route..route + 1) {
                choice.consider(evaluator, routing, &site, route);
            }
            if choice.skips() {
                unvisited.push(customer);
            } else {
                routing.insert_for_good(evaluator, &site, choice.route, choice.spot);
            }
            placed += 1;
        }
    });
    let lanes = &mut routing.state.lanes;
    let mut driven =
        Routes::of(lanes.iter().map(|lanes| (lanes.kind as usize, lanes.visits().collect()))).driven;
    // Out of time: the rest go to the end of their sector's route, or of the lightest.
    for &customer in &customers[placed..] {
        if routing.model.prize(customer).is_finite() {
            unvisited.push(customer);
            continue;
        }
        let lightest = || {
            (0..lanes.len()).min_by_key(|&route| (lanes[route].load, driven[route].visits.len())).unwrap_or(0)
        };
        let route = sectors.map_or_else(lightest, |sectors| sectors[customer as usize]);
        let demand = routing.model.sites[customer as usize].demand;
        let lanes = &mut lanes[route];
        lanes.load += demand;
        if let Some(trip) = lanes.trips.last_mut() {
            if trip.load + demand > lanes.limits.capacity {
                driven[route].visits.push(RELOAD);
                trip.load = 0;
            }
            trip.load += demand;
        }
        driven[route].visits.push(customer);
    }
    routing.load(&Routes { driven, unvisited });
}

/// Begins from a user's plan. A feasible one stays as it is, so what it may leave out stays out.
pub fn from_plan(routing: &mut Routing, plan: &Solution, budget: &mut Budget) {
    let (routes, absent) = plan.fitted_to(routing.model.problem);
    let (unvisited, absent): (_, Vec<u32>) =
        absent.into_iter().partition(|&customer| routing.model.prize(customer).is_finite());
    routing.load(&Routes { unvisited, ..Routes::of(routes) });
    insert_strictly(routing, &absent, None, budget);
}

//! Solutions from nothing, by cheapest insertion.

use super::budget::Budget;
use super::kernel::Kernel;
use super::model::Excess;
use super::recreate::Choice;
use super::routes::Routes;
use super::routing::Routing;
use super::{depots, sweep};
use crate::Random;

/// With more customers, trying every route for each takes too long, and a sweep chooses its route.
const MANY_CUSTOMERS: usize = 2000;
/// A sweep knows no windows or depots, so for those it waits until customers × routes are this many.
const MANY_PAIRS: usize = 50_000_000;

/// The factor on the penalties that makes any broken rule dearer than any wait.
const STRICT: f64 = 1e12;

/// Inserts all customers into empty routes: from the depot outwards, or by their windows.
pub(super) fn outwards<K: Kernel>(routing: &mut Routing<K>, budget: &mut Budget) {
    let model = &routing.model;
    let mut order: Vec<u32> = (1..=model.customers() as u32).collect();
    let key = |customer: u32| {
        let [ready, due] = model.problem.window(customer as usize);
        let nearness = f64::from(model.sites[customer as usize].from_depot);
        [f64::from(u8::from(model.forfeit(customer).is_finite())), due, ready, nearness]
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

/// As `insert_all`, but beyond the plain problem it breaks a rule only where it must. A search is slow to mend windows.
pub(super) fn insert_strictly<K: Kernel>(
    routing: &mut Routing<K>,
    customers: &[u32],
    sectors: Option<&[usize]>,
    budget: &mut Budget,
) {
    let (rates, factor) = (routing.rates, if routing.model.is_plain { 1.0 } else { STRICT });
    routing.rates = Excess { load: factor * rates.load, time: factor * rates.time };
    insert_all(routing, customers, sectors, budget);
    routing.rates = rates;
}

/// Replaces the current solution.
pub(super) fn in_random_order<K: Kernel>(routing: &mut Routing<K>, random: &mut Random, budget: &mut Budget) {
    let mut order: Vec<u32> = (1..=routing.model.customers() as u32).collect();
    random.shuffle(&mut order);
    depots::share_out(&routing.model, &mut order, || random.unit());
    routing.load(&Routes::of(routing.state.tours.iter().map(|tour| (tour.kind as usize, Vec::new()))));
    insert_all(routing, &order, None, budget);
}

/// Inserts `customers` in order, each at its cheapest place in its sector's route, or in any route. An optional one
/// is skipped if that is cheaper.
pub(super) fn insert_all<K: Kernel>(
    routing: &mut Routing<K>,
    customers: &[u32],
    sectors: Option<&[usize]>,
    budget: &mut Budget,
) {
    // An insertion that must first lay out its roads takes far longer.
    let (mut placed, looks) = (0, if routing.model.roads.is_some() { 2 } else { 256 });
    let mut skipped = routing.state.skipped.clone();
    routing.kernel.compiled(
        #[inline(always)]
        || {
            for &customer in customers {
                if placed % looks == looks - 1 && budget.is_out_of_time() {
                    break;
                }
                let site = routing.model.sites[customer as usize];
                let sector = sectors.map(|sectors| sectors[customer as usize]);
                let mut choice = Choice::fallback(sector.unwrap_or(0), routing.model.forfeit(customer));
                for route in sector.map_or(0..routing.state.lanes.len(), |route| route..route + 1) {
                    choice.consider(routing, &site, route);
                }
                if choice.skips() {
                    skipped.push(customer);
                } else {
                    routing.insert_for_good(&site, choice.route, choice.slot);
                }
                placed += 1;
            }
        },
    );
    let lanes = &mut routing.state.lanes;
    let mut driven =
        Routes::of(lanes.iter().map(|lanes| (lanes.kind as usize, lanes.customers().collect()))).driven;
    // Out of time: the rest go to the end of their sector's route, or of the lightest.
    for &customer in &customers[placed..] {
        if routing.model.forfeit(customer).is_finite() {
            skipped.push(customer);
            continue;
        }
        let lightest = || {
            (0..lanes.len())
                .min_by_key(|&route| (lanes[route].load, driven[route].customers.len()))
                .unwrap_or(0)
        };
        let route = sectors.map_or_else(lightest, |sectors| sectors[customer as usize]);
        lanes[route].load += routing.model.sites[customer as usize].demand;
        driven[route].customers.push(customer);
    }
    routing.load(&Routes { driven, skipped });
}

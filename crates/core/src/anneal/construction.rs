//! Solutions from nothing, by cheapest insertion.

use super::budget::Budget;
use super::kernel::Kernel;
use super::recreate::Choice;
use super::routing::Routing;
use super::state::Routes;
use super::sweep;
use crate::Random;

/// With more customers, trying every route for each takes too long, and a sweep chooses its route.
const MANY_CUSTOMERS: usize = 2000;

/// Inserts all customers into empty routes, from the depot outwards.
pub(super) fn outwards<K: Kernel>(routing: &mut Routing<K>, budget: &mut Budget) {
    let sites = &routing.model.sites;
    let mut order: Vec<u32> = (1..sites.len() as u32).collect();
    order.sort_by(|&a, &b| sites[a as usize].from_depot.total_cmp(&sites[b as usize].from_depot));
    let sectors = (order.len() > MANY_CUSTOMERS).then(|| sweep::sectors(routing.model.problem));
    if let Some(sectors) = &sectors {
        order.sort_by_key(|&customer| sectors[customer as usize]);
    }
    insert_all(routing, &order, sectors.as_deref(), budget);
}

/// Replaces the current solution.
pub(super) fn in_random_order<K: Kernel>(routing: &mut Routing<K>, random: &mut Random, budget: &mut Budget) {
    let mut order: Vec<u32> = (1..routing.model.sites.len() as u32).collect();
    random.shuffle(&mut order);
    routing.load(&vec![Vec::new(); routing.state.tours.len()]);
    insert_all(routing, &order, None, budget);
}

/// Inserts `customers` in order, each at its cheapest place in its sector's route, or in any route.
pub(super) fn insert_all<K: Kernel>(
    routing: &mut Routing<K>,
    customers: &[u32],
    sectors: Option<&[usize]>,
    budget: &mut Budget,
) {
    // An insertion that must first lay out its roads takes far longer.
    let (mut placed, looks) = (0, if routing.model.roads.is_some() { 2 } else { 256 });
    routing.kernel.compiled(
        #[inline(always)]
        || {
            for &customer in customers {
                if placed % looks == looks - 1 && budget.is_out_of_time() {
                    break;
                }
                let site = routing.model.sites[customer as usize];
                let sector = sectors.map(|sectors| sectors[customer as usize]);
                let mut choice = Choice::fallback(sector.unwrap_or(0));
                for route in sector.map_or(0..routing.state.lanes.len(), |route| route..route + 1) {
                    choice.consider(routing, &site, route);
                }
                routing.kernel.insert(
                    &routing.model,
                    &mut routing.state.lanes[choice.route],
                    choice.slot,
                    &site,
                );
                placed += 1;
            }
        },
    );
    let lanes = &mut routing.state.lanes;
    let mut routes: Routes = lanes.iter().map(|lanes| lanes.customers().collect()).collect();
    // Out of time: the rest go to the end of their sector's route, or of the lightest.
    for &customer in &customers[placed..] {
        let lightest =
            || (0..lanes.len()).min_by_key(|&route| (lanes[route].load, routes[route].len())).unwrap_or(0);
        let route = sectors.map_or_else(lightest, |sectors| sectors[customer as usize]);
        lanes[route].load += routing.model.sites[customer as usize].demand;
        routes[route].push(customer);
    }
    routing.load(&routes);
}

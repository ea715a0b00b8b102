//! Has a worker make a new solution from members of the population, and mend it around its new legs.

use super::budget::Budget;
use super::cooling::Cooling;
use super::kernel::Kernel;
use super::population::Member;
use super::routes::{Route, Routes};
use super::schedule::Schedule;
use super::tuning::TUNING;
use super::worker::{Until, Worker};
use super::{construction, gifts, proposal};

/// The child is left in the worker's record.
pub(super) fn raise<K: Kernel>(
    worker: &mut Worker<K>,
    [host, donor]: [&Member; 2],
    schedule: Schedule,
    budget: &mut Budget,
) {
    let tuning = &TUNING.offspring;
    if !worker.routing.model.homes.is_empty()
        && worker.sampler.random.chance(tuning.transfer_chance)
        && transfer_vehicle(worker, &host.routes, budget)
    {
        let iterations = tuning.transfer_effort * worker.focus.customers.len() as f64;
        let cooling = Cooling::from(worker.sampler.random.between(tuning.transfer_hot));
        return worker.cool(cooling, Until::Iterations(TUNING.cooling.batch + iterations as u64), budget);
    }
    if std::ptr::eq(host, donor) || worker.sampler.random.chance(tuning.mutation_chance) {
        worker.routing.load(&host.routes);
        (0..=worker.sampler.random.below(2)).for_each(|_| mutate(worker));
    } else if host.routes.driven.len() == 1 {
        cross_orders(worker, [&host.routes, &donor.routes], budget);
    } else {
        cross_routes(worker, [&host.routes, &donor.routes], budget);
    }
    for tour in &worker.routing.state.tours {
        let start = Member::start_mark(tour.kind);
        for (from, to) in [start].into_iter().chain(tour.customers()).zip(tour.customers()) {
            if !host.joins(from, to) && !donor.joins(from, to) {
                worker.focus.customers.extend([from, to].into_iter().filter(|&vertex| vertex != start));
            }
        }
    }
    let effort =
        schedule.leisure * tuning.effort / (worker.routing.model.route_length / tuning.long_route).max(1.0);
    let effort = if worker.uses_windows() { TUNING.window.effort * effort } else { effort };
    let glances = worker.sampler.customers.min(1000) / schedule.breeding.glance;
    let iterations = effort * (worker.focus.customers.len() + glances) as f64;
    let hot = worker.sampler.random.between(schedule.breeding.child_hot);
    worker.cool(
        Cooling::between(hot, hot / 2.0),
        Until::Iterations(TUNING.cooling.batch + iterations as u64),
        budget,
    );
}

fn mutate<K: Kernel>(Worker { routing, sampler, exchanger, .. }: &mut Worker<K>) {
    let draw = |_| {
        let seed = sampler.any_customer();
        let exchange = proposal::draw(&routing.model, &routing.state, sampler, seed);
        let exchange = exchange.filter(|exchange| exchange.size() > TUNING.offspring.smallest_mutation)?;
        Some((exchange.delta(routing) / exchange.size() as f64, exchange))
    };
    if let Some((_, exchange)) =
        (0..TUNING.offspring.mutation_draws).filter_map(draw).min_by(|a, b| a.0.total_cmp(&b.0))
    {
        exchanger.apply(routing, exchange);
    }
}

/// Where depots are chosen: one route is dissolved, and its vehicle takes over half of a route from another depot.
/// That pays only once the routes of both depots have changed, so they all come into focus. Says whether it was done.
fn transfer_vehicle<K: Kernel>(
    Worker { routing, sampler, focus, .. }: &mut Worker<K>,
    host: &Routes,
    budget: &mut Budget,
) -> bool {
    let (mut child, random) = (host.clone(), &mut *sampler.random);
    let mut draws = (0..8).map(|_| [(); 2].map(|()| random.below(host.driven.len())));
    let is_fit = |&[from, to]: &[usize; 2]| {
        host.driven[from].kind != host.driven[to].kind && host.driven[to].customers.len() > 1
    };
    let Some([from, to]) = draws.find(is_fit) else { return false };
    let (kind, half) = (host.driven[to].kind, host.driven[to].customers.len() / 2);
    let customers = child.driven[to].customers.split_off(half);
    let mut homeless = std::mem::replace(&mut child.driven[from], Route { kind, customers }).customers;
    routing.load(&child);
    random.shuffle(&mut homeless);
    construction::insert_all(routing, &homeless, None, budget);
    let touched = host.driven.iter().filter(|route| [kind, host.driven[from].kind].contains(&route.kind));
    focus.customers.extend(touched.flat_map(|route| &route.customers));
    true
}

/// For one vehicle: the donor's beginning, then the rest in the host's order.
fn cross_orders<K: Kernel>(worker: &mut Worker<K>, [host, donor]: [&Routes; 2], budget: &mut Budget) {
    let mut route = donor.driven[0].clone();
    route.customers.truncate(worker.sampler.random.below(route.customers.len()));
    let (is_gift, mut stragglers) =
        (marked(std::slice::from_ref(&route), worker.sampler.customers), Vec::new());
    for run in host.driven[0].customers.split(|&customer| is_gift[customer as usize]) {
        if run.len() <= TUNING.offspring.stragglers {
            stragglers.extend(run)
        } else {
            route.customers.extend(run)
        }
    }
    worker.routing.load(&Routes { driven: vec![route], skipped: unmarked(&host.skipped, &is_gift) });
    construction::insert_all(&mut worker.routing, &stragglers, None, budget);
}

/// Route exchange: the donor's routes in one region, and the host's elsewhere.
fn cross_routes<K: Kernel>(
    Worker { routing, sampler, .. }: &mut Worker<K>,
    [host, donor]: [&Routes; 2],
    budget: &mut Budget,
) {
    let (model, gifts) = (&routing.model, gifts::choose(&routing.model, [host, donor], sampler));

    // The host's routes that lose the largest share of their customers make way, each for a gift with a like vehicle.
    let is_gift = marked(&gifts, sampler.customers);
    let rest = |whole: &Route| {
        let customers = unmarked(&whole.customers, &is_gift);
        (
            (customers.len() as f64 + 1.0) / (whole.customers.len() as f64 + 1.0),
            Route { customers, kind: whole.kind },
        )
    };
    let mut kept = Vec::from_iter(host.driven.iter().map(rest));
    kept.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut driven = Vec::from_iter(kept.into_iter().map(|(_, rest)| rest));
    let (class, mut homeless) = (|route: &Route| model.vehicles[route.kind as usize].class, Vec::new());
    for (placed, gift) in gifts.into_iter().enumerate() {
        let like = driven[placed..].iter().position(|route| class(route) == class(&gift)).unwrap_or(0);
        driven[placed..=placed + like].rotate_right(1);
        let kind = if model.homes.is_empty() { driven[placed].kind } else { gift.kind };
        homeless.extend(std::mem::replace(&mut driven[placed], Route { kind, ..gift }).customers);
    }
    routing.load(&Routes { driven, skipped: unmarked(&host.skipped, &is_gift) });
    sampler.random.shuffle(&mut homeless);
    construction::insert_all(routing, &homeless, None, budget);
}

/// Whether each vertex is on one of `routes`.
fn marked(routes: &[Route], customers: usize) -> Vec<bool> {
    let mut marks = vec![false; customers + 1];
    routes.iter().flat_map(|route| &route.customers).for_each(|&customer| marks[customer as usize] = true);
    marks
}

fn unmarked(customers: &[u32], marks: &[bool]) -> Vec<u32> {
    customers.iter().copied().filter(|&customer| !marks[customer as usize]).collect()
}

//! Has a worker make a new solution from members of the population, and mend it around its new legs.

use super::budget::Budget;
use super::cooling::Cooling;
use super::kernel::Kernel;
use super::population::Member;
use super::state::Routes;
use super::tuning::TUNING;
use super::worker::{Until, Worker};
use super::{construction, proposal};

/// The child is left in the worker's record.
pub(super) fn raise<K: Kernel>(worker: &mut Worker<K>, [host, donor]: [&Member; 2], budget: &mut Budget) {
    let tuning = &TUNING.offspring;
    if std::ptr::eq(host, donor) || worker.sampler.random.chance(tuning.mutation_chance) {
        worker.routing.load(&host.routes);
        (0..=worker.sampler.random.below(2)).for_each(|_| mutate(worker));
    } else if let ([host], [donor]) = (&host.routes[..], &donor.routes[..]) {
        cross_orders(worker, [host, donor], budget);
    } else {
        cross_routes(worker, [&host.routes, &donor.routes], budget);
    }
    for pair in worker.routing.state.tours.iter().flat_map(|tour| tour.stops.windows(2)) {
        let (from, to) = (pair[0].vertex, pair[1].vertex);
        if !host.joins(from, to) && !donor.joins(from, to) {
            worker.focus.customers.extend([from, to].into_iter().filter(|&vertex| vertex != 0));
        }
    }
    let effort = tuning.effort / (worker.routing.route_length() / tuning.long_route).max(1.0);
    let effort = if worker.uses_windows() { TUNING.window.effort * effort } else { effort };
    // Beside the new legs, a tenth of the customers get a look.
    let iterations = effort * (worker.focus.customers.len() + worker.sampler.customers.min(1000) / 10) as f64;
    let hot = worker.sampler.random.between(tuning.hot);
    worker.cool(
        Cooling::between(hot, hot / 2.0),
        Until::Iterations(TUNING.cooling.batch + iterations as u64),
        budget,
    );
}

fn mutate<K: Kernel>(Worker { routing, sampler, exchanger, .. }: &mut Worker<K>) {
    let draw = |_| {
        let seed = sampler.any_customer();
        let exchange = proposal::draw(&routing.state, sampler, seed);
        let exchange = exchange.filter(|exchange| exchange.size() > TUNING.offspring.smallest_mutation)?;
        Some((exchange.delta(routing) / exchange.size() as f64, exchange))
    };
    if let Some((_, exchange)) =
        (0..TUNING.offspring.mutation_draws).filter_map(draw).min_by(|a, b| a.0.total_cmp(&b.0))
    {
        exchanger.apply(routing, exchange);
    }
}

/// For one vehicle: the donor's beginning, then the rest in the host's order.
fn cross_orders<K: Kernel>(worker: &mut Worker<K>, [host, donor]: [&[u32]; 2], budget: &mut Budget) {
    let mut child = donor[..worker.sampler.random.below(donor.len())].to_vec();
    let (is_gift, mut stragglers) = (marked(&[&child], worker.sampler.customers), Vec::new());
    for run in host.split(|&customer| is_gift[customer as usize]) {
        if run.len() <= TUNING.offspring.stragglers { stragglers.extend(run) } else { child.extend(run) }
    }
    worker.routing.load(&vec![child]);
    construction::insert_all(&mut worker.routing, &stragglers, None, budget);
}

/// Route exchange: the donor's routes in one region, and the host's elsewhere.
fn cross_routes<K: Kernel>(
    Worker { routing, sampler, .. }: &mut Worker<K>,
    [host, donor]: [&Routes; 2],
    budget: &mut Budget,
) {
    let centre = sampler.any_customer();
    let distance = |route: &Vec<u32>| {
        route.iter().map(|&customer| routing.model.travel(centre, customer)).sum::<f32>()
            / route.len().max(1) as f32
    };
    let mut by_distance: Vec<(f32, &Vec<u32>)> = donor.iter().map(|route| (distance(route), route)).collect();
    by_distance.sort_by(|a, b| a.0.total_cmp(&b.0));
    let most = ((donor.len() as f64 * TUNING.offspring.gift_share) as usize).min(TUNING.offspring.most_gifts);
    let count = 1 + sampler.random.below(most);
    let gifts: Routes = by_distance[..count].iter().map(|&(_, route)| route.clone()).collect();

    // The host's routes that lose the largest share of their customers make way.
    let is_gift = marked(&gifts, sampler.customers);
    let rest = |route: &Vec<u32>| {
        Vec::from_iter(route.iter().copied().filter(|&customer| !is_gift[customer as usize]))
    };
    let mut kept: Vec<(f64, Vec<u32>)> = (host.iter().map(rest).zip(host))
        .map(|(rest, whole)| ((rest.len() as f64 + 1.0) / (whole.len() as f64 + 1.0), rest))
        .collect();
    kept.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut child: Routes = kept.into_iter().map(|(_, rest)| rest).collect();
    let mut homeless: Vec<u32> = child.splice(..count, gifts).flatten().collect();
    routing.load(&child);
    sampler.random.shuffle(&mut homeless);
    construction::insert_all(routing, &homeless, None, budget);
}

/// Whether each vertex is on one of `routes`.
fn marked(routes: &[impl AsRef<[u32]>], customers: usize) -> Vec<bool> {
    let mut marks = vec![false; customers + 1];
    routes.iter().flat_map(AsRef::as_ref).for_each(|&customer| marks[customer as usize] = true);
    marks
}

//! Has a worker make a new solution from members of the population, and mend it around its new legs.

use crate::anneal::annealing::cooling::Cooling;
use crate::anneal::annealing::worker::{BATCH, Until, Worker};
use crate::anneal::budget::Budget;
use crate::anneal::evaluate::with_scalar_evaluator;
use crate::anneal::genetic::crossover;
use crate::anneal::genetic::population::{Member, Population};
use crate::anneal::genetic::schedule::Schedule;
use crate::anneal::long_routes::subproblem::Subproblem;
use crate::anneal::moves::proposal;
use crate::anneal::parts::Part;
use crate::anneal::solution::routes::RELOAD;

/// The share of children with one parent, which brings in legs that no member has.
const MUTATION_CHANCE: f64 = 0.28;
/// A mutation is the cheapest, for its size, of this many drawn exchanges.
const MUTATION_DRAWS: usize = 24;
/// Each moves more customers than this, or the mending would undo it.
const SMALLEST_MUTATION: usize = 10;
/// Iterations for each end of a new leg. Many short mendings do much better than few long ones.
const EFFORT: f64 = 4.0;
/// On routes longer than this, an iteration tries many exchanges, and fewer are needed.
const LONG_ROUTE: f64 = 100.0;
/// The factor on a child's iterations, which are so much cheaper in subproblems.
const SUBPROBLEM_EFFORT: f64 = 3.0;

fn raise_from(worker: &mut Worker, [host, donor]: [&Member; 2], schedule: Schedule, budget: &mut Budget) {
    if let Some((cooling, iterations)) = crossover::transfer(worker, &host.routes, budget) {
        return worker.cool(cooling, Until::Iterations(BATCH + iterations as u64), budget);
    }
    if std::ptr::eq(host, donor) || worker.sampler.random.chance(MUTATION_CHANCE) {
        worker.routing.load(&host.routes);
        (0..=worker.sampler.random.below(2)).for_each(|_| mutate(worker));
    } else if worker.routing.model.has_reloads
        && crossover::suits_trips(&host.routes, &mut worker.sampler.random)
    {
        crossover::cross_trips(worker, [&host.routes, &donor.routes], budget);
    } else if host.routes.driven.len() == 1 {
        crossover::cross_orders(worker, [&host.routes, &donor.routes], budget);
    } else {
        crossover::cross_routes(worker, [&host.routes, &donor.routes], budget);
    }
    for tour in &worker.routing.state.tours {
        let start = Member::start_mark(tour.kind);
        for (from, to) in [start].into_iter().chain(tour.visits()).zip(tour.visits()) {
            if to != RELOAD && !host.joins(from, to) && !donor.joins(from, to) {
                let is_customer = |&vertex: &u32| vertex != start && vertex != RELOAD;
                worker.focus.customers.extend([from, to].into_iter().filter(is_customer));
            }
        }
    }
    let effort = schedule.oversize * EFFORT / (worker.routing.model.route_length / LONG_ROUTE).max(1.0);
    let effort = if Subproblem::suits(&worker.routing.model) { SUBPROBLEM_EFFORT * effort } else { effort };
    let glances = worker.sampler.customers.min(1000) / schedule.breeding.glance;
    let iterations = effort * (worker.focus.customers.len() + glances) as f64;
    let hot = worker.sampler.random.between(schedule.breeding.child_hot.clone());
    worker.cool(Cooling::between(hot, hot / 2.0), Until::Iterations(BATCH + iterations as u64), budget);
}

fn mutate(Worker { routing, sampler, exchanger, .. }: &mut Worker) {
    let draw = |_| {
        let seed = sampler.any_customer();
        let exchange = proposal::draw(&routing.model, &routing.state, sampler, seed);
        let exchange = exchange.filter(|exchange| exchange.size() > SMALLEST_MUTATION)?;
        Some((
            with_scalar_evaluator!(routing.model, evaluator => exchange.delta(evaluator, routing))
                / exchange.size() as f64,
            exchange,
        ))
    };
    if let Some((_, exchange)) = (0..MUTATION_DRAWS).filter_map(draw).min_by(|a, b| a.0.total_cmp(&b.0)) {
        with_scalar_evaluator!(routing.model, evaluator => exchanger.apply(evaluator, routing, exchange));
    }
}

/// The child is left as the worker's incumbent. The population must have a member.
pub fn raise(worker: &mut Worker, population: &Population, schedule: Schedule, budget: &mut Budget) {
    let parents = population.draw_parents(&mut worker.sampler.random);
    let (began, best_parent) = (worker.tally.begin(), parents[0].cost.min(parents[1].cost));
    raise_from(worker, parents, schedule, budget);
    worker.repair(population.dearest(), budget);
    worker.tally.end(Part::Population.name(), began, || best_parent * (1.0 - 1e-12) - worker.incumbent.cost);
}

/// Offers the worker's incumbent to the population.
pub fn enrol(worker: &Worker, population: &mut Population, size: usize, spacing: f64) {
    let incumbent = &worker.incumbent;
    if population.has_room_for(incumbent.cost, size) {
        population.add(Member::new(incumbent.routes.clone(), incumbent.cost).into(), size, spacing);
    }
}

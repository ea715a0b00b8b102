//! Cools one solution. A worker knows nothing of the population that it serves.

use crate::anneal::Params;
use crate::anneal::annealing::acceptance::Acceptance;
use crate::anneal::annealing::cooling::Cooling;
use crate::anneal::annealing::focus::{Focus, MANY_CUSTOMERS};
use crate::anneal::annealing::incumbent::Incumbent;
use crate::anneal::annealing::penalties::Penalties;
use crate::anneal::budget::Budget;
use crate::anneal::evaluate::routing::Routing;
use crate::anneal::long_routes::subproblem;
use crate::anneal::long_routes::subproblem::Subproblem;
use crate::anneal::model::{Excess, Model};
use crate::anneal::moves::exchange::Exchanger;
use crate::anneal::moves::ruin::{NEIGHBOURS, Ruin};
use crate::anneal::moves::sampler::Sampler;
use crate::anneal::parts::{Part, Without};
use crate::anneal::solution::routes::Routes;
use crate::anneal::solution::tour::Tour;
use crate::nearby::Neighbours;
use crate::stats::Tally;
use crate::{Problem, Random};

/// Iterations between two looks at the clock, the temperature and the penalties.
pub const BATCH: u64 = 32;
/// A cooling that has no feasible solution after this share of its length raises the penalties faster.
const LAST_CALL: f64 = 0.85;
/// A promising child that ends over a limit gets up to so many more batches, at this temperature, each with this
/// factor on the penalties. On full vehicles, four in ten would else be lost.
const REPAIRS: usize = 6;
const REPAIR_HEAT: f64 = 0.02;
const REPAIR_STEP: f64 = 1.5;
/// A region of up to so many routes is narrow: it is chosen by its borders, and most of them still lie outside it.
pub const NARROW: usize = 12;
/// In a narrow region, a customer with another of its routes among so many nearest is drawn more often.
const BORDER: usize = 6;

/// When a cooling ends.
#[derive(Clone, Copy, Debug)]
pub enum Until {
    Iterations(u64),
    /// This share of the start's budget is spent.
    Spent(f64),
}

pub struct Worker<'a> {
    pub routing: Routing<'a>,
    pub sampler: Sampler<'a>,
    pub exchanger: Exchanger,
    pub focus: Focus,
    pub incumbent: Incumbent,
    pub tally: Tally,
    pub(super) ruin: Ruin,
    pub(super) acceptance: Acceptance,
    penalties: Penalties,
}

impl<'a> Worker<'a> {
    /// Its routes are empty.
    pub fn new(model: Model<'a>, mut neighbours: Neighbours<'a>, random: Random) -> Self {
        let problem = model.problem;
        let acceptance = Acceptance::new(&model, &mut neighbours);
        let penalties = Penalties::new(problem, &acceptance);
        Self {
            routing: Routing::new(model, penalties.first_rates),
            sampler: Sampler { random, neighbours, customers: problem.customers(), region: Vec::new() },
            exchanger: Exchanger::default(),
            focus: Focus::default(),
            incumbent: Incumbent::new(),
            tally: Tally::default(),
            ruin: Ruin::default(),
            acceptance,
            penalties,
        }
    }

    /// With a model of its own.
    pub fn alone(problem: &'a Problem, random: Random) -> Self {
        Self::new(Model::new(problem), Neighbours::new(problem, NEIGHBOURS), random)
    }

    pub fn following(mut self, params: &Params) -> Self {
        (self.routing.model.without, self.tally) =
            (Without::new(&params.without), Tally::new(params.stats.clone()));
        self.routing.rates.time /= params.least_overtime.unwrap_or(1.0);
        self
    }

    /// Goes on from `routes`, which are a whole solution or a region of one.
    pub fn take_on(&mut self, routes: &Routes) {
        let sampler = &mut self.sampler;
        sampler.customers = routes.count();
        sampler.region.clear();
        if sampler.customers < self.routing.model.customers() {
            sampler.region.extend(routes.customers());
        }
        sampler.neighbours.keep_to(&sampler.region);
        self.routing.load(routes);

        // A border between two routes lies inside a region in few rounds, and makes up for that when it does.
        let (places, neighbours) = (&self.routing.state.places, &sampler.neighbours);
        let (nearest, draws) = (BORDER, NARROW);
        let is_narrow = routes.driven.len() <= draws && sampler.customers <= MANY_CUSTOMERS;
        for at in 0..if is_narrow { sampler.region.len() } else { 0 } {
            let customer = sampler.region[at];
            let is_beyond = |&near: &u32| {
                neighbours.keeps(near) && places[near as usize].route != places[customer as usize].route
            };
            if neighbours.of_all(customer).iter().take(nearest).any(is_beyond) {
                sampler.region.extend(std::iter::repeat_n(customer, draws / routes.driven.len()));
            }
        }
    }

    /// The best feasible solution on the way is left in `incumbent`,
    /// and `focus` is left empty.
    pub fn cool(&mut self, cooling: Cooling, until: Until, budget: &mut Budget) {
        let (first_iteration, spent_before) = (budget.iterations, budget.spent());
        let walks = self.focus.customers.is_empty() && self.sampler.customers > MANY_CUSTOMERS;
        let least = self.routing.model.tuning.strictness * cooling.at(0.0) * self.penalties.first_rates.time;
        self.routing.rates.time = self.routing.rates.time.max(least);
        self.incumbent.cost = f64::INFINITY;
        self.incumbent.offer(&mut self.routing.state);
        loop {
            if self.sampler.customers == self.routing.model.customers() {
                budget.report(self.incumbent.cost);
            }
            let spent = budget.spent();
            let progress = match until {
                Until::Iterations(count) => (budget.iterations - first_iteration) as f64 / count as f64,
                Until::Spent(share) if spent >= share => 1.0,
                Until::Spent(share) => (spent - spent_before) / (share - spent_before),
            };
            if spent >= 1.0 || progress >= 1.0 || self.sampler.customers == 0 {
                self.focus.customers.clear();
                return;
            }
            self.focus.prepare(walks, &self.routing.state, &mut self.sampler);
            let is_late = progress > LAST_CALL;
            self.run_batch(self.acceptance.scale * cooling.at(progress), budget);
            self.adapt_penalties(
                self.incumbent.first_feasible.is_none() || (self.incumbent.cost.is_infinite() && is_late),
            );
        }
    }

    /// Goes on until no route is over a limit, or the budget is spent.
    pub fn regain_feasibility(&mut self, temperature: f64, budget: &mut Budget) {
        while !self.routing.state.violators.is_empty() && budget.spent() < 1.0 {
            self.run_batch(self.acceptance.scale * temperature, budget);
            self.adapt_penalties(true);
        }
    }

    /// Presses a solution back within its limits, for as long as it may still cost less than `bar` and the incumbent.
    pub fn repair(&mut self, bar: f64, budget: &mut Budget) {
        let rates = self.routing.rates;
        let temperature = self.acceptance.scale * REPAIR_HEAT;
        for batch in 0..REPAIRS {
            let Routing { state, model, rates, .. } = &mut self.routing;
            if state.violators.is_empty() {
                // One more batch tidies up after the repair.
                if batch > 0 {
                    self.run_batch(temperature, budget);
                }
                break;
            }
            if state.penalised(model, *rates) >= bar.min(self.incumbent.cost) || budget.spent() >= 1.0 {
                break;
            }
            let violators = state.violators.iter().map(|&route| &state.tours[route as usize]);
            self.focus.customers = violators.flat_map(Tour::customers).collect();
            *rates = Excess { load: REPAIR_STEP * rates.load, time: REPAIR_STEP * rates.time };
            self.run_batch(temperature, budget);
        }
        self.focus.customers.clear();
        self.routing.rates = rates;
        budget.report(self.incumbent.cost);
    }

    fn run_batch(&mut self, temperature: f64, budget: &mut Budget) {
        let mut batch = BATCH;
        self.routing.reprice(temperature, self.incumbent.cost);
        if Subproblem::suits(&self.routing.model) {
            let began = self.begin_count();
            if self.search_subproblem(temperature, budget) {
                let model = &self.routing.model;
                batch = (model.tuning.whole_iterations / model.route_length + self.sampler.random.unit())
                    .min(16.0) as u64;
            }
            self.end_count(Part::Subproblems.name(), began);
        }
        self.iterate(budget.take(batch), temperature);
    }

    /// Iterations on a subproblem around one customer, which are far quicker than those on long routes. Says whether
    /// there was one.
    fn search_subproblem(&mut self, temperature: f64, budget: &mut Budget) -> bool {
        let (routing, sampler) = (&mut self.routing, &mut self.sampler);
        let centre = self.focus.draw_seed(&routing.state, sampler);
        let Some(subproblem) =
            Subproblem::around(centre, subproblem::CUSTOMERS, routing, &mut sampler.neighbours)
        else {
            return false;
        };
        let mut inner = Worker::alone(&subproblem.problem, sampler.random.branch());
        (inner.acceptance, inner.routing.rates) = (self.acceptance, routing.rates);
        inner.routing.model.surcharge = routing.model.surcharge;
        inner.routing.model.barred_overload = routing.model.barred_overload;
        (inner.routing.model.without, inner.tally) =
            (routing.model.without, Tally::new(self.tally.stats.clone()));
        inner.routing.load(&subproblem.routes);
        let offset = routing.cost() - inner.routing.cost();
        inner.iterate(budget.take(subproblem::ITERATIONS), temperature);
        // Its best is worth putting back only if it beats ours.
        if inner.incumbent.cost + offset < self.incumbent.cost {
            subproblem.put_back(&inner.incumbent.routes, routing);
            self.incumbent.offer(&mut routing.state);
        }
        subproblem.put_back(&inner.routing.state.routes(), routing);
        self.incumbent.offer(&mut routing.state);
        // A subproblem is not always exact.
        if routing.cost() > inner.routing.cost() + offset + temperature {
            subproblem.put_back(&subproblem.routes, routing);
        }
        true
    }

    fn adapt_penalties(&mut self, is_urgent: bool) {
        self.routing.rates = self.penalties.adapted(self.routing.rates, &self.routing.state, is_urgent);
    }
}

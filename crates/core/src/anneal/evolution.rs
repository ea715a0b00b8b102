//! How a start spends its budget: quick rounds, then a population's founders, then their offspring.

use super::budget::Budget;
use super::kernel::Kernel;
use super::population::{Member, Population};
use super::tuning::TUNING;
use super::worker::{Until, Worker};
use super::{construction, offspring};

/// A cooling in search of a first feasible solution has this many iterations for each customer.
const RESCUE: u64 = 100;

pub(super) struct Evolution<'a, 'b, 'w, K> {
    worker: &'w mut Worker<'a, K>,
    budget: &'w mut Budget<'b>,
    population: Population,
    customers: f64,
    /// Selects the tuning for one or two long routes.
    few_routes: usize,
}

impl<'a, 'b, 'w, K: Kernel> Evolution<'a, 'b, 'w, K> {
    /// Begins from the worker's solution.
    pub fn new(worker: &'w mut Worker<'a, K>, budget: &'w mut Budget<'b>) -> Self {
        let (customers, few_routes) =
            (worker.sampler.customers as f64, usize::from(worker.routing.state.tours.len() <= 2));
        Self { worker, budget, population: Population::default(), customers, few_routes }
    }

    /// Spends the whole budget, and returns the best feasible solution.
    pub fn run(mut self) -> Option<Member> {
        let iterations = self.search_quickly();
        match self.population_size(iterations) {
            size if size >= TUNING.evolution.sizes[0] => self.raise_generations(size, 1.0),
            _ => {
                self.worker.cool(self.temperatures_for(iterations), Until::Spent(1.0), self.budget);
                self.enrol(1, 0.0);
            }
        }
        self.population.into_best()
    }

    /// Founders and then children, until the share `end` of the budget is spent.
    fn raise_generations(&mut self, size: usize, end: f64) {
        let (tuning, first) = (&TUNING.evolution, self.budget.spent());
        let last = first + tuning.founders_shares[self.few_routes] * (end - first);
        for founder in 1..=size {
            self.raise_founder(Until::Spent(first + (last - first) * founder as f64 / size as f64));
            self.enrol(size, tuning.spacing);
        }
        while self.budget.spent() < end {
            match self.population.draw_parents(self.worker.sampler.random) {
                Some(parents) => offspring::raise(self.worker, parents, self.budget),
                None => {
                    let until = Until::Iterations(RESCUE * self.customers as u64);
                    self.worker.cool([tuning.founder_hot[1], TUNING.cooling.cold], until, self.budget);
                }
            }
            let left = (end - self.budget.spent()) / (end - last);
            self.enrol(size, tuning.spacing * left);
        }
    }

    /// Rounds of doubling length give a good answer early, and measure how many iterations the budget holds.
    /// Returns that number. A round is one cooling, or a whole small evolution once it is long enough.
    fn search_quickly(&mut self) -> f64 {
        let (tuning, before) = (&TUNING.evolution, self.budget.spent());
        let mut length = (tuning.first_round[0] * self.customers).min(tuning.first_round[1]);
        let (mut has_stalled, mut total) = (false, f64::INFINITY);
        loop {
            let (least, size) = (self.budget.least_cost, self.population_size(length));
            if size >= tuning.sizes[0] && length >= tuning.shortest_evolution * self.customers {
                let end = (self.budget.spent() + length / total).min(1.0);
                self.raise_generations(size, end);
                self.population.keep_best();
            } else {
                let [hot, cold] = self.temperatures_for(length);
                let hot = if has_stalled { tuning.reheat * hot } else { hot };
                self.worker.cool([hot, cold], Until::Iterations(length as u64), self.budget);
                self.enrol(1, 0.0);
            }
            has_stalled = self.budget.least_cost > least * (1.0 - tuning.stall);
            let spent = self.budget.spent();
            total = self.budget.iterations as f64 * (1.0 - before) / (spent - before).max(1e-12);
            length *= 2.0;
            let is_founder_long = length * self.population_size(total) as f64
                >= tuning.founders_shares[self.few_routes] * total;
            if spent - before >= tuning.quick_share || spent >= 1.0 || is_founder_long {
                return total;
            }
        }
    }

    fn temperatures_for(&self, iterations: f64) -> [f64; 2] {
        let (tuning, [factor, least]) = (&TUNING.cooling, TUNING.cooling.short);
        let hot = (factor * (iterations / self.customers).sqrt()).clamp(least, tuning.hot);
        [hot, hot * tuning.cold / tuning.hot]
    }

    fn population_size(&self, iterations: f64) -> usize {
        let tuning = &TUNING.evolution;
        let regions = (self.customers / tuning.region).max(1.0);
        ((tuning.breadths[self.few_routes] * (iterations / self.customers / regions).sqrt()) as usize)
            .min(tuning.sizes[1])
    }

    fn raise_founder(&mut self, until: Until) {
        let (tuning, worker) = (&TUNING.evolution, &mut *self.worker);
        let smallness = tuning.fresh_customers / self.customers;
        let is_fresh = worker.sampler.random.chance(smallness * smallness);
        if is_fresh {
            construction::in_random_order(&mut worker.routing, worker.sampler.random, self.budget);
        }
        let hot =
            worker.sampler.between(if is_fresh { tuning.fresh_founder_hot } else { tuning.founder_hot });
        worker.cool([hot, TUNING.cooling.cold], until, self.budget);
    }

    /// Offers the worker's record to the population.
    fn enrol(&mut self, size: usize, spacing: f64) {
        let record = &self.worker.record;
        if self.population.has_room_for(record.cost, size) {
            self.population.add(Member::new(record.routes.clone(), record.cost), size, spacing);
        }
    }
}

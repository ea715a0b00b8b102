//! Simulated annealing on one solution. A worker knows nothing of the population that it serves.

use super::acceptance::{Acceptance, LARGEST_DRAW};
use super::budget::Budget;
use super::exchange::{Exchange, Exchanger};
use super::focus::Focus;
use super::kernel::Kernel;
use super::model::Model;
use super::penalties::Penalties;
use super::record::Record;
use super::routing::{Routing, Sampler};
use super::ruin::Ruin;
use super::state::State;
use super::tuning::TUNING;
use super::{proposal, recreate};
use crate::nearby::Neighbours;
use crate::{Problem, Random};

/// An exchange whose delta is below this share of a typical one changes nothing.
const NO_CHANGE: f64 = 1e-9;

/// When a cooling ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Until {
    Iterations(u64),
    /// This share of the start's budget is spent.
    Spent(f64),
}

pub(super) struct Worker<'a, K> {
    pub routing: Routing<'a, K>,
    pub sampler: Sampler<'a>,
    pub exchanger: Exchanger,
    pub focus: Focus,
    pub record: Record,
    ruin: Ruin,
    acceptance: Acceptance,
    penalties: Penalties,
}

impl<'a, K: Kernel> Worker<'a, K> {
    /// Its routes are empty.
    pub fn new(kernel: K, problem: &'a Problem, random: &'a mut Random) -> Self {
        let (model, mut neighbours) = (Model::new(problem), Neighbours::new(problem, TUNING.ruin.neighbours));
        let acceptance = Acceptance::new(problem, &mut neighbours);
        let penalties = Penalties::new(problem, &acceptance);
        Self {
            routing: Routing { kernel, state: State::new(&model), model, rates: penalties.first_rates },
            sampler: Sampler { random, neighbours, customers: problem.customers() },
            exchanger: Exchanger::default(),
            focus: Focus::default(),
            record: Record::new(),
            ruin: Ruin::default(),
            acceptance,
            penalties,
        }
    }

    /// Cools geometrically between two temperatures. The best feasible solution on the way is left in `record`,
    /// and `focus` is left empty.
    pub fn cool(&mut self, [hot, cold]: [f64; 2], until: Until, budget: &mut Budget) {
        let (first_iteration, spent_before) = (budget.iterations, budget.spent());
        let walks = self.focus.customers.is_empty() && self.sampler.customers > TUNING.focus.many_customers;
        self.record.cost = f64::INFINITY;
        self.record.offer(&mut self.routing.state);
        loop {
            budget.report(self.record.cost);
            let spent = budget.spent();
            let progress = match until {
                Until::Iterations(count) => (budget.iterations - first_iteration) as f64 / count as f64,
                Until::Spent(share) if spent >= share => 1.0,
                Until::Spent(share) => (spent - spent_before) / (share - spent_before),
            };
            if spent >= 1.0 || progress >= 1.0 {
                self.focus.customers.clear();
                return;
            }
            self.focus.prepare(walks, &self.routing.state, &mut self.sampler);
            let temperature = self.acceptance.scale * hot * libm::pow(cold / hot, progress);
            let batch = budget.take(TUNING.cooling.batch);
            self.routing.kernel.compiled(
                #[inline(always)]
                || {
                    for _ in 0..batch {
                        self.iterate(temperature);
                    }
                },
            );
            let is_urgent = self.record.first_feasible.is_none()
                || (self.record.cost.is_infinite() && progress > TUNING.cooling.last_call);
            self.routing.rates = self.penalties.adapted(self.routing.rates, &self.routing.state, is_urgent);
        }
    }

    /// A few exchanges of stretches, then a ruin and recreate.
    #[inline(always)]
    fn iterate(&mut self, temperature: f64) {
        let kick = self
            .try_exchanges(temperature)
            .filter(|_| self.sampler.random.chance(TUNING.exchanges.kick_chance));
        let (routing, sampler) = (&mut self.routing, &mut self.sampler);
        let seed = match kick {
            Some((seed, _)) => seed,
            None => self.focus.draw_seed(&routing.state, sampler),
        };
        let allowance = self.acceptance.allowance(&routing.state, seed, temperature, sampler.random);
        let (joint, mut delta) = match kick {
            Some((seed, exchange)) => {
                let [first, last] = exchange.ends(&routing.state);
                (
                    [seed, seed, first, last][sampler.random.below(4)],
                    self.exchanger.try_out(routing, exchange),
                )
            }
            None => (seed, 0.0),
        };
        delta += self.ruin.remove_strings(routing, sampler, joint);
        if !recreate::reinsert(routing, sampler, &mut self.ruin.removed, allowance - delta) {
            routing.state.undo();
        } else if routing.state.commit(&routing.model, routing.rates, allowance) {
            self.record.offer(&mut routing.state);
        }
    }

    /// Applies those that pass the annealing test. Returns a near miss with its seed, if one is still valid.
    #[inline(always)]
    fn try_exchanges(&mut self, temperature: f64) -> Option<(u32, Exchange)> {
        let (routing, sampler, acceptance) = (&mut self.routing, &mut self.sampler, &self.acceptance);
        let (tuning, scale) = (&TUNING.exchanges, acceptance.scale);
        let tries = (routing.route_length() / tuning.stops_per_try).clamp(tuning.tries[0], tuning.tries[1]);
        let mut near_miss = None;
        for _ in 0..(tries + sampler.random.unit()) as usize {
            let seed = self.focus.draw_seed(&routing.state, sampler);
            let Some(exchange) = proposal::draw(&routing.state, sampler, seed) else { continue };
            let delta = exchange.delta(routing);
            if delta.abs() <= NO_CHANGE * scale
                || delta >= tuning.kick_slack * scale + LARGEST_DRAW * temperature
            {
                continue;
            }
            if delta < acceptance.allowance(&routing.state, seed, temperature, sampler.random) {
                self.exchanger.apply(routing, exchange);
                self.record.offer(&mut routing.state);
                near_miss = None;
            } else if exchange.size() > tuning.smallest_kick
                && delta < acceptance.heat(&routing.state, seed) * tuning.kick_slack * scale
            {
                near_miss = Some((seed, exchange));
            }
        }
        near_miss
    }
}

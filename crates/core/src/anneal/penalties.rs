//! The prices of overload and overtime, which adapt so that about half of all iterations are feasible.

use super::model::Excess;
use super::state::State;
use crate::Problem;

const STEP: f64 = 1.05;
const URGENT_STEP: f64 = 1.2;

pub(super) struct Penalties {
    pub prices: Excess,
    /// The prices at the start, which set their range.
    natural: Excess,
}

impl Penalties {
    pub fn new(problem: &Problem, short_leg: f64, weight_behind: f64) -> Self {
        let mean_demand = problem.loads.total().max(1) as f64 / problem.customers() as f64;
        let natural =
            Excess { load: 4.0 * short_leg * weight_behind / mean_demand, time: 2.0 * weight_behind };
        Self { prices: natural, natural }
    }

    /// Called between batches of iterations, with the current solution as a sample of them. `urgent` says that
    /// a feasible solution is still wanting.
    pub fn adapt(&mut self, state: &State, urgent: bool) {
        let adapted = |part: fn(Excess) -> f64| {
            let broken = state.violators.iter().any(|&route| part(state.tours[route as usize].excess) > 0.0);
            let factor = match (broken, urgent) {
                (true, true) => URGENT_STEP,
                (true, false) => STEP,
                (false, _) => 1.0 / STEP,
            };
            let price = part(self.prices) * factor;
            // A price at its ceiling freezes the search and has not helped, so it starts over.
            if price > 1e12 * part(self.natural) {
                part(self.natural)
            } else {
                price.max(0.01 * part(self.natural))
            }
        };
        self.prices = Excess { load: adapted(|excess| excess.load), time: adapted(|excess| excess.time) };
    }
}

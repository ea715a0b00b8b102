//! The penalty rates of overload and overtime, which adapt so that about half of all iterations are feasible.

use super::acceptance::Acceptance;
use super::model::Excess;
use super::state::State;
use super::tuning::TUNING;
use crate::Problem;

pub(super) struct Penalties {
    /// They also set the range of the later ones.
    pub first_rates: Excess,
}

impl Penalties {
    pub fn new(problem: &Problem, &Acceptance { short_leg, weight_behind, .. }: &Acceptance) -> Self {
        let mean_demand = problem.loads.total().max(1) as f64 / problem.customers() as f64;
        let load = TUNING.penalties.overload * short_leg * weight_behind / mean_demand;
        // An overload must also cost more than the driving of one more vehicle, or a construction would use none.
        let round_trips = (1..=problem.customers())
            .filter(|_| problem.driving_weight() > 0.0)
            .map(|customer| problem.travel.time(0, customer) + problem.travel.time(customer, 0));
        let load = load
            + problem.driving_weight() * round_trips.filter(|time| time.is_finite()).fold(0.0, f64::max)
                / mean_demand;
        Self { first_rates: Excess { load, time: TUNING.penalties.overtime * weight_behind } }
    }

    /// The rates for the next batch, with the current solution as a sample of the last. `is_urgent` says that a
    /// feasible solution is still wanting.
    pub fn adapted(&self, rates: Excess, state: &State, is_urgent: bool) -> Excess {
        let adapted = |part: fn(Excess) -> f64| {
            let is_broken =
                state.violators.iter().any(|&route| part(state.tours[route as usize].excess) > 0.0);
            let factor = match (is_broken, is_urgent) {
                (true, true) => TUNING.penalties.urgent_step,
                (true, false) => TUNING.penalties.step,
                (false, _) => 1.0 / TUNING.penalties.step,
            };
            let (rate, first, [floor, ceiling]) =
                (part(rates) * factor, part(self.first_rates), TUNING.penalties.range);
            if rate > ceiling * first { first } else { rate.max(floor * first) }
        };
        Excess { load: adapted(|excess| excess.load), time: adapted(|excess| excess.time) }
    }
}

//! Ruin by string removals (Christiaens and Vanden Berghe, 2020): runs of stops leave the routes near a seed.

use super::kernel::Kernel;
use super::routing::{Routing, Sampler};
use super::state::State;
use super::tuning::TUNING;
use crate::Random;

/// No ruin removes more customers.
pub(super) const MOST_REMOVED: usize =
    4 * TUNING.ruin.mean_removed as usize + TUNING.ruin.longest_string as usize;

#[derive(Default)]
pub(super) struct Ruin {
    /// The customers that the trial has taken out.
    pub removed: Vec<u32>,
    routes: Vec<usize>,
}

impl Ruin {
    /// Fills `removed`, and returns the delta.
    #[inline(always)]
    pub fn remove_strings<K: Kernel>(
        &mut self,
        routing: &mut Routing<K>,
        sampler: &mut Sampler,
        seed: u32,
    ) -> f64 {
        let longest = TUNING.ruin.longest_string.min(routing.route_length());
        // Their equation for the number of strings that gives the mean.
        let most_strings = (4.0 * TUNING.ruin.mean_removed / (1.0 + longest) - 1.0).max(1.0);
        let mut strings = (sampler.random.unit() * most_strings + 1.0) as usize;
        self.removed.clear();
        self.routes.clear();
        let mut delta = 0.0;
        for rank in 0..=sampler.neighbours.of(seed).len() {
            let customer = if rank == 0 { seed } else { sampler.neighbours.of(seed)[rank - 1] };
            let (mut route, mut slot) = routing.state.locate(customer);
            if routing.state.is_touched(route) {
                // One string from each route, unless there are too few routes for that.
                if routing.state.tours.len() > 2 && self.routes.contains(&route) {
                    continue;
                }
                let Some(found) = find_in_trial(&routing.state, customer) else { continue };
                (route, slot) = found;
            }
            self.routes.push(route);
            delta += self.remove_string(routing, sampler.random, (route, slot), longest);
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
        delta
    }

    /// Removes a string around `slot`. Some stops in its middle may stay.
    #[inline(always)]
    fn remove_string<K: Kernel>(
        &mut self,
        routing: &mut Routing<K>,
        random: &mut Random,
        (route, slot): (usize, usize),
        longest: f64,
    ) -> f64 {
        let (kernel, model, lanes) = (routing.kernel, &routing.model, routing.state.edit(route));
        let length = (1 + (random.unit() * longest.min(lanes.len as f64)) as usize).min(lanes.len);
        let ([splits, widens], mut kept) = (TUNING.ruin.split_chances, 0);
        if length > 1 && length < lanes.len && random.chance(splits) {
            kept = 1;
            while length + kept < lanes.len && random.chance(widens) {
                kept += 1;
            }
        }
        let span = length + kept;
        let (lowest, highest) = ((slot + 1).saturating_sub(span).max(1), slot.min(lanes.len + 1 - span));
        let first = lowest + random.below(highest - lowest + 1);
        let (mut delta, mut head) = (0.0, length);
        if kept > 0 {
            head = 1 + random.below(length - 1);
            delta += kernel.remove(model, lanes, first + head + kept..first + span, &mut self.removed);
        }
        delta + kernel.remove(model, lanes, first..first + head, &mut self.removed)
    }
}

#[inline(always)]
fn find_in_trial(state: &State, customer: u32) -> Option<(usize, usize)> {
    state.touched.iter().map(|&route| route as usize).find_map(|route| {
        Some((route, 1 + state.lanes[route].customers().position(|other| other == customer)?))
    })
}

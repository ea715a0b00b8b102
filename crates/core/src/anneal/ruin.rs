//! Ruin by string removals (Christiaens and Vanden Berghe, 2020): runs of stops leave the routes near a seed.

use super::kernel::Kernel;
use super::routing::{Routing, Sampler};
use super::state::State;
use super::tuning::TUNING;
use crate::Random;

/// No ruin removes more customers.
pub(super) const MOST_REMOVED: usize = 4 * TUNING.ruin.mean_removed as usize
    + TUNING.ruin.longest_string as usize
    + TUNING.optional.most_revived;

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
        let longest = if routing.model.has_windows() {
            TUNING.timed.longest_string
        } else {
            TUNING.ruin.longest_string
        };
        let longest = longest.min(routing.model.route_length);
        // Their equation for the number of strings that gives the mean.
        let most_strings = (4.0 * TUNING.ruin.mean_removed / (1.0 + longest) - 1.0).max(1.0);
        let mut strings = (sampler.random.unit() * most_strings + 1.0) as usize;
        self.removed.clear();
        self.routes.clear();
        let mut delta = 0.0;
        for rank in 0..=sampler.neighbours.of(seed).len() {
            let customer = if rank == 0 { seed } else { sampler.neighbours.of(seed)[rank - 1] };
            let Some((mut route, mut slot)) = routing.state.locate(customer) else { continue };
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
        if !routing.state.skipped.is_empty() {
            delta -= self.revive(routing, sampler, seed);
        }
        delta
    }

    /// Gives skipped customers near `seed` another chance, and returns their forfeits.
    #[inline(never)]
    fn revive<K>(
        &mut self,
        Routing { state, model, .. }: &mut Routing<K>,
        sampler: &mut Sampler,
        seed: u32,
    ) -> f64 {
        let reach = sampler.random.below(TUNING.optional.nearest);
        let near = [seed].into_iter().chain(sampler.neighbours.of(seed).iter().copied().take(reach));
        let first = self.removed.len();
        self.removed
            .extend(near.filter(|&near| state.locate(near).is_none()).take(TUNING.optional.most_revived));
        state.revived.extend(&self.removed[first..]);
        state.revived.iter().map(|&customer| model.forfeit(customer)).sum()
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
        let lanes = &routing.state.lanes[route];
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
            delta += routing.remove(route, first + head + kept..first + span, &mut self.removed);
        }
        delta + routing.remove(route, first..first + head, &mut self.removed)
    }
}

#[inline(always)]
fn find_in_trial(state: &State, customer: u32) -> Option<(usize, usize)> {
    state.touched.iter().map(|&route| route as usize).find_map(|route| {
        Some((route, 1 + state.lanes[route].customers().position(|other| other == customer)?))
    })
}

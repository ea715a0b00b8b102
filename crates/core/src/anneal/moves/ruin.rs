//! Ruin by string removals (Christiaens and Vanden Berghe, 2020): runs of stops leave the routes near a seed.

use std::ops::Range;

use crate::Random;
use crate::anneal::evaluate::Evaluator;
use crate::anneal::evaluate::routing::Routing;
use crate::anneal::moves::prizes;
use crate::anneal::moves::sampler::Sampler;
use crate::anneal::solution::State;

/// A ruin looks for routes among this many nearest customers, which is enough to meet about five.
pub const NEIGHBOURS: usize = 40;
/// The chance that a string keeps a stop in its middle, and then each further one (SISR's split strings).
const SPLIT_CHANCE: f64 = 0.3;
const WIDEN_CHANCE: f64 = 0.6;

/// No ruin removes more customers.
pub const MOST_REMOVED: usize = 50;

#[derive(Default)]
pub struct Ruin {
    /// The customers that the trial has taken out.
    pub removed: Vec<u32>,
    /// The route and the trip of each string.
    trips: Vec<(usize, usize)>,
}

impl Ruin {
    /// Fills `removed`, and returns the delta.
    #[inline(always)]
    pub fn remove_strings(
        &mut self,
        evaluator: impl Evaluator,
        routing: &mut Routing,
        sampler: &mut Sampler,
        seed: u32,
    ) -> f64 {
        let longest = routing.model.tuning.longest_string.min(routing.model.route_length);
        // Their equation for the number of strings that gives the mean.
        let most_strings = (4.0 * routing.model.tuning.mean_removed / (1.0 + longest) - 1.0).max(1.0);
        let mut strings = (sampler.random.unit() * most_strings + 1.0) as usize;
        self.removed.clear();
        self.trips.clear();
        let mut delta = 0.0;
        for rank in 0..=sampler.neighbours.of(seed).len() {
            let customer = if rank == 0 { seed } else { sampler.neighbours.of(seed)[rank - 1] };
            let Some((mut route, mut slot)) = routing.state.locate(customer) else { continue };
            let has_reloads = evaluator.has_reloads(&routing.model);
            let trip = if has_reloads { routing.state.tours[route].trip_at(slot) } else { 0 };
            if routing.state.is_touched(route) {
                // One string from each trip, unless there are too few for that.
                let trips = routing.state.tours.len() + routing.state.tours[route].reloads.len();
                if trips > 2 && self.trips.contains(&(route, trip)) {
                    continue;
                }
                let Some(found) = find_in_trial(&routing.state, customer) else { continue };
                (route, slot) = found;
            }
            self.trips.push((route, trip));
            let lanes = &routing.state.lanes[route];
            let slots =
                if has_reloads { lanes.slots_of_trip(lanes.trip_after(slot)) } else { 1..lanes.len + 1 };
            delta +=
                self.remove_string(evaluator, routing, &mut sampler.random, (route, slot), slots, longest);
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
        if !routing.state.unvisited.is_empty() {
            delta -= prizes::revive(routing, sampler, seed, &mut self.removed);
        }
        delta
    }

    /// Removes a string around `slot`, from among the `slots` of its trip. Some stops in its middle may stay.
    #[inline(always)]
    fn remove_string(
        &mut self,
        evaluator: impl Evaluator,
        routing: &mut Routing,
        random: &mut Random,
        (route, slot): (usize, usize),
        slots: Range<usize>,
        longest: f64,
    ) -> f64 {
        let length = (1 + (random.unit() * longest.min(slots.len() as f64)) as usize).min(slots.len());
        let mut kept = 0;
        if length > 1 && length < slots.len() && random.chance(SPLIT_CHANCE) {
            kept = 1;
            while length + kept < slots.len() && random.chance(WIDEN_CHANCE) {
                kept += 1;
            }
        }
        let span = length + kept;
        let (lowest, highest) =
            ((slot + 1).saturating_sub(span).max(slots.start), slot.min(slots.end - span));
        let first = lowest + random.below(highest - lowest + 1);
        let (mut delta, mut head) = (0.0, length);
        if kept > 0 {
            head = 1 + random.below(length - 1);
            delta += routing.remove(evaluator, route, first + head + kept..first + span, &mut self.removed);
        }
        delta + routing.remove(evaluator, route, first..first + head, &mut self.removed)
    }
}

#[inline(always)]
fn find_in_trial(state: &State, customer: u32) -> Option<(usize, usize)> {
    state
        .touched
        .iter()
        .map(|&route| route as usize)
        .find_map(|route| Some((route, 1 + state.lanes[route].visits().position(|other| other == customer)?)))
}

//! Ruin by string removals (Christiaens and Vanden Berghe, 2020): runs of stops leave the routes near a seed.

use super::kernel::Kernel;
use super::search::Search;

/// The mean number of customers that an iteration removes.
const MEAN_REMOVED: f64 = 9.5;
const LONGEST_STRING: f64 = 8.0;
/// No ruin removes more customers.
pub(super) const MOST_REMOVED: usize = 4 * MEAN_REMOVED as usize + LONGEST_STRING as usize;

impl<K: Kernel> Search<'_, K> {
    /// Fills `removed`, and returns what the removals add to the cost.
    #[inline(always)]
    pub fn ruin(&mut self, seed: u32) -> f64 {
        let routes = self.state.tours.len();
        let longest = LONGEST_STRING.min(self.model.customers() as f64 / routes as f64);
        let mut strings =
            (self.random.unit() * (4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0).max(1.0) + 1.0) as usize;
        self.removed.clear();
        self.ruined.clear();
        let mut added = 0.0;
        for rank in 0..=self.neighbours.of(seed).len() {
            let customer = if rank == 0 { seed } else { self.neighbours.of(seed)[rank - 1] };
            let place = self.state.places[customer as usize];
            let (mut route, mut slot) = (place.route as usize, place.position as usize);
            if self.state.is_touched(route) {
                // One string from each route, unless there are too few routes for that.
                if routes > 2 && self.ruined.contains(&route) {
                    continue;
                }
                let Some(found) = self.find_in_trial(customer) else { continue };
                (route, slot) = found;
            }
            self.ruined.push(route);
            added += self.remove_string(route, slot, longest);
            strings -= 1;
            if strings == 0 {
                break;
            }
        }
        added
    }

    #[inline(always)]
    fn find_in_trial(&self, customer: u32) -> Option<(usize, usize)> {
        self.state.touched.iter().find_map(|&route| {
            Some((
                route as usize,
                1 + self.state.lanes[route as usize].customers().position(|other| other == customer)?,
            ))
        })
    }

    /// Removes a string around `slot`; half the time, some stops in its middle stay.
    #[inline(always)]
    fn remove_string(&mut self, route: usize, slot: usize, longest: f64) -> f64 {
        let lanes = self.state.edit(route);
        let length = (1 + (self.random.unit() * longest.min(lanes.len as f64)) as usize).min(lanes.len);
        let mut kept = 0;
        if length > 1 && length < lanes.len && self.random.chance(0.5) {
            kept = 1;
            while length + kept < lanes.len && self.random.chance(0.6) {
                kept += 1;
            }
        }
        let span = length + kept;
        let (lowest, highest) = ((slot + 1).saturating_sub(span).max(1), slot.min(lanes.len + 1 - span));
        let first = lowest + self.random.below(highest - lowest + 1);
        let (mut added, mut head) = (0.0, length);
        if kept > 0 {
            head = 1 + self.random.below(length - 1);
            added +=
                lanes.remove(self.kernel, &self.model, first + head + kept..first + span, &mut self.removed);
        }
        added + lanes.remove(self.kernel, &self.model, first..first + head, &mut self.removed)
    }
}

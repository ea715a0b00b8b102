//! The trips of a trial's route, where vehicles reload. A reload has a slot in the lanes, like a customer.

use std::ops::Range;

use crate::anneal::model::Model;
use crate::anneal::solution::lanes::{BEHIND, LEAVE, LEG, Lanes, Trip};
use crate::anneal::solution::tour::Tour;

impl Lanes {
    /// Completes [`lay_out`](Self::lay_out), which takes each reload for a stop at the first depot.
    pub fn lay_out_trips(&mut self, model: &Model, tour: &Tour) {
        let reload = model.reload_site(tour.kind);
        let mut delivered = 0;
        self.trips.clear();
        for &slot in &tour.reloads {
            let leave = self.get(LEAVE, slot) + reload.service;
            let leg = self.get(LEG, slot) - reload.service;
            self.put(slot, &reload, [leave, leg, self.get(BEHIND, slot)]);
            self.trips.push(Trip { end: slot, load: tour.stops[slot].load - delivered });
            delivered = tour.stops[slot].load;
        }
        self.trips.push(Trip { end: self.len + 1, load: self.load - delivered });
    }

    /// The index of the trip that has the leg from `slot` to the next slot.
    #[inline(always)]
    pub fn trip_after(&self, slot: usize) -> usize {
        self.trips.iter().filter(|trip| trip.end <= slot).count()
    }

    /// The slots of the customers of the trip with this `index`.
    #[inline(always)]
    pub fn slots_of_trip(&self, index: usize) -> Range<usize> {
        let depot = if index == 0 { 0 } else { self.trips[index - 1].end };
        depot + 1..self.trips[index].end
    }

    /// The trip with this `index` has gained so many `slots`, and so much `load`. Either may be negative.
    #[inline(always)]
    pub fn resize_trip(&mut self, index: usize, slots: isize, load: i64) {
        self.trips[index].load += load;
        for trip in &mut self.trips[index..] {
            trip.end = trip.end.wrapping_add_signed(slots);
        }
    }

    /// How far the route, or each of its trips, is over the vehicle's capacity.
    #[inline(always)]
    pub fn overload(&self, model: &Model) -> f64 {
        if self.trips.is_empty() {
            return model.overload(self.limits, self.load);
        }
        self.trips.iter().map(|trip| model.overload(self.limits, trip.load)).sum()
    }
}

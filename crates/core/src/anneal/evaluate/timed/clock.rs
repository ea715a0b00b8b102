//! Drives a route through its time windows.
//!
//! A vehicle that comes too late is set back to the end of the window, and that time counts as overtime (Nagata's
//! time warp). One late stop then does not make all later ones late.

use crate::Break;
use crate::anneal::model::Model;
use crate::anneal::model::timing::{Timing, Window, above};
use crate::anneal::model::vehicles::Vehicle;
use crate::anneal::solution::timetable::Driven;

#[derive(Clone, Copy)]
pub struct Clock {
    /// When the last service began.
    pub now: f64,
    departure: Option<f64>,
    busy: f64,
    /// A later one would make some stop late.
    latest_departure: f64,
    waits: f64,
    peak: f64,
    warp: f64,
}

impl Clock {
    #[inline(always)]
    pub fn new(vehicle: &Vehicle) -> Self {
        Self {
            now: vehicle.from,
            departure: None,
            busy: 0.0,
            latest_departure: f64::INFINITY,
            waits: 0.0,
            peak: 0.0,
            warp: 0.0,
        }
    }

    /// `leg` has the service at the stop before. Returns the time that the vehicle idles.
    #[inline(always)]
    pub fn visit(&mut self, leg: f64, window: &Window) -> f64 {
        let arrival = self.now + leg;
        let idle = above(window.ready, arrival);
        self.departure.get_or_insert(self.now + idle - self.busy);
        self.now = if arrival < window.ready { window.ready } else { arrival };
        self.now = if self.now > window.due { window.due } else { self.now };
        let wait = window.weight * (self.now - window.ready);
        self.busy += leg;
        let latest = window.due - self.busy;
        self.latest_departure = if latest < self.latest_departure { latest } else { self.latest_departure };
        self.waits += wait;
        self.warp += above(arrival, window.due);
        self.peak = if wait > self.peak { wait } else { self.peak };
        idle
    }

    /// Ends a `service`, and drives a leg with a break on it. The visit that follows has no leg of its own.
    pub fn rest(&mut self, service: f64, travel: f64, rest: Break) {
        self.latest_departure = self.latest_departure.min(rest.until - self.busy - service);
        self.now = (self.now + service + travel).max(rest.from) + rest.length;
        self.busy += service + travel + rest.length;
    }

    /// Of the route so far: the time warp, the peak where that counts, and the cost.
    pub fn standing(&self, timing: &Timing) -> [f64; 3] {
        let peak = if timing.peaks.is_some() { self.peak } else { 0.0 };
        [self.warp, peak, timing.wait_cost * self.waits + timing.driving_weight * self.busy]
    }

    /// Whether no way of going on makes the route last longer than it does with `other`, which is no earlier.
    pub fn is_as_short_as(&self, other: &Self, timing: &Timing) -> bool {
        self.departure >= other.departure
            && (!timing.leaves_late
                || (self.busy <= other.busy && self.latest_departure >= other.latest_departure))
    }

    /// After the last `leg`. An unused vehicle does not drive.
    #[inline(always)]
    pub fn finish(self, leg: f64, vehicle: &Vehicle, timing: &Timing) -> Driven {
        let Some(departure) = self.departure else { return Driven::default() };
        let latest =
            if timing.leaves_late { self.latest_departure.min(self.now - self.busy) } else { departure };
        let duration = self.now + leg - departure.max(latest);
        Driven {
            cost: timing.wait_cost * self.waits + timing.driving_weight * (self.busy + leg),
            peak: self.peak,
            duration,
            overtime: self.warp
                + above(self.now + leg, vehicle.until)
                + above(duration, vehicle.limits.longest),
            overload: 0.0,
        }
    }
}

impl Driven {
    /// With what it costs that this vehicle makes these `visits`.
    #[inline(always)]
    pub fn with_fees(
        mut self,
        model: &Model,
        timing: &Timing,
        kind: u32,
        visits: impl Iterator<Item = u32>,
    ) -> Self {
        if timing.has_fees {
            let customers = visits.filter(|&visit| model.problem.is_customer(visit as usize));
            for fee in customers.map(|customer| model.fee(kind, customer)) {
                if fee.is_finite() { self.cost += fee } else { self.overload += model.barred_overload }
            }
        }
        self
    }

    #[inline(always)]
    pub fn full_cost(&self, timing: &Timing) -> f64 {
        self.cost + timing.peaks.map_or(0.0, |peaks| peaks.cost(self.peak))
    }
}

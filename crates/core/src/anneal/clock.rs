//! Drives a route through its time windows.
//!
//! A vehicle that comes too late is set back to the end of the window, and that time counts as overtime (Nagata's
//! time warp). One late stop then does not make all later ones late.

use super::rules::{Terms, Timing, Vehicle, above};

/// What the clock makes of a route.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Timed {
    /// Of the waits and the driving, without that of the peak.
    pub cost: f64,
    /// The largest weight × wait.
    pub peak: f64,
    pub duration: f64,
    pub overtime: f64,
}

impl Timed {
    #[inline(always)]
    pub fn full_cost(&self, timing: &Timing) -> f64 {
        self.cost + timing.peaks.map_or(0.0, |peaks| peaks.cost(self.peak))
    }
}

pub(super) struct Clock {
    /// When the last service began.
    pub now: f64,
    departure: Option<f64>,
    busy: f64,
    waits: f64,
    peak: f64,
    warp: f64,
}

impl Clock {
    #[inline(always)]
    pub fn new(vehicle: &Vehicle) -> Self {
        Self { now: vehicle.from, departure: None, busy: 0.0, waits: 0.0, peak: 0.0, warp: 0.0 }
    }

    /// `leg` has the service at the stop before. Returns the time that the vehicle idles.
    #[inline(always)]
    pub fn visit(&mut self, leg: f64, terms: &Terms) -> f64 {
        let arrival = self.now + leg;
        let idle = above(terms.ready, arrival);
        self.departure.get_or_insert(self.now + idle);
        self.now = if arrival < terms.ready { terms.ready } else { arrival };
        self.now = if self.now > terms.due { terms.due } else { self.now };
        let wait = terms.weight * (self.now - terms.ready);
        self.busy += leg;
        self.waits += wait;
        self.warp += above(arrival, terms.due);
        self.peak = if wait > self.peak { wait } else { self.peak };
        idle
    }

    /// After the last `leg`. An unused vehicle does not drive.
    #[inline(always)]
    pub fn finish(self, leg: f64, vehicle: &Vehicle, timing: &Timing) -> Timed {
        let Some(departure) = self.departure else { return Timed::default() };
        let duration = self.now + leg - departure;
        Timed {
            cost: timing.wait_cost * self.waits + timing.driving_weight * (self.busy + leg),
            peak: self.peak,
            duration,
            overtime: self.warp
                + above(self.now + leg, vehicle.until)
                + above(duration, vehicle.limits.longest),
        }
    }
}

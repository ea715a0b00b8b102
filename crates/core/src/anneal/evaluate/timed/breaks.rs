//! Chooses the leg for a break, on a route with time windows. The route is driven once, with a clock for each leg that
//! may still be the best.

use crate::Break;
use crate::anneal::evaluate::timed::clock::Clock;
use crate::anneal::model::timing::{Timing, Window};
use crate::anneal::model::vehicles::Vehicle;
use crate::anneal::solution::timetable::Driven;

/// A leg is worth a clock only if the vehicle idles at its end, or if it is the last that may have the break. Seldom are
/// more than a few of those undecided at once.
const MOST_CLOCKS: usize = 8;
/// Two legs often give the same overtime, or the same peak. Within these shares, rounding must not decide between them.
const SAME_OVERTIME: f64 = 1e-4;
const SAME_PEAK: f64 = 1e-12;

/// A vehicle that has had its break, on the leg with this number.
#[derive(Clone, Copy)]
struct Rested {
    clock: Clock,
    leg: usize,
    /// The part of the break that the clock has taken for driving.
    paused: f64,
}

pub struct BreakChoice<'a> {
    timing: &'a Timing,
    vehicle: &'a Vehicle,
    rest: Break,
    /// The vehicle that has had no break, for as long as it may still take one.
    owing: Option<Clock>,
    rested: [Rested; MOST_CLOCKS],
    count: usize,
    /// The legs so far, and the service time at the end of the last.
    legs: usize,
    service: f64,
}

impl<'a> BreakChoice<'a> {
    #[inline(always)]
    pub fn new(timing: &'a Timing, vehicle: &'a Vehicle, rest: Break) -> Self {
        let clock = Clock::new(vehicle);
        let rested = [Rested { clock, leg: 0, paused: 0.0 }; MOST_CLOCKS];
        Self { timing, vehicle, rest, owing: Some(clock), rested, count: 0, legs: 0, service: 0.0 }
    }

    /// `leg` has the service at the stop before.
    #[inline(always)]
    pub fn visit(&mut self, leg: f64, window: &Window) {
        let has_longest = self.vehicle.limits.longest.is_finite();
        if self.legs == 0 && has_longest {
            self.rest_before_leaving(leg, window);
        }
        for rested in &mut self.rested[..self.count] {
            rested.clock.visit(leg, window);
        }
        if let Some(owing) = &mut self.owing {
            let before = *owing;
            let idle = owing.visit(leg, window);
            let leave = owing.now + window.service;
            let is_last_chance = leave > self.rest.until;
            // An early break may put off the departure, and so shorten the route.
            let may_shorten = has_longest && (self.timing.leaves_late || self.legs == 0);
            // On any other leg, the break does no better than on the next one.
            if is_last_chance || (idle > 0.0 && leave > self.rest.from) || may_shorten {
                self.rest_on_the_way(before, leg, window);
            }
            if is_last_chance {
                self.owing = None;
            }
        }
        self.legs += 1;
        self.service = window.service;
    }

    /// A break before the vehicle leaves is no part of the route's duration. It must delay nobody more than one on the way.
    #[inline(never)]
    fn rest_before_leaving(&mut self, first_leg: f64, first: &Window) {
        let Break { length, from, .. } = self.rest;
        if self.timing.leaves_late || from <= self.vehicle.from || from + length + first_leg <= first.ready {
            let clock = Clock::new(&Vehicle { from: self.vehicle.from.max(from) + length, ..*self.vehicle });
            self.offer(Rested { clock, leg: 0, paused: 0.0 });
        }
    }

    #[inline(never)]
    fn rest_on_the_way(&mut self, mut clock: Clock, leg: f64, window: &Window) {
        clock.rest(self.service, leg - self.service, self.rest);
        clock.visit(0.0, window);
        self.offer(Rested { clock, leg: self.legs, paused: self.rest.length });
    }

    /// Keeps `new` unless another clock is as good in every way, and drops those that it is as good as.
    fn offer(&mut self, new: Rested) {
        if self.rested[..self.count].iter().any(|old| self.dominates(old, &new)) {
            return;
        }
        let mut kept = 0;
        for index in 0..self.count {
            if kept + 1 < MOST_CLOCKS && !self.dominates(&new, &self.rested[index]) {
                self.rested[kept] = self.rested[index];
                kept += 1;
            }
        }
        self.rested[kept] = new;
        self.count = kept + 1;
    }

    fn dominates(&self, a: &Rested, b: &Rested) -> bool {
        let standing = |rested: &Rested| {
            let [warp, peak, cost] = rested.clock.standing(self.timing);
            [rested.clock.now, warp, peak, cost - self.timing.driving_weight * rested.paused]
        };
        standing(a).into_iter().zip(standing(b)).all(|(a, b)| a <= b)
            && (self.vehicle.limits.longest.is_infinite() || a.clock.is_as_short_as(&b.clock, self.timing))
    }

    /// After the `last_leg`: the route with the least overtime and then the least cost, and the number of the leg that has
    /// its break. That is the last leg if it needs none.
    #[inline(always)]
    pub fn finish(&self, last_leg: f64) -> (Driven, usize) {
        let finished = |rested: Rested, last_leg: f64| {
            let mut driven = rested.clock.finish(last_leg, self.vehicle, self.timing);
            driven.cost -= self.timing.driving_weight * rested.paused;
            (driven, rested.leg)
        };
        let mut best = self.owing.map(|mut clock| {
            if self.legs == 0 || clock.now + last_leg <= self.rest.until {
                return finished(Rested { clock, leg: self.legs, paused: 0.0 }, last_leg);
            }
            clock.rest(self.service, last_leg - self.service, self.rest);
            finished(Rested { clock, leg: self.legs, paused: self.rest.length }, 0.0)
        });
        for &rested in &self.rested[..self.count] {
            let other = finished(rested, last_leg);
            if best.is_none_or(|best| self.is_better(&other.0, &best.0)) {
                best = Some(other);
            }
        }
        best.expect("the vehicle has rested on the last leg that it may, or still owes its break")
    }

    fn is_better(&self, a: &Driven, b: &Driven) -> bool {
        let differ = |a: f64, b: f64, share: f64| (a - b).abs() > share * a.max(b);
        if differ(a.overtime, b.overtime, SAME_OVERTIME) {
            a.overtime < b.overtime
        } else if self.timing.peaks.is_some() && differ(a.peak, b.peak, SAME_PEAK) {
            a.peak < b.peak
        } else {
            a.cost < b.cost
        }
    }
}

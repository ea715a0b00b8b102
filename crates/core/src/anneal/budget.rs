//! A start's line to its observer: how much of its iterations or time is spent, and its best cost.

use crate::Observer;

pub(super) struct Budget<'a> {
    observer: &'a mut dyn Observer,
    pub least_cost: f64,
    pub iterations: u64,
    /// With a limit on iterations no clock is read, so that the search repeats.
    limit: Option<u64>,
}

impl<'a> Budget<'a> {
    /// With neither `limit` nor a time limit, `default` iterations are allowed.
    pub fn new(limit: Option<u64>, default: u64, observer: &'a mut dyn Observer) -> Self {
        let limit = limit.or_else(|| observer.time_used().is_none().then_some(default));
        Self { observer, least_cost: f64::INFINITY, iterations: 0, limit }
    }

    /// Tells the observer, if `cost` is the least so far.
    pub fn report(&mut self, cost: f64) {
        if cost < self.least_cost {
            self.least_cost = cost;
            self.observer.improved(cost);
        }
    }

    /// From 0 to 1, at which the start ends.
    pub fn spent(&mut self) -> f64 {
        match self.limit {
            _ if self.observer.should_stop() => 1.0,
            Some(limit) if self.iterations >= limit => 1.0,
            Some(limit) => self.iterations as f64 / limit as f64,
            None => self.observer.time_used().unwrap_or(1.0).min(1.0),
        }
    }

    /// Whether even the construction must be cut short.
    pub fn is_out_of_time(&mut self) -> bool {
        self.observer.should_stop() || (self.limit.is_none() && self.spent() >= 1.0)
    }

    /// `wanted`, or as many iterations as are left.
    pub fn take(&mut self, wanted: u64) -> u64 {
        let taken = self.limit.map_or(wanted, |limit| wanted.min(limit - self.iterations));
        self.iterations += taken;
        taken
    }
}

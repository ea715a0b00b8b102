//! A search's line to its observer: how much of its iterations or time is spent, and its best cost.

use crate::{Observer, Problem};

/// About a second's worth for 200 customers.
pub fn default_iterations(problem: &Problem) -> u64 {
    let customers = problem.customers() as u64;
    (40 * customers * customers.min(50)).clamp(10_000, 10_000_000)
}

/// A start's observer, which also says to stop once the whole of its time is up.
pub struct Deadline<'o, O: ?Sized> {
    pub observer: &'o mut O,
    /// With a limit on iterations no clock is read.
    pub is_timed: bool,
}

impl<O: Observer + ?Sized> Observer for Deadline<'_, O> {
    fn should_stop(&mut self) -> bool {
        self.observer.should_stop() || (self.is_timed && self.time_used().is_some_and(|used| used >= 1.0))
    }

    fn time_used(&mut self) -> Option<f64> {
        self.observer.time_used()
    }

    fn improved(&mut self, cost: f64) {
        self.observer.improved(cost);
    }
}

/// What a search, or a part of one, may spend.
#[derive(Clone, Copy)]
pub struct Allotment {
    /// With a limit on iterations no clock is read, so that the search repeats.
    limit: Option<u64>,
    /// Without one: the share of the observer's time at which it begins, and how long it lasts.
    begin: f64,
    length: f64,
    pub least_cost: f64,
    /// Taken off each cost that the observer is told. It is told none of another problem.
    idle_cost: Option<f64>,
}

pub struct Budget<'a> {
    observer: &'a mut dyn Observer,
    pub allotment: Allotment,
    pub iterations: u64,
}

impl Allotment {
    /// The same for a search on another problem.
    pub fn unreported(self) -> Self {
        Self { least_cost: f64::INFINITY, idle_cost: None, ..self }
    }

    /// So many iterations in place of its time.
    pub fn or_iterations(self, iterations: u64) -> Self {
        Self { limit: self.limit.or(Some(iterations)), ..self }
    }

    pub fn budget(self, observer: &mut dyn Observer) -> Budget<'_> {
        Budget { observer, allotment: self, iterations: 0 }
    }
}

impl<'a> Budget<'a> {
    /// With neither `limit` nor a time limit, `default` iterations are allowed.
    pub fn new(limit: Option<u64>, default: u64, idle_cost: f64, observer: &'a mut dyn Observer) -> Self {
        let limit = limit.or_else(|| observer.time_used().is_none().then_some(default));
        Allotment { limit, begin: 0.0, length: 1.0, least_cost: f64::INFINITY, idle_cost: Some(idle_cost) }
            .budget(observer)
    }

    /// Tells the observer, if `cost` is the least so far.
    pub fn report(&mut self, cost: f64) {
        if cost < self.allotment.least_cost {
            self.allotment.least_cost = cost;
            self.allotment.idle_cost.inspect(|idle| self.observer.improved((cost - idle).max(0.0)));
        }
    }

    /// From 0 to 1, at which it ends.
    pub fn spent(&mut self) -> f64 {
        let Allotment { limit, begin, length, .. } = self.allotment;
        match limit {
            _ if self.observer.should_stop() => 1.0,
            Some(limit) if self.iterations >= limit => 1.0,
            Some(limit) => self.iterations as f64 / limit as f64,
            None => self.observer.time_used().map_or(1.0, |used| {
                if used < begin + length { ((used - begin) / length).max(0.0) } else { 1.0 }
            }),
        }
    }

    /// Whether even a construction must be cut short. It may outlast its own share, since half of one is of no use.
    pub fn is_out_of_time(&mut self) -> bool {
        self.observer.should_stop()
    }

    /// From now until the share `end` is spent. [`take`](Self::take) its iterations afterwards.
    pub fn until(&mut self, end: f64) -> Allotment {
        let (spent, Allotment { limit, begin, length, .. }) = (self.spent(), self.allotment);
        let iterations =
            |limit: u64| ((end * limit as f64).round() as u64).max(self.iterations + 1).min(limit);
        Allotment {
            limit: limit.map(|limit| iterations(limit) - self.iterations),
            begin: begin + spent * length,
            length: (end - spent).max(0.0) * length,
            ..self.allotment
        }
    }

    /// For `allotment`, with the same observer.
    pub fn nested(&mut self, allotment: Allotment) -> Budget<'_> {
        allotment.budget(self.observer)
    }

    /// `wanted`, or as many iterations as are left.
    pub fn take(&mut self, wanted: u64) -> u64 {
        let taken = self.allotment.limit.map_or(wanted, |limit| wanted.min(limit - self.iterations));
        self.iterations += taken;
        taken
    }
}

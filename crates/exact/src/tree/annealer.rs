//! Lets `anneal` look for a better solution as a proof goes on, in ever longer runs.

use cmtrp_core::{Observer, Random, Solution, anneal};

use crate::meter::{Meter, Monitor};
use crate::route::Support;
use crate::tree::incumbent::{Incumbent, TOLERANCE};

/// It takes this share of the proof's work, and half as much after each run that only finds the incumbent again.
const SHARE: f64 = 0.4;
const WORK_OF_AN_ITERATION: f64 = 3000.0;
/// The first run has so many iterations for each customer, and each further one is longer by the factor.
const FIRST_RUN: f64 = 100.0;
const GROWTH: f64 = 1.6;

pub(crate) struct Annealer {
    random: Random,
    /// The runs since the last gain that found the incumbent again.
    repeats: i32,
    iterations: f64,
}

struct Stop<'a>(&'a dyn Monitor);

impl Observer for Stop<'_> {
    fn should_stop(&mut self) -> bool {
        self.0.should_stop()
    }
}

impl Annealer {
    pub fn new() -> Self {
        Self { random: Random::new(0), repeats: 0, iterations: 0.0 }
    }

    /// Runs if that is due after `work` in all. It begins with a rounding of `support`.
    pub fn improve(&mut self, incumbent: &mut Incumbent, support: &Support, work: u64, meter: &Meter) {
        let problem = incumbent.problem;
        let iterations = (FIRST_RUN * problem.customers() as f64).max((GROWTH - 1.0) * self.iterations);
        let allowed = SHARE * (work >> self.repeats.min(30)) as f64 / WORK_OF_AN_ITERATION;
        if incumbent.best.is_some() && self.iterations + iterations > allowed {
            return;
        }
        let iterations = iterations.min(allowed.max(FIRST_RUN * problem.customers() as f64));
        let (mut params, workers) = (anneal::Params::default(), meter.threads.count());
        params.iterations = Some(iterations as u64 / workers as u64 + 1);
        params.start_from = Some(Solution::new(incumbent.rounded(support)));
        let outcome = anneal::solve_together(
            problem,
            &params,
            workers,
            meter.threads,
            &mut self.random,
            &mut Stop(meter.monitor),
        );
        let before = incumbent.cost();
        let found = outcome.solution.and_then(|solution| incumbent.offer(solution.routes()));
        match found.zip(before) {
            Some((found, before)) if found < before * (1.0 - TOLERANCE) => self.repeats = 0,
            Some((found, before)) if found <= before * (1.0 + TOLERANCE) => self.repeats += 1,
            _ => {}
        }
        self.iterations += iterations;
    }
}

//! A proof under a deadline, and the search that comes before it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use cmtrp_core::{Problem, anneal};
use cmtrp_exact::{Ending, Monitor, Params, Proof};
use indicatif::ProgressBar;

use crate::algorithm::Algorithm;
use crate::multistart::was_interrupted;

/// The first search takes at most this share of the time.
pub const SEARCH_SHARE: f64 = 0.3;
/// So many iterations fit into that share of one second, on most machines.
const ITERATIONS_OF_A_SECOND: f64 = 40_000.0;

/// The search whose solution a proof begins with.
pub fn first_search(problem: &Problem, time_limit: Duration, iterations: Option<u64>) -> Algorithm {
    let suited = (30 * problem.customers().pow(2)) as u64;
    let affordable = (ITERATIONS_OF_A_SECOND * time_limit.as_secs_f64()) as u64;
    let mut params = anneal::Params::default();
    params.iterations = iterations.or(Some(suited.min(affordable)));
    Algorithm::Anneal(params)
}

/// Ends at the deadline or on Ctrl-C, and shows its progress in `spinner`.
pub fn prove(
    problem: &Problem,
    params: &Params,
    deadline: Option<Instant>,
    spinner: ProgressBar,
) -> Result<Proof> {
    Ok(cmtrp_exact::prove(problem, params, Arc::new(Watch { deadline, spinner }))?)
}

struct Watch {
    deadline: Option<Instant>,
    spinner: ProgressBar,
}

impl Monitor for Watch {
    fn should_stop(&self) -> bool {
        was_interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn progressed(&self, cost: Option<f64>, bound: f64) {
        if !self.spinner.is_hidden() {
            let plan = cost
                .map_or("no plan yet".into(), |cost| format!("best {cost:.2}, gap {:.3}%", gap(cost, bound)));
            self.spinner.set_message(format!("lower bound {bound:.2}, {plan}; Ctrl-C keeps both"));
        }
    }
}

/// The most that a better solution could save, in percent of `cost`.
pub fn gap(cost: f64, lower_bound: f64) -> f64 {
    if lower_bound >= cost { 0.0 } else { 100.0 * (1.0 - lower_bound / cost) }
}

/// A word for programs, and an explanation for people.
pub fn status(ending: Ending) -> (&'static str, &'static str) {
    match ending {
        Ending::Optimal => ("optimal", "optimal"),
        Ending::Infeasible => ("infeasible", "no feasible solution exists"),
        Ending::Stopped if was_interrupted() => ("interrupted", "not proven: interrupted"),
        Ending::Stopped => ("time_limit", "not proven: the time limit came first"),
        Ending::OutOfMemory => ("memory_limit", "not proven: the memory limit came first"),
        _ => ("stalled", "not proven: the numbers are not accurate enough to close the gap"),
    }
}

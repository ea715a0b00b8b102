//! Ruin and recreate under simulated annealing, with a population where the budget allows one.
//!
//! `docs/anneal.md` describes the method.

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[cfg(test)]
mod day_tests;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod wider_tests;

// Each module imports only from those listed after it.
mod location;
mod stages;

mod search;

mod parallel;

mod genetic;

mod annealing;

mod construct;
mod long_routes;

mod moves;

mod evaluate;

mod solution;

mod model;

mod budget;
mod parts;

use crate::{Observer, Outcome, Problem, Random, Solution, Stats, Threads};
use budget::{Budget, default_iterations};
use parallel::team::{SharedObserver, Staff};
pub use parts::Part;
use stages::Share;

/// There is nothing to tune.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Params {
    /// The start ends after this many iterations. With `None` it ends with the observer's time or, if that has
    /// no limit, after a number that suits the problem's size.
    pub iterations: Option<u64>,
    /// A plan to improve, in place of a construction. It may be infeasible or incomplete; if it is feasible, the
    /// result costs no more.
    pub start_from: Option<Solution>,
    /// Parts to switch off, to see what they are worth.
    pub without: Vec<Part>,
    /// Where to count what each part did.
    pub stats: Option<Stats>,
    /// The members of the population still differ in this share of their legs at the end.
    last_spacing: f64,
    /// The least overtime that is to be mended, as a share of a wait. The smaller it is, the higher its first price.
    least_overtime: Option<f64>,
}

/// Runs one start. On an iteration budget, the same `random` gives the same routes on every machine.
pub fn solve(
    problem: &Problem,
    params: &Params,
    random: &mut Random,
    observer: &mut dyn Observer,
) -> Outcome {
    let stream = &mut side_stream(random);
    location::run(problem, params, (1, observer), |problem, params, observer| {
        let first =
            |problem: &_, params: &_, observer: &mut dyn Observer| alone(problem, params, stream, observer);
        stages::run(problem, params, (1, observer), first, |problem, params, observer| {
            alone(problem, params, random, observer)
        })
    })
}

fn alone(problem: &Problem, params: &Params, random: &mut Random, observer: &mut dyn Observer) -> Outcome {
    start(problem, params, Staff::ALONE, random, observer)
}

/// For the search for a first feasible solution. It leaves `random` as it is.
fn side_stream(random: &Random) -> Random {
    random.clone().branch()
}

/// Runs one start with cooperating `workers`, each of which has `params.iterations`. On an iteration budget, the
/// routes depend on `random` and on the number of workers, never on `threads`. One worker is the same as [`solve`].
pub fn solve_together(
    problem: &Problem,
    params: &Params,
    workers: usize,
    threads: &dyn Threads,
    random: &mut Random,
    observer: &mut (dyn Observer + Send),
) -> Outcome {
    if workers <= 1 {
        return solve(problem, params, random, observer);
    }
    let stream = &mut side_stream(random);
    location::run(problem, params, (workers, observer), |problem, params, observer| {
        let first =
            |problem: &_, params: &_, observer: &mut dyn Observer| alone(problem, params, stream, observer);
        stages::run(problem, params, (workers, observer), first, |problem, params, observer| {
            let shared = &SharedObserver::new(observer, params.iterations.is_some());
            start(problem, params, Staff { workers, threads, observer: Some(shared) }, random, &mut {
                shared
            })
        })
    })
}

/// For a problem on which [`solve`] finds nothing: routes that keep every rule, but leave out as few of the
/// required customers as the budget can find. [`Solution::check`] names those.
pub fn attempt(
    problem: &Problem,
    params: &Params,
    random: &mut Random,
    observer: &mut dyn Observer,
) -> Option<Solution> {
    let observer = &mut Share { whole: observer, begin: 0.0, length: 1.0, reports: false };
    location::run(&problem.for_least_driving(true), params, (1, observer), |problem, params, observer| {
        alone(problem, params, random, observer)
    })
    .solution
}

fn start(
    problem: &Problem,
    params: &Params,
    staff: Staff,
    random: &mut Random,
    observer: &mut dyn Observer,
) -> Outcome {
    let budget = Budget::new(params.iterations, default_iterations(problem), problem.idle_cost(), observer);
    search::run(problem, params, staff, random, budget).outcome
}

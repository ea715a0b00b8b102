//! Ruin and recreate under simulated annealing, with a population where the budget allows one.
//!
//! `docs/anneal.md` describes the method.

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[cfg(test)]
mod tests;

// No group imports from one above it.

// The population, and how it uses a worker.
mod evolution;
mod offspring;
mod population;

mod worker;

// A worker's parts.
mod acceptance;
mod budget;
mod construction;
mod exchange;
mod focus;
mod penalties;
mod proposal;
mod record;
mod recreate;
mod ruin;
mod sweep;

// A solution, and the loops over its routes.
mod kernel;
mod lanes;
mod model;
mod routing;
mod state;
mod tour;
mod tuning;
mod vector;

use fearless_simd::{Level, dispatch};

use crate::{Observer, Outcome, Problem, Random, Solution};
use budget::Budget;
use evolution::Evolution;
use kernel::Kernel;
use state::Routes;
use vector::Vector;
use worker::Worker;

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
}

/// Runs one start. On an iteration budget, the same `random` gives the same routes on every machine.
pub fn solve(
    problem: &Problem,
    params: &Params,
    random: &mut Random,
    observer: &mut dyn Observer,
) -> Outcome {
    dispatch!(Level::new(), simd => start(Vector(simd), problem, params, random, observer))
}

fn start(
    kernel: impl Kernel,
    problem: &Problem,
    params: &Params,
    random: &mut Random,
    observer: &mut dyn Observer,
) -> Outcome {
    let customers = problem.customers() as u64;
    // About a second's worth for 200 customers.
    let default = (40 * customers * customers.min(50)).clamp(10_000, 10_000_000);
    let (mut worker, mut budget) =
        (Worker::new(kernel, problem, random), Budget::new(params.iterations, default, observer));
    match params.start_from.as_ref().map(|plan| plan.fitted_to(problem)) {
        Some((routes, unvisited)) => {
            worker.routing.load(&routes);
            construction::insert_all(&mut worker.routing, &unvisited, None, &mut budget);
        }
        None => construction::outwards(&mut worker.routing, &mut budget),
    }
    Outcome {
        solution: Evolution::new(&mut worker, &mut budget).run().map(|best| to_solution(&best.routes)),
        initial: worker.record.first_feasible.as_ref().map(to_solution),
        attempts: 1,
        iterations: budget.iterations,
    }
}

fn to_solution(routes: &Routes) -> Solution {
    Solution::new(routes.iter().map(|route| route.iter().map(|&customer| customer as usize).collect()))
}

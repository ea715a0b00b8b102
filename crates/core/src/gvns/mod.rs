//! Nguyen and Ban's metaheuristic: a randomised construction, then general variable neighbourhood search.
//!
//! This file is their Algorithm 1. `docs/gvns.md` sets each step beside the paper.

mod construction;
mod descent;
mod double_bridge;
mod memo;
mod moves;
mod neighbourhoods;
mod perturbation;
mod route;
mod search;
#[cfg(test)]
mod tests;

use crate::legs::{Legs, Table};
use crate::{Observer, Outcome, Problem, Random, Solution};
use route::{Score, to_solution};
use search::Search;

/// The paper's parameters. The defaults are its values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Params {
    /// α: construction draws each customer from this many nearest ones. 0 counts as 1.
    pub alpha: usize,
    /// l_max: the strongest shake of the repair phase.
    pub l_max: u32,
    /// ρ: a perturbed solution may cost this share more than the best.
    pub rho: f64,
    /// The level at which a start ends: 0 only constructs, and 1 adds one descent.
    pub nloop: u32,
    /// A plan to improve, in place of a construction. It may be infeasible or incomplete; if it is feasible, the
    /// result costs no more.
    pub start_from: Option<Solution>,
}

impl Default for Params {
    fn default() -> Self {
        Self { alpha: 10, l_max: 5, rho: 0.3, nloop: 50, start_from: None }
    }
}

/// Runs one start. The same `random` gives the same routes, unless `observer` stops it early.
pub fn solve(
    problem: &Problem,
    params: &Params,
    random: &mut Random,
    observer: &mut dyn Observer,
) -> Outcome {
    let outcome = match Table::of(problem) {
        Some(table) => start(Search::new(problem, table, params, random, observer)),
        None => start(Search::new(problem, problem, params, random, observer)),
    };
    outcome.on_roads(problem)
}

fn start<L: Legs>(mut search: Search<L>) -> Outcome {
    let mut outcome = Outcome::default();
    let Some(mut best) = search.construct_feasible(&mut outcome.attempts) else {
        return outcome;
    };
    outcome.initial = Some(to_solution(&best));
    search.observer.improved(Score::of(&best).cost);

    if search.params.nloop > 0 {
        search.descend(&mut best);
        search.observer.improved(Score::of(&best).cost);
    }
    let mut trial = best.clone();
    let (mut level, mut highest) = (1, 0);
    while level <= search.params.nloop && !search.observer.should_stop() {
        if level > highest {
            highest = level;
            search.observer.reached_level(level, &to_solution(&best));
        }
        if level == search.params.nloop {
            break;
        }
        outcome.iterations += 1;
        trial.clone_from(&best);
        search.perturb(&mut trial, level);
        search.descend(&mut trial);
        if Score::of(&trial).beats(Score::of(&best)) {
            std::mem::swap(&mut best, &mut trial);
            search.observer.improved(Score::of(&best).cost);
            level = 1;
        } else {
            level += 1;
        }
    }
    outcome.solution = Some(to_solution(&best));
    outcome
}

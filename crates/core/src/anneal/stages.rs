//! Some rules take more than one search: windows one for a feasible solution, and the longest wait one for its ties.

use super::Params;
use super::budget::Part;
use super::tuning::TUNING;
use crate::{Feature, Objective, Observer, Outcome, Problem, Solution};

/// Ends a search at its first feasible solution.
struct UntilFeasible<O>(O, bool);

impl<O: Observer> Observer for UntilFeasible<O> {
    fn should_stop(&mut self) -> bool {
        self.1 || self.0.should_stop()
    }

    fn time_used(&mut self) -> Option<f64> {
        self.0.time_used()
    }

    fn improved(&mut self, _cost: f64) {
        self.1 = true;
    }
}

/// Hands out a budget, stage by stage.
struct Stages<'o, O: ?Sized> {
    observer: &'o mut O,
    /// Those of one worker that are left, and those of all that are done.
    left: Option<u64>,
    done: u64,
}

impl<O: Observer + ?Sized> Stages<'_, O> {
    /// The next `share` of what is left. `search` has so many `workers`.
    fn run(
        &mut self,
        share: f64,
        workers: usize,
        search: impl FnOnce(Option<u64>, Part<&mut O>) -> Outcome,
    ) -> Outcome {
        let (begin, iterations) = (
            self.observer.time_used().unwrap_or(0.0),
            self.left.map(|left| (share * left as f64).ceil() as u64),
        );
        let outcome = search(
            iterations,
            Part { whole: self.observer, begin, length: share * (1.0 - begin), reports: true },
        );
        self.left = self.left.map(|left| left.saturating_sub(outcome.iterations.div_ceil(workers as u64)));
        self.done += outcome.iterations;
        outcome
    }
}

/// Spends the budget on what the problem asks for. `alone` searches with one worker, and `search` with `workers`.
pub(super) fn run<O: Observer + ?Sized>(
    problem: &Problem,
    params: &Params,
    (workers, observer): (usize, &mut O),
    mut alone: impl FnMut(&Problem, &Params, &mut dyn Observer) -> Outcome,
    mut search: impl FnMut(&Problem, &Params, &mut Part<&mut O>) -> Outcome,
) -> Outcome {
    let has = |wanted: Feature| problem.features().any(|feature| feature == wanted);
    if !has(Feature::Windows) && problem.objective() == Objective::Total {
        return search(
            problem,
            params,
            &mut Part { whole: observer, begin: 0.0, length: 1.0, reports: true },
        );
    }
    let mut stages = Stages { observer, left: params.iterations, done: 0 };
    let with = |iterations, start_from: &Option<Solution>| Params {
        iterations,
        start_from: start_from.clone(),
        ..params.clone()
    };
    let mut start = params.start_from.clone();
    if has(Feature::Windows) {
        // Where the construction fails, a search for the least driving finds room several times sooner.
        let mut first = |problem: &Problem, share: f64| {
            stages
                .run(share, 1, |iterations, part| {
                    alone(problem, &with(iterations, &start), &mut UntilFeasible(part, false))
                })
                .solution
        };
        start = first(problem, TUNING.timed.first_shares[0])
            .or_else(|| first(&problem.for_least_driving(false), TUNING.timed.first_shares[1]))
            .or(start);
    }
    let share = if problem.objective() == Objective::Longest { TUNING.longest.share } else { 1.0 };
    let mut outcome = stages
        .run(share, workers, |iterations, mut part| search(problem, &with(iterations, &start), &mut part));
    if share < 1.0 {
        let bounded =
            outcome.solution.as_ref().map(|solution| problem.with_longest_wait(solution.check(problem).cost));
        let last = stages.run(1.0, workers, |iterations, part| {
            let mut part = Part { reports: bounded.is_none(), ..part };
            search(bounded.as_ref().unwrap_or(problem), &with(iterations, &outcome.solution), &mut part)
        });
        (outcome.solution, outcome.initial) =
            (last.solution.or(outcome.solution), outcome.initial.or(last.initial));
    }
    Outcome { iterations: stages.done, ..outcome }
}

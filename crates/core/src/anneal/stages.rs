//! Some rules take more than one search: windows one for a feasible solution, the longest wait one for the
//! total, and ties one for the driving.

use std::ops::DerefMut;

use crate::anneal::Params;
use crate::{Feature, Objective, Observer, Outcome, Problem, Solution};

/// The share of the budget in which driving breaks ties. With every wait held, few moves are left to try.
const TIE_SHARE: f64 = 0.05;
/// The share of the budget for the longest wait. The rest is for the total that keeps to it.
const LONGEST_SHARE: f64 = 0.85;
/// The share of that rest which may go to one try at a longest wait just below the best.
const TIGHTENING: f64 = 0.2;
/// By this share of it.
const LEAST_GAIN: f64 = 1e-5;
/// The most of the budget that goes to a first feasible solution: by the true cost, and then by the least driving,
/// with every optional customer and without.
const FIRST_SHARE: f64 = 0.01;
const BRIDGES_SHARE: f64 = 0.3;
const LEAST_DRIVING_SHARE: f64 = 0.8;

/// An observer for a search that has a part of the time.
pub struct Share<O> {
    pub whole: O,
    pub begin: f64,
    pub length: f64,
    /// Whether its costs mean anything to the whole. Those of another problem do not.
    pub reports: bool,
}

impl<O: DerefMut<Target: Observer>> Observer for Share<O> {
    fn should_stop(&mut self) -> bool {
        self.whole.should_stop()
    }

    fn time_used(&mut self) -> Option<f64> {
        Some(((self.whole.time_used()? - self.begin) / self.length.max(f64::MIN_POSITIVE)).max(0.0))
    }

    fn improved(&mut self, cost: f64) {
        if self.reports {
            self.whole.improved(cost);
        }
    }
}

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

/// Ends a search once nothing is left to gain.
pub struct UntilZero<'o, O: ?Sized>(&'o mut O, bool);

impl<O: Observer + ?Sized> Observer for UntilZero<'_, O> {
    fn should_stop(&mut self) -> bool {
        self.1 || self.0.should_stop()
    }

    fn time_used(&mut self) -> Option<f64> {
        self.0.time_used()
    }

    fn improved(&mut self, cost: f64) {
        self.1 |= cost <= 0.0;
        self.0.improved(cost);
    }
}

/// Hands out a budget, stage by stage.
pub struct Stages<'o, O: ?Sized> {
    pub observer: &'o mut O,
    /// Those of one worker that are left, and those of all that are done.
    pub left: Option<u64>,
    pub done: u64,
}

impl<O: Observer + ?Sized> Stages<'_, O> {
    /// The next `share` of what is left. `search` has so many `workers`.
    pub fn run(
        &mut self,
        share: f64,
        workers: usize,
        search: impl FnOnce(Option<u64>, Share<&mut O>) -> Outcome,
    ) -> Outcome {
        let (begin, iterations) = (
            self.observer.time_used().unwrap_or(0.0),
            self.left.map(|left| (share * left as f64).ceil() as u64),
        );
        let outcome = search(
            iterations,
            Share { whole: self.observer, begin, length: share * (1.0 - begin), reports: true },
        );
        self.left = self.left.map(|left| left.saturating_sub(outcome.iterations.div_ceil(workers as u64)));
        self.done += outcome.iterations;
        outcome
    }
}

/// Spends the budget on what the problem asks for. `alone` searches with one worker, and `search` with `workers`.
pub fn run<O: Observer + ?Sized>(
    problem: &Problem,
    params: &Params,
    (workers, observer): (usize, &mut O),
    mut alone: impl FnMut(&Problem, &Params, &mut dyn Observer) -> Outcome,
    mut search: impl FnMut(&Problem, &Params, &mut Share<&mut UntilZero<O>>) -> Outcome,
) -> Outcome {
    let (observer, has_ties) = (&mut UntilZero(observer, false), may_tie(problem));
    let has_bridges = problem.lacks_roads() && problem.has(Feature::OptionalStops);
    let is_narrow = problem.has(Feature::Windows) || has_bridges;
    if !is_narrow && problem.objective() == Objective::Total && !has_ties {
        return search(
            problem,
            params,
            &mut Share { whole: observer, begin: 0.0, length: 1.0, reports: true },
        );
    }
    let mut stages = Stages { observer, left: params.iterations, done: 0 };
    let with = |iterations, start_from: &Option<Solution>| Params {
        iterations,
        start_from: start_from.clone(),
        ..params.clone()
    };
    let mut start = params.start_from.clone();
    if is_narrow {
        // Where the construction fails, a search for the least driving finds room several times sooner.
        let mut first = |problem: &Problem, share: f64| {
            stages
                .run(share, 1, |iterations, part| {
                    alone(problem, &with(iterations, &start), &mut UntilFeasible(part, false))
                })
                .solution
        };
        start = first(problem, FIRST_SHARE)
            // An optional customer may be the only way to another, and a search that is free to drop it seldom tries.
            .or_else(|| {
                has_bridges
                    .then(|| first(&problem.for_least_driving(false).with_all_required(), BRIDGES_SHARE))?
            })
            .or_else(|| first(&problem.for_least_driving(false), LEAST_DRIVING_SHARE))
            .or(start);
    }
    let share = if problem.objective() == Objective::Longest { LONGEST_SHARE } else { 1.0 };
    // A budget of iterations is the same with ties as without, so that they change no cost.
    let untied = if has_ties && params.iterations.is_none() { 1.0 - TIE_SHARE } else { 1.0 };
    let mut outcome = stages.run(share * untied, workers, |iterations, mut part| {
        search(problem, &with(iterations, &start), &mut part)
    });
    if share < 1.0 {
        // That search prices every route's peak, so it may shun one more route that lowers only the highest.
        while let Some(longest) =
            outcome.solution.as_ref().map(|best| best.check(problem).cost).filter(|&cost| cost > 0.0)
        {
            let tighter = problem.with_longest_wait(longest * (1.0 - LEAST_GAIN));
            let found = stages.run(TIGHTENING, 1, |iterations, part| {
                let params =
                    Params { least_overtime: Some(LEAST_GAIN), ..with(iterations, &outcome.solution) };
                alone(&tighter, &params, &mut UntilFeasible(part, false))
            });
            let Some(better) = found.solution.filter(|found| found.check(problem).cost < longest) else {
                break;
            };
            stages.observer.improved(better.check(problem).cost);
            outcome.solution = Some(better);
        }
        let bounded =
            outcome.solution.as_ref().map(|solution| problem.with_longest_wait(solution.check(problem).cost));
        let rest = (1.0 - share) * untied / (1.0 - share * untied);
        let last = stages.run(rest, workers, |iterations, part| {
            let mut part = Share { reports: bounded.is_none(), ..part };
            search(bounded.as_ref().unwrap_or(problem), &with(iterations, &outcome.solution), &mut part)
        });
        (outcome.solution, outcome.initial) =
            (last.solution.or(outcome.solution), outcome.initial.or(last.initial));
    }
    let iterations = stages.done;
    if let Some(best) = outcome.solution.as_ref().filter(|_| has_ties) {
        stages.observer.1 = false;
        let extra = params.iterations.map(|all| (TIE_SHARE * all as f64) as u64);
        stages.left = extra.map(|extra| extra + stages.left.unwrap_or(0));
        let old = best.check(problem);
        let begins = old.trips.iter().flat_map(|trip| trip.begins.iter().copied());
        let held = problem.for_ties_with(best.routes().iter().flatten().copied().zip(begins));
        let tied = stages.run(1.0, workers, |iterations, part| {
            search(&held, &with(iterations, &outcome.solution), &mut Share { reports: false, ..part })
        });
        let is_better = |solution: &Solution| {
            let new = solution.check(problem);
            let is_as_cheap =
                new.cost <= old.cost * (1.0 + 1e-12) && new.total_wait <= old.total_wait * (1.0 + 1e-12);
            new.is_feasible() && is_as_cheap && new.driving < old.driving * (1.0 - 1e-9)
        };
        outcome.solution = tied.solution.filter(is_better).or(outcome.solution);
    }
    Outcome { iterations: params.iterations.map_or(stages.done, |_| iterations), ..outcome }
}

/// Whether plans that drive differently are likely to cost the same. Without these rules, that takes a coincidence.
fn may_tie(problem: &Problem) -> bool {
    let (customers, types) = (1..=problem.customers(), problem.vehicle_types());
    let earliest = types.iter().map(|kind| kind.shift()[0]).fold(f64::INFINITY, f64::min);
    let is_slack = |customer| problem.window(customer)[0] > earliest || problem.weight(customer) == 0.0;
    let has_own_ends = types.iter().any(|kind| kind.depots()[1] != kind.start) && types.len() > 1;
    problem.driving_weight() == 0.0 && (has_own_ends || customers.into_iter().any(is_slack))
}

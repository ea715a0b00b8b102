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
/// Up to so many customers, a search that has not found a plan soon is stuck, and another from nothing does better.
const RESTART_CUSTOMERS: usize = 500;
/// The least driving then has this share. The next searches may leave customers out, so that they have solutions to breed
/// from. Each has one of these shares of what is left, which makes them about equally long.
const SHORT_LEAST_DRIVING_SHARE: f64 = 0.15;
const RESTART_SHARES: [f64; 4] = [0.24, 0.31, 0.45, 0.8];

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

/// Ends a search once it has what it is for. That is a cost of 0, unless it is a side search.
pub struct UntilGoal<'o, O: ?Sized> {
    observer: &'o mut O,
    /// A side search is on another problem, so its costs are not passed on. It ends at one that is below this.
    side_goal: Option<f64>,
    is_reached: bool,
}

impl<O: Observer + ?Sized> Observer for UntilGoal<'_, O> {
    fn should_stop(&mut self) -> bool {
        self.is_reached || self.observer.should_stop()
    }

    fn time_used(&mut self) -> Option<f64> {
        self.observer.time_used()
    }

    fn improved(&mut self, cost: f64) {
        if let Some(goal) = self.side_goal {
            self.is_reached |= cost < goal;
        } else {
            self.is_reached |= cost <= 0.0;
            self.observer.improved(cost);
        }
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

impl<'o, O: Observer + ?Sized> Stages<'_, UntilGoal<'o, O>> {
    /// As [`run`](Self::run), for a side search that ends at its first cost below `goal`.
    fn seek(
        &mut self,
        goal: f64,
        share: f64,
        workers: usize,
        search: impl FnOnce(Option<u64>, Share<&mut UntilGoal<'o, O>>) -> Outcome,
    ) -> Option<Solution> {
        self.observer.side_goal = Some(goal);
        let outcome = self.run(share, workers, search);
        self.observer.side_goal = None;
        self.observer.is_reached = false;
        outcome.solution
    }
}

/// Spends the budget on what the problem asks for. `alone` searches with one worker, and `search` with `workers`.
pub fn run<O: Observer + ?Sized>(
    problem: &Problem,
    params: &Params,
    (workers, observer): (usize, &mut O),
    mut alone: impl FnMut(&Problem, &Params, &mut dyn Observer) -> Outcome,
    mut search: impl FnMut(&Problem, &Params, &mut Share<&mut UntilGoal<O>>) -> Outcome,
) -> Outcome {
    let observer = &mut UntilGoal { observer, side_goal: None, is_reached: false };
    let has_ties = may_tie(problem);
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
            stages.seek(f64::INFINITY, share, 1, |iterations, mut part| {
                alone(problem, &with(iterations, &start), &mut part)
            })
        };
        let may_restart = problem.customers() <= RESTART_CUSTOMERS;
        let least_driving_share = if may_restart { SHORT_LEAST_DRIVING_SHARE } else { LEAST_DRIVING_SHARE };
        let mut found = first(problem, FIRST_SHARE)
            // An optional customer may be the only way to another, and a search that is free to drop it seldom tries.
            .or_else(|| {
                has_bridges
                    .then(|| first(&problem.for_least_driving(false).with_all_required(), BRIDGES_SHARE))?
            })
            .or_else(|| first(&problem.for_least_driving(false), least_driving_share));
        // Workers that stop one another do not repeat, so they share only a time limit.
        let is_timed = params.iterations.is_none() && stages.observer.time_used().is_some();
        for share in RESTART_SHARES {
            if found.is_some() || !may_restart {
                break;
            }
            let relaxed = problem.for_least_driving(true);
            let partial = stages.seek(problem.cost_of_failing(), share, 1, |iterations, mut part| {
                let params = with(iterations, &None);
                if is_timed {
                    search(&relaxed, &params, &mut part)
                } else {
                    alone(&relaxed, &params, &mut part)
                }
            });
            found = partial.filter(|solution| solution.check(problem).is_feasible());
        }
        start = found.or(start);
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
            let found = stages.seek(f64::INFINITY, TIGHTENING, 1, |iterations, mut part| {
                let params =
                    Params { least_overtime: Some(LEAST_GAIN), ..with(iterations, &outcome.solution) };
                alone(&tighter, &params, &mut part)
            });
            let Some(better) = found.filter(|found| found.check(problem).cost < longest) else {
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
        stages.observer.is_reached = false;
        let extra = params.iterations.map(|all| (TIE_SHARE * all as f64) as u64);
        stages.left = extra.map(|extra| extra + stages.left.unwrap_or(0));
        let old = best.check(problem);
        let begins = old.trips.iter().flat_map(|trip| trip.begins.iter().copied());
        let customers = best.routes().iter().flatten().copied().filter(|&stop| problem.is_customer(stop));
        let held = problem.for_ties_with(customers.zip(begins));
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
    let has_own_ends = types.iter().any(|kind| kind.depots()[1] != kind.start) && types.len() > 1;
    let counts_waits = problem.objective() != Objective::CumulativeDistance;
    let is_slack = |customer| {
        (counts_waits && problem.window(customer)[0] > earliest) || problem.weight(customer) == 0.0
    };
    problem.driving_weight() == 0.0 && (has_own_ends || customers.into_iter().any(is_slack))
}

//! One call for a plan: it chooses the search and its budget, and says why if it finds nothing.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use cmtrp_core::{Fault, Operator, Solution, Stats, Verdict, gvns};
use cmtrp_formats::internal::count;
use cmtrp_formats::{Instance, Message};

use super::algorithm::Algorithm;
use super::multistart::{self, Budget};
use super::parameters::{AlgorithmName, Parameters};
use super::team;
use crate::control::{Control, thread_count};
use crate::error::{Error, refusal};

/// With no budget from the user, `gvns` makes this many starts, unless `LONGEST_DEFAULT` comes first.
const DEFAULT_GVNS_STARTS: usize = 30;
pub(crate) const LONGEST_DEFAULT: Duration = Duration::from_secs(45);
/// A year, in seconds.
pub(crate) const LONGEST_TIME_LIMIT: f64 = 365.0 * 86_400.0;
/// With fewer iterations for each customer, a search in vain says nothing about the problem.
const FAIR_EFFORT: u64 = 200;
/// A search is late if it passes its time limit by this much, and by this share of the limit.
const LATE: Duration = Duration::from_millis(400);
const LATE_SHARE: f64 = 0.08;
/// What checking and writing a plan take, for each customer.
const FINISHING_TIME: Duration = Duration::from_micros(1);

/// How to search. With `starts` or `parameters.iterations` and no time limit, a seed gives the same routes on any
/// machine and any number of threads.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The default is `anneal`, or `gvns` if one of its parameters is given.
    pub algorithm: Option<AlgorithmName>,
    /// The algorithm's own.
    pub parameters: Parameters,
    /// Chooses the random streams. The default is 1.
    pub seed: u64,
    /// The default is one for each core.
    pub threads: Option<usize>,
    /// Wall time. With no budget at all, it follows from the size: a second for 50 customers, and at most 45.
    pub time_limit: Option<Duration>,
    /// The number of independent starts.
    pub starts: Option<usize>,
    /// The search ends at the first plan that costs this much or less.
    pub target: Option<f64>,
    /// A plan to improve. It may be infeasible, or lack some customers. The default is the earlier plan of an instance
    /// from [`replanning`](crate::replanning).
    pub start_from: Option<Solution>,
    /// Whether to fill [`Solved::operators`]. On a budget of iterations, it changes no route.
    pub stats: bool,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            algorithm: None,
            parameters: Parameters::default(),
            seed: 1,
            threads: None,
            time_limit: None,
            starts: None,
            target: None,
            start_from: None,
            stats: false,
        }
    }
}

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    /// The cheapest solution. It has passed the checker.
    pub solution: Option<Solution>,
    /// Why there is none, and what might help.
    pub reason: Option<Message>,
    /// The search that ran.
    pub algorithm: AlgorithmName,
    /// The starts that were made.
    pub starts: usize,
    /// The cooperating workers of each.
    pub workers: usize,
    /// Their iterations, summed.
    pub iterations: u64,
    /// What each part of the search cost and gained, if that was asked for.
    pub operators: Vec<Operator>,
}

/// Searches for the plan with the least total wait, on all cores.
pub fn solve(instance: &Instance, options: &SolveOptions, control: &Control) -> Result<Solved, Error> {
    let budget = options.budget(instance, Instant::now());
    budget.and_then(|budget| options.search(instance, budget, control)).map_err(Error::new)
}

impl SolveOptions {
    pub(crate) fn algorithm(&self) -> Result<Algorithm> {
        Algorithm::new(self.algorithm.unwrap_or(self.parameters.implied()), &self.parameters)
    }

    /// Time counts from `began`.
    pub(crate) fn budget(&self, instance: &Instance, began: Instant) -> Result<Budget> {
        ensure!(self.starts != Some(0), "starts must be at least 1");
        ensure!(self.target.is_none_or(|cost| cost >= 0.0), "target must be 0 or more");
        self.time_limit.map(|limit| ensure_time_limit(limit.as_secs_f64())).transpose()?;
        let customers = instance.problem.customers();
        let (starts, time_limit) = match (self.starts, self.time_limit) {
            (None, limit) if self.parameters.iterations.is_some() => (Some(1), limit),
            (None, None) if self.target.is_some() => (None, Some(LONGEST_DEFAULT)),
            (None, None) if self.algorithm()?.fills_its_time() => (None, Some(default_time(customers))),
            (None, None) => (Some(DEFAULT_GVNS_STARTS), Some(LONGEST_DEFAULT)),
            given => given,
        };
        let deadline =
            time_limit.map(|limit| began + limit.saturating_sub(FINISHING_TIME * customers as u32));
        Ok(Budget {
            starts,
            deadline,
            target: self.target,
            threads: thread_count(self.threads)?,
            seed: self.seed,
        })
    }

    pub(crate) fn search(&self, instance: &Instance, budget: Budget, control: &Control) -> Result<Solved> {
        let stats = self.stats.then(|| Stats::new(stopwatch));
        let start_from = self.start_from.clone().or_else(|| instance.earlier_solution());
        let mut algorithm = self.algorithm()?.starting_from(start_from).counting(stats.clone());
        let unmodelled = |cause: gvns::Unmodelled| {
            refusal(Message::from(cause.to_string()).advise("pass {}", "algorithm", "anneal"))
        };
        algorithm.supports(&instance.problem).map_err(unmodelled)?;
        let is_by_clock = algorithm.fills_its_time() && budget.starts.is_none();
        if let (Algorithm::Anneal(_, workers), None, true) =
            (&mut algorithm, self.parameters.workers, is_by_clock)
        {
            *workers = team::width(budget.threads, budget.threads);
        }
        self.start_from.as_ref().map(|plan| verdict_on_start(instance, plan)).transpose()?;
        let mut solved = Solved {
            solution: None,
            reason: None,
            algorithm: algorithm.name(),
            starts: 0,
            workers: algorithm.workers(),
            iterations: 0,
            operators: Vec::new(),
        };
        if let Some(reason) = instance.plain_infeasibility() {
            return Ok(Solved { reason: Some(reason.about("no feasible solution exists")), ..solved });
        }
        let began = Instant::now();
        let found = multistart::search(instance, &algorithm, budget, control)?;
        (solved.starts, solved.iterations) = (found.starts, found.iterations);
        solved.operators = stats.map(|stats| stats.operators()).unwrap_or_default();
        if found.is_reserve {
            solved.algorithm = AlgorithmName::Anneal;
        }
        solved.solution = found.into_solution();
        if solved.solution.is_none() {
            let failure = format!("no feasible solution was found {}", limits(instance));
            let is_late = budget.deadline.is_some_and(|deadline| Instant::now() >= deadline);
            let effort = solved.iterations / instance.problem.customers() as u64;
            let was_hurried = is_late
                && (solved.algorithm == AlgorithmName::Gvns && solved.starts <= budget.threads
                    || solved.algorithm == AlgorithmName::Anneal && effort < FAIR_EFFORT);
            // One that was cut short says nothing about its stops.
            let attempt = multistart::attempt(instance, budget, began, solved.iterations, control)
                .filter(|_| !control.is_cancelled());
            let faults = attempt.as_ref().map(|routes| routes.check(&instance.problem).faults);
            let missing = faults
                .iter()
                .flatten()
                .filter_map(|fault| if let Fault::Missing(stop) = *fault { Some(stop) } else { None });
            match (Vec::from_iter(missing), faults) {
                (_, Some(faults)) if faults.is_empty() && solved.algorithm == AlgorithmName::Anneal => {
                    control.note("only a last attempt found a plan, and it did not look at the waits; a longer search may do better");
                    solved.solution = attempt;
                }
                _ if was_hurried => {
                    let reason = Message::from(format!(
                        "the time ran out before the search had got far, so {failure}"
                    ));
                    solved.reason = Some(reason.advise("pass a longer {}", "time_limit", ""));
                }
                (stops, _) if !stops.is_empty() => {
                    solved.reason = Some(instance.left_over(&stops).about(failure))
                }
                _ => {
                    let reason = Message::from(failure).advise("try more {}", "vehicles", "");
                    solved.reason = Some(reason.advise(", looser limits or a longer {}", "time_limit", ""));
                }
            }
        }
        if let Some(note) = budget.deadline.and_then(|deadline| lateness(began, deadline, Instant::now())) {
            control.note(note);
        }
        Ok(Solved { solution: solved.solution.map(|found| instance.in_earlier_order(found)), ..solved })
    }
}

/// A note, if a search that `began` and `ended` at these times has kept its user waiting well past the `deadline`.
fn lateness(began: Instant, deadline: Instant, ended: Instant) -> Option<String> {
    let late = ended.saturating_duration_since(deadline.max(began));
    let allowed = deadline.saturating_duration_since(began);
    (late > allowed.mul_f64(LATE_SHARE).max(LATE)).then(|| {
        format!(
            "the search ended {:.1} s after its time limit, because setting it up and checking its plan cannot be cut short",
            late.as_secs_f64()
        )
    })
}

fn stopwatch() -> f64 {
    static FIRST_USE: LazyLock<Instant> = LazyLock::new(Instant::now);
    FIRST_USE.elapsed().as_secs_f64()
}

/// A plan to start from may break limits or lack customers, but stops that are unknown or repeated are a mistake.
pub(crate) fn verdict_on_start(instance: &Instance, plan: &Solution) -> Result<Verdict> {
    let verdict = plan.check(&instance.problem);
    match verdict.faults.iter().find(|fault| matches!(fault, Fault::Unknown(_) | Fault::Repeated(_))) {
        Some(fault) => bail!("{}; is it a plan for this instance?", instance.describe(fault)),
        None => Ok(verdict),
    }
}

pub(crate) fn ensure_time_limit(seconds: f64) -> Result<()> {
    ensure!(
        seconds > 0.0 && seconds <= LONGEST_TIME_LIMIT,
        "time_limit must be above 0 seconds and at most a year"
    );
    Ok(())
}

/// A second for 50 customers, four for 200, and twenty for 1000.
fn default_time(customers: usize) -> Duration {
    let seconds = (customers * customers.min(50)) as f64 / 2500.0;
    Duration::from_secs_f64(seconds.max(0.1)).min(LONGEST_DEFAULT)
}

/// The limits that a plan had to keep, since the user may not know where they came from.
pub(crate) fn limits(instance: &Instance) -> String {
    let problem = &instance.problem;
    let origin = instance.fleet_origin.map_or(String::new(), |origin| format!(" (from {origin})"));
    let unit = instance.time_unit.map_or(String::new(), |unit| format!(" {unit}"));
    let duration =
        problem.max_duration().map_or(String::new(), |limit| format!(" and routes of at most {limit}{unit}"));
    format!("for {}{origin}{duration}", count(problem.vehicles(), "vehicle"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_search_that_ends_well_past_its_limit_gets_a_note() {
        let began = Instant::now();
        let note = |limit: f64, took: f64| {
            lateness(began, began + Duration::from_secs_f64(limit), began + Duration::from_secs_f64(took))
        };
        assert_eq!([note(1.0, 0.9), note(1.0, 1.3), note(100.0, 107.0)], [None, None, None]);
        assert!(note(1.0, 1.5).unwrap().contains("0.5 s after its time limit"));
        assert!(note(100.0, 110.0).is_some());
    }
}

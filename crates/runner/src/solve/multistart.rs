//! `solve`'s search: starts on every core, until a budget is spent.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use anyhow::Result;
use cmtrp_core::{Observer, Outcome, Random, Solution, anneal};
use crossbeam_channel::Sender;

use super::algorithm::{Algorithm, start_seed};
use super::pool::Pool;
use super::team;
use crate::control::{Control, Event};
use cmtrp_formats::Instance;

const MOST_WITHOUT_RESERVE: usize = 200;
const RESERVE_ITERATIONS: u64 = 5000;
const ATTEMPT_SHARE: f64 = 0.07;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub starts: Option<usize>,
    pub deadline: Option<Instant>,
    pub target: Option<f64>,
    pub threads: usize,
    pub seed: u64,
}

/// A solution that passed the checker.
struct Candidate {
    cost: f64,
    start: usize,
    solution: Solution,
}

/// What some starts have found together.
#[derive(Default)]
pub struct Found {
    best: Option<Candidate>,
    pub starts: usize,
    pub iterations: u64,
    /// Whether the solution is the one that stood by.
    pub is_reserve: bool,
    /// What the checker found wrong with a search's solution.
    bug: Option<String>,
}

impl Found {
    pub fn into_solution(self) -> Option<Solution> {
        self.best.map(|best| best.solution)
    }

    fn add_start(&mut self, instance: &Instance, start: usize, outcome: Outcome) {
        self.starts += 1;
        self.iterations += outcome.iterations;
        let Some(solution) = outcome.solution else { return };
        let verdict = solution.check(&instance.problem);
        match verdict.faults.first() {
            Some(fault) => {
                self.bug = Some(format!("start {start} gave a plan in which {}", instance.describe(fault)));
            }
            None => self.keep_if_better(Candidate { cost: verdict.cost, start, solution }),
        }
    }

    fn merge(&mut self, other: Self) {
        self.starts += other.starts;
        self.iterations += other.iterations;
        self.bug = self.bug.take().or(other.bug);
        if let Some(candidate) = other.best {
            self.keep_if_better(candidate);
        }
    }

    /// The earlier start wins a tie, so the answer does not depend on the threads.
    fn keep_if_better(&mut self, candidate: Candidate) {
        let rank = |candidate: &Candidate| (candidate.cost, candidate.start);
        if self.best.as_ref().is_none_or(|best| rank(&candidate) < rank(best)) {
            self.best = Some(candidate);
        }
    }
}

struct Shared {
    budget: Budget,
    /// The bits of the least cost so far. For numbers of one sign, bits order as values do.
    least: AtomicU64,
    control: Control,
}

impl Shared {
    fn is_over(&self) -> bool {
        // A search's running sum may differ from the checker's in its last digits.
        let reached = |target: f64| f64::from_bits(self.least.load(Relaxed)) <= target * (1.0 + 1e-12);
        self.control.is_cancelled()
            || self.budget.target.is_some_and(reached)
            || self.budget.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The observer of `start`. Where starts must queue for the threads, each gets its share of the time.
    fn watch(&self, start: usize) -> Watch<'_> {
        let waiting = self.budget.starts.map_or(0, |starts| (starts - start) / self.budget.threads);
        let began = Instant::now();
        let allowed = self
            .budget
            .deadline
            .map(|end| end.saturating_duration_since(began).as_secs_f64() / (waiting + 1) as f64);
        Watch { shared: self, began, allowed }
    }
}

struct Watch<'a> {
    shared: &'a Shared,
    began: Instant,
    /// In seconds.
    allowed: Option<f64>,
}

impl Observer for Watch<'_> {
    fn should_stop(&mut self) -> bool {
        self.shared.is_over()
    }

    fn time_used(&mut self) -> Option<f64> {
        self.allowed.map(|allowed| self.began.elapsed().as_secs_f64() / allowed)
    }

    fn improved(&mut self, cost: f64) {
        let bits = cost.abs().to_bits();
        if bits < self.shared.least.fetch_min(bits, Relaxed) {
            self.shared.control.report(Event::Improved { cost });
        }
    }
}

/// On a large problem, the paper's repair phase can outlast a time limit. A quick solution stands by for that.
fn reserve(instance: &Instance, algorithm: &Algorithm, shared: &Shared) -> Option<Solution> {
    struct Unreported<'a>(&'a Shared);
    impl Observer for Unreported<'_> {
        fn should_stop(&mut self) -> bool {
            self.0.is_over()
        }
    }
    let is_needed = matches!(algorithm, Algorithm::Gvns(_)) && shared.budget.deadline.is_some();
    if !is_needed || instance.problem.customers() <= MOST_WITHOUT_RESERVE {
        return None;
    }
    let mut params = anneal::Params::default();
    params.iterations = Some(RESERVE_ITERATIONS);
    let solution = Algorithm::Anneal(params, 1)
        .start(&instance.problem, shared.budget.seed, 1, &mut Unreported(shared))
        .0
        .initial;
    solution.filter(|solution| solution.check(&instance.problem).is_feasible())
}

/// After a search in vain, which `began` then: routes that keep every rule, but may leave some stops over. It takes a
/// small share of what that search did, and of its time limit.
pub fn attempt(
    instance: &Instance,
    budget: Budget,
    began: Instant,
    iterations: u64,
    control: &Control,
) -> Option<Solution> {
    let deadline =
        budget.deadline.map(|end| end.max(Instant::now()) + (end - began.min(end)).mul_f64(ATTEMPT_SHARE));
    let budget = Budget { deadline, starts: None, target: None, ..budget };
    let shared = Shared { budget, least: AtomicU64::new(f64::INFINITY.to_bits()), control: control.clone() };
    let mut params = anneal::Params::default();
    params.iterations = Some(((ATTEMPT_SHARE * iterations as f64) as u64).max(RESERVE_ITERATIONS));
    anneal::attempt(&instance.problem, &params, &mut Random::new(budget.seed), &mut shared.watch(1))
}

pub fn search(
    instance: &Instance,
    algorithm: &Algorithm,
    budget: Budget,
    control: &Control,
) -> Result<Found> {
    // From here on, `threads` counts the starts that run at once.
    let width = team::width(algorithm.workers(), budget.threads);
    let budget = Budget { threads: budget.threads / width, ..budget };
    let shared = Shared { budget, least: AtomicU64::new(f64::INFINITY.to_bits()), control: control.clone() };
    let in_reserve = reserve(instance, algorithm, &shared);
    let starts = budget.starts.or(algorithm.fills_its_time().then_some(1));
    let next_start = AtomicUsize::new(1);
    // A start may take only microseconds, so a loop sends one result for all its starts.
    let run_starts = |results: &Sender<Found>| {
        let mut found = Found::default();
        loop {
            let start = next_start.fetch_add(1, Relaxed);
            if starts.is_some_and(|starts| start > starts) || (start > 1 && shared.is_over()) {
                break;
            }
            let seed = start_seed(budget.seed, &instance.fingerprint, 1, start);
            let (outcome, _) = algorithm.start(&instance.problem, seed, width, &mut shared.watch(start));
            found.add_start(instance, start, outcome);
        }
        results.send(found).expect("the caller takes every result");
    };
    let loops = budget.threads.min(starts.unwrap_or(usize::MAX));
    let mut found = Found::default();
    Pool::new(loops)?.run_loops(loops, run_starts, |result| {
        found.merge(result);
        Ok(())
    })?;
    if let Some(bug) = &found.bug {
        control.note(format!(
            "the checker rejected a plan, which is a bug in {}; please report it: {bug}",
            algorithm.name().as_str()
        ));
    }
    if let (None, Some(solution)) = (&found.best, in_reserve) {
        control.note("gvns had no feasible solution in time, so this is anneal's first one");
        found.is_reserve = true;
        let cost = solution.check(&instance.problem).cost;
        found.best = Some(Candidate { cost, start: 0, solution });
    }
    Ok(found)
}

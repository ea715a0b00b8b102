//! The runs of one configuration on one instance, and the best, mean and time that every page shows of them.

use std::collections::BTreeMap;

use crate::experiment::records::record::Record;
use crate::views::statistics::{deviation, mean};

/// The experiment's seed, and the run's number.
pub type RunKey = (u64, usize);
/// A run, and the number of one of its starts.
pub type StartKey = (RunKey, usize);

/// The result of one start, or of several together. A cost is infinite if no start found a solution.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub cost: f64,
    /// The cost of the cheapest first feasible solution.
    pub initial: f64,
    /// CPU time.
    pub seconds: f64,
    pub wall_seconds: f64,
}

impl Default for Run {
    fn default() -> Self {
        Self { cost: f64::INFINITY, initial: f64::INFINITY, seconds: 0.0, wall_seconds: 0.0 }
    }
}

impl Run {
    /// The start that `record` describes, at its end.
    pub fn of(record: &Record) -> Self {
        Self {
            cost: if record.feasible { record.cost.unwrap_or(f64::INFINITY) } else { f64::INFINITY },
            initial: record.initial_cost.unwrap_or(f64::INFINITY),
            seconds: record.cpu_seconds,
            wall_seconds: record.wall_seconds,
        }
    }

    /// A run keeps the best of its starts, and takes the time of all of them.
    pub fn with_start(self, start: Self) -> Self {
        Self {
            cost: self.cost.min(start.cost),
            initial: self.initial.min(start.initial),
            seconds: self.seconds + start.seconds,
            wall_seconds: self.wall_seconds + start.wall_seconds,
        }
    }
}

/// The usual figures of some runs on one instance.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub runs: usize,
    /// The runs that found a solution.
    pub solved: usize,
    /// The cost of the cheapest first feasible solution of any run.
    pub initial: f64,
    pub best: f64,
    /// Infinite if any run found no solution: leaving such runs out would flatter the solver.
    pub mean: f64,
    /// Not a number if no run found a solution.
    pub mean_of_solved: f64,
    /// The sample standard deviation of the costs.
    pub deviation: f64,
    /// The mean CPU time of a run.
    pub seconds: f64,
    /// The mean wall time of a run.
    pub wall_seconds: f64,
}

impl Summary {
    pub fn of(runs: &[Run]) -> Self {
        let costs: Vec<f64> = runs.iter().map(|run| run.cost).collect();
        let solved = || costs.iter().copied().filter(|cost| cost.is_finite());
        let together = runs.iter().copied().fold(Run::default(), Run::with_start);
        Self {
            runs: runs.len(),
            solved: solved().count(),
            initial: together.initial,
            best: together.cost,
            mean: mean(costs.iter().copied()),
            mean_of_solved: mean(solved()),
            deviation: deviation(&costs),
            seconds: together.seconds / runs.len() as f64,
            wall_seconds: together.wall_seconds / runs.len() as f64,
        }
    }

    /// From the initial cost to the best, in percent of the initial cost.
    pub fn improvement(&self) -> f64 {
        100.0 * (1.0 - self.best / self.initial)
    }
}

#[derive(Debug)]
struct BestStart {
    cost: f64,
    key: StartKey,
    record: Record,
}

/// The runs as they stood at their end, or at one checkpoint.
#[derive(Debug, Default)]
pub struct Runs {
    pub by_key: BTreeMap<RunKey, Run>,
    best: Option<BestStart>,
}

impl Runs {
    pub fn add_start(&mut self, key: StartKey, start: Run, record: &Record) {
        let (run_key, _) = key;
        let run = self.by_key.entry(run_key).or_default();
        *run = run.with_start(start);
        // The earliest start wins a tie, so the order of the records does not matter.
        let is_best = self.best.as_ref().is_none_or(|best| (start.cost, key) < (best.cost, best.key));
        if is_best && start.cost.is_finite() {
            let record = Record { trace: "[]".into(), ..record.clone() };
            self.best = Some(BestStart { cost: start.cost, key, record });
        }
    }

    pub fn to_vec(&self) -> Vec<Run> {
        self.by_key.values().copied().collect()
    }

    pub fn costs(&self) -> impl Iterator<Item = f64> {
        self.by_key.values().map(|run| run.cost)
    }

    pub fn summary(&self) -> Summary {
        Summary::of(&self.to_vec())
    }

    /// The record of the cheapest start, without its trace.
    pub fn best_record(&self) -> Option<&Record> {
        self.best.as_ref().map(|best| &best.record)
    }
}

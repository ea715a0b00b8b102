//! The records of one configuration on one instance, folded as they are read.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use crate::experiment::records::record::Record;
use crate::views::statistics::mean;

/// A run is the best of its starts. Its cost is infinite if none found a solution.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub cost: f64,
    pub seconds: f64,
}

impl Default for Run {
    fn default() -> Self {
        Self { cost: f64::INFINITY, seconds: 0.0 }
    }
}

impl Run {
    fn add_start(&mut self, cost: f64, seconds: f64) {
        (self.cost, self.seconds) = (self.cost.min(cost), self.seconds + seconds);
    }
}

/// One start's CPU time, and its `[seconds, cost]` at each improvement.
pub type Trace = (f64, Vec<[f64; 2]>);

#[derive(Debug, Default)]
pub struct Outcomes {
    pub runs: BTreeMap<usize, Run>,
    pub jobs: usize,
    pub unsolved: usize,
    /// The best job's cost and routes, as JSON.
    pub best: Option<(f64, String)>,
    /// By checkpoint, then by run. Level 0 is the first feasible solution.
    pub stages: BTreeMap<u32, BTreeMap<usize, Run>>,
    /// By run and start.
    pub traces: BTreeMap<(usize, usize), Trace>,
}

impl Outcomes {
    /// `in_detail` also keeps the job's trace and stages.
    pub fn add(&mut self, record: Record, in_detail: bool) -> Result<()> {
        let cost = record.cost.filter(|_| record.feasible).unwrap_or(f64::INFINITY);
        self.runs.entry(record.run).or_default().add_start(cost, record.cpu_seconds);
        self.jobs += 1;
        self.unsolved += usize::from(cost.is_infinite());
        if in_detail {
            let trace = serde_json::from_str(&record.trace).context("the trace is damaged")?;
            self.traces.insert((record.run, record.start), (record.cpu_seconds, trace));
            let stages = record.stages()?;
            let first = record.initial_cost.filter(|_| !stages.is_empty()).map(|cost| (0, cost, 0.0));
            let later = stages.iter().map(|stage| (stage.level, stage.cost, stage.cpu_seconds));
            for (level, cost, cpu_seconds) in first.into_iter().chain(later) {
                self.stages
                    .entry(level)
                    .or_default()
                    .entry(record.run)
                    .or_default()
                    .add_start(cost, cpu_seconds);
            }
        }
        if cost < self.best_cost() {
            self.best = Some((cost, record.routes));
        }
        Ok(())
    }

    pub fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |(cost, _)| *cost)
    }

    /// Infinite if any run found no solution: leaving such runs out would flatter the solver.
    pub fn mean_cost(&self) -> f64 {
        mean(self.runs.values().map(|run| run.cost))
    }

    pub fn mean_seconds(&self) -> f64 {
        mean(self.runs.values().map(|run| run.seconds))
    }
}

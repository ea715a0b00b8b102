//! The records of one configuration on one instance, folded as they are read.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use super::runs::{Run, RunKey, Runs, StartKey};
use crate::experiment::records::record::Record;

/// One start over its CPU time.
#[derive(Debug, Default)]
pub struct Course {
    pub seconds: f64,
    /// `[seconds, cost]` at each improvement.
    pub points: Vec<[f64; 2]>,
    pub target_seconds: Option<f64>,
}

#[derive(Debug, Default)]
pub struct Outcomes {
    pub runs: Runs,
    pub starts: BTreeMap<StartKey, Run>,
    /// The starts that found no solution.
    pub unsolved: usize,
    /// The highest bound that a record has proven, or 0.
    pub lower_bound: f64,
    /// The runs as they stood at each checkpoint.
    pub by_level: BTreeMap<u32, Runs>,
    pub courses: BTreeMap<StartKey, Course>,
}

impl Outcomes {
    pub fn add(&mut self, key: StartKey, record: &Record) {
        let start = Run::of(record);
        self.starts.insert(key, start);
        self.runs.add_start(key, start, record);
        self.unsolved += usize::from(start.cost.is_infinite());
        self.lower_bound = self.lower_bound.max(record.lower_bound.unwrap_or(0.0));
    }

    /// Also keeps the start's course, and where it stood at each of the configuration's `checkpoints`.
    pub fn add_details(&mut self, key: StartKey, record: &Record, checkpoints: &[u32]) -> Result<()> {
        let points = serde_json::from_str(&record.trace).context("the trace is damaged")?;
        let course = Course { seconds: record.cpu_seconds, points, target_seconds: record.target_seconds };
        self.courses.insert(key, course);

        let stages = record.stages()?;
        let end = Run::of(record);
        for &level in checkpoints {
            // A start that ended before the checkpoint counts with its end.
            let start = match stages.iter().find(|stage| stage.level == level) {
                Some(stage) => Run { cost: stage.cost, seconds: stage.cpu_seconds, ..end },
                None => end,
            };
            self.by_level.entry(level).or_default().add_start(key, start, record);
        }
        Ok(())
    }

    /// Each run that was kept in detail, with its starts laid end to end.
    pub fn histories(&self) -> BTreeMap<RunKey, Course> {
        let mut runs: BTreeMap<RunKey, Course> = BTreeMap::new();
        for (&(run, _), start) in &self.courses {
            let history = runs.entry(run).or_default();
            for &[time, cost] in &start.points {
                if history.points.last().is_none_or(|last| cost < last[1]) {
                    history.points.push([history.seconds + time, cost]);
                }
            }
            history.target_seconds =
                history.target_seconds.or(start.target_seconds.map(|time| history.seconds + time));
            history.seconds += start.seconds;
        }
        runs
    }
}

//! Our runs on one instance, and which of them a figure is computed from.

use cmtrp_core::Random;

use super::description::Measure;
use crate::views::analysis::{Outcomes, Run, Runs, Subject, Summary};

/// Whose values fill a table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    /// The printed values.
    Paper,
    /// All our runs.
    Ours,
    /// The bootstrap resample with this number: each instance's runs, drawn with replacement.
    Resampled(u64),
    /// The set with this `index`, where each instance's starts are dealt into disjoint sets of `runs` runs.
    SeedSet { index: usize, runs: usize, starts: usize },
    /// No search at all: each best cost is this multiple of the best known.
    Multiple(f64),
}

#[derive(Clone, Copy)]
pub struct Sample<'a> {
    /// The study's index of the instance.
    pub instance: usize,
    pub subject: &'a Subject,
    pub outcomes: &'a Outcomes,
    /// The checkpoint at which `runs` are read, or `None` for their end.
    pub level: Option<u32>,
    pub runs: &'a Runs,
}

impl Sample<'_> {
    pub fn value(&self, measure: &Measure, side: Side) -> Option<f64> {
        let known = self.subject.known;
        match (measure, side) {
            (Measure::BestKnown, _) => Some(known?.value),
            (Measure::Optimum, _) => self.subject.optimum(),
            (Measure::Best, Side::Multiple(factor)) => Some(factor * known?.value),
            (Measure::Best, _) => Some(self.summary(side)?.best),
            (Measure::Initial, _) => Some(self.summary(side)?.initial),
            (Measure::Mean, _) => Some(self.summary(side)?.mean),
            (Measure::Improvement, _) => Some(self.summary(side)?.improvement()),
            (Measure::Seconds, _) => Some(self.summary(side)?.seconds),
            (Measure::Gap, _) => Some(known?.gap(self.value(&Measure::Best, side)?)),
            (Measure::Quoted | Measure::Percent { .. }, _) => None,
        }
    }

    /// `None` for a side that has no runs.
    pub fn summary(&self, side: Side) -> Option<Summary> {
        match side {
            Side::Paper | Side::Multiple(_) => None,
            Side::Ours => Some(self.runs.summary()),
            Side::Resampled(number) => Some(Summary::of(&self.resampled(number))),
            Side::SeedSet { index, runs, starts } => Some(Summary::of(&self.seed_set(index, runs, starts))),
        }
    }

    /// The draw depends only on the resample and the instance, so two checkpoints of one instance get the same runs.
    fn resampled(&self, number: u64) -> Vec<Run> {
        let runs = self.runs.to_vec();
        let mut random = Random::new(number << 32 | self.instance as u64);
        runs.iter().map(|_| runs[random.below(runs.len())]).collect()
    }

    fn seed_set(&self, index: usize, runs: usize, starts: usize) -> Vec<Run> {
        let size = runs * starts;
        let set: Vec<Run> = self.outcomes.starts.values().skip(index * size).take(size).copied().collect();
        set.chunks(starts).map(|run| run.iter().copied().fold(Run::default(), Run::with_start)).collect()
    }
}

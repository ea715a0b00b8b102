//! An instance of a study, and the value that its gaps are measured from.

use super::runs::Runs;
use crate::benchmarks::known::Known;
use crate::benchmarks::proofs::PROOFS;
use crate::views::statistics::mean;

pub struct Subject {
    pub name: String,
    pub problem: String,
    pub customers: usize,
    pub vehicles: usize,
    /// The benchmark set of a public instance.
    pub set: Option<&'static str>,
    pub known: Option<Known>,
    /// The least cost in the study.
    pub least: f64,
}

impl Subject {
    pub fn optimum(&self) -> Option<f64> {
        PROOFS.get(&self.problem)?.optimum()
    }

    pub fn lower_bound(&self) -> Option<f64> {
        Some(PROOFS.get(&self.problem)?.lower_bound)
    }

    /// The best known, or else the least cost in the study.
    pub fn reference(&self) -> Known {
        self.known.unwrap_or(Known::least_found(self.least))
    }

    /// In percent of the reference.
    pub fn gap(&self, cost: f64) -> f64 {
        self.reference().gap(cost)
    }

    /// The gap for a mean, in which one outdated value must not hide the losses on other instances.
    pub fn excess(&self, cost: f64) -> f64 {
        self.gap(cost).max(0.0)
    }

    /// The mean of the runs' gaps, with a negative one counted as 0.
    pub fn mean_gap(&self, runs: &Runs) -> f64 {
        mean(runs.costs().map(|cost| self.excess(cost)))
    }

    /// The same over the runs that found a solution, if there are any.
    pub fn mean_gap_of_solved(&self, runs: &Runs) -> Option<f64> {
        let gaps = runs.costs().filter(|cost| cost.is_finite()).map(|cost| self.excess(cost));
        Some(mean(gaps)).filter(|gap| gap.is_finite())
    }
}

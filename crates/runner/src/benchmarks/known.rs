//! Best-known values, keyed by the problem's fingerprint. Only reports read them, never a search.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::proofs::PROOFS;

/// The first row wins where two name one problem; published values come first.
static KNOWN: LazyLock<HashMap<String, Known>> = LazyLock::new(|| {
    let rows: Vec<Known> = super::embedded(include_str!("../../data/best-known.csv"));
    rows.into_iter().rev().map(|known| (known.problem.clone(), known)).collect()
});

#[derive(Debug, Deserialize)]
pub struct Known {
    problem: String,
    pub value: f64,
    /// Half a unit of the last digit that the source prints.
    pub tolerance: f64,
    pub source: String,
}

pub fn best_known(fingerprint: &str) -> Option<&'static Known> {
    KNOWN.get(fingerprint)
}

impl Known {
    /// Whether it is the optimum, within its rounding.
    pub fn is_proven(&self) -> bool {
        PROOFS
            .get(&self.problem)
            .and_then(|stored| stored.optimum())
            .is_some_and(|optimum| self.gap(optimum) == 0.0)
    }

    /// In percent; 0 within the value's rounding.
    pub fn gap(&self, cost: f64) -> f64 {
        if (cost - self.value).abs() <= self.tolerance { 0.0 } else { 100.0 * (cost / self.value - 1.0) }
    }
}

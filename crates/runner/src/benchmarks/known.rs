//! Best-known values, keyed by the problem's fingerprint. Only reports read them, never a search.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Deserialize;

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
    /// In percent; 0 within the value's rounding.
    pub fn gap(&self, cost: f64) -> f64 {
        if (cost - self.value).abs() <= self.tolerance { 0.0 } else { 100.0 * (cost / self.value - 1.0) }
    }
}

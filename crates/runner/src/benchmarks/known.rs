//! Best-known values, keyed by the problem's fingerprint. Only views and a user's `target_gap` read them.

use std::collections::HashMap;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use cmtrp_formats::internal::{from_text, non_negative};
use serde::Deserialize;

use super::proofs::PROOFS;
use crate::files::{self, AtLine};
use crate::table::saved::SavedTable;

/// The sources that are our own searches, and the one for the user's values.
const PROTOTYPE: &str = "prototype";
const PROVER: &str = "prover";
const USER: &str = "user";
/// The source of a value that a paper prints, and that of the least cost in a study.
const PRINTED: &str = "published";
const STUDY: &str = "study";

#[derive(Deserialize)]
struct Row {
    problem: String,
    value: f64,
    source: String,
}

/// The first row wins where two name one problem; published values come first.
static ROWS: LazyLock<HashMap<String, Row>> = LazyLock::new(|| {
    let rows: Vec<Row> = super::embedded(include_str!("../../data/best-known.csv"));
    rows.into_iter().rev().map(|row| (row.problem.clone(), row)).collect()
});

#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub value: f64,
    pub source: &'static str,
}

/// The published value if there is one, and else the best of our own.
pub fn best_known(fingerprint: &str) -> Option<Known> {
    let listed = ROWS.get(fingerprint).map(|row| Known { value: row.value, source: &row.source });
    let proven = PROOFS.get(fingerprint).and_then(|proof| proof.cost).map(Known::proven);
    match (listed, proven) {
        (Some(listed), Some(proven)) if listed.is_ours() && listed.gap(proven.value) <= 0.0 => Some(proven),
        _ => listed.or(proven),
    }
}

/// By how many percent `cost` is above `value`.
pub fn percent_above(cost: f64, value: f64) -> f64 {
    100.0 * (cost / value - 1.0)
}

impl Known {
    pub fn own(value: f64) -> Self {
        Self { value, source: USER }
    }

    pub fn proven(value: f64) -> Self {
        Self { value, source: PROVER }
    }

    /// A cost that someone has given to two decimals.
    pub fn printed(value: f64) -> Self {
        Self { value, source: PRINTED }
    }

    /// The least cost in a study, which stands in where no value is known.
    pub fn least_found(value: f64) -> Self {
        Self { value, source: STUDY }
    }

    pub fn is_ours(&self) -> bool {
        [PROTOTYPE, PROVER].contains(&self.source)
    }

    /// "published", "ours" or "yours".
    pub fn owner(&self) -> &'static str {
        match self.source {
            USER => "yours",
            _ if self.is_ours() => "ours",
            _ => "published",
        }
    }

    /// Published values have two decimals at best. A user's may be of any size, and are taken as they are.
    fn tolerance(&self) -> f64 {
        match self.source {
            STUDY => 0.0,
            USER => 1e-7 * self.value,
            _ => (1e-7 * self.value).max(0.01),
        }
    }

    /// The gap of `cost` in percent. It is 0 within the value's rounding, and infinite if there is no solution.
    pub fn gap(&self, cost: f64) -> f64 {
        if cost.is_infinite() {
            f64::INFINITY
        } else if (cost - self.value).abs() <= self.tolerance() {
            0.0
        } else {
            percent_above(cost, self.value)
        }
    }

    /// The highest cost whose gap is at most `percent`.
    pub fn within(&self, percent: f64) -> f64 {
        self.value + (self.value * percent / 100.0).max(self.tolerance())
    }
}

/// A user's CSV file with the columns `instance` and `value`.
pub fn read_own(path: &Path) -> Result<HashMap<String, f64>> {
    files::parse_text(path, |text| {
        let table = SavedTable::parse(text)?;
        let columns = table.column("instance").zip(table.column("value"));
        let (name, value) = columns.context("expected the columns instance and value")?;
        let mut values = HashMap::new();
        for (line, row) in table.rows.iter().filter(|(_, row)| !row[value].is_empty()) {
            let mut add = || {
                let value = non_negative(&table.digits(&row[value]), "value")?;
                ensure!(value > 0.0, "a value must be above 0, since gaps are shares of it");
                let earlier = values.insert(from_text(&row[name]).to_owned(), value);
                ensure!(
                    earlier.is_none_or(|earlier| earlier == value),
                    "{} has another value already",
                    row[name]
                );
                Ok(())
            };
            add().at_line(*line)?;
        }
        Ok(values)
    })
}

//! Our figures, the paper's and the best known, side by side.

use anyhow::Result;

use super::printed;
use super::results::{Measures, Results, mean};
use super::tables::{Spec, TABLES};
use crate::table::{Table, fixed};

/// The paper prints two decimals.
const PRINTED_ROUNDING: f64 = 0.005;

pub struct Line {
    pub spec: &'static Spec,
    pub ours: Measures,
    /// The paper's `Best.Sol` for the same problem.
    pub paper: Option<f64>,
}

impl Line {
    fn paper_gap(&self) -> Option<f64> {
        self.ours.gap(self.paper?)
    }
}

/// A line for each instance of each table that has a `Best.Sol`.
pub fn lines(results: &Results) -> Result<Vec<Line>> {
    let mut lines = Vec::new();
    for spec in &TABLES {
        let Some(column) = printed::table(spec.number).header.iter().position(|name| name == "Best.Sol")
        else {
            continue;
        };
        for row in printed::rows(spec.number) {
            let paper =
                row.cells.get(column).filter(|_| !results.is_synthetic()).and_then(|cell| cell.parse().ok());
            lines.push(Line { spec, ours: results.in_table(spec.number, &row)?, paper });
        }
    }
    Ok(lines)
}

/// `comparison.csv`. Gaps are in percent.
pub fn full(lines: &[Line]) -> Table {
    let mut table = Table::new([
        "table",
        "instance",
        "best",
        "average",
        "paper",
        "best_known",
        "best_known_source",
        "gap_to_paper",
        "gap_to_best_known",
        "average_gap_to_best_known",
        "paper_gap_to_best_known",
    ]);
    for line @ Line { spec, ours, paper } in lines {
        table.push([
            spec.numeral.to_owned(),
            ours.label.clone(),
            fixed(ours.best, 2),
            fixed(ours.average, 2),
            fixed(*paper, 2),
            fixed(ours.known.map(|known| known.value), 2),
            ours.known.map_or(String::new(), |known| known.source.clone()),
            fixed(paper.map(|paper| 100.0 * (ours.best / paper - 1.0)), 3),
            fixed(ours.gap(ours.best), 3),
            fixed(ours.gap(ours.average), 3),
            fixed(line.paper_gap(), 3),
        ]);
    }
    table
}

/// One table's lines, for reading.
pub fn readable(lines: &[Line], number: usize) -> Table {
    let mut table = Table::new([
        "Instance",
        "Best known",
        "Our best",
        "Gap %",
        "Our average",
        "Paper's best",
        "Paper's gap %",
        "T",
    ]);
    for line @ Line { ours, .. } in lines.iter().filter(|line| line.spec.number == number) {
        table.push([
            ours.label.clone(),
            fixed(ours.known.map(|known| known.value), 2),
            fixed(ours.best, 2),
            fixed(ours.gap(ours.best), 2),
            fixed(ours.average, 2),
            fixed(line.paper, 2),
            fixed(line.paper_gap(), 2),
            fixed(ours.seconds, 2),
        ]);
    }
    table.without_empty_columns()
}

/// A row for each table.
pub fn summary(lines: &[Line]) -> Table {
    let mut table = Table::new([
        "Table",
        "Instances",
        "Best known reached",
        "Our gap %",
        "Paper's gap %",
        "At or below the paper",
        "T",
    ]);
    for lines in lines.chunk_by(|a, b| a.spec.number == b.spec.number) {
        let gaps = || lines.iter().filter_map(|line| line.ours.gap(line.ours.best));
        let beside_paper =
            lines.iter().filter_map(|line| Some(line.ours.best <= line.paper? + PRINTED_ROUNDING));
        table.push([
            lines[0].spec.numeral.to_owned(),
            lines.len().to_string(),
            tally(gaps().map(|gap| gap <= 0.0)),
            fixed(mean(gaps()), 2),
            fixed(mean(lines.iter().filter_map(Line::paper_gap)), 2),
            tally(beside_paper),
            fixed(mean(lines.iter().map(|line| line.ours.seconds)), 2),
        ]);
    }
    table.without_empty_columns()
}

/// How many are true; empty if there are none to count.
fn tally(flags: impl Iterator<Item = bool>) -> String {
    flags.map(usize::from).reduce(|a, b| a + b).map_or(String::new(), |count| count.to_string())
}

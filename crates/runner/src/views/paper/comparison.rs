//! Our best costs, the paper's and the best known, side by side.

use std::collections::{HashMap, HashSet};

use anyhow::Result;
use cmtrp_formats::internal::fixed;
use serde::Serialize;

use super::description::Measure;
use super::figures::mean_gap;
use super::filled::{FilledTable, Row};
use super::sample::{Sample, Side};
use crate::benchmarks::known::{Known, percent_above};
use crate::solve::AlgorithmName;
use crate::table::{Table, rounded_down};
use crate::views::analysis::{Summary, Wins};
use crate::views::statistics::mean;

/// One instance of a table that has a best cost.
pub struct Line<'a> {
    pub label: &'a str,
    pub sample: Sample<'a>,
    pub ours: Summary,
    /// The paper's best cost on the same problem.
    pub paper: Option<f64>,
    pub is_certified: bool,
}

/// The lines of one table.
pub struct Compared<'a> {
    pub table: &'a FilledTable<'a>,
    pub lines: Vec<Line<'a>>,
}

/// What a table's lines come to.
#[derive(Serialize)]
pub struct Totals {
    pub instances: usize,
    /// The instances with a published value, with a proven optimum, and with a certificate for it.
    pub published: usize,
    pub proven: usize,
    pub certified: usize,
    /// The instances on which our best cost is the proven optimum.
    pub optimal: usize,
    pub gap: Option<f64>,
    pub paper_gap: Option<f64>,
    /// The instances on which our best cost is at most the paper's.
    pub no_dearer: Option<usize>,
    pub seconds: f64,
    pub paper_seconds: Option<f64>,
}

impl Line<'_> {
    pub fn known(&self) -> Option<Known> {
        self.sample.subject.known
    }

    pub fn gap(&self, cost: impl Into<Option<f64>>) -> Option<f64> {
        Some(self.known()?.gap(cost.into()?))
    }

    /// Whether our best cost is optimal, if the optimum is known.
    pub fn is_optimal(&self) -> Option<bool> {
        Some(Known::proven(self.sample.subject.optimum()?).gap(self.ours.best) == 0.0)
    }
}

/// The tables that have one best cost in each row. `certified` holds the hashes of the certified problems.
pub fn compare<'a>(tables: &'a [FilledTable<'a>], certified: &HashSet<String>) -> Vec<Compared<'a>> {
    let compared = |table: &'a FilledTable<'a>| {
        let best = table.spec.column_of(&Measure::Best)?;
        let line = |row: &'a Row<'a>| {
            let sample = row.sample?;
            Some(Line {
                label: &row.label,
                sample,
                ours: sample.runs.summary(),
                paper: row.value(best, Side::Paper),
                is_certified: certified.contains(&sample.subject.problem),
            })
        };
        Some(Compared { table, lines: table.rows.iter().map(line).collect::<Option<_>>()? })
    };
    tables.iter().filter_map(compared).collect()
}

impl Compared<'_> {
    pub fn totals(&self) -> Result<Totals> {
        let count = |test: fn(&Line) -> bool| self.lines.iter().filter(|line| test(line)).count();
        let table = std::slice::from_ref(self.table);
        let to_paper =
            self.lines.iter().filter_map(|line| Some(Known::printed(line.paper?).gap(line.ours.best)));
        let wins = Wins::count(to_paper);
        let seconds = self.table.spec.column_of(&Measure::Seconds);
        Ok(Totals {
            instances: self.lines.len(),
            published: count(|line| line.known().is_some_and(|known| !known.is_ours())),
            proven: count(|line| line.sample.subject.optimum().is_some()),
            certified: count(|line| line.is_certified),
            optimal: count(|line| line.is_optimal() == Some(true)),
            gap: mean_gap(table, Side::Ours)?,
            paper_gap: mean_gap(table, Side::Paper)?,
            no_dearer: (wins.total() > 0).then_some(wins.wins_and_ties()),
            seconds: mean(self.lines.iter().map(|line| line.ours.seconds)),
            paper_seconds: seconds.and_then(|column| self.table.mean(column, Side::Paper)),
        })
    }

    /// The lines with their gaps, for a page.
    pub fn for_print(&self) -> Table {
        let mut table = Table::new([
            "Instance",
            "Best known",
            "Source",
            "Optimal",
            "Our best",
            "Our gap %",
            "Paper's best",
            "Paper's gap %",
        ]);
        for line in &self.lines {
            let optimum = line.sample.subject.optimum();
            let proof = match line.gap(optimum) {
                Some(0.0) if line.is_certified => "certified",
                Some(0.0) => "proven",
                _ => "",
            };
            table.push([
                line.label.to_owned(),
                fixed(line.known().map(|known| known.value), 2),
                line.known().map_or("", |known| known.owner()).to_owned(),
                proof.to_owned(),
                fixed(line.ours.best, 2),
                fixed(line.gap(line.ours.best), 2),
                fixed(line.paper, 2),
                fixed(line.gap(line.paper), 2),
            ]);
        }
        table.without_empty_columns()
    }
}

/// A row for each table.
pub fn summary(compared: &[Compared]) -> Result<Table> {
    let mut table = Table::new([
        "Table",
        "Instances",
        "Proven",
        "Certified",
        "Reached",
        "Our gap %",
        "Paper's gap %",
        "No dearer",
        "T",
    ]);
    for one in compared {
        let totals = one.totals()?;
        let of_proven = |count: usize| if totals.proven > 0 { count.to_string() } else { String::new() };
        table.push([
            one.table.spec.id.clone(),
            totals.instances.to_string(),
            of_proven(totals.proven),
            of_proven(totals.certified),
            of_proven(totals.optimal),
            fixed(totals.gap, 2),
            fixed(totals.paper_gap, 2),
            totals.no_dearer.map_or(String::new(), |count| count.to_string()),
            fixed(totals.seconds, 4),
        ]);
    }
    Ok(table.without_empty_columns())
}

/// The best cost of each search, by the instance's name in the records.
pub type Bests = HashMap<(AlgorithmName, String), f64>;

/// `comparison.csv`. Gaps are in percent.
pub fn csv_table(compared: &[Compared], bests: &Bests) -> Table {
    let mut table = Table::default();
    for one in compared {
        for line in &one.lines {
            let cells = csv_cells(&one.table.spec.id, line, bests);
            table.header = cells.iter().map(|(title, _)| title.to_string()).collect();
            table.push(cells.into_iter().map(|(_, cell)| cell));
        }
    }
    table
}

/// Each column's title, with the line's cell.
fn csv_cells(table: &str, line: &Line, bests: &Bests) -> Vec<(&'static str, String)> {
    let subject = line.sample.subject;
    let Summary { best, mean, .. } = line.ours;
    let known = fixed(line.known().map(|known| known.value), 2);
    let gap = |cost: Option<f64>| fixed(line.gap(cost), 3);
    let flag = |flag: Option<bool>| flag.map_or(String::new(), |flag| flag.to_string());
    let best_of = |algorithm| bests.get(&(algorithm, subject.name.clone())).copied();
    let lower_bound =
        subject.optimum().map_or(rounded_down(subject.lower_bound()), |optimum| fixed(optimum, 2));
    vec![
        ("table", table.to_owned()),
        ("instance", line.label.to_owned()),
        ("best", fixed(best, 2)),
        ("average", fixed(mean, 2)),
        ("paper", fixed(line.paper, 2)),
        ("best_known", known.clone()),
        ("best_known_source", line.known().map_or("", |known| known.source).to_owned()),
        ("gap_to_paper", fixed(line.paper.map(|paper| percent_above(best, paper)), 3)),
        ("gap_to_best_known", gap(Some(best))),
        ("average_gap_to_best_known", gap(Some(mean))),
        ("paper_gap_to_best_known", gap(line.paper)),
        ("gvns_best", fixed(best_of(AlgorithmName::Gvns), 2)),
        ("anneal_best", fixed(best_of(AlgorithmName::Anneal), 2)),
        ("gvns_gap_to_best_known", gap(best_of(AlgorithmName::Gvns))),
        ("anneal_gap_to_best_known", gap(best_of(AlgorithmName::Anneal))),
        ("optimum", fixed(subject.optimum(), 2)),
        ("lower_bound", lower_bound),
        ("best_is_optimal", flag(line.is_optimal())),
        ("best_known_is_published", flag(line.known().map(|known| !known.is_ours()))),
        ("reference", known),
        ("gap_to_reference", gap(Some(best))),
        ("optimum_is_certified", line.is_certified.to_string()),
        ("problem", subject.problem.clone()),
    ]
}

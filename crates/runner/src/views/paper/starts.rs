//! How a table's gap falls with the number of starts in a run, and how much it varies with the seeds.

use anyhow::{Context, Result};
use cmtrp_formats::internal::{count, fixed};
use serde::Serialize;

use super::description::{Measure, StartsSpec};
use super::figures::mean_gap;
use super::filled::FilledTable;
use super::page::provenance;
use super::replication::Replication;
use super::sample::Side;
use crate::table::Table;
use crate::views::document::Document;
use crate::views::plot::{Chart, Figure, Mark, Series};
use crate::views::statistics::{mean, quantile};

/// A number of starts is shown only if the records hold this many disjoint sets of it.
const FEWEST_SETS: usize = 5;

/// A table's gap with one number of starts, over disjoint sets of seeds.
#[derive(Serialize)]
pub struct Budget {
    pub starts: usize,
    pub sets: usize,
    pub mean_gap: f64,
    pub least_gap: f64,
    pub greatest_gap: f64,
    /// The sets whose gap is at most the paper's.
    pub matching_sets: usize,
    /// The mean CPU time of a run.
    pub seconds: f64,
}

#[derive(Serialize)]
pub struct Curve {
    pub table: String,
    pub paper_gap: f64,
    pub paper_seconds: Option<f64>,
    /// The fewest starts first.
    pub budgets: Vec<Budget>,
    /// The fewest starts from which on the mean gap is at most the paper's.
    pub matched_from: Option<usize>,
}

/// A curve for each table of the study.
pub fn curves(spec: &StartsSpec, replication: &Replication) -> Result<Vec<Curve>> {
    spec.tables.iter().map(|id| Curve::of(spec, &replication.table(id)?)).collect()
}

impl Curve {
    fn of(spec: &StartsSpec, table: &FilledTable) -> Result<Self> {
        let id = &table.spec.id;
        let gap = |side: Side| {
            mean_gap(std::slice::from_ref(table), side)?
                .with_context(|| format!("table {id} has no gap to compare"))
        };
        let paper_gap = gap(Side::Paper)?;
        let samples: Vec<_> = table.rows.iter().filter_map(|row| row.sample).collect();
        let available = samples.iter().map(|sample| sample.outcomes.starts.len()).min().unwrap_or(0);

        let mut budgets = Vec::new();
        for &starts in &spec.counts {
            let sets = available / spec.runs / starts;
            if sets < FEWEST_SETS {
                continue;
            }
            let sides = (0..sets).map(|index| Side::SeedSet { index, runs: spec.runs, starts });
            let gaps: Vec<f64> = sides.clone().map(gap).collect::<Result<_>>()?;
            let summaries =
                sides.flat_map(|side| samples.iter().filter_map(move |sample| sample.summary(side)));
            budgets.push(Budget {
                starts,
                sets,
                mean_gap: mean(gaps.iter().copied()),
                least_gap: quantile(&gaps, 0.0),
                greatest_gap: quantile(&gaps, 1.0),
                matching_sets: gaps.iter().filter(|&&gap| gap <= paper_gap).count(),
                seconds: mean(summaries.map(|summary| summary.seconds)),
            });
        }
        let matching = budgets.iter().rev().take_while(|budget| budget.mean_gap <= paper_gap);
        let matched_from = matching.last().map(|budget| budget.starts);
        let seconds = table.spec.column_of(&Measure::Seconds);
        let paper_seconds = seconds.and_then(|column| table.mean(column, Side::Paper));
        Ok(Self { table: id.clone(), paper_gap, paper_seconds, budgets, matched_from })
    }

    fn sentence(&self) -> String {
        let Self { table, paper_gap, .. } = self;
        let matching = self.budgets.iter().find(|budget| Some(budget.starts) == self.matched_from);
        match (matching, self.budgets.last()) {
            (Some(budget), _) => format!(
                "Table {table} is matched from {} a run: the mean gap is then {:.2}%, against the paper's \
                 {paper_gap:.2}%, and {} of {} sets are at or below the paper.",
                count(budget.starts, "start"),
                budget.mean_gap,
                budget.matching_sets,
                budget.sets,
            ),
            (None, Some(most)) => format!(
                "Table {table} is not matched with up to {} a run: the mean gap is then {:.2}%, against the paper's \
                 {paper_gap:.2}%.",
                count(most.starts, "start"),
                most.mean_gap,
            ),
            (None, None) => format!("Table {table} has too few starts for {FEWEST_SETS} disjoint sets."),
        }
    }

    /// `None` unless the curve crosses the paper's gap or stays above it.
    pub fn figure(&self) -> Result<Option<Figure>> {
        if self.budgets.iter().all(|budget| budget.mean_gap <= self.paper_gap) {
            return Ok(None);
        }
        let budgets = || self.budgets.iter().map(|budget| (budget.starts as f64, budget));
        let ours = Series {
            label: "Ours".into(),
            points: budgets().map(|(starts, budget)| [starts, budget.mean_gap]).collect(),
            band: budgets().map(|(starts, budget)| [starts, budget.least_gap, budget.greatest_gap]).collect(),
            ..Series::default()
        };
        let papers = Series {
            label: "The paper's".into(),
            points: budgets().map(|(starts, _)| [starts, self.paper_gap]).collect(),
            ..Series::default()
        };
        Chart::new(["Starts in a run", "Mean gap %"], Mark::Line, vec![ours, papers]).figure()
    }
}

/// `starts.csv`.
pub fn table(curves: &[Curve]) -> Table {
    let mut table = Table::new([
        "Table",
        "Starts",
        "Sets",
        "Mean gap %",
        "Least %",
        "Greatest %",
        "Paper's gap %",
        "Matching sets",
        "T",
        "Paper's T",
    ]);
    for curve in curves {
        for budget in &curve.budgets {
            let mut row = vec![curve.table.clone(), budget.starts.to_string(), budget.sets.to_string()];
            row.extend(
                [budget.mean_gap, budget.least_gap, budget.greatest_gap, curve.paper_gap]
                    .map(|gap| fixed(gap, 2)),
            );
            row.extend([
                budget.matching_sets.to_string(),
                fixed(budget.seconds, 3),
                fixed(curve.paper_seconds, 2),
            ]);
            table.push(row);
        }
    }
    table
}

pub fn page(spec: &StartsSpec, curves: &[Curve], replication: &Replication) -> Result<Document> {
    let mut document = Document::new("The gap against the number of starts");
    replication.study.warnings.iter().for_each(|warning| document.warning(warning));
    document.list(curves.iter().map(Curve::sentence).collect());
    document.table("starts", table(curves));
    document.text(&format!(
        "Each instance's starts are dealt into disjoint sets, and each set repeats a whole table: {} of so many starts. \
         A set's gap is the mean percentage by which its best runs are above the best known. A set matches if its gap is \
         at most the paper's. T is the mean CPU seconds of a run. The paper's times are of another program and machine.",
        count(spec.runs, "run"),
    ));
    for curve in curves {
        let caption = format!(
            "Table {}: the mean gap over the sets, in a band from the least to the greatest",
            curve.table
        );
        document.figure(&format!("starts {}", curve.table), &caption, curve.figure()?);
    }
    document.text(&provenance(&replication.study.sources[0].manifest));
    document.links("The figures and settings:", ["starts.csv", "manifest.json"]);
    Ok(document)
}

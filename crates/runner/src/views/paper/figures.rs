//! Computes a description's figures from filled tables, in the same way for the paper and for us.

use anyhow::{Context, Result};

use super::description::{Figure, Measure, Operand, Relation};
use super::filled::{FilledTable, Row};
use super::replication::Replication;
use super::sample::Side;
use crate::benchmarks::known::{Known, percent_above};
use crate::views::analysis::Wins;
use crate::views::statistics::mean;

/// A figure with the tables that it reads.
pub struct Estimator<'a> {
    figure: &'a Figure,
    tables: Vec<FilledTable<'a>>,
}

impl<'a> Estimator<'a> {
    pub fn new(figure: &'a Figure, replication: &Replication<'a>) -> Result<Self> {
        let ids = match figure {
            Figure::Mean { table, .. }
            | Figure::Difference { table, .. }
            | Figure::Ratio { table, .. }
            | Figure::MeansOff { table, .. } => std::slice::from_ref(table),
            Figure::Gap { tables }
            | Figure::PercentAbove { tables, .. }
            | Figure::PercentOff { tables, .. }
            | Figure::Count { tables, .. }
            | Figure::Solved { tables } => tables.as_slice(),
        };
        let tables = ids.iter().map(|id| replication.table(id)).collect::<Result<_>>()?;
        Ok(Self { figure, tables })
    }

    /// `None` if `side` lacks the values. It is an error if the figure names a column or a row that does not exist.
    pub fn value(&self, side: Side) -> Result<Option<f64>> {
        Ok(match self.figure {
            Figure::Mean { column, .. } => self.mean(column, side)?,
            Figure::Difference { column, minus, .. } => {
                self.mean(column, side)?.zip(self.mean(minus, side)?).map(|(first, second)| first - second)
            }
            Figure::Ratio { column, over, .. } => {
                self.mean(column, side)?.zip(self.mean(over, side)?).map(|(first, second)| first / second)
            }
            Figure::MeansOff { columns, .. } => {
                let mut distances = Vec::new();
                for column in columns {
                    let both = self.mean(column, side)?.zip(self.mean(column, Side::Paper)?);
                    distances.extend(both.map(|(own, printed)| (own - printed).abs()));
                }
                mean_if_any(distances)
            }
            Figure::Gap { .. } => mean_gap(&self.tables, side)?,
            Figure::PercentAbove { column, against, .. } => {
                mean_if_any(self.differences(column, against, &[], side)?)
            }
            Figure::PercentOff { column, .. } => {
                let pairs = self.pairs(column, &Operand::Printed, &[], side)?;
                mean_if_any(pairs.iter().map(|&[own, printed]| percent_above(own, printed).abs()).collect())
            }
            Figure::Count { rows, column, is, against, .. } => {
                let tally = Wins::count(self.differences(column, against, rows, side)?);
                let count = match is {
                    Relation::Below => tally.wins,
                    Relation::Equal => tally.ties,
                    Relation::Above => tally.losses,
                };
                (tally.total() > 0).then_some(count as f64)
            }
            Figure::Solved { .. } => {
                let summaries: Option<Vec<_>> = self.rows().map(|row| row.sample?.summary(side)).collect();
                summaries.map(|all| all.iter().filter(|summary| summary.mean.is_finite()).count() as f64)
            }
        })
    }

    /// For a figure that counts rows: how many rows it looks at.
    pub fn total(&self) -> Result<Option<usize>> {
        Ok(match self.figure {
            Figure::Count { rows, column, against, .. } => {
                Some(self.pairs(column, against, rows, Side::Ours)?.len())
            }
            Figure::Solved { .. } => Some(self.rows().count()),
            _ => None,
        })
    }

    /// Whether the paper prints this very figure.
    pub fn is_printed(&self) -> bool {
        let Figure::Mean { column, .. } = self.figure else { return false };
        let table = &self.tables[0];
        table.spec.printed.column(column).is_ok_and(|column| table.printed_mean(column).is_some())
    }

    /// Whether the figure cannot be below 0.
    pub fn is_never_negative(&self) -> bool {
        !matches!(self.figure, Figure::Mean { .. } | Figure::Difference { .. } | Figure::PercentAbove { .. })
    }

    /// The decimals with which the figure is shown.
    pub fn decimals(&self) -> usize {
        match self.figure {
            Figure::Count { .. } | Figure::Solved { .. } => 0,
            Figure::Mean { column, .. } | Figure::Difference { column, .. } => {
                let spec = self.tables[0].spec;
                spec.printed.column(column).map_or(2, |column| spec.decimals(column))
            }
            _ => 2,
        }
    }

    /// The fewest runs that an instance has.
    pub fn fewest_runs(&self) -> usize {
        self.rows().flat_map(Row::samples).map(|sample| sample.runs.by_key.len()).min().unwrap_or(0)
    }

    fn rows(&self) -> impl Iterator<Item = &Row<'a>> {
        self.tables.iter().flat_map(|table| &table.rows)
    }

    fn mean(&self, title: &str, side: Side) -> Result<Option<f64>> {
        let table = &self.tables[0];
        Ok(table.mean(table.spec.printed.column(title)?, side))
    }

    /// For each row, by how many percent the cell is above the operand. It is 0 within the rounding of a printed cost.
    fn differences(&self, title: &str, against: &Operand, labels: &[String], side: Side) -> Result<Vec<f64>> {
        let pairs = self.pairs(title, against, labels, side)?;
        Ok(pairs.iter().map(|&[cell, operand]| Known::printed(operand).gap(cell)).collect())
    }

    /// The cell and the operand of each row that has both. `labels` chooses rows, unless it is empty.
    fn pairs(&self, title: &str, against: &Operand, labels: &[String], side: Side) -> Result<Vec<[f64; 2]>> {
        for label in labels {
            let mut printed = self.tables.iter().flat_map(|table| &table.spec.printed.rows);
            printed
                .find(|cells| cells[0] == *label)
                .with_context(|| format!("there is no row \"{label}\""))?;
        }
        let mut pairs = Vec::new();
        for table in &self.tables {
            let column = table.spec.printed.column(title)?;
            for row in table.rows.iter().filter(|row| labels.is_empty() || labels.contains(&row.label)) {
                let operand = match against {
                    Operand::Column(other) => row.value(table.spec.printed.column(other)?, side),
                    Operand::Printed => row.value(column, Side::Paper),
                    Operand::Optimum => row.sample.and_then(|sample| sample.subject.optimum()),
                    Operand::LowerBound => row.sample.and_then(|sample| sample.subject.lower_bound()),
                };
                if !row.is_left_blank(column) {
                    pairs.extend(row.value(column, side).zip(operand).map(<[f64; 2]>::from));
                }
            }
        }
        Ok(pairs)
    }
}

/// The mean gap of the best costs in `tables`, with a negative one counted as 0. It leaves out the instances that have
/// no best-known value, and those for which the paper prints no cost.
pub fn mean_gap(tables: &[FilledTable], side: Side) -> Result<Option<f64>> {
    let mut gaps = Vec::new();
    for table in tables {
        let lack = || format!("a gap needs one column of table {} that is \"best\"", table.spec.id);
        let column = table.spec.column_of(&Measure::Best).with_context(lack)?;
        for row in table.rows.iter().filter(|row| !row.is_left_blank(column)) {
            if let Some(sample) = row.sample
                && sample.subject.known.is_some()
                && let Some(cost) = row.value(column, side)
            {
                gaps.push(sample.subject.excess(cost));
            }
        }
    }
    Ok(mean_if_any(gaps))
}

fn mean_if_any(values: Vec<f64>) -> Option<f64> {
    (!values.is_empty()).then(|| mean(values))
}

//! One of the paper's tables, with our runs behind its cells. Every figure, claim and page reads its values here.

use cmtrp_formats::internal::fixed;

use super::description::{Measure, TableSpec};
use super::printed;
use super::sample::{Sample, Side};
use crate::benchmarks::known::percent_above;
use crate::table::Table;
use crate::views::statistics::mean;

/// How we fill one cell.
pub enum Formula<'a> {
    /// With the printed cell.
    Quoted,
    /// With the mean of a measure over some instances. Most cells have one instance.
    Measured(&'a Measure, Vec<Sample<'a>>),
    /// With the percentage by which the cell in the column `of` is above that in the column `above`.
    Percent { of: usize, above: usize },
}

pub struct Row<'a> {
    pub label: String,
    /// The paper's cells. A stand-in or a synthetic instance has none.
    pub printed: Option<&'a [String]>,
    /// The row's own instance. A row of means has none.
    pub sample: Option<Sample<'a>>,
    /// One for each column.
    pub formulas: Vec<Formula<'a>>,
}

pub struct FilledTable<'a> {
    pub spec: &'a TableSpec,
    pub rows: Vec<Row<'a>>,
}

impl<'a> Row<'a> {
    /// The runs behind all its cells.
    pub fn samples(&self) -> impl Iterator<Item = &Sample<'a>> {
        self.formulas.iter().flat_map(|formula| match formula {
            Formula::Measured(_, samples) => samples.as_slice(),
            Formula::Quoted | Formula::Percent { .. } => &[],
        })
    }

    pub fn value(&self, column: usize, side: Side) -> Option<f64> {
        match (&self.formulas[column], side) {
            (Formula::Quoted, _) | (_, Side::Paper) => printed::value(&self.printed?[column]),
            (Formula::Measured(measure, samples), _) => {
                let values: Option<Vec<f64>> =
                    samples.iter().map(|sample| sample.value(measure, side)).collect();
                values.map(mean)
            }
            (&Formula::Percent { of, above }, _) => {
                Some(percent_above(self.value(of, side)?, self.value(above, side)?))
            }
        }
    }

    /// Whether the paper has this row, but prints no value in `column`. Both sides of a figure then leave the row out.
    pub fn is_left_blank(&self, column: usize) -> bool {
        self.printed.is_some() && self.value(column, Side::Paper).is_none()
    }
}

impl FilledTable<'_> {
    /// Whether the rows are the paper's own, so that its values can stand beside ours.
    pub fn is_comparable(&self) -> bool {
        self.rows.iter().all(|row| row.printed.is_some())
    }

    /// The mean that the paper prints under `column`.
    pub fn printed_mean(&self, column: usize) -> Option<f64> {
        printed::value(&self.spec.printed.footer.as_ref()?[column])
    }

    /// The mean of `column` as a page shows it, so that a figure derived from it agrees with the page.
    pub fn mean(&self, column: usize, side: Side) -> Option<f64> {
        if let Some(printed) = self.printed_mean(column)
            && side == Side::Paper
            && self.is_comparable()
        {
            return Some(printed);
        }
        let values: Option<Vec<f64>> = self.rows.iter().map(|row| row.value(column, side)).collect();
        Some(as_shown(mean(values?), self.spec.decimals(column)))
    }

    /// Our table, with the paper's header.
    pub fn ours(&self) -> Table {
        let columns = 1..self.spec.printed.header.len();
        let mut table = Table::new(&self.spec.printed.header);
        for row in &self.rows {
            let cell = |column: usize| match row.formulas[column] {
                Formula::Quoted => row.printed.map_or(String::new(), |cells| cells[column].clone()),
                _ => fixed(row.value(column, Side::Ours), self.spec.decimals(column)),
            };
            table.push([row.label.clone()].into_iter().chain(columns.clone().map(cell)));
        }
        if let Some(footer) = &self.spec.printed.footer {
            let cell = |column: usize| {
                let ours = self.printed_mean(column).and_then(|_| self.mean(column, Side::Ours));
                fixed(ours, self.spec.decimals(column))
            };
            table.push([footer[0].clone()].into_iter().chain(columns.map(cell)));
            table.has_footer = true;
        }
        table
    }

    /// Our table for a page, with the headings that the description gives.
    pub fn ours_for_print(&self) -> Table {
        let mut table = self.ours();
        for (index, title) in table.header.iter_mut().enumerate() {
            if let Some(heading) = self.spec.column_at(index).and_then(|column| column.heading.as_ref()) {
                title.clone_from(heading);
            }
        }
        self.group_by_level(table)
    }

    /// The paper's table for a page.
    pub fn as_printed(&self) -> Table {
        let printed = &self.spec.printed;
        let mut table = Table::new(&printed.header);
        printed.rows.iter().chain(&printed.footer).for_each(|cells| table.push(cells.clone()));
        table.has_footer = printed.footer.is_some();
        self.group_by_level(table)
    }

    /// Puts neighbouring columns of one checkpoint under a common title.
    fn group_by_level(&self, mut table: Table) -> Table {
        let level = |index: usize| self.spec.column_at(index)?.level;
        let indices: Vec<usize> = (0..table.header.len()).collect();
        for group in indices.chunk_by(|&a, &b| level(a) == level(b)) {
            let Some(level) = level(group[0]) else { continue };
            let columns = group.iter().filter_map(|&index| self.spec.column_at(index));
            let headings: Vec<&str> =
                columns.map(|column| column.heading.as_ref().unwrap_or(&column.title).as_str()).collect();
            table.regroup(&format!("nloop = {level}"), group[0]..group[0] + group.len(), &headings);
        }
        table
    }
}

/// `value`, rounded as it is when it is written with so many `decimals`.
pub fn as_shown(value: f64, decimals: usize) -> f64 {
    fixed(value, decimals).parse().unwrap_or(value)
}

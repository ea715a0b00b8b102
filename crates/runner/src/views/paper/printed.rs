//! A table as the paper prints it.

use anyhow::{Context, Result, ensure};
use cmtrp_formats::internal::{number, quoted};

use crate::files::AtLine;
use crate::table::saved::SavedTable;

/// What a paper prints where it has no value.
const BLANKS: [&str; 3] = ["", "-", "–"];

#[derive(Debug, Default)]
pub struct Printed {
    pub header: Vec<String>,
    /// The first cell of a row is its label.
    pub rows: Vec<Vec<String>>,
    /// The row of means.
    pub footer: Option<Vec<String>>,
}

impl Printed {
    /// `footer` is the label of the row of means. The columns with the titles `numeric` must hold numbers.
    pub fn parse(text: &str, footer: Option<&str>, numeric: &[&str]) -> Result<Self> {
        let saved = SavedTable::parse(text)?;
        let mut printed = Self { header: saved.header.clone(), ..Self::default() };
        for &title in numeric {
            if let Some(column) = saved.column(title) {
                printed.header[column] = title.to_owned();
            }
        }
        let numeric: Vec<usize> = numeric.iter().map(|title| printed.column(title)).collect::<Result<_>>()?;
        ensure!(!numeric.contains(&0), "its first column must hold the names of the instances");
        for (line, row) in &saved.rows {
            let mut cells = row.clone();
            for cell in &mut cells[1..] {
                if value(&saved.digits(cell)).is_some() {
                    *cell = saved.digits(cell);
                }
            }
            for &column in numeric.iter().filter(|&&column| !BLANKS.contains(&cells[column].as_str())) {
                number(&cells[column], &printed.header[column])
                    .map_err(anyhow::Error::from)
                    .at_line(*line)?;
            }
            if Some(cells[0].as_str()) == footer {
                printed.footer = Some(cells);
            } else {
                printed.rows.push(cells);
            }
        }
        ensure!(!printed.rows.is_empty(), "it has no rows");
        Ok(printed)
    }

    /// The index of the column with this title.
    pub fn column(&self, title: &str) -> Result<usize> {
        self.header.iter().position(|other| other == title).with_context(|| {
            let titles: Vec<String> = self.header.iter().map(|title| quoted(title)).collect();
            format!("there is no column {}, only {}", quoted(title), titles.join(", "))
        })
    }
}

/// The number in a printed cell, if it has one.
pub fn value(cell: &str) -> Option<f64> {
    cell.parse().ok().filter(|value: &f64| value.is_finite())
}

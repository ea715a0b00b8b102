//! A table as the paper prints it.

use anyhow::{Context, Result, ensure};
use cmtrp_formats::internal::{number, quoted};

use crate::files::AtLine;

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
        let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(text.as_bytes());
        let header = reader.headers()?.iter().map(str::to_owned).collect();
        let mut printed = Self { header, ..Self::default() };
        let numeric: Vec<usize> = numeric.iter().map(|title| printed.column(title)).collect::<Result<_>>()?;
        for row in reader.records() {
            let row = row?;
            let line = row.position().map_or(0, |position| position.line() as usize);
            for &column in numeric.iter().filter(|&&column| !BLANKS.contains(&&row[column])) {
                number(&row[column], &printed.header[column]).map_err(anyhow::Error::from).at_line(line)?;
            }
            let cells: Vec<String> = row.iter().map(str::to_owned).collect();
            if Some(cells[0].as_str()) == footer {
                printed.footer = Some(cells);
            } else if cells.iter().any(|cell| !cell.is_empty()) {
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
            format!(
                "there is no column {}, only {}, with commas between them",
                quoted(title),
                titles.join(", ")
            )
        })
    }
}

/// The number in a printed cell, if it has one.
pub fn value(cell: &str) -> Option<f64> {
    cell.parse().ok().filter(|value: &f64| value.is_finite())
}

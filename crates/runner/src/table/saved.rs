//! A small CSV file that a user has saved from a spreadsheet, with commas, semicolons or tabs between its cells.

use anyhow::{Result, ensure};

pub struct SavedTable {
    pub header: Vec<String>,
    /// The rows that are not blank, each with the number of its line.
    pub rows: Vec<(usize, Vec<String>)>,
    has_decimal_commas: bool,
}

impl SavedTable {
    pub fn parse(text: &str) -> Result<Self> {
        let first_line = text.lines().find(|line| !line.trim().is_empty()).unwrap_or("");
        let delimiter = [b';', b'\t'].into_iter().find(|mark| first_line.as_bytes().contains(mark));
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter.unwrap_or(b',')).trim(csv::Trim::All).flexible(true).has_headers(false);

        let mut table =
            Self { header: Vec::new(), rows: Vec::new(), has_decimal_commas: delimiter.is_some() };
        for row in builder.from_reader(text.as_bytes()).records() {
            let row = row?;
            let line = row.position().map_or(0, |position| position.line() as usize);
            let cells: Vec<String> = row.iter().map(str::to_owned).collect();
            if cells.iter().all(String::is_empty) {
                continue;
            }
            if table.header.is_empty() {
                table.header = cells;
                continue;
            }
            let expected = table.header.len();
            ensure!(
                cells.len() == expected,
                "line {line} has {} cells, and the header {expected}",
                cells.len()
            );
            table.rows.push((line, cells));
        }
        Ok(table)
    }

    /// The index of the column with this title, in any letter case.
    pub fn column(&self, title: &str) -> Option<usize> {
        let position =
            |matches: fn(&str, &str) -> bool| self.header.iter().position(|own| matches(own, title));
        position(|a, b| a == b).or_else(|| position(str::eq_ignore_ascii_case))
    }

    /// A cell that should hold a number, with a decimal point.
    pub fn digits(&self, cell: &str) -> String {
        if self.has_decimal_commas { cell.replace(',', ".") } else { cell.to_owned() }
    }
}

//! Readers of the files that people bring. Every error names the line and the cause.

mod delimited;
mod foreign;
mod matrix;
mod numbers;
pub(crate) mod plan;
mod sheet;
pub(crate) mod size;
pub(crate) mod text;
mod vrplib;
mod workbook;

use std::path::Path;

use crate::draft::{Draft, MOST_WITH_MATRIX};
use crate::error::Result;
use crate::settings::Settings;

#[derive(PartialEq)]
enum Kind {
    Vrplib,
    Sheet,
}

impl Kind {
    /// By the extension where that is telling, and else by the first lines.
    fn of(path: &Path, text: &str) -> Self {
        let is_keyword = |line: &str| {
            let word = line.trim().split([' ', '\t', ':']).next().unwrap_or("").to_ascii_uppercase();
            word.ends_with("_SECTION") || ["DIMENSION", "EDGE_WEIGHT_TYPE"].contains(&word.as_str())
        };
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if ["vrp", "tsp", "atsp"].iter().any(|known| extension == *known) => Self::Vrplib,
            Some(extension) if extension == "csv" || extension == "tsv" => Self::Sheet,
            _ if text.lines().take(200).any(is_keyword) => Self::Vrplib,
            _ => Self::Sheet,
        }
    }
}

impl Draft {
    /// Reads a spreadsheet, a workbook, or a TSPLIB or VRPLIB file. Of `path`, only the file's name is used.
    pub fn read(bytes: Vec<u8>, path: impl AsRef<Path>, settings: &Settings) -> Result<Self> {
        settings.validate()?;
        if workbook::is_workbook(&bytes) {
            let read = |text: &str| sheet::read(text, settings);
            let (mut draft, choice) = workbook::read(&bytes, settings.sheet.as_deref(), read)?;
            let choice = choice.map(|note| note.advise("{} chooses another", "sheet", "NAME"));
            draft.notes.extend(choice.clone());
            draft.sheet.iter_mut().for_each(|sheet| sheet.choice.clone_from(&choice));
            return Ok(draft);
        }
        if settings.sheet.is_some() {
            return Err(error!("this file has no sheets").advise("{} is for workbooks", "sheet", ""));
        }
        let (path, text) = (path.as_ref(), text::decode(bytes)?);
        foreign::screen(&text)?;
        match Kind::of(path, &text) {
            Kind::Vrplib => {
                vrplib::read(&text, &path.file_stem().unwrap_or_default().to_string_lossy(), settings)
            }
            Kind::Sheet => sheet::read(&text, settings),
        }
    }

    /// Takes the travel times from a matrix file: a table, a workbook, or a routing engine's reply.
    pub fn read_matrix(mut self, bytes: Vec<u8>) -> Result<Self> {
        ensure!(
            self.ids.len() <= MOST_WITH_MATRIX + 1,
            TooLarge,
            "there are over {MOST_WITH_MATRIX} stops, which is the limit with a matrix"
        );
        let read = |text: &str| matrix::read(text, &self);
        let (matrix, choice) = match workbook::is_workbook(&bytes) {
            true => workbook::read(&bytes, None, read)?,
            false => (read(&text::decode(bytes)?)?, None),
        };
        self.notes.extend(matrix.notes.into_iter().chain(choice.map(|note| note.about("the matrix"))));
        self.time_unit = matrix.unit;
        Ok(self.with_times(matrix.times))
    }

    /// Takes the travel times from `rows`, by the rules for a matrix file. `labels` are those of the rows and of
    /// the columns. Without any, the order is that of the stops' file.
    pub fn read_rows(mut self, rows: Vec<Vec<f64>>, labels: [Option<&[String]>; 2]) -> Result<Self> {
        let matrix = matrix::of_rows(rows, labels, &self)?;
        self.notes.extend(matrix.notes);
        Ok(self.with_times(matrix.times))
    }
}

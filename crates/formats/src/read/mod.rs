//! Readers of the files that people bring. Every error names the line and the cause.

mod classic;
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
use crate::fleet::FleetTable;
use crate::settings::Settings;
use crate::words::quoted;

#[derive(PartialEq)]
enum Kind {
    Vrplib,
    Solomon,
    Cordeau,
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
            _ if classic::is_solomon(text) => Self::Solomon,
            _ if classic::is_cordeau(text) => Self::Cordeau,
            Some(extension) if ["vrp", "tsp", "atsp"].iter().any(|known| extension == *known) => Self::Vrplib,
            Some(extension) if extension == "csv" || extension == "tsv" => Self::Sheet,
            _ if text.lines().take(200).any(is_keyword) => Self::Vrplib,
            _ => Self::Sheet,
        }
    }
}

impl Draft {
    /// Reads a spreadsheet, a workbook, or a file in TSPLIB's, VRPLIB's, Solomon's or Cordeau's format. Of `path`, only the file's name is used.
    pub fn read(bytes: Vec<u8>, path: impl AsRef<Path>, settings: &Settings) -> Result<Self> {
        settings.validate()?;
        if workbook::is_workbook(&bytes) {
            return read_workbook(&bytes, settings);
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
            Kind::Solomon => classic::read_solomon(&text),
            Kind::Cordeau => classic::read_cordeau(&text),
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

/// The sheet of stops, and any sheet of vehicles unless the settings give the fleet.
fn read_workbook(bytes: &[u8], settings: &Settings) -> Result<Draft> {
    let (mut book, mut settings, mut notes) = (workbook::Book::open(bytes)?, settings.clone(), Vec::new());
    let mut fleet_table = None;
    if let Some((name, text)) = book.set_aside(settings.sheet.as_deref(), sheet::fleet::is_fleet) {
        let unused = note!("the vehicles of the sheet {} are not used", quoted(&name));
        match (settings.vehicles, &settings.fleet) {
            (Some(_), _) => notes.push(unused.advise("leave out {} to use them", "vehicles", "")),
            (_, Some(_)) => notes.push(unused.advise("leave out {} to use them", "fleet", "")),
            _ => {
                let table = sheet::fleet::read(&text).map_err(|fault| fault.in_sheet(&name))?;
                fleet_table = Some(FleetTable { origin: "the workbook's fleet", ..table });
                settings.fleet.clone_from(&fleet_table);
            }
        }
    }
    let (mut draft, choice) = book.read(settings.sheet.as_deref(), |text| sheet::read(text, &settings))?;
    let choice = choice.map(|note| note.advise("{} chooses another", "sheet", "NAME"));
    draft.notes.extend(choice.clone().into_iter().chain(notes));
    draft.sheet.iter_mut().for_each(|sheet| sheet.choice.clone_from(&choice));
    Ok(Draft { fleet_table, ..draft })
}

impl FleetTable {
    /// Reads a spreadsheet or a workbook with the columns `id`, `count`, `start`, `end`, `capacity`, `from` and
    /// `until`, each of which may be absent.
    pub fn read(bytes: Vec<u8>) -> Result<Self> {
        if !workbook::is_workbook(&bytes) {
            return sheet::fleet::read(&text::decode(bytes)?);
        }
        let mut book = workbook::Book::open(&bytes)?;
        match book.set_aside(None, sheet::fleet::is_fleet) {
            Some((name, text)) => sheet::fleet::read(&text).map_err(|fault| fault.in_sheet(&name)),
            None => Ok(book.read(None, sheet::fleet::read)?.0),
        }
    }
}

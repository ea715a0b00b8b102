//! Excel and OpenDocument workbooks. A sheet becomes CSV text, so that the same readers serve both.

mod limits;
#[cfg(test)]
mod tests;

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};

use super::delimited::SHEET_MARK;
use crate::error::{Error, Message, Result};
use crate::words::{quoted, some_of};
use limits::{Container, MOST_BYTES};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// The first bytes of a zip archive, and of Excel's older container.
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    error!("the workbook cannot be read ({cause}); open it and save it again, or save it as CSV")
}

/// calamine panics on some damaged files.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(damaged("it is damaged")))
}

/// See [`Book::read`].
pub fn read<T>(
    bytes: &[u8],
    wanted: Option<&str>,
    read: impl Fn(&str) -> Result<T>,
) -> Result<(T, Option<Message>)> {
    Book::open(bytes)?.read(wanted, read)
}

pub struct Book<'a> {
    workbook: Workbook<'a>,
    /// Of all worksheets, and of those that `read` may choose by itself.
    names: Vec<String>,
    candidates: Vec<String>,
}

impl<'a> Book<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let workbook = guarded(|| open(bytes))?;
        let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let visible = sheets.clone().filter(|sheet| sheet.visible == SheetVisible::Visible);
        let candidates = visible.map(|sheet| sheet.name.clone()).collect();
        let names = sheets.map(|sheet| sheet.name.clone()).collect();
        Ok(Self { workbook, names, candidates })
    }

    fn text(&mut self, name: &str) -> Result<String> {
        guarded(|| text_of(&mut self.workbook, name))
    }

    /// By its name, or else by its number.
    fn called(&self, wanted: &str) -> Option<String> {
        let by_number = || self.names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let name = self.names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        name.or_else(by_number).cloned()
    }

    /// The name and the text of the first of several visible sheets that passes `test`, other than `wanted`. `read`
    /// then passes over it.
    pub fn set_aside(
        &mut self,
        wanted: Option<&str>,
        test: impl Fn(&str, &str) -> bool,
    ) -> Option<(String, String)> {
        let (wanted, mut names) = (wanted.and_then(|wanted| self.called(wanted)), self.candidates.clone());
        names.retain(|name| self.candidates.len() > 1 && Some(name) != wanted.as_ref());
        let mut sheets = names.into_iter().filter_map(|name| Some((self.text(&name).ok()?, name)));
        let (text, name) = sheets.find(|(text, name)| test(name, text))?;
        self.candidates.retain(|other| *other != name);
        Some((name, text))
    }

    /// Reads the sheet `wanted`, or else the first visible one that is of the kind that `read` takes. The note says
    /// which, if there was a choice.
    pub fn read<T>(
        mut self,
        wanted: Option<&str>,
        read: impl Fn(&str) -> Result<T>,
    ) -> Result<(T, Option<Message>)> {
        let listed = |names: &[String]| some_of(names.iter().map(String::as_str));
        if let Some(wanted) = wanted {
            let refusal = || error!("there is no sheet {}, only {}", quoted(wanted), listed(&self.names));
            let name = self.called(wanted).ok_or_else(refusal)?;
            return Ok((read(&self.text(&name)?)?, None));
        }
        let (names, mut faults) = (self.candidates.clone(), Vec::new());
        for name in &names {
            match read(&self.text(name)?) {
                Ok(value) => {
                    let note = note!("the sheet {} was read, of {}", quoted(name), listed(&names));
                    return Ok((value, (names.len() > 1).then_some(note)));
                }
                Err(fault) if self.names.len() == 1 => return Err(fault),
                // A fault in the right kind of sheet must not send the reader on to another day's.
                Err(fault) if fault.is_in_content() => return Err(fault.in_sheet(name)),
                Err(fault) => faults.push(fault.in_sheet(name)),
            }
        }
        Err(faults.into_iter().next().unwrap_or_else(|| error!("the workbook has no visible sheet")))
    }
}

fn open(bytes: &[u8]) -> Result<Workbook<'_>> {
    let cursor = Cursor::new(bytes);
    if !bytes.starts_with(ZIP) {
        let protected = "it may be protected by a password";
        return Xls::new(cursor)
            .map(Sheets::Xls)
            .map_err(|cause| damaged(format_args!("{cause}; {protected}")));
    }
    match limits::screen(bytes)? {
        Container::Xlsx => Xlsx::new(cursor).map(Sheets::Xlsx).map_err(damaged),
        Container::Xlsb => Xlsb::new(cursor).map(Sheets::Xlsb).map_err(damaged),
        Container::Ods => Ods::new(cursor).map(Sheets::Ods).map_err(damaged),
    }
}

fn text_of(workbook: &mut Workbook, name: &str) -> Result<String> {
    let mut text = SheetText { text: SHEET_MARK.into(), row: 0, column: 0 };
    // Cell by cell where the format allows it, since two far cells would span a huge range.
    match workbook {
        Sheets::Xlsx(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
                let value = match (cell.value.into(), cell.formula) {
                    // A program wrote the formula, and no spreadsheet has computed it.
                    (Data::Empty, Some(formula)) if !formula.is_empty() => {
                        Data::String(format!("={formula}"))
                    }
                    (value, _) => value,
                };
                text.push(cell.pos, &value)?;
            }
        }
        Sheets::Xlsb(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                text.push(cell.get_position(), &cell.get_value().clone().into())?;
            }
        }
        _ => {
            let range = workbook.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                text.push((top + row as u32, left + column as u32), value)?;
            }
        }
    }
    Ok(text.text)
}

/// CSV with a line for each row of the sheet, so that an error's line is the row's number.
struct SheetText {
    text: String,
    row: u32,
    column: u32,
}

impl SheetText {
    fn push(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        let cell = cell_text(value);
        if cell.is_empty() {
            return Ok(());
        }
        if (row, column) < (self.row, self.column) {
            return Err(damaged("its cells are out of order"));
        }
        let lines = (row - self.row) as usize;
        let commas = (column - if lines > 0 { 0 } else { self.column }) as usize;
        if self.text.len() + lines + commas + cell.len() > MOST_BYTES as usize {
            return Err(limits::too_large());
        }
        self.text.extend(std::iter::repeat_n('\n', lines).chain(std::iter::repeat_n(',', commas)));
        self.text += &format!("\"{}\"", cell.replace('"', "\"\"").replace(['\n', '\r', '\0'], " "));
        (self.row, self.column) = (row, column);
        Ok(())
    }
}

fn cell_text(value: &Data) -> String {
    let clock = |seconds: u64| format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match value {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let sign = if time.as_f64() < 0.0 { "-" } else { "" };
            format!("{sign}{}", clock((time.as_f64().abs() * 86_400.0).round() as u64))
        }
        Data::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, 0, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
            }
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        Data::DurationIso(text) => crate::Time::with_unit(text, crate::TimeUnit::Hours).map_or_else(
            || text.clone(),
            |time| clock(time.in_unit(crate::TimeUnit::Seconds).round() as u64),
        ),
        other => other.to_string(),
    }
}

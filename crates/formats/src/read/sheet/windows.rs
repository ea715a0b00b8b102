//! The columns of time windows, and the cells of windows and shifts.

use csv::StringRecord;

use super::columns::{Choice, Columns};
use super::header::{Meaning, PLAIN};
use crate::clock::{ClockTime, Moment, Span, is_date};
use crate::error::{AtLine, Result};
use crate::read::delimited::cell;
use crate::read::numbers::Numbers;
use crate::settings::{Role, Rule};
use crate::time::{Time, TimeUnit};
use crate::words::quoted;

/// The columns of `ready` and `due`, which may be one column.
pub fn find(columns: &Columns) -> Result<[Option<usize>; 2]> {
    if columns.settings.ignores(Rule::Windows) {
        return Ok([None; 2]);
    }
    // A column of dates or of words is about something else. Any other is meant as times, and its faults are errors.
    let is_time = |cell: &str| cell.contains(|c: char| c.is_ascii_digit()) && !is_date(cell);
    let is_flag = |&(fit, column): &Choice| {
        fit.is_some()
            && columns.table.headers[column].has("open ready")
            && columns.table.cells(column).all(|cell| ["0", "1"].contains(&cell))
            && columns.table.cells(column).any(|cell| cell == "1")
    };
    let mut ends = [
        columns.choose(Role::Ready, Meaning::Ready, is_time)?,
        columns.choose(Role::Due, Meaning::Due, is_time)?,
    ];
    // Words such as "from" and "to" mean a window only as a pair.
    let is_pair = ends.iter().all(Option::is_some);
    ends = ends.map(|end| end.filter(|choice| is_pair || (choice.0 <= Some(PLAIN) && !is_flag(choice))));
    if ends == [None; 2] && [Role::Ready, Role::Due].iter().all(|&role| columns.named(role).is_none()) {
        ends = [columns
            .single(Role::Ready, &columns.candidates(Meaning::Window, |cell| halves(cell).is_some()))?;
            2];
    }
    Ok(ends.map(|end| end.map(|(_, column)| column)))
}

/// Reads the two ends of windows or shifts from their columns.
pub struct SpanColumns {
    /// Each with the unit that its header names.
    ends: [Option<(usize, Option<TimeUnit>)>; 2],
    numbers: Numbers,
}

impl SpanColumns {
    pub fn new(columns: [Option<usize>; 2], titles: &[String], numbers: Numbers) -> Self {
        // "Opening hours" names no unit.
        let unit = |title: &str| {
            TimeUnit::named_in(title)
                .filter(|&unit| unit != TimeUnit::Hours || !title.to_lowercase().ends_with("g hours"))
        };
        Self { ends: columns.map(|column| column.map(|column| (column, unit(&titles[column])))), numbers }
    }

    pub fn read(&self, line: usize, row: &StringRecord) -> Result<Span> {
        let mut texts = self.ends.map(|end| end.map_or("", |(column, _)| cell(row, column)));
        if self.ends[0] == self.ends[1] && !texts[0].is_empty() {
            let refusal = || error!(at line, "{} is not two times such as 9:00-11:30", quoted(texts[0]));
            texts = halves(texts[0]).ok_or_else(refusal)?;
        }
        let [first, second] =
            [0, 1].map(|at| self.moment(texts[at], self.ends[at].and_then(|end| end.1)).at_line(line));
        Ok(Span { ends: [first?, second?], line: Some(line) })
    }

    fn moment(&self, text: &str, unit: Option<TimeUnit>) -> Result<Option<Moment>> {
        if ["", "-", "–", "inf", "∞"].contains(&text) {
            return Ok(None);
        }
        if let Some(time) = ClockTime::parse(text)? {
            return Ok(Some(Moment::Clock(time)));
        }
        let is_military =
            text.len() == 4 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
        ensure!(
            !is_military,
            Ambiguous,
            "{text} may be a number or a clock time; write {}:{}",
            &text[..2],
            &text[2..]
        );
        let time = match Numbers::is_number(text) {
            true => Some(Time::new(self.numbers.non_negative(text, "time")?, unit)),
            false => Time::with_unit(text, TimeUnit::Hours).filter(|_| !text.contains(':')),
        };
        let refusal = || error!("{} is not a number, or a clock time such as 9:30 or 2:15 pm", quoted(text));
        time.map(|time| Some(Moment::After(time))).ok_or_else(refusal)
    }
}

/// Of `9:00-11:30`, `9 am to 1 pm` or `[0, 60]`.
fn halves(cell: &str) -> Option<[&str; 2]> {
    let inner = cell.trim_matches(['[', ']', '(', ')']);
    let parted = [" - ", "–", "—", " to ", " bis ", "..", ", ", "-"]
        .into_iter()
        .find_map(|mark| inner.split_once(mark));
    parted
        .filter(|_| !is_date(inner) && inner.contains(|c: char| c.is_ascii_digit()))
        .map(|(a, b)| [a.trim(), b.trim()])
}

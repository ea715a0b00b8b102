//! Moments as people write them: `90`, `9:30`, `2:15 pm`, `2026-12-23 09:30`.

use std::fmt::{self, Display};

use chrono::{Datelike, NaiveDate};

use crate::error::Result;
use crate::time::{Time, TimeUnit};
use crate::words::quoted;

pub(crate) const DAY: f64 = 86_400.0;
/// The `day` of 1 January 1970.
pub(crate) const UNIX_DAY: i32 = 719_163;

/// When a window or a shift begins or ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Moment {
    /// So long after time 0.
    After(Time),
    Clock(ClockTime),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClockTime {
    /// Since midnight. 25:00 is one in the next morning.
    pub seconds: f64,
    /// Of a date. 1 January of the year 1 is day 1.
    pub day: Option<i32>,
    /// In minutes east of Greenwich.
    pub zone: Option<i16>,
    pub hours: Hours,
}

/// What a clock time says of its half of the day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hours {
    AmPm,
    /// As in 14:00 and 09:30.
    TwentyFour,
    /// As in 2:00.
    Either,
}

/// A window or a shift as it is written, with its line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Span {
    pub ends: [Option<Moment>; 2],
    pub line: Option<usize>,
}

impl Span {
    /// In the unit of the travel times. An infinite end is none.
    pub fn of_numbers(ends: [f64; 2], line: Option<usize>) -> Self {
        Self { ends: ends.map(|end| (end != f64::INFINITY).then(|| Moment::After(end.into()))), line }
    }
}

impl Display for Moment {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::After(time) => time.fmt(formatter),
            Self::Clock(time) => formatter.write_str(&clock_text(time.seconds, time.seconds % 60.0 != 0.0)),
        }
    }
}

/// `09:30` or `09:30:00`. The hours go on past 24.
pub(crate) fn clock_text(seconds: f64, shows_seconds: bool) -> String {
    let (whole, minutes) = (seconds.round() as u64, (seconds / 60.0).round() as u64);
    match shows_seconds {
        true => format!("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60),
        false => format!("{:02}:{:02}", minutes / 60, minutes % 60),
    }
}

impl ClockTime {
    /// `None` if it is no clock time.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        let lower = text.trim().to_lowercase().replace(['\u{a0}', '\u{202f}'], " ");
        // OpenDocument's form of a time of day, and that of pandas.
        let is_length = lower.starts_with("pt") || lower.contains(" day");
        if let Some(time) = is_length.then(|| Time::with_unit(&lower, TimeUnit::Hours)).flatten() {
            let seconds = time.in_unit(TimeUnit::Seconds);
            return Ok(Some(Self { seconds, day: None, zone: None, hours: Hours::TwentyFour }));
        }
        match lower.split_once([' ', 't']).filter(|(date, _)| date_parts(date).is_some()) {
            Some((date, time)) => {
                let (day, (time, zone)) = (day_of(date, text)?, without_zone(time.trim()));
                let Some(time) = time_of_day(time) else { return Ok(None) };
                ensure!(day.is_some(), "{} has a date that does not exist", quoted(text));
                Ok(Some(Self { day, zone, ..time }))
            }
            None => Ok(time_of_day(&lower)),
        }
    }
}

/// The ends of `9:00-11:30`, `9 am to 1 pm`, `[0, 60]` or `[[0, 60]]`.
pub(crate) fn halves(cell: &str) -> Option<[&str; 2]> {
    let inner = cell.trim_matches(['[', ']', '(', ')', ' ']);
    let marks = [" - ", "–", "—", "~", "～", "〜", " to ", " bis ", " à ", " a ", "..", ", ", "-"];
    // Only between brackets is a bare comma no decimal mark.
    let mut marks = marks.into_iter().chain((inner.len() < cell.len()).then_some(","));
    marks
        .find_map(|mark| inner.split_once(mark))
        .filter(|_| !is_date(inner) && inner.contains(|c: char| c.is_ascii_digit()))
        .map(|(a, b)| [a, b].map(|half| half.trim_matches([' ', '"', '\''])))
}

/// How many of `value`'s unit make a second, if it counts from 1970 to a year near ours.
pub(crate) fn is_unix_time(value: f64) -> Option<f64> {
    // 2e9 and 2³¹ - 1 stand for "never".
    [1.0, 1e3, 1e6].into_iter().find(|unit| (1.2e9..2.1e9).contains(&(value / unit)) && value / unit != 2e9)
}

/// Whether `values` are whole seconds as fractions of a day, which is how spreadsheets store times.
pub(crate) fn are_day_fractions(mut values: impl Iterator<Item = f64> + Clone, below: f64) -> bool {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-2;
    values.clone().all(|value| value < below && is_whole(value * DAY))
        && values.any(|value| !is_whole(value * 1e3))
}

/// Whether `text` is a date with no time of day.
pub(crate) fn is_date(text: &str) -> bool {
    date_parts(text).is_some()
}

fn date_parts(text: &str) -> Option<[i32; 3]> {
    let parts =
        text.trim_end_matches(',').split(['-', '/', '.']).map(|part| part.parse::<u16>().ok().map(i32::from));
    parts.collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// `None` if there is no such day.
fn day_of(date: &str, whole: &str) -> Result<Option<i32>> {
    let [year, month, day] = match date_parts(date).unwrap_or_default() {
        [year @ (32..), month, day] => [year, month, day],
        [day, month, year] if date.contains('.') || day > 12 || day == month => [year, month, day],
        [month, day @ (13..), year] => [year, month, day],
        _ => bail!(
            Ambiguous,
            "in {}, either number may be the month; write dates as 2026-12-23",
            quoted(whole)
        ),
    };
    let year = if year < 100 { 2000 + year } else { year };
    Ok(NaiveDate::from_ymd_opt(year, month as u32, day as u32).map(|date| date.num_days_from_ce()))
}

fn without_zone(time: &str) -> (&str, Option<i16>) {
    if let Some(time) = time.strip_suffix('z').or(time.strip_suffix(" utc")) {
        return (time, Some(0));
    }
    let offset =
        time.rfind(['+', '-']).and_then(|at| Some((at, time[at..].replace(':', "").parse::<i16>().ok()?)));
    offset.map_or((time, None), |(at, offset)| (time[..at].trim(), Some(offset / 100 * 60 + offset % 100)))
}

fn time_of_day(text: &str) -> Option<ClockTime> {
    let marks = ["am", "a.m.", "pm", "p.m.", "uhr", "h"];
    let mark = marks.iter().position(|mark| text.ends_with(mark));
    let digits = mark.map_or(text, |mark| text[..text.len() - marks[mark].len()].trim());
    // A point parts hours from minutes only where a word says that this is a clock time.
    let has_word = mark.is_some_and(|mark| mark < 5);
    let parts = Vec::from_iter(digits.split(|c| c == ':' || c == 'h' || (c == '.' && has_word)));
    let is_fit = |(at, part): (usize, &&str)| {
        let whole = if at == 2 { part.split('.').next().unwrap_or(part) } else { part };
        part.bytes().all(|byte| byte.is_ascii_digit() || (at == 2 && byte == b'.'))
            && if at == 0 { (1..=3).contains(&whole.len()) } else { whole.len() == 2 && whole < "60" }
    };
    if parts.len() > 3 || (parts.len() == 1 && mark.is_none()) || !parts.iter().enumerate().all(is_fit) {
        return None;
    }
    let values = parts.iter().map(|part| part.parse().ok()).collect::<Option<Vec<f64>>>()?;
    let is_twelve_hour = (1.0..=12.0).contains(&values[0]);
    let (hour, hours) = match mark {
        Some(mark @ 0..4) if is_twelve_hour => {
            (values[0] % 12.0 + if mark < 2 { 0.0 } else { 12.0 }, Hours::AmPm)
        }
        Some(0..4) => return None,
        None if is_twelve_hour && parts.len() == 2 && !digits.starts_with('0') => (values[0], Hours::Either),
        _ => (values[0], Hours::TwentyFour),
    };
    let seconds =
        3600.0 * hour + values[1..].iter().zip([60.0, 1.0]).map(|(value, unit)| value * unit).sum::<f64>();
    Some(ClockTime { seconds, day: None, zone: None, hours })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Option<ClockTime> {
        ClockTime::parse(text).unwrap()
    }

    #[test]
    fn every_spelling_of_half_past_two() {
        let plain =
            ["14:30", "14:30:00", "2:30 PM", "2.30pm", "02:30:00 p.m.", "14h30", "14.30 Uhr", "PT14H30M00S"];
        let dated =
            ["2026-12-23 14:30", "2026-12-23T14:30:00.000+01:00", "23.12.2026 14:30", "12/23/2026 2:30 PM"];
        for text in plain.into_iter().chain(dated) {
            assert_eq!(parse(text).map(|time| time.seconds), Some(52_200.0), "{text}");
        }
        assert!(dated.iter().all(|text| parse(text).unwrap().day == parse(dated[0]).unwrap().day));
        assert_eq!(
            ["12 am", "12pm", "25:00"].map(|text| parse(text).unwrap().seconds),
            [0.0, 43_200.0, 90_000.0]
        );
        for text in ["", "930", "9.30", "9:3", "9:75", "14:00 pm", "1.5h", "2026-12-23", "-1:00"] {
            assert_eq!(parse(text), None, "{text}");
        }
        assert!(ClockTime::parse("3/4/2026 9:00").unwrap_err().to_string().contains("may be the month"));
    }

    #[test]
    fn a_date_that_does_not_exist_is_refused() {
        for text in ["2026-02-31 9:00", "29.02.2027 9:00", "4/31/2026 9:00", "2026-13-01 9:00"] {
            assert!(ClockTime::parse(text).unwrap_err().to_string().contains("does not exist"), "{text}");
        }
        assert!(parse("29.02.2028 9:00").is_some());
    }

    #[test]
    fn days_count_across_months_and_leap_years() {
        let day = |date: &str| parse(&format!("{date} 0:00")).unwrap().day.unwrap();
        assert_eq!(day("1970-01-01"), UNIX_DAY);
        assert_eq!(day("2027-01-01") - day("2026-12-31"), 1);
        assert_eq!([day("2028-03-01") - day("2028-02-28"), day("2026-03-01") - day("2026-02-28")], [2, 1]);
    }
}

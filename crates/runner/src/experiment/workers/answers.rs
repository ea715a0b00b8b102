//! What commands and functions share: their task, the checking of their answers, and their logs.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use cmtrp_core::{Verdict, check_with};
use cmtrp_formats::Instance;

use crate::control::Control;
use crate::experiment::records::record::Record;
use crate::files;

/// This often, a job looks for a new answer, and whether it is cancelled.
pub const LOOK_EVERY: Duration = Duration::from_millis(50);
/// An answer that comes this soon after the time limit is still in time: a solver needs a moment to see the clock and answer.
pub const MOMENT: Duration = Duration::from_millis(50);
/// A log keeps this much of what a solver prints.
pub const LONGEST_LOG: u64 = 10_000_000;

/// One job for a solver that is not ours.
pub struct Task<'a, Solver> {
    pub instance: &'a Instance,
    pub solver: &'a Solver,
    pub time_limit: Option<f64>,
    pub target: Option<f64>,
    /// The path of its logs without their extension, if they are kept.
    pub logs: Option<&'a Path>,
    pub control: &'a Control,
}

/// Many solvers take only a positive seed of 32 bits, as NumPy's older generator does.
pub fn short_seed(record: &Record) -> u64 {
    1 + record.seed % i32::MAX as u64
}

/// Routes that have passed the checker.
pub struct Valid {
    pub verdict: Verdict,
    pub routes: Vec<Vec<usize>>,
}

impl Valid {
    /// The error is the first broken rule.
    pub fn check(
        instance: &Instance,
        routes: Vec<Vec<usize>>,
        types: Option<&[usize]>,
    ) -> Result<Self, String> {
        let verdict = check_with(&instance.problem, &routes, types);
        verdict.faults.first().map(ToString::to_string).map_or(Ok(Self { verdict, routes }), Err)
    }
}

/// A solver's best answers so far. One that comes after the time limit never replaces one that came in time.
pub struct Incumbents {
    /// The last moment that is in time, in seconds from the solver's start.
    deadline: f64,
    in_time: Option<Valid>,
    late: Option<Valid>,
}

impl Incumbents {
    pub fn new(time_limit: Option<f64>) -> Self {
        let deadline = time_limit.map_or(f64::INFINITY, |limit| limit + MOMENT.as_secs_f64());
        Self { deadline, in_time: None, late: None }
    }

    pub fn is_in_time(&self, seconds: f64) -> bool {
        seconds <= self.deadline
    }

    pub fn has_one_in_time(&self) -> bool {
        self.in_time.is_some()
    }

    pub fn has_any(&self) -> bool {
        self.in_time.is_some() || self.late.is_some()
    }

    /// Keeps `answer`, which came after so many `seconds`, if it is the cheapest of those in time or of the late ones.
    pub fn offer(&mut self, answer: Valid, seconds: f64) {
        let best = if self.is_in_time(seconds) { &mut self.in_time } else { &mut self.late };
        if best.as_ref().is_none_or(|best| answer.verdict.cost <= best.verdict.cost) {
            *best = Some(answer);
        }
    }

    /// Stores the answer that counts in `record`, and returns its cost. The message says if a cheaper one came too late.
    pub fn store_in(self, record: &mut Record, instance: &Instance) -> Result<Option<f64>> {
        let late_cost = self.late.as_ref().map(|late| late.verdict.cost);
        let Some(Valid { verdict, routes }) = self.in_time.or(self.late) else { return Ok(None) };
        record.keep(&instance.problem, &routes, &verdict)?;
        if let Some(late_cost) = late_cost.filter(|&cost| cost < verdict.cost) {
            let separator = if record.message.is_empty() { "" } else { "; " };
            record.message += &format!(
                "{separator}an answer of cost {late_cost} came after the time limit, and does not count"
            );
        }
        Ok(Some(verdict.cost))
    }
}

/// Keeps `content` at the path `logs` with `extension` added, if there is any.
pub fn log(logs: &Path, extension: &str, content: Option<Vec<u8>>) -> Result<()> {
    let mut path = logs.as_os_str().to_owned();
    path.push(format!(".{extension}"));
    match content.filter(|content| !content.is_empty()) {
        Some(content) => {
            logs.parent().map_or(Ok(()), files::create_folder)?;
            fs::write(&path, content)?;
        }
        // One from an earlier try would mislead.
        None => drop(fs::remove_file(&path)),
    }
    Ok(())
}

pub fn last_line(log: &Path) -> String {
    let text = String::from_utf8_lossy(&fs::read(log).unwrap_or_default()).into_owned();
    text.lines()
        .rfind(|line| !line.trim().is_empty())
        .unwrap_or("no message")
        .replace(char::is_control, " ")
        .chars()
        .take(200)
        .collect()
}

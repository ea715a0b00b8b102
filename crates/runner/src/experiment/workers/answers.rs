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
/// A log keeps this much of what a solver prints.
pub const LONGEST_LOG: u64 = 10_000_000;

/// One job for a solver that is not ours.
pub struct Task<'a, Solver> {
    pub instance: &'a Instance,
    pub solver: &'a Solver,
    pub time_limit: Option<f64>,
    pub target: Option<f64>,
    /// The folder for logs, if they are kept.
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

    /// Takes the place of `best` if it is cheaper. Returns its cost.
    pub fn offer_to(self, best: &mut Option<Self>) -> f64 {
        let cost = self.verdict.cost;
        best.take_if(|best| cost < best.verdict.cost);
        best.get_or_insert(self);
        cost
    }
}

/// Keeps `content` as `CONFIG/INSTANCE-RUN-START.EXTENSION`, if there is any.
pub fn log(logs: &Path, record: &Record, extension: &str, content: Option<Vec<u8>>) -> Result<()> {
    let folder = logs.join(files::safe_name(&record.config, &record.config_hash));
    let instance = files::safe_name(&record.instance, &record.problem);
    let path = folder.join(format!("{instance}-{}-{}.{extension}", record.run, record.start));
    match content.filter(|content| !content.is_empty()) {
        Some(content) => files::create_folder(&folder).and_then(|()| Ok(fs::write(&path, content)?))?,
        // One from an earlier try would mislead.
        None => drop(fs::remove_file(&path)),
    }
    Ok(())
}

pub fn last_line(log: &Path) -> String {
    let text = String::from_utf8_lossy(&fs::read(log).unwrap_or_default()).into_owned();
    text.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message").chars().take(200).collect()
}

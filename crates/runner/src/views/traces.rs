//! The cost of each run over its CPU time, in the form that IOHanalyzer reads.

use std::path::{Path, PathBuf};

use cmtrp_formats::internal::trimmed;

use super::analysis::{Course, Reading, Study};
use crate::control::Control;
use crate::error::Error;
use crate::table::Table;

/// IOHanalyzer's form takes the first six as time, value, function, algorithm, dimension and run.
const COLUMNS: [&str; 9] =
    ["microseconds", "cost", "instance", "config", "customers", "run", "seconds", "gap", "improved"];
/// The rows grow with the runs times the moments, so many runs share a selection of their moments.
const MOST_MOMENTS: usize = 2000;

/// A run's new best cost.
struct Improvement {
    /// IOHanalyzer counts time in whole numbers that rise from 1.
    microseconds: u64,
    seconds: f64,
    cost: f64,
}

/// The costs over time in `folders` as CSV, as `cmtrp export --traces` prints them. The runs of one configuration on one
/// instance all have a row whenever any of them improves. `best_known` is as in [`export`](crate::export).
pub fn export_traces(
    folders: &[PathBuf],
    best_known: Option<&Path>,
    control: &Control,
) -> Result<String, Error> {
    let study = Study::read(folders, Reading { best_known, in_full: true, published: None }, control)
        .map_err(Error::new)?;
    Ok(table(&study).csv())
}

fn table(study: &Study) -> Table {
    let mut table = Table::new(COLUMNS);
    for (config, contender) in study.configs.iter().enumerate() {
        for (instance, outcomes) in study.cells_of(config) {
            let subject = &study.instances[instance];
            let runs: Vec<Vec<Improvement>> = outcomes.histories().values().map(improvements).collect();
            let moments = shared_moments(&runs);
            for (number, run) in (1..).zip(&runs) {
                let mut shown = 0;
                for &moment in &moments {
                    let reached = run.partition_point(|improvement| improvement.microseconds <= moment);
                    let latest = run[..reached].last();
                    let seconds = match latest {
                        Some(latest) if latest.microseconds == moment => latest.seconds,
                        _ => moment as f64 / 1e6,
                    };
                    table.push([
                        moment.to_string(),
                        // R and pandas both read this as infinity. An empty cell would spoil the whole run.
                        latest.map_or("Inf".into(), |latest| latest.cost.to_string()),
                        subject.name.clone(),
                        contender.label.clone(),
                        subject.customers.to_string(),
                        usize::to_string(&number),
                        trimmed(seconds, 6),
                        latest.map_or(String::new(), |latest| trimmed(subject.gap(latest.cost), 9)),
                        (reached > shown).to_string(),
                    ]);
                    shown = reached;
                }
            }
        }
    }
    table
}

fn improvements(history: &Course) -> Vec<Improvement> {
    let mut microseconds = 0;
    let improvement = |&[seconds, cost]: &[f64; 2]| {
        microseconds = (microseconds + 1).max((1e6 * seconds).round() as u64);
        Improvement { microseconds, seconds, cost }
    };
    history.points.iter().map(improvement).collect()
}

/// The moments at which any of `runs` improves, in rising order. The last of them is always kept.
fn shared_moments(runs: &[Vec<Improvement>]) -> Vec<u64> {
    let mut moments: Vec<u64> = runs.iter().flatten().map(|improvement| improvement.microseconds).collect();
    moments.sort_unstable();
    moments.dedup();
    let stride = moments.len().div_ceil(MOST_MOMENTS).max(1);
    moments.chunks(stride).map(|chunk| chunk[chunk.len() - 1]).collect()
}

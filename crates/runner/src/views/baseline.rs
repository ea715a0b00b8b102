//! Stored best values, and what has moved since.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::experiment::records::FORMAT;
use crate::experiment::records::record::Record;
use crate::files::{self, AtLine};
use crate::table::Table;
use crate::views::statistics::mean;
use cmtrp_formats::internal::{count, escape_xml, fixed, from_text};

/// Sums of the same legs in another order differ by less than this share.
const ROUNDING: f64 = 1e-12;

/// The best is often the optimum whatever the search does, so the mean of the jobs is stored too.
#[derive(Clone, Debug, Deserialize)]
struct Entry {
    instance: String,
    config: String,
    best: f64,
    mean: Option<f64>,
    problem: Option<String>,
    format: Option<u32>,
}

/// By instance and configuration. An infinite mean says that some job found no solution.
pub struct Baseline(BTreeMap<(String, String), Entry>);

pub struct Movement {
    pub table: Table,
    pub regressions: usize,
    /// Each instance and configuration, with what is wrong.
    cases: Vec<((String, String), Option<String>)>,
}

impl Movement {
    pub fn sentence(&self, rows: usize) -> String {
        format!("{} checked, {}", count(rows, "row"), count(self.regressions, "regression"))
    }

    pub fn markdown(&self, rows: usize) -> String {
        let table =
            if self.table.rows.is_empty() { String::new() } else { format!("\n{}", self.table.markdown()) };
        format!("**{}**\n{table}", self.sentence(rows))
    }

    /// JUnit XML, with a test for each instance and configuration.
    pub fn junit(&self, experiment: &str) -> String {
        let case = |((instance, config), failure): &((String, String), Option<String>)| {
            let failure = failure
                .as_ref()
                .map_or(String::new(), |why| format!("<failure message=\"{}\"/>", escape_xml(why)));
            format!(
                "<testcase classname=\"{}\" name=\"{}\">{failure}</testcase>\n",
                escape_xml(config),
                escape_xml(instance)
            )
        };
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n<testsuite name=\"{}\" tests=\"{}\" failures=\"{}\">\n{}\
             </testsuite>\n</testsuites>\n",
            escape_xml(experiment),
            self.cases.len(),
            self.regressions,
            self.cases.iter().map(case).collect::<String>()
        )
    }
}

impl Baseline {
    pub fn of(mut records: Vec<Record>) -> Self {
        records.sort_by(|a, b| {
            (&a.instance, &a.config, a.run, a.start).cmp(&(&b.instance, &b.config, b.run, b.start))
        });
        let entry = |jobs: &[Record]| {
            let costs = || jobs.iter().map(|job| job.cost.unwrap_or(f64::INFINITY));
            let Record { instance, config, problem, .. } = jobs[0].clone();
            let (best, mean) = (costs().fold(f64::INFINITY, f64::min), Some(mean(costs())));
            (
                (instance.clone(), config.clone()),
                Entry { instance, config, best, mean, problem: Some(problem), format: None },
            )
        };
        Self(
            records
                .chunk_by(|a, b| (&a.instance, &a.config) == (&b.instance, &b.config))
                .map(entry)
                .collect(),
        )
    }

    pub fn read(path: &Path) -> Result<Self> {
        files::parse_text(path, |text| {
            let mut entries = BTreeMap::new();
            let mut reader = csv::ReaderBuilder::new().trim(csv::Trim::Headers).from_reader(text.as_bytes());
            for (line, entry) in (2..).zip(reader.deserialize::<Entry>()) {
                let add = || {
                    let entry = entry.context("expected the columns instance, config and best")?;
                    ensure!(
                        entry.format.is_none_or(|format| format <= FORMAT),
                        "this format needs a newer cmtrp"
                    );
                    ensure!(
                        entry.best.is_finite() && entry.mean.is_none_or(f64::is_finite),
                        "a cost is not a number"
                    );
                    let key = (from_text(&entry.instance).to_owned(), from_text(&entry.config).to_owned());
                    ensure!(
                        entries.insert(key, entry).is_none(),
                        "this instance and config have a row already"
                    );
                    Ok(())
                };
                add().at_line(line)?;
            }
            Ok(Self(entries))
        })
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_feasible(&self) -> bool {
        self.0.values().all(|entry| entry.mean.is_none_or(f64::is_finite))
    }

    pub fn csv(&self) -> String {
        let mut table = Table::new(["instance", "config", "best", "mean", "problem", "format"]);
        for Entry { instance, config, best, mean, problem, .. } in self.0.values().cloned() {
            let mean = mean.map_or(String::new(), |mean| mean.to_string());
            table.push([
                instance,
                config,
                best.to_string(),
                mean,
                problem.unwrap_or_default(),
                FORMAT.to_string(),
            ]);
        }
        table.csv()
    }

    /// A row for each instance and configuration whose figures differ from `stored`.
    pub fn since(&self, stored: &Self, tolerance: f64) -> Movement {
        let header = ["instance", "config", "stored best", "best", "change %", "mean change %", "verdict"];
        let mut movement = Movement { table: Table::new(header), regressions: 0, cases: Vec::new() };
        for key in self.0.keys().chain(stored.0.keys().filter(|key| !self.0.contains_key(key))) {
            let (old, new) = (stored.0.get(key), self.0.get(key));
            let change = |cost: fn(&Entry) -> Option<f64>| {
                let (old, new) = (cost(old?)?, cost(new?)?);
                Some(if old == new { 0.0 } else { (new - old) / old.abs() })
            };
            let changes = [change(|entry| Some(entry.best)), change(|entry| entry.mean)];
            let rose_by = |share: f64| changes.iter().flatten().any(|&change| change > share + ROUNDING);
            let (verdict, fails) = match (old, new) {
                (_, Some(new)) if new.mean.is_some_and(f64::is_infinite) => ("INFEASIBLE", true),
                (None, _) => ("MISSING from the baseline", true),
                (_, None) => ("MISSING from the experiment", true),
                (Some(old), Some(new)) if old.problem.is_some() && old.problem != new.problem => {
                    ("ANOTHER PROBLEM", true)
                }
                _ if rose_by(tolerance) => ("WORSE", true),
                _ if rose_by(0.0) => ("within tolerance", false),
                _ if changes.iter().flatten().any(|&change| change < -ROUNDING) => ("better", false),
                _ => ("", false),
            };
            movement.regressions += usize::from(fails);
            let bests = [old, new].map(|entry| fixed(entry.map(|entry| entry.best), 4));
            let means = [old, new].map(|entry| fixed(entry.and_then(|entry| entry.mean), 4));
            let failure = format!("{verdict}: best {}, mean {}", bests.join(" → "), means.join(" → "));
            movement.cases.push((key.clone(), fails.then_some(failure)));
            if verdict.is_empty() {
                continue;
            }
            let percents = changes.map(|change| fixed(change.map(|share| 100.0 * share), 4));
            movement.table.push(
                [key.0.clone(), key.1.clone()]
                    .into_iter()
                    .chain(bests)
                    .chain(percents)
                    .chain([verdict.into()]),
            );
        }
        movement
    }
}

//! Stored best values, and what has moved since.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::experiment::records::FORMAT;
use crate::experiment::records::record::{Record, Status};
use crate::files::{self, AtLine};
use crate::table::Table;
use crate::views::shift::{LEVEL, Shift};
use crate::views::statistics::{mean, p_value};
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
    /// The cost of each run, parted by spaces. Only a statistical baseline has them.
    runs: Option<String>,
    /// Says how many of today's jobs crashed, overran or found no solution. Such an entry is never stored.
    #[serde(skip)]
    breakdown: Option<String>,
}

/// By instance and configuration.
pub struct Baseline(BTreeMap<(String, String), Entry>);

impl Entry {
    fn costs(&self) -> Option<Vec<f64>> {
        let cost = |word: &str| word.parse().ok().filter(|cost: &f64| *cost >= 0.0);
        self.runs
            .as_ref()?
            .split_whitespace()
            .map(cost)
            .collect::<Option<Vec<_>>>()
            .filter(|costs| !costs.is_empty())
    }
}

pub struct Movement {
    pub table: Table,
    pub regressions: usize,
    /// Ends the summary's sentence.
    method: &'static str,
    /// Each instance and configuration, with what is wrong.
    cases: Vec<((String, String), Option<String>)>,
}

impl Movement {
    pub fn sentence(&self, rows: usize) -> String {
        format!("{} checked, {}{}", count(rows, "row"), count(self.regressions, "regression"), self.method)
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
            let least = |run: &[Record]| {
                run.iter().filter_map(|job| job.cost).fold(f64::INFINITY, f64::min).to_string()
            };
            let runs = Some(Vec::from_iter(jobs.chunk_by(|a, b| a.run == b.run).map(least)).join(" "));
            let breakdown = breakdown(jobs);
            (
                (instance.clone(), config.clone()),
                Entry { instance, config, best, mean, problem: Some(problem), format: None, runs, breakdown },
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

    /// Whether every job ended in time, with a solution.
    pub fn is_sound(&self) -> bool {
        self.0.values().all(|entry| entry.breakdown.is_none())
    }

    pub fn has_runs(&self) -> bool {
        self.0.values().all(|entry| entry.costs().is_some())
    }

    pub fn csv(&self, with_runs: bool) -> String {
        let mut table = Table::new(
            ["instance", "config", "best", "mean", "problem", "format"]
                .into_iter()
                .chain(with_runs.then_some("runs")),
        );
        for Entry { instance, config, best, mean, problem, runs, .. } in self.0.values().cloned() {
            let mean = mean.map_or(String::new(), |mean| mean.to_string());
            table.push(
                [instance, config, best.to_string(), mean, problem.unwrap_or_default(), FORMAT.to_string()]
                    .into_iter()
                    .chain(runs.filter(|_| with_runs)),
            );
        }
        table.csv()
    }

    /// A row for each configuration, with a test over its instances and runs, and one for each row that cannot be compared.
    pub fn shifts_since(&self, stored: &Self) -> Movement {
        let header =
            ["config", "instances", "change %", "95% low", "95% high", "p", "detectable loss %", "verdict"];
        let method =
            ", by van Elteren's one-sided test at 1%. The detectable loss is caught nine times in ten.";
        let mut movement = Movement { method, table: Table::new(header), regressions: 0, cases: Vec::new() };
        let (mut samples, mut rows) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        let mut broken_configs = BTreeSet::new();
        for key @ (instance, config) in
            self.0.keys().chain(stored.0.keys().filter(|key| !self.0.contains_key(key)))
        {
            let (old, new) = (stored.0.get(key), self.0.get(key));
            let breakdown = new.and_then(|new| new.breakdown.as_deref());
            broken_configs.extend(breakdown.map(|_| config));
            match breakdown.or(mismatch(old, new)) {
                Some(fault) => {
                    rows.push((key.clone(), Default::default(), format!("{instance}: {fault}"), true))
                }
                None => samples
                    .entry(config)
                    .or_default()
                    .push([old, new].map(|entry| entry.and_then(Entry::costs).unwrap_or_default())),
            }
        }
        let level = LEVEL / samples.len() as f64;
        for (config, costs) in samples {
            let Shift { change, interval, detectable, p } =
                Shift::of(&Vec::from_iter(costs.iter().map(|[old, new]| [&old[..], new])), level);
            let [low, high] = [0, 1].map(|end| fixed(interval.map(|ends| ends[end]), 3));
            let figures = [
                costs.len().to_string(),
                fixed(change, 3),
                low,
                high,
                p_value(Some(p)),
                fixed(detectable, 3),
            ];
            let verdict = match p < level {
                true => "WORSE",
                // The instances that are left may be the easy ones.
                false if broken_configs.contains(config) => "not judged",
                false => "no worse",
            };
            rows.push((("all instances".into(), config.clone()), figures, verdict.into(), p < level));
        }
        for (key, figures, verdict, fails) in rows {
            movement.regressions += usize::from(fails);
            let [_, change, _, _, p, _] = &figures;
            let failure =
                if p.is_empty() { verdict.clone() } else { format!("{verdict}: change {change}%, p = {p}") };
            movement.cases.push((key.clone(), fails.then_some(failure)));
            movement.table.push([key.1].into_iter().chain(figures).chain([verdict]));
        }
        movement
    }

    /// A row for each instance and configuration whose figures differ from `stored`.
    pub fn since(&self, stored: &Self, tolerance: f64) -> Movement {
        let header = ["instance", "config", "stored best", "best", "change %", "mean change %", "verdict"];
        let mut movement =
            Movement { method: "", table: Table::new(header), regressions: 0, cases: Vec::new() };
        for key in self.0.keys().chain(stored.0.keys().filter(|key| !self.0.contains_key(key))) {
            let (old, new) = (stored.0.get(key), self.0.get(key));
            let change = |cost: fn(&Entry) -> Option<f64>| {
                let (old, new) = (cost(old?)?, cost(new?)?);
                Some(if old == new { 0.0 } else { (new - old) / old.abs() })
            };
            let changes = [change(|entry| Some(entry.best)), change(|entry| entry.mean)];
            let rose_by = |share: f64| changes.iter().flatten().any(|&change| change > share + ROUNDING);
            let breakdown = new.and_then(|new| new.breakdown.as_deref());
            let (verdict, fails) = match breakdown.or(mismatch(old, new)) {
                Some(fault) => (fault, true),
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

/// The worst way in which any of `jobs` has ended, and how many did so.
fn breakdown(jobs: &[Record]) -> Option<String> {
    let worst = jobs.iter().map(|job| job.status).max()?;
    let word = match worst {
        Status::Ok => return None,
        Status::Infeasible => "INFEASIBLE",
        Status::Overrun => "OVERRUN",
        Status::Failed => "FAILED",
    };
    let affected = jobs.iter().filter(|job| job.status == worst).count();
    Some(format!("{word} in {affected} of {}", count(jobs.len(), "job")))
}

/// Why the two cannot be compared.
fn mismatch(old: Option<&Entry>, new: Option<&Entry>) -> Option<&'static str> {
    match (old, new) {
        (None, _) => Some("MISSING from the baseline"),
        (_, None) => Some("MISSING from the experiment"),
        (Some(old), Some(new)) => {
            (old.problem.is_some() && old.problem != new.problem).then_some("ANOTHER PROBLEM")
        }
    }
}

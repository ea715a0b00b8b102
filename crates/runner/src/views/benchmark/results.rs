//! Reads the results of a benchmark's solvers, through one study for each table.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::description::Solver;
use crate::control::Control;
use crate::files;
use crate::views::analysis::{Reading, Run, Study, Summary};
use crate::views::statistics::mean;

/// The folder of a benchmark's results, and what reading it has turned up.
pub struct Reader<'a> {
    pub folder: &'a Path,
    /// By the problem's hash.
    pub published: &'a HashMap<String, f64>,
    pub control: &'a Control,
    /// The day and the processor of each measurement that was read.
    pub origins: BTreeSet<(String, String)>,
    pub warnings: BTreeSet<String>,
}

/// One solver on one instance.
#[derive(Clone, Copy)]
pub struct Score {
    pub summary: Summary,
    pub mean_gap: f64,
}

/// One solver's results.
pub struct Column {
    pub name: String,
    pub threads: usize,
    /// By the study's index of the instance.
    pub scores: Vec<Option<Score>>,
}

/// A cost that a solver printed, without routes that we could check.
#[derive(Deserialize)]
struct Reported {
    problem: String,
    cost: Option<f64>,
    wall_seconds: f64,
    date: String,
    machine: String,
}

impl Column {
    pub fn all_scores(&self) -> impl Iterator<Item = &Score> {
        self.scores.iter().flatten()
    }

    pub fn wall_seconds(&self) -> f64 {
        mean(self.all_scores().map(|score| score.summary.wall_seconds))
    }

    /// The fewest runs that an instance has.
    pub fn runs(&self) -> usize {
        self.all_scores().map(|score| score.summary.runs).min().unwrap_or(0)
    }

    /// `None` unless every run on `instance` found a solution.
    pub fn solved(&self, instance: usize) -> Option<Score> {
        self.scores[instance].filter(|score| score.summary.mean.is_finite())
    }
}

impl Reader<'_> {
    /// A column for each solver that has results. It is `None` if the first has none.
    pub fn read(&mut self, solvers: &[Solver]) -> Result<Option<(Study, Vec<Column>)>> {
        if solvers.first().is_none_or(|first| self.folders(first).is_empty()) {
            return Ok(None);
        }
        let folders: Vec<PathBuf> = solvers.iter().flat_map(|solver| self.folders(solver)).collect();
        let reading = Reading { published: Some(self.published), ..Reading::default() };
        let study = Study::read(&folders, reading, self.control)?;
        self.warnings.extend(study.warnings.iter().cloned());
        for source in &study.sources {
            self.origins.insert((source.manifest.day().to_owned(), source.manifest.hardware.cpu.clone()));
        }

        let mut columns = Vec::new();
        for solver in solvers {
            let column = match &solver.reported {
                Some(file) => self.reported_column(solver, file, &study)?,
                None => self.recorded_column(solver, &study),
            };
            if column.all_scores().next().is_some() {
                columns.push(column);
            }
        }
        Ok(Some((study, columns)))
    }

    /// The rows of a CSV file in the results' folder. A file that is absent has none.
    pub fn rows<T: DeserializeOwned>(&self, file: &str) -> Result<Vec<T>> {
        let path = self.folder.join(file);
        if path.exists() { files::parse_text(&path, files::csv_rows) } else { Ok(Vec::new()) }
    }

    fn folders(&self, solver: &Solver) -> Vec<PathBuf> {
        solver
            .runs
            .iter()
            .map(|name| self.folder.join("runs").join(name))
            .filter(|path| path.exists())
            .collect()
    }

    fn recorded_column(&self, solver: &Solver, study: &Study) -> Column {
        let folders = self.folders(solver);
        let sources = study.sources.iter().filter(|source| folders.contains(&source.folder));
        let configs: Vec<usize> = sources.flat_map(|source| source.configs.iter().copied()).collect();
        let score = |instance: usize| {
            let of_config = |&config: &usize| {
                Some(Score {
                    summary: study.summary(config, instance)?,
                    mean_gap: study.mean_gap(config, instance)?,
                })
            };
            configs.iter().filter_map(of_config).min_by_key(|score| score.summary.best.is_infinite())
        };
        let workers = configs.iter().filter_map(|&config| study.configs[config].entry.parameters.workers);
        Column {
            name: solver.name.clone(),
            threads: workers.max().unwrap_or(1),
            scores: (0..study.instances.len()).map(score).collect(),
        }
    }

    fn reported_column(&mut self, solver: &Solver, file: &str, study: &Study) -> Result<Column> {
        let rows: Vec<Reported> = self.rows(file)?;
        self.origins.extend(rows.iter().map(|row| (row.date.clone(), row.machine.clone())));
        let scores = study.instances.iter().map(|subject| {
            let row = rows.iter().find(|row| row.problem == subject.problem)?;
            let cost = row.cost.unwrap_or(f64::INFINITY);
            let run = Run { cost, wall_seconds: row.wall_seconds, ..Run::default() };
            Some(Score { summary: Summary::of(&[run]), mean_gap: subject.excess(cost) })
        });
        Ok(Column { name: solver.name.clone(), threads: 1, scores: scores.collect() })
    }
}

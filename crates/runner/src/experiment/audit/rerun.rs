//! Repeats some jobs, and compares the results with their records.

use std::hash::{BuildHasher, RandomState};

use anyhow::{Context, Result};
use cmtrp_core::Random;
use cmtrp_formats::internal::count;

use super::declared::Declared;
use crate::control::Control;
use crate::experiment::definition::{Cell, Config, Experiment, Job, Solver};
use crate::experiment::records::manifest::{ConfigEntry, Manifest, Program, SolverKind};
use crate::experiment::records::record::{Record, Status};
use crate::experiment::workers;
use crate::solve::AlgorithmName;
use crate::solve::algorithm::Algorithm;

/// The revisions of release 3, whose records do not name theirs. No release has changed the routes of `gvns`.
const FIRST_GVNS: u32 = 1;
const ANNEAL_OF_RELEASE_3: u32 = 3;

/// Why a job cannot be repeated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    OtherSolver,
    Clock,
    OlderSearch,
    NewerSearch,
}

impl Obstacle {
    /// What the verdict says of so many `records` that cannot be repeated for this reason.
    pub fn sentence(self, records: usize) -> String {
        let cause = match self {
            Self::OtherSolver => "made by another solver, and not repeated, so the routes may not be its own",
            Self::Clock => {
                "made under a time limit, a target or a proof, and not repeated, so the routes may be another run's"
            }
            Self::OlderSearch => "made by an older search, and not repeated",
            Self::NewerSearch => "made by a newer search than this cmtrp has, and not repeated",
        };
        format!("{}: {cause}", count(records, "record"))
    }
}

/// `None` if a repeat of the job must give its record again.
pub fn obstacle(manifest: &Manifest, config: &ConfigEntry, record: &Record) -> Option<Obstacle> {
    let algorithm = match config.kind() {
        SolverKind::Search(algorithm) => algorithm,
        SolverKind::Prover => return Some(Obstacle::Clock),
        SolverKind::Other => return Some(Obstacle::OtherSolver),
    };
    // Only a bug makes one of our searches fail, so a failure is worth repeating under a time limit too.
    if depends_on_clock(config) && record.status != Status::Failed {
        return Some(Obstacle::Clock);
    }
    // Release 3 was the first to keep the experiment file.
    let is_of_release_3 =
        manifest.source.is_some() && !manifest.has_revisions() && record.build == manifest.build_of(config);
    let revision = match (record.revision, algorithm) {
        (Some(revision), _) => revision,
        (None, AlgorithmName::Gvns) => FIRST_GVNS,
        (None, AlgorithmName::Anneal) if is_of_release_3 => ANNEAL_OF_RELEASE_3,
        (None, AlgorithmName::Anneal) => return Some(Obstacle::OlderSearch),
    };
    match revision.cmp(&algorithm.revision()) {
        std::cmp::Ordering::Less => Some(Obstacle::OlderSearch),
        std::cmp::Ordering::Equal => None,
        std::cmp::Ordering::Greater => Some(Obstacle::NewerSearch),
    }
}

fn depends_on_clock(config: &ConfigEntry) -> bool {
    config.seconds(1).or(config.target_gap).is_some()
}

struct Drawn {
    /// The jobs that come first in this order are repeated.
    rank: (bool, usize),
    job: Job,
    record: Record,
    /// Where the record stands, for a fault.
    place: String,
}

/// The jobs to repeat. Those without a solution come first, since the checker can say nothing of them. Among the others
/// each is as likely to be drawn, and nobody can know the draw beforehand.
pub struct Sample {
    /// How many jobs were asked for.
    pub size: usize,
    random: Random,
    drawn: Vec<Drawn>,
    pub offered: usize,
}

impl Sample {
    pub fn new(size: usize) -> Self {
        Self { size, random: Random::new(RandomState::new().hash_one(size)), drawn: Vec::new(), offered: 0 }
    }

    pub fn offer(&mut self, job: Job, record: Record, place: String) {
        self.offered += 1;
        let rank = (record.feasible, self.random.below(u32::MAX as usize));
        self.drawn.push(Drawn { rank, job, record, place });
        if self.drawn.len() / 2 >= self.size {
            self.keep_the_first();
        }
    }

    fn keep_the_first(&mut self) {
        self.drawn.sort_by_key(|drawn| drawn.rank);
        self.drawn.truncate(self.size);
    }

    /// The jobs that will be repeated.
    pub fn len(&self) -> usize {
        self.offered.min(self.size)
    }

    /// Returns the faults.
    pub fn repeat(
        mut self,
        manifest: &Manifest,
        declared: &Declared,
        threads: usize,
        control: &Control,
    ) -> Result<Vec<String>> {
        self.keep_the_first();
        let mut faults = Vec::new();
        if self.drawn.is_empty() {
            return Ok(faults);
        }
        let experiment = self.experiment(manifest, declared)?;
        let jobs = (0..).zip(&self.drawn).map(|(cell, drawn)| Job { cell, ..drawn.job }).collect();
        workers::run_each(&experiment, jobs, threads, &Program::default(), control, |again| {
            let Drawn { job, record, place, .. } = &self.drawn[again.config.parse::<usize>()?];
            let differing = match depends_on_clock(manifest.config_of(*job)) {
                true => again.feasible.then_some("status"),
                false => first_difference(record, &again),
            };
            if let Some(column) = differing {
                let cost = again.cost.map_or("no plan".into(), |cost| format!("the cost {cost}"));
                faults.push(format!(
                    "{place}: the same search now ends otherwise, with {cost} and another `{column}`"
                ));
            }
            Ok(())
        })?;
        faults.sort();
        Ok(faults)
    }

    /// An experiment in which each drawn job has a cell of its own. Its configuration's name is its index in the sample.
    fn experiment(&self, manifest: &Manifest, declared: &Declared) -> Result<Experiment> {
        let mut experiment = Experiment { seed: manifest.seed, runs: manifest.runs, ..Experiment::default() };
        for (index, Drawn { job, record, .. }) in self.drawn.iter().enumerate() {
            let entry = manifest.config_of(*job);
            let algorithm = entry.algorithm.parse().ok().context("it is one of our searches")?;
            experiment.configs.push(Config {
                time_limit: entry.time_limit,
                time_per_customer: entry.time_per_customer,
                checkpoints: entry.checkpoints.clone(),
                ..Config::new(index.to_string(), Solver::Ours(Algorithm::new(algorithm, &entry.parameters)?))
            });
            let instance = declared.instance(&record.problem).context("it was found")?;
            experiment.instances.push((instance.clone(), None));
            experiment.cells.push(Cell { instance: index, config: index, starts: job.start });
        }
        Ok(experiment)
    }
}

/// The first column in which two records of one job differ, of those that do not depend on the clock.
fn first_difference(stored: &Record, again: &Record) -> Option<&'static str> {
    let columns = [
        ("status", stored.status == again.status),
        ("routes", stored.routes == again.routes),
        ("initial_cost", stored.initial_cost == again.initial_cost),
        ("attempts", stored.attempts == again.attempts),
        ("iterations", stored.iterations == again.iterations),
        ("stages", stored.stages == again.stages),
    ];
    columns.into_iter().find(|&(_, is_same)| !is_same).map(|(column, _)| column)
}

//! How far an experiment has come.

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use crate::experiment::definition::Job;
use crate::experiment::records::census::Census;
use crate::experiment::records::index::JobIndex;
use crate::experiment::records::manifest::{Manifest, records_folder};
use crate::experiment::records::record;

/// Each job is done, failed or missing.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Tally {
    pub jobs: usize,
    pub done: usize,
    /// Those among `done` that found no feasible solution.
    pub infeasible: usize,
    /// With the status `failed` or `overrun`.
    pub failed: usize,
    pub missing: usize,
}

#[derive(Serialize)]
pub struct ConfigStatus {
    pub config: String,
    #[serde(flatten)]
    pub tally: Tally,
}

#[derive(Serialize)]
pub struct Status {
    pub experiment: String,
    #[serde(flatten)]
    pub tally: Tally,
    pub configs: Vec<ConfigStatus>,
    /// Wall time for the missing jobs, on as many threads as before and with all shards at once. `None` while
    /// there is nothing to tell it from.
    pub seconds_left: Option<f64>,
    /// Records of jobs that the experiment no longer has.
    pub left_out: usize,
}

impl Tally {
    fn add(&mut self, status: Option<record::Status>) {
        self.jobs += 1;
        self.infeasible += usize::from(status == Some(record::Status::Infeasible));
        *match status {
            None => &mut self.missing,
            Some(status) if status.is_failure() => &mut self.failed,
            Some(_) => &mut self.done,
        } += 1;
    }
}

impl Status {
    pub fn of(folder: &Path) -> Result<Self> {
        let folder = records_folder(folder);
        let (manifest, mut left_out) = (Manifest::read(&folder)?, 0);
        let index = JobIndex::new(&manifest);
        let census = Census::take(&folder, &index, |_, _, job| left_out += usize::from(job.is_none()))?;
        let blank = |config: &String| ConfigStatus { config: config.clone(), tally: Tally::default() };
        let (mut tally, mut configs) =
            (Tally::default(), Vec::from_iter(manifest.configs.iter().map(|entry| blank(&entry.name))));
        let mut efforts = vec![(0, 0.0); configs.len()];
        for (cell, &(records, seconds)) in manifest.cells.iter().zip(&census.efforts) {
            efforts[cell.config] = (efforts[cell.config].0 + records, efforts[cell.config].1 + seconds);
        }
        let pace = |(records, seconds): (usize, f64)| (records > 0).then(|| seconds / records as f64);
        let overall = pace(efforts.iter().fold((0, 0.0), |sum, effort| (sum.0 + effort.0, sum.1 + effort.1)));
        let mut seconds = Some(0.0);
        for (at, cell) in manifest.cells.iter().enumerate() {
            let before = tally.missing;
            for job in (1..=manifest.runs)
                .flat_map(|run| (1..=cell.starts).map(move |start| Job { run, start, cell: at }))
            {
                [&mut tally, &mut configs[cell.config].tally]
                    .into_iter()
                    .for_each(|tally| tally.add(census.status(&index, job)));
            }
            if tally.missing > before {
                let pace = pace(census.efforts[at])
                    .or(pace(efforts[cell.config]))
                    .or(manifest.configs[cell.config].seconds(manifest.instances[cell.instance].customers));
                seconds = seconds
                    .zip(pace.or(overall))
                    .map(|(sum, pace)| sum + pace * (tally.missing - before) as f64);
            }
        }
        let threads =
            manifest.hardware.threads_used.saturating_mul(manifest.shards).min(tally.missing).max(1);
        let seconds_left = seconds.map(|seconds| seconds / threads as f64);
        Ok(Self { experiment: manifest.experiment.clone(), tally, configs, seconds_left, left_out })
    }
}

//! How far a folder's jobs have come.

use std::path::Path;

use anyhow::Result;

use super::index::JobIndex;
use super::record::{self, Record, Status};
use super::shard::Shard;
use crate::experiment::definition::Job;

pub struct Census {
    /// By the job's number. Of two records of one job, the better counts.
    statuses: Vec<Option<Status>>,
    /// For each cell, its records and their wall time.
    pub efforts: Vec<(usize, f64)>,
}

impl Census {
    /// Reads every shard that is there. `see` gets each record, with its job if the experiment still has that.
    pub fn take(
        folder: &Path,
        index: &JobIndex,
        mut see: impl FnMut(Shard, &Record, Option<Job>),
    ) -> Result<Self> {
        let manifest = index.manifest;
        let mut census =
            Self { statuses: vec![None; manifest.jobs()], efforts: vec![(0, 0.0); manifest.cells.len()] };
        for shard in Shard::present(folder, manifest.shards) {
            record::read_each(&shard.path(folder), |record| {
                let job = index.job_of(&record);
                if let Some(job) = job {
                    let (status, effort) =
                        (&mut census.statuses[index.number(job)], &mut census.efforts[job.cell]);
                    *status = Some(status.map_or(record.status, |other| other.min(record.status)));
                    *effort = (effort.0 + 1, effort.1 + record.wall_seconds);
                }
                see(shard, &record, job);
                Ok(())
            })?;
        }
        Ok(census)
    }

    /// `None` if the job has no record.
    pub fn status(&self, index: &JobIndex, job: Job) -> Option<Status> {
        self.statuses[index.number(job)]
    }
}

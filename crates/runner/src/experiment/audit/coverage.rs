//! What sound records still leave unchecked.

use std::collections::HashMap;

use cmtrp_formats::Message;
use cmtrp_formats::internal::count;

use crate::experiment::definition::Job;
use crate::experiment::records::record::Record;

#[derive(Default)]
pub struct Coverage {
    /// Whether each job that has a record has a result. After a failure, a second record is only a retry.
    has_result: HashMap<Job, bool>,
    strays: usize,
    repeats: usize,
    bare_bounds: usize,
}

impl Coverage {
    /// `job` is the record's, if the manifest lists it.
    pub fn add(&mut self, record: &Record, job: Option<Job>, is_certified: bool) {
        self.bare_bounds += usize::from(record.lower_bound.is_some() && !is_certified);
        self.strays += usize::from(job.is_none());
        if let Some(job) = job {
            let has_result = self.has_result.entry(job).or_default();
            self.repeats += usize::from(*has_result);
            *has_result |= !record.status.is_failure();
        }
    }

    /// For an experiment of so many `jobs`.
    pub fn lacks(&self, jobs: usize) -> impl Iterator<Item = Message> {
        let (missing, records) = (jobs - self.has_result.len(), |number| count(number, "record"));
        let Self { strays, repeats, bare_bounds, .. } = *self;
        [
            (missing, format!("{missing} of {jobs} jobs have no record")),
            (strays, format!("the manifest no longer lists the jobs of {}", records(strays))),
            (repeats, format!("the job of {} has an earlier result, and only that counts", records(repeats))),
            (bare_bounds, format!("no certificate backs the lower bound of {}", records(bare_bounds))),
        ]
        .into_iter()
        .filter(|&(number, _)| number > 0)
        .map(|(_, lack)| lack.into())
    }
}

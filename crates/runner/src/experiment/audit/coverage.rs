//! What sound records still leave unchecked.

use std::collections::{BTreeMap, HashMap};

use cmtrp_formats::Message;
use cmtrp_formats::internal::count;

use super::rerun::Obstacle;
use crate::experiment::definition::Job;
use crate::experiment::records::index::JobIndex;
use crate::experiment::records::manifest::SolverKind;
use crate::experiment::records::record::Record;

/// What the records of one job come to.
#[derive(Default)]
struct Seen {
    /// After a failure, a second record is only a retry.
    has_result: bool,
    /// Whether a record calls the instance what the manifest does.
    has_name: bool,
}

#[derive(Default)]
pub struct Coverage {
    jobs: HashMap<Job, Seen>,
    strays: usize,
    repeats: usize,
    bare_bounds: usize,
    other_builds: usize,
    pub without_solution: usize,
    pub obstacles: BTreeMap<Obstacle, usize>,
}

impl Coverage {
    pub fn add(&mut self, record: &Record, index: &JobIndex, is_certified: bool) {
        self.bare_bounds += usize::from(record.lower_bound.is_some() && !is_certified);
        let Some(job) = index.job_of(record) else {
            self.strays += 1;
            return;
        };
        let [instance, _] = index.names(job);
        let seen = self.jobs.entry(job).or_default();
        self.repeats += usize::from(seen.has_result);
        seen.has_result |= !record.status.is_failure();
        seen.has_name |= record.instance == instance.replace(char::is_control, " ");

        let config = index.manifest.config_of(job);
        let is_other_build = !record.build.is_empty() && record.build != index.manifest.build_of(config);
        self.other_builds += usize::from(config.kind() == SolverKind::Other && is_other_build);
    }

    /// The jobs whose records all call the instance otherwise than the manifest does.
    pub fn misnamed(&self) -> usize {
        self.jobs.values().filter(|seen| !seen.has_name).count()
    }

    /// For an experiment of so many `jobs`.
    pub fn lacks(&self, jobs: usize) -> Vec<Message> {
        let records = |number| count(number, "record");
        let missing = jobs - self.jobs.len();
        let Self { strays, repeats, bare_bounds, other_builds, without_solution, .. } = *self;
        let mut lacks = vec![
            (missing, format!("{missing} of {jobs} jobs have no record")),
            (strays, format!("the manifest no longer lists the jobs of {}", records(strays))),
            (repeats, format!("the job of {} has an earlier result, and only that counts", records(repeats))),
            (bare_bounds, format!("no certificate backs the lower bound of {}", records(bare_bounds))),
            (
                other_builds,
                format!(
                    "{} came from another build of the solver than the manifest's",
                    records(other_builds)
                ),
            ),
            (
                without_solution,
                format!(
                    "nothing shows that {} really ended with no solution",
                    count(without_solution, "job")
                ),
            ),
        ];
        lacks.extend(self.obstacles.iter().map(|(obstacle, &number)| (number, obstacle.sentence(number))));
        lacks.into_iter().filter(|&(number, _)| number > 0).map(|(_, lack)| lack.into()).collect()
    }
}

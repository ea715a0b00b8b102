//! Signs that times were not measured fairly.

use cmtrp_formats::internal::count;

use super::record::{Record, Status};

/// A job that got less than this share of a core was waiting for one, or for a disk.
const LEAST_SHARE: f64 = 0.7;
/// On shorter jobs, that share is mostly chance. In seconds, like the next.
const SHORTEST_JOB: f64 = 0.25;
/// A job may end this much after its limit, and a tenth of the limit more.
const LATENESS: f64 = 0.1;

#[derive(Default)]
pub struct Fairness {
    starved: usize,
    late: usize,
    least_share: Option<f64>,
}

impl Fairness {
    pub fn add(&mut self, record: &Record, time_limit: Option<f64>) {
        let share = record.cpu_seconds / record.wall_seconds;
        // Without a time limit, waiting changes neither a job's result nor its CPU time.
        if time_limit.is_some() && record.wall_seconds >= SHORTEST_JOB && share < LEAST_SHARE {
            self.starved += 1;
            self.least_share = Some(self.least_share.map_or(share, |least| least.min(share)));
        }
        let is_late = time_limit.is_some_and(|limit| record.wall_seconds > 1.1 * limit + LATENESS);
        self.late += usize::from(is_late || record.status == Status::Overrun);
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let starved = self.least_share.map(|share| {
            format!(
                "{} got much less CPU time than wall time, down to {:.0}%; on a busy machine, or with more threads \
                 than cores, a time limit buys less search",
                count(self.starved, "job"),
                100.0 * share
            )
        });
        let late = (self.late > 0).then(|| {
            format!("{} overran the time limit, and so had more time than others", count(self.late, "job"))
        });
        starved.into_iter().chain(late)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_waited_gets_a_warning_only_under_a_time_limit() {
        let record = Record { status: Status::Ok, cpu_seconds: 0.1, wall_seconds: 1.0, ..Record::default() };
        for (time_limit, warnings) in [(None, 0), (Some(1.0), 1)] {
            let mut fairness = Fairness::default();
            fairness.add(&record, time_limit);
            assert_eq!(fairness.warnings().count(), warnings);
        }
    }
}

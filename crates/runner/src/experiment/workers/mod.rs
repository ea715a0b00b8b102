//! Spreads jobs over the cores. A channel takes each record to one writer.

mod answers;
mod external;
mod functions;
mod job;
pub mod journal;
#[cfg(target_os = "linux")]
mod orphans;
mod process;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use anyhow::Result;
use cmtrp_formats::internal::count;
use crossbeam_channel::Sender;

use super::definition::{Experiment, Job};
use super::records::census::Census;
use super::records::fairness::Fairness;
use super::records::index::JobIndex;
use super::records::kept::Kept;
use super::records::manifest::{Manifest, Program};
use super::records::positions;
use super::records::record::{Record, Status};
use super::records::shard::Shard;
use crate::control::{Control, Event};
use crate::error::Cancelled;
use crate::files::{self, Lock};
use crate::solve::pool::Pool;
use crate::solve::team;
use job::Workshop;
use journal::{Journal, Policy};

#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub threads: usize,
    pub shard: Shard,
    pub policy: Policy,
    pub program: &'a Program,
}

/// What a run leaves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RunSummary {
    /// The file of records.
    pub path: PathBuf,
    /// The jobs that have a record, those from before included.
    pub records: usize,
    /// Those among them that did not end `ok`.
    pub unsolved: usize,
}

/// Does the jobs of a shard that `folder` does not hold yet.
pub fn run(
    experiment: &Experiment,
    folder: &Path,
    options: Options,
    control: &Control,
) -> Result<RunSummary> {
    let Options { threads, shard, policy, program } = options;
    let mut wanted = Manifest::new(experiment, shard.count, threads, program)?;
    files::create_folder(folder)?;
    let kept =
        Kept::new(&experiment.source, folder, Manifest::read(folder).ok().and_then(|held| held.source));
    wanted.source = Some(kept.clone());
    let (mut journal, manifest) = Journal::open(folder, &wanted, shard, policy, control)?;
    kept.write(&experiment.source, folder)?;
    let index = JobIndex::new(&manifest);
    let census = journal.tidy(folder, &index, shard, policy.retries_failed)?;
    positions::write(folder, experiment)?;
    manifest.twin_warnings().into_iter().for_each(|warning| control.note(warning));

    let mut summary = RunSummary { path: shard.path(folder), records: 0, unsolved: 0 };
    let mut jobs = Vec::new();
    for job in shard.share(experiment.jobs()) {
        summary.records += 1;
        match census.status(&index, job) {
            Some(status) => summary.unsolved += usize::from(status != Status::Ok),
            None => jobs.push(job),
        }
    }
    let done = summary.records - jobs.len();
    let earlier = if done == 0 { String::new() } else { format!(", {done} done before") };
    control.report(Event::Step(format!(
        "{} on {}{earlier}",
        count(jobs.len(), "job"),
        count(threads, "thread")
    )));
    let workshop = Workshop::new(experiment, &manifest, Some(folder), control);
    let worked = execute(&workshop, jobs, done, threads, control, |record| {
        summary.unsolved += usize::from(record.status != Status::Ok);
        journal.append(&record)
    });
    let closed = journal.close();
    worked.and(closed).map(|()| summary)
}

/// Does all the jobs, and only then replaces what `folder` holds. An interruption leaves the folder as it was.
pub fn run_afresh(
    experiment: &Experiment,
    folder: &Path,
    threads: usize,
    program: &Program,
    control: &Control,
) -> Result<()> {
    let staging = folder.with_extension("new");
    let policy = Policy { afresh: true, ..Policy::default() };
    match run(experiment, &staging, Options { threads, shard: Shard::WHOLE, policy, program }, control) {
        Ok(_) => files::move_entries(&staging, folder),
        Err(error) => {
            // After any other error, another process may be using the folder. The next run starts it afresh anyway.
            if error.is::<Cancelled>() {
                let _ = std::fs::remove_dir_all(&staging);
            }
            Err(error)
        }
    }
}

/// Does `jobs` for a caller that keeps no folder.
pub fn run_each(
    experiment: &Experiment,
    jobs: Vec<Job>,
    threads: usize,
    program: &Program,
    control: &Control,
    take: impl FnMut(Record) -> Result<()>,
) -> Result<()> {
    let manifest = Manifest::new(experiment, 1, threads, program)?;
    execute(&Workshop::new(experiment, &manifest, None, control), jobs, 0, threads, control, take)
}

/// The shards that have jobs left, and that nobody is writing. This changes nothing in `folder`.
pub fn unfinished_shards(
    experiment: &Experiment,
    folder: &Path,
    manifest: &Manifest,
    policy: Policy,
) -> Result<Vec<Shard>> {
    let (manifest, mut has_failures) =
        (journal::admit(folder, manifest, policy)?, vec![false; manifest.shards]);
    let index = JobIndex::new(&manifest);
    let census = Census::take(folder, &index, |shard, record, job| {
        has_failures[shard.index - 1] |= job.is_some() && record.status.is_failure();
    })?;
    let mut is_unfinished: Vec<bool> = has_failures.iter().map(|&has| has && policy.retries_failed).collect();
    for (job, shard) in experiment.jobs().zip((0..manifest.shards).cycle()) {
        is_unfinished[shard] |= census.status(&index, job).is_none();
    }
    let is_free = |shard: &Shard| {
        !shard.path(folder).exists() || Lock::try_beside(&shard.path(folder)).is_ok_and(|lock| lock.is_some())
    };
    Ok(Shard::all(manifest.shards).filter(|shard| is_unfinished[shard.index - 1] && is_free(shard)).collect())
}

/// Hands each record to `take` as its job ends. After an error from `take`, no further job begins. A job that is
/// cancelled leaves no record.
fn execute(
    workshop: &Workshop,
    mut jobs: Vec<Job>,
    mut done: usize,
    threads: usize,
    control: &Control,
    mut take: impl FnMut(Record) -> Result<()>,
) -> Result<()> {
    let widest = team::width(threads, threads);
    let width = |&job: &Job| workshop.experiment.config(job).workers().min(widest);
    // Run by run, so that a partial experiment covers every instance and the ETA holds. Jobs of several threads come
    // apart from the others, so that no more threads run than were asked for.
    jobs.sort_unstable_by_key(|job| (width(job), *job));
    let total = done + jobs.len();
    let mut fairness = Fairness::default();
    let pool = Pool::new(threads)?;
    control.report(Event::Jobs { done, total });
    for jobs in jobs.chunk_by(|a, b| width(a) == width(b)).take_while(|_| !control.is_cancelled()) {
        let width = width(&jobs[0]);
        let next_job = AtomicUsize::new(0);
        // Each loop takes one job at a time, so none idles behind another's backlog.
        let run_jobs = |results: &Sender<(Job, Record)>| {
            while let Some(&job) = jobs.get(next_job.fetch_add(1, Relaxed)) {
                let record = workshop.execute(job, width);
                if control.is_cancelled() || results.send((job, record)).is_err() {
                    return;
                }
            }
        };
        pool.run_loops(threads / width, run_jobs, |(job, record)| {
            fairness.add(&record, workshop.experiment.time_limit(job));
            take(record)?;
            done += 1;
            control.report(Event::Jobs { done, total });
            Ok(())
        })?;
    }
    fairness.warnings().for_each(|warning| control.report(Event::Warning(warning.into())));
    if done < total { Err(Cancelled { done, total }.into()) } else { Ok(()) }
}

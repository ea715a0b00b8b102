//! Spreads jobs over the cores. A channel takes each record to one writer.

mod external;
mod job;
mod journal;

use std::path::{Path, PathBuf};

use anyhow::Result;
use cmtrp_formats::internal::count;
use rayon::prelude::*;

use super::definition::{Experiment, Job};
use super::records::manifest::{Manifest, Program};
use super::records::positions;
use super::records::record::Record;
use super::records::shard::Shard;
use crate::control::{Control, Event};
use crate::error::Cancelled;
use journal::Journal;

#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub threads: usize,
    pub shard: Shard,
    /// Discard what the folder holds, in place of going on from it.
    pub afresh: bool,
    pub program: &'a Program,
}

/// What a run leaves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RunSummary {
    /// The file of records.
    pub path: PathBuf,
    /// The jobs that have a record.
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
    let manifest = Manifest::new(experiment, options.shard.count, options.threads, options.program)?;
    let (mut journal, done) = Journal::open(folder, &manifest, options.shard, options.afresh)?;
    positions::write(folder, experiment)?;
    let key = |job: Job| {
        (experiment.instance(job).name.clone(), experiment.config(job).name.clone(), job.run, job.start)
    };
    let jobs: Vec<Job> =
        options.shard.share(experiment.jobs()).filter(|&job| !done.contains_key(&key(job))).collect();
    let earlier = if done.is_empty() { String::new() } else { format!(", {} done before", done.len()) };
    control.report(Event::Step(format!(
        "{} on {}{earlier}",
        count(jobs.len(), "job"),
        count(options.threads, "thread")
    )));
    let unsolved = done.values().filter(|&&is_solved| !is_solved).count();
    let mut summary =
        RunSummary { path: options.shard.path(folder), records: done.len() + jobs.len(), unsolved };
    execute(experiment, jobs, done.len(), options.threads, control, |record| {
        summary.unsolved += usize::from(!record.feasible);
        journal.append(&record)
    })?;
    journal.close().map(|()| summary)
}

/// Claims `folder` for an experiment in `shards` parts, and returns those with jobs left that nobody is doing.
pub fn unfinished_shards(
    experiment: &Experiment,
    folder: &Path,
    shards: usize,
    threads: usize,
    program: &Program,
    control: &Control,
) -> Result<Vec<Shard>> {
    let manifest = Manifest::new(experiment, shards, threads, program)?;
    let mut unfinished = Vec::new();
    for shard in Shard::all(shards) {
        match journal::count_done(folder, &manifest, shard)? {
            None => control.note(format!("shard {} is running", shard.index)),
            Some(done) if done < shard.share(0..manifest.jobs()).count() => unfinished.push(shard),
            Some(_) => {}
        }
    }
    Ok(unfinished)
}

/// Hands each record to `take` as its job ends. After an error from `take`, no further job begins. A job that is
/// cancelled leaves no record.
pub fn execute(
    experiment: &Experiment,
    mut jobs: Vec<Job>,
    mut done: usize,
    threads: usize,
    control: &Control,
    mut take: impl FnMut(Record) -> Result<()>,
) -> Result<()> {
    // Run by run, so that a partial experiment covers every instance and the ETA holds.
    jobs.sort_unstable();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let (total, token) = (done + jobs.len(), &control.unwatched());
    control.report(Event::Jobs { done, total });
    let (sender, receiver) = crossbeam_channel::bounded(4 * threads);
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| {
            // `par_bridge` hands out one job at a time, so no thread idles behind another's backlog.
            jobs.into_iter().par_bridge().try_for_each(|job| {
                let record = Some(job::execute(experiment, job, token)).filter(|_| !token.is_cancelled());
                sender.send(record?).ok()
            });
        });
        receiver.into_iter().try_for_each(|record| {
            take(record)?;
            done += 1;
            control.report(Event::Jobs { done, total });
            anyhow::Ok(())
        })
    })?;
    if done < total { Err(Cancelled.into()) } else { Ok(()) }
}

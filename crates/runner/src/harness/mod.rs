//! Spreads jobs over the cores. A channel takes each record to one writer, which also moves the progress bar.

mod external;
mod job;
mod journal;
mod progress;

use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;

use crate::console::{self, count};
use crate::experiment::{Experiment, Job, Solver};
use crate::records::manifest::Manifest;
use crate::records::positions;
use crate::records::record::Record;
use crate::records::shard::Shard;
use journal::Journal;
use progress::Progress;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub threads: usize,
    pub shard: Shard,
    /// Discard what the folder holds, in place of going on from it.
    pub afresh: bool,
}

/// Does the jobs of a shard that `folder` does not hold yet.
pub fn run(experiment: &Experiment, folder: &Path, options: Options) -> Result<()> {
    let manifest = Manifest::new(experiment, options.shard.count, options.threads)?;
    let (mut journal, done) = Journal::open(folder, &manifest, options.shard, options.afresh)?;
    positions::write(folder, experiment)?;
    let key = |job: Job| {
        (experiment.instance(job).name.clone(), experiment.config(job).name.clone(), job.run, job.start)
    };
    let jobs: Vec<Job> =
        options.shard.share(experiment.jobs()).filter(|&job| !done.contains(&key(job))).collect();
    let earlier = if done.is_empty() { String::new() } else { format!(", {} done before", done.len()) };
    console::say(format_args!(
        "{} on {}{earlier}",
        count(jobs.len(), "job"),
        count(options.threads, "thread")
    ));
    execute(experiment, jobs, done.len(), options.threads, |record| journal.append(&record))?;
    journal.close()
}

/// Claims `folder` for an experiment in `shards` parts, and returns those with jobs left that nobody is doing.
pub fn unfinished_shards(
    experiment: &Experiment,
    folder: &Path,
    shards: usize,
    threads: usize,
) -> Result<Vec<Shard>> {
    let manifest = Manifest::new(experiment, shards, threads)?;
    let mut unfinished = Vec::new();
    for shard in Shard::all(shards) {
        match journal::count_done(folder, &manifest, shard)? {
            None => console::note(format_args!("shard {} is running", shard.index)),
            Some(done) if done < shard.share(0..manifest.jobs()).count() => unfinished.push(shard),
            Some(_) => {}
        }
    }
    Ok(unfinished)
}

/// Hands each record to `take` as its job ends. After an error from `take`, no further job begins.
pub fn execute(
    experiment: &Experiment,
    mut jobs: Vec<Job>,
    done: usize,
    threads: usize,
    mut take: impl FnMut(Record) -> Result<()>,
) -> Result<()> {
    if experiment.configs.iter().any(|config| matches!(config.solver, Solver::External(_))) {
        external::end_children_on_interrupt()?;
    }
    // Run by run, so that a partial experiment covers every instance and the ETA holds.
    jobs.sort_unstable();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let mut progress = Progress::new(done, done + jobs.len());
    let (sender, receiver) = crossbeam_channel::bounded(4 * threads);
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| {
            // `par_bridge` hands out one job at a time, so no thread idles behind another's backlog.
            jobs.into_iter().par_bridge().try_for_each(|job| sender.send(job::execute(experiment, job)).ok());
        });
        receiver.into_iter().try_for_each(|record| {
            take(record)?;
            progress.advance();
            Ok(())
        })
    })
}

//! The rayon pool that runs the starts of a search and the jobs of an experiment.

use anyhow::{Context, Result};
use crossbeam_channel::Sender;

/// How many results of each loop may wait for the caller before the loop has to pause.
const QUEUED_RESULTS: usize = 4;

pub struct Pool(rayon::ThreadPool);

impl Pool {
    pub fn new(threads: usize) -> Result<Self> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        Ok(Self(pool.context("cannot start a thread")?))
    }

    /// Runs `work` once on each of `loops` threads. The calling thread hands what they send to `take`, and returns
    /// when every loop has ended. After an error from `take`, sending fails, which tells a loop to end.
    ///
    /// A rayon thread that waits for its team runs any other task that it can steal, and the time of that task would
    /// count as the waiting job's. A broadcast task cannot be stolen, so each loop is one, and fetches its own jobs.
    pub fn run_loops<T: Send>(
        &self,
        loops: usize,
        work: impl Fn(&Sender<T>) + Sync,
        take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let (sender, receiver) = crossbeam_channel::bounded(QUEUED_RESULTS * loops);
        let work = &work;
        self.0.in_place_scope(|scope| {
            // The task owns the sender, so the channel closes when the last loop ends.
            scope.spawn_broadcast(move |_, thread| {
                if thread.index() < loops {
                    work(&sender);
                }
            });
            receiver.into_iter().try_for_each(take)
        })
    }

    /// Runs `work` so that its parallel iterators use this pool's threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.0.install(work)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::time::Duration;

    use super::*;
    use crate::solve::team;

    #[test]
    fn a_loop_that_waits_for_its_team_never_runs_another_loop() {
        let wait_for_team = |results: &Sender<_>| {
            team::on_threads(2, |_| std::thread::sleep(Duration::from_millis(2)));
            results.send(std::thread::current().id()).unwrap();
        };
        for _ in 0..20 {
            let mut threads = HashSet::new();
            let note_thread = |thread| {
                threads.insert(thread);
                Ok(())
            };
            Pool::new(8).unwrap().run_loops(6, wait_for_team, note_thread).unwrap();
            assert_eq!(threads.len(), 6);
        }
    }

    #[test]
    fn an_error_of_the_caller_ends_endless_loops() {
        let endless = |results: &Sender<()>| while results.send(()).is_ok() {};
        let ended = Pool::new(2).unwrap().run_loops(2, endless, |()| anyhow::bail!("the disk is full"));
        assert_eq!(ended.unwrap_err().to_string(), "the disk is full");
    }
}

//! The threads of one search by several workers, or of one proof.
//!
//! A team has threads of its own. They run no task of another job, so their CPU time is this job's alone.

use std::time::Duration;

use cmtrp_core::Threads;
use cpu_time::ThreadTime;
use rayon::prelude::*;

struct Team;

impl Threads for Team {
    fn count(&self) -> usize {
        rayon::current_num_threads()
    }

    fn for_each(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        (0..count).into_par_iter().with_max_len(1).for_each(task);
    }
}

/// The threads that `workers` get. More than there are cores would only make them wait for each other.
pub fn width(workers: usize, threads: usize) -> usize {
    match workers.min(threads) {
        wanted @ 2.. => wanted.min(std::thread::available_parallelism().map_or(1, usize::from)),
        _ => 1,
    }
}

/// Runs `search` with `width` threads. Also returns the CPU time of all but the calling thread.
pub fn on_threads<T: Send>(
    width: usize,
    search: impl FnOnce(&(dyn Threads + Sync)) -> T + Send,
) -> (T, Duration) {
    // Without the threads, the workers take turns.
    match (width > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(width).build()) {
        Some(Ok(pool)) => {
            let result = pool.install(|| search(&Team));
            (result, pool.broadcast(|_| ThreadTime::now().as_duration()).into_iter().sum())
        }
        _ => (search(&()), Duration::ZERO),
    }
}

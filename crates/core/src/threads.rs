//! How a caller lends threads to a search, which starts none of its own.

/// Runs tasks side by side. `()` runs them one after another, with the same results.
pub trait Threads {
    /// How many tasks run at once.
    fn count(&self) -> usize;

    /// Calls `task` once with each number below `count`, on any threads, and returns when all calls have.
    fn for_each(&self, count: usize, task: &(dyn Fn(usize) + Sync));
}

impl Threads for () {
    fn count(&self) -> usize {
        1
    }

    fn for_each(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(task);
    }
}

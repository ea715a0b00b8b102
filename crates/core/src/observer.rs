//! How a caller watches and ends a search. The searches read no clock of their own.

use crate::Solution;

/// Hooks that a search calls while it runs. `()` observes nothing and never interrupts.
pub trait Observer {
    /// Whether to stop now and return the best so far. Asked many times a second, so keep it cheap.
    fn should_stop(&mut self) -> bool {
        false
    }

    /// The share of its time that the start has used, if it has a time limit. `anneal` cools by it, and ends at 1.
    fn time_used(&mut self) -> Option<f64> {
        None
    }

    /// A feasible solution cheaper than any before it in this start was found.
    fn improved(&mut self, _cost: f64) {}

    /// `gvns` reached `level` for the first time: a start with `nloop = level` would end here, with `best`.
    fn reached_level(&mut self, _level: u32, _best: &Solution) {}
}

impl Observer for () {}

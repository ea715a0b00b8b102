//! Counts work and memory, and says when to stop.

use std::sync::Arc;

/// Work between two questions to the monitor. A unit is about a nanosecond.
const BETWEEN_LOOKS: u64 = 200_000;

/// How a caller watches and ends a proof. `()` never interrupts.
pub trait Monitor: Send + Sync {
    /// Whether to stop now, with the bound so far. Asked many times a second.
    fn should_stop(&self) -> bool {
        false
    }

    /// The best solution's cost and the lower bound, whenever either may have moved.
    fn progressed(&self, _cost: Option<f64>, _lower_bound: f64) {}
}

impl Monitor for () {}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Halt {
    Stopped,
    Memory,
    /// An [`attempt`](Meter::attempt) has used up its work, or cannot succeed.
    Abandoned,
}

/// Choices follow the work done and never the clock, so a proof repeats.
pub(crate) struct Meter {
    pub monitor: Arc<dyn Monitor>,
    pub work: u64,
    /// The bytes of what outlives a step: tables, and the nodes with their pools.
    pub held: usize,
    memory_limit: usize,
    allowed: u64,
    next_look: u64,
}

impl Meter {
    pub fn new(monitor: Arc<dyn Monitor>, memory_limit: usize) -> Self {
        Self { monitor, work: 0, held: 0, memory_limit, allowed: u64::MAX, next_look: 0 }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.work += work as u64;
        if self.work < self.next_look { Ok(()) } else { self.look() }
    }

    pub fn look(&mut self) -> Result<(), Halt> {
        self.next_look = self.work + BETWEEN_LOOKS;
        if self.monitor.should_stop() {
            Err(Halt::Stopped)
        } else if self.work > self.allowed {
            Err(Halt::Abandoned)
        } else {
            Ok(())
        }
    }

    /// Whether a step may hold `bytes`. A third is kept free, for lists that grow.
    #[inline]
    pub fn fit(&self, bytes: usize) -> Result<(), Halt> {
        if self.held + bytes + bytes / 2 <= self.memory_limit { Ok(()) } else { Err(Halt::Memory) }
    }

    /// Runs a step that the proof can do without. `None` if it needs more than `work`, or too much memory.
    pub fn attempt<T>(
        &mut self,
        work: u64,
        step: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        self.allowed = self.work.saturating_add(work);
        let result = step(self);
        self.allowed = u64::MAX;
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Halt::Stopped) => Err(Halt::Stopped),
            Err(Halt::Memory | Halt::Abandoned) => Ok(None),
        }
    }
}

//! Counts work and memory, shares work among threads, and says when to stop.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex};

use cmtrp_core::Threads;

/// Work between two questions to the monitor. A unit is about a nanosecond.
const BETWEEN_LOOKS: u64 = 200_000;
/// Less work than this is done sooner than another thread wakes up.
const WORTH_SHARING: u64 = 40_000;
/// What the proof can do without may fill this share of the memory.
const SPARE_MEMORY: f64 = 0.75;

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
pub(crate) struct Meter<'a> {
    pub monitor: &'a dyn Monitor,
    pub threads: &'a (dyn Threads + Sync),
    /// The bytes of all leases of the proof.
    held: Arc<AtomicUsize>,
    memory_limit: usize,
    /// Shared with the meters of its tasks.
    spent: Arc<AtomicU64>,
    unreported: u64,
    allowed: u64,
}

/// Bytes that count against the memory limit until it is dropped.
pub(crate) struct Lease {
    held: Arc<AtomicUsize>,
    bytes: usize,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.held.fetch_sub(self.bytes, Relaxed);
    }
}

impl<'a> Meter<'a> {
    pub fn new(monitor: &'a dyn Monitor, threads: &'a (dyn Threads + Sync), memory_limit: usize) -> Self {
        let (held, spent) = Default::default();
        Self { monitor, threads, held, memory_limit, spent, unreported: 0, allowed: u64::MAX }
    }

    /// One for the same memory, that counts work of its own from 0.
    pub fn apart(&self) -> Self {
        Self { spent: Arc::default(), ..self.for_task() }
    }

    fn for_task(&self) -> Self {
        Self { held: self.held.clone(), spent: self.spent.clone(), unreported: 0, ..*self }
    }

    pub fn work(&self) -> u64 {
        self.spent.load(Relaxed) + self.unreported
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.unreported += work as u64;
        if self.unreported < BETWEEN_LOOKS { Ok(()) } else { self.look() }
    }

    pub fn look(&mut self) -> Result<(), Halt> {
        self.spent.fetch_add(std::mem::take(&mut self.unreported), Relaxed);
        if self.monitor.should_stop() {
            Err(Halt::Stopped)
        } else if self.work() > self.allowed {
            Err(Halt::Abandoned)
        } else {
            Ok(())
        }
    }

    /// Whether there is room for `bytes` more.
    pub fn fit(&self, bytes: usize) -> Result<(), Halt> {
        let share = if self.allowed == u64::MAX { 1.0 } else { SPARE_MEMORY };
        let wanted = self.held.load(Relaxed).saturating_add(bytes);
        if wanted as f64 <= share * self.memory_limit as f64 { Ok(()) } else { Err(Halt::Memory) }
    }

    pub fn lease(&self, bytes: usize) -> Result<Lease, Halt> {
        let mut lease = Lease { held: self.held.clone(), bytes: 0 };
        self.extend(&mut lease, bytes).map(|()| lease)
    }

    pub fn extend(&self, lease: &mut Lease, bytes: usize) -> Result<(), Halt> {
        self.fit(bytes)?;
        self.held.fetch_add(bytes, Relaxed);
        lease.bytes += bytes;
        Ok(())
    }

    /// Runs a step that the proof can do without. `None` if it needs more than `work`, or too much memory.
    pub fn attempt<T>(
        &mut self,
        work: u64,
        step: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let before = self.work();
        self.allowed = before.saturating_add(work).min(u64::MAX - 1);
        let result = step(self);
        self.allowed = u64::MAX;
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Halt::Stopped) => Err(Halt::Stopped),
            Err(Halt::Memory | Halt::Abandoned) => {
                // How far the threads had got is chance, and must not steer later choices.
                self.spent.store(before.saturating_add(work), Relaxed);
                self.unreported = 0;
                Ok(None)
            }
        }
    }

    /// The result of `task` for each number below `count`. The tasks run side by side if `work`, an estimate of
    /// their sum, is worth it.
    pub fn share<T: Send>(
        &mut self,
        count: usize,
        work: u64,
        task: impl Fn(usize, &mut Self) -> Result<T, Halt> + Sync,
    ) -> Result<Vec<T>, Halt> {
        let slots: Vec<_> = (0..count).map(|_| Mutex::new(None)).collect();
        let threads = if work < WORTH_SHARING || count < 2 { &() } else { self.threads };
        let failure = Mutex::new(None);
        threads.for_each(count, &|index| {
            if failure.lock().expect("it is only read and set").is_none() {
                let mut meter = self.for_task();
                match task(index, &mut meter) {
                    Ok(result) => *slots[index].lock().expect("one task has it") = Some(result),
                    Err(halt) => *failure.lock().expect("it is only read and set") = Some(halt),
                }
                meter.spent.fetch_add(meter.unreported, Relaxed);
            }
        });
        failure.into_inner().expect("it is only read and set").map_or_else(|| self.look(), Err)?;
        Ok(slots.into_iter().filter_map(|slot| slot.into_inner().expect("one task had it")).collect())
    }

    /// The same for the numbers of `range`, of which each task takes several. It gives them to `task` as a range.
    pub fn share_range<T: Send>(
        &mut self,
        range: std::ops::Range<usize>,
        work: u64,
        task: impl Fn(std::ops::Range<usize>, &mut Self) -> Result<T, Halt> + Sync,
    ) -> Result<Vec<T>, Halt> {
        let wanted = if self.threads.count() > 1 { (work / WORTH_SHARING * 2) as usize } else { 1 };
        let count = wanted.min(24 * self.threads.count()).min(range.len()).max(1);
        let edge = |part: usize| range.start + part * range.len() / count;
        self.share(count, work, |part, meter| task(edge(part)..edge(part + 1), meter))
    }
}

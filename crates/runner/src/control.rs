//! How a caller cancels work, and watches it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cmtrp_formats::Message;

/// What has just happened.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A search has a better plan.
    #[non_exhaustive]
    Improved {
        /// Its cost.
        cost: f64,
    },
    /// A proof's plan or bound may have moved.
    #[non_exhaustive]
    Bounded {
        /// The best plan's cost.
        cost: Option<f64>,
        /// No plan costs less.
        lower_bound: f64,
    },
    /// An experiment begins, or one of its jobs has ended.
    #[non_exhaustive]
    Jobs {
        /// The jobs that have a record, those from before included.
        done: usize,
        /// All jobs.
        total: usize,
    },
    /// A step begins that may take a while, such as a download.
    Step(String),
    /// Something that the user should know.
    Note(Message),
    /// Something that may make results misleading.
    Warning(Message),
}

type Hook = dyn Fn(Event) + Send + Sync;

/// A token that cancels work, and a hook for its events. Clones share the token.
///
/// ```
/// let control = cmtrp::Control::default().with_hook(|event| eprintln!("{event:?}"));
/// let other_thread = control.clone();
/// other_thread.cancel();
/// assert!(control.is_cancelled());
/// ```
#[derive(Clone, Default)]
pub struct Control {
    pub(crate) cancelled: Arc<AtomicBool>,
    hook: Option<Arc<Hook>>,
}

impl Control {
    /// The same token, with `hook` in place of any other. It is called from the working threads, so keep it quick.
    #[must_use]
    pub fn with_hook(&self, hook: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self { cancelled: self.cancelled.clone(), hook: Some(Arc::new(hook)) }
    }

    /// Ends the work soon. A search or a proof returns its best so far, and an experiment keeps its finished jobs.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// The same token with no hook, for the jobs of an experiment.
    pub(crate) fn unwatched(&self) -> Self {
        Self { cancelled: self.cancelled.clone(), hook: None }
    }

    pub(crate) fn report(&self, event: Event) {
        if let Some(hook) = &self.hook {
            hook(event);
        }
    }

    pub(crate) fn note(&self, note: impl Into<Message>) {
        self.report(Event::Note(note.into()));
    }
}

impl std::fmt::Debug for Control {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Control").field("cancelled", &self.cancelled).finish_non_exhaustive()
    }
}

/// `threads`, or one for each core.
pub(crate) fn thread_count(threads: Option<usize>) -> anyhow::Result<usize> {
    anyhow::ensure!(
        threads.is_none_or(|count| (1..=4096).contains(&count)),
        "threads must be from 1 to 4096"
    );
    Ok(threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)))
}

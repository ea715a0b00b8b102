//! Shows the library's events: a spinner or a bar on a terminal, and plain lines in a log.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{FormattedDuration, ProgressBar, ProgressStyle};

use super::console;
use crate::control::{Control, Event};
use crate::solve::{Solved, proving};

const LINE_EVERY: Duration = Duration::from_secs(10);

/// Prints steps and notes, and counts an experiment's jobs.
pub fn control() -> Control {
    let jobs = Mutex::new(None);
    Control::default().with_hook(move |event| match event {
        Event::Jobs { done, total } => {
            let mut jobs = jobs.lock().expect("nothing panics while it holds the lock");
            jobs.get_or_insert_with(|| Jobs::new(done, total)).show(done);
            jobs.take_if(|_| done == total);
        }
        other => print(other),
    })
}

fn print(event: Event) {
    match event {
        Event::Step(step) => console::say(step),
        Event::Note(note) => console::note(&note),
        Event::Warning(warning) => console::warn(console::spelled(&warning)),
        _ => {}
    }
}

/// Runs a search or a proof beside a spinner with its best so far.
pub fn spinning<T>(control: &Control, work: impl FnOnce(&Control) -> T) -> T {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}").expect("the template is valid");
    let spinner =
        console::progress_bar(None).with_style(style).with_message("looking for a feasible solution");
    spinner.enable_steady_tick(Duration::from_millis(100));
    let shown = spinner.clone();
    let result = work(&control.with_hook(move |event| match event {
        Event::Improved { .. } | Event::Bounded { .. } if shown.is_hidden() => {}
        Event::Improved { cost } => shown.set_message(format!("best so far {cost:.2}; Ctrl-C keeps it")),
        Event::Bounded { cost, lower_bound } => {
            let gap = |cost| format!("best {cost:.2}, gap {:.3}%", proving::gap(cost, lower_bound));
            let plan = cost.map_or("no plan yet".into(), gap);
            shown.set_message(format!("lower bound {lower_bound:.2}, {plan}; Ctrl-C keeps both"));
        }
        other => shown.suspend(|| print(other)),
    }));
    spinner.finish_and_clear();
    result
}

/// Runs a search beside a spinner, and says why if it finds nothing.
pub fn searching(control: &Control, search: impl FnOnce(&Control) -> Result<Solved>) -> Result<Solved> {
    let found = spinning(control, search)?;
    if control.is_cancelled() {
        console::note(&"interrupted; this is the best so far".into());
    }
    found.reason.iter().for_each(|reason| console::complain(console::spelled(reason)));
    Ok(found)
}

struct Jobs {
    bar: ProgressBar,
    total: usize,
    done_before: usize,
    began: Instant,
    last_line: Instant,
}

impl Jobs {
    fn new(done_before: usize, total: usize) -> Self {
        let style =
            ProgressStyle::with_template("{elapsed_precise} {wide_bar} {msg}").expect("a valid template");
        let bar = console::progress_bar(Some(total as u64)).with_style(style);
        bar.enable_steady_tick(Duration::from_millis(500));
        Self { bar, total, done_before, began: Instant::now(), last_line: Instant::now() }
    }

    fn show(&mut self, done: usize) {
        if !self.bar.is_hidden() {
            self.bar.set_position(done as u64);
            self.bar.set_message(self.status(done));
        } else if done > self.done_before && (self.last_line.elapsed() >= LINE_EVERY || done == self.total) {
            console::say(format_args!("{} {}", FormattedDuration(self.began.elapsed()), self.status(done)));
            self.last_line = Instant::now();
        }
    }

    /// Jobs are mixed evenly, so the mean pace so far predicts better than the latest one.
    fn status(&self, done: usize) -> String {
        let counted = format!("{done}/{} jobs", self.total);
        match (done - self.done_before, self.total - done) {
            (0, _) | (_, 0) => counted,
            (ended, left) => {
                format!(
                    "{counted}, ETA {}",
                    FormattedDuration(self.began.elapsed().mul_f64(left as f64 / ended as f64))
                )
            }
        }
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

//! A bar with an ETA on a terminal; plain lines in a log.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::console;

const LINE_EVERY: Duration = Duration::from_secs(10);

pub struct Progress {
    bar: ProgressBar,
    total: usize,
    done_before: usize,
    done: usize,
    began: Instant,
    last_line: Instant,
}

impl Progress {
    pub fn new(done: usize, total: usize) -> Self {
        let style =
            ProgressStyle::with_template("{elapsed_precise} {wide_bar} {msg}").expect("a valid template");
        let bar = console::progress_bar(Some(total as u64)).with_style(style);
        bar.enable_steady_tick(Duration::from_millis(500));
        let progress =
            Self { bar, total, done_before: done, done, began: Instant::now(), last_line: Instant::now() };
        progress.draw();
        progress
    }

    pub fn advance(&mut self) {
        self.done += 1;
        if !self.bar.is_hidden() {
            self.draw();
        } else if self.last_line.elapsed() >= LINE_EVERY || self.done == self.total {
            console::say(format_args!("{} {}", clock(self.began.elapsed()), self.status()));
            self.last_line = Instant::now();
        }
    }

    fn draw(&self) {
        self.bar.set_position(self.done as u64);
        self.bar.set_message(self.status());
    }

    /// Jobs are mixed evenly, so the mean pace so far predicts better than the latest one.
    fn status(&self) -> String {
        let counted = format!("{}/{} jobs", self.done, self.total);
        match (self.done - self.done_before, self.total - self.done) {
            (0, _) | (_, 0) => counted,
            (ended, left) => {
                format!("{counted}, ETA {}", clock(self.began.elapsed().mul_f64(left as f64 / ended as f64)))
            }
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn clock(duration: Duration) -> impl std::fmt::Display {
    indicatif::FormattedDuration(duration)
}

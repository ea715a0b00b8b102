//! Results go to standard output; progress and notes to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result};
use cmtrp_formats::Message;
use indicatif::{ProgressBar, ProgressDrawTarget};

static QUIET: AtomicBool = AtomicBool::new(false);
/// Every note so far, shown or not, for the field `notes` of JSON.
static NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// From now on, only errors reach standard error.
pub fn silence() {
    QUIET.store(true, Relaxed);
}

/// Drawn only on a terminal.
pub fn progress_bar(length: Option<u64>) -> ProgressBar {
    let target =
        if QUIET.load(Relaxed) { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
    ProgressBar::with_draw_target(length, target)
}

/// Prints a result. A reader that stops early, as `head` does, is no error.
pub fn print(text: impl Display) -> Result<()> {
    write_out(&without_escapes(text))
}

/// Names and messages come from files and from other programs, and must not command the terminal.
fn without_escapes(text: impl Display) -> String {
    text.to_string().replace(|character: char| character.is_control() && !"\n\t".contains(character), " ")
}

fn write_out(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    write_out(&(serde_json::to_string(value)? + "\n"))
}

pub fn say(line: impl Display) {
    if !QUIET.load(Relaxed) {
        complain(line);
    }
}

/// The reason for an exit status other than 0. If standard error is closed, the work goes on.
pub fn complain(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{}", without_escapes(line));
}

/// The first few, each after `label`.
pub fn complain_of(faults: &[String], label: &str) {
    const MOST_SHOWN: usize = 20;
    faults.iter().take(MOST_SHOWN).for_each(|fault| complain(format_args!("{label}: {fault}")));
    if faults.len() > MOST_SHOWN {
        complain(format_args!("… and {} more; --json lists them all", faults.len() - MOST_SHOWN));
    }
}

pub fn note(note: &Message) {
    say(format_args!("note: {}", spelled(note)));
    NOTES.lock().expect("nothing panics while it holds the lock").push(spelled(note));
}

pub fn notes() -> Vec<String> {
    NOTES.lock().expect("nothing panics while it holds the lock").clone()
}

pub fn warn(warning: impl Display) {
    say(format_args!("warning: {warning}"));
}

pub fn spelled(message: &Message) -> String {
    message.spelled(&as_flag)
}

/// A setting of the library as the user would type it.
pub fn as_flag(setting: &str, value: &str) -> String {
    let flag = format!("--{}", setting.replace('_', "-"));
    match value {
        "" => flag,
        _ if value.contains(['$', '`', '"', '!', '\\']) => {
            format!("{flag} '{}'", value.replace('\'', "'\\''"))
        }
        _ if value.contains([' ', '\n', '(', ')', '[', '{', '&', '\'', ';', '#', '<', '>', '*', '?']) => {
            format!("{flag} \"{value}\"")
        }
        _ => format!("{flag} {value}"),
    }
}

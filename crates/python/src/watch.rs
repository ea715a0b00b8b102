//! Long work runs on another thread. The caller's thread lets go of the GIL, and wakes for signals and events.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use cmtrp::{Control, Event};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::spelled;

const SIGNALS_EVERY: Duration = Duration::from_millis(50);

/// The result of `work`, and the exception that cancelled it: from a signal handler, or from `hook`.
pub fn watched<T: Send>(
    hook: &Bound<'_, PyAny>,
    work: impl FnOnce(&Control) -> T + Send,
) -> PyResult<(T, Option<PyErr>)> {
    let (py, hook) = (hook.py(), hook.as_unbound());
    py.detach(|| {
        let (sender, events) = mpsc::channel();
        let token = Control::default();
        // The channel closes when the work drops this.
        let control = token.with_hook(move |event| drop(sender.send(event)));
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new().spawn_scoped(scope, move || work(&control))?;
            let mut exception = None;
            while exception.is_none() {
                let event = match events.recv_timeout(SIGNALS_EVERY) {
                    Err(RecvTimeoutError::Disconnected) => break,
                    received => received.ok(),
                };
                let pending = latest(event.into_iter().chain(events.try_iter()));
                let deliver = |py: Python<'_>| {
                    py.check_signals()?;
                    pending
                        .iter()
                        .try_for_each(|event| hook.call(py, (), Some(&fields(py, event)?)).map(drop))
                };
                // A daemon thread may outlive the interpreter.
                exception = Python::try_attach(deliver).and_then(Result::err);
            }
            token.cancel();
            let result =
                worker.join().map_err(|_| PyRuntimeError::new_err("a fault in cmtrp ended the work"))?;
            Ok((result, exception))
        })
    })
}

/// All notes, but only the last progress, so that a slow callback never falls behind.
fn latest(events: impl Iterator<Item = Event>) -> Vec<Event> {
    let events = events.filter(|event| !matches!(event, Event::Step(_)));
    let (mut notes, mut progress): (Vec<_>, Vec<_>) =
        events.partition(|event| matches!(event, Event::Note(_) | Event::Warning(_)));
    notes.extend(progress.pop());
    notes
}

fn fields<'py>(py: Python<'py>, event: &Event) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    match event {
        Event::Improved { cost, .. } => fields.set_item("cost", cost)?,
        Event::Bounded { cost, lower_bound, .. } => {
            fields.set_item("cost", cost)?;
            fields.set_item("lower_bound", lower_bound)?;
        }
        Event::Jobs { done, total, .. } => {
            fields.set_item("done", done)?;
            fields.set_item("total", total)?;
        }
        Event::Note(note) | Event::Warning(note) => fields.set_item("note", spelled(note))?,
        _ => {}
    }
    Ok(fields)
}

/// As [`watched`], for work whose result is of no use once it is cancelled.
pub fn uninterrupted<T: Send>(
    hook: &Bound<'_, PyAny>,
    work: impl FnOnce(&Control) -> PyResult<T> + Send,
) -> PyResult<T> {
    let (result, exception) = watched(hook, work)?;
    exception.map_or(result, Err)
}

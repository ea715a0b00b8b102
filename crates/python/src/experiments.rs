//! Experiments, and the command line. `program` is this module's file: its hash names the build in records.

use std::ffi::OsString;
use std::path::PathBuf;

use cmtrp::RunOptions;
use cmtrp::cli::Program;
use pyo3::prelude::*;

use crate::errors::raised;
use crate::options::Options;
use crate::watch::uninterrupted;

/// The file of records, their number, and how many of them did not end `ok`.
#[pyfunction]
pub fn run(
    experiment: PathBuf,
    out: PathBuf,
    program: PathBuf,
    options: Options,
    hook: &Bound<'_, PyAny>,
) -> PyResult<(PathBuf, usize, usize)> {
    let mut wanted = RunOptions::default();
    wanted.threads = options.whole("threads")?;
    wanted.shard = options.get("shard", "two whole numbers, such as (1, 4)")?;
    wanted.retry_failed = options.flag("retry_failed")?;
    wanted.allow_new_build = options.flag("allow_new_build")?;
    wanted.program = Some(program);
    let summary =
        uninterrupted(hook, |control| cmtrp::run(experiment, out, &wanted, control).map_err(raised))?;
    Ok((summary.path, summary.records, summary.unsolved))
}

#[pyfunction]
pub fn export(
    folders: Vec<PathBuf>,
    best_known: Option<PathBuf>,
    hook: &Bound<'_, PyAny>,
) -> PyResult<String> {
    uninterrupted(hook, |control| cmtrp::export(&folders, best_known.as_deref(), control).map_err(raised))
}

/// `command` starts cmtrp again, as the jobs on a cluster must.
#[pyfunction]
pub fn main(py: Python<'_>, words: Vec<OsString>, program: PathBuf, command: Vec<String>) -> u8 {
    py.detach(|| cmtrp::cli::main(words, Some(Program { file: Some(program), command })))
}

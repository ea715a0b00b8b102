//! Experiments, and the command line. `program` is this module's file: its hash names the build in records.

use std::ffi::OsString;
use std::path::PathBuf;

use cmtrp::cli::Program;
use cmtrp::{GenerateOptions, Inline, RegressOptions, RunOptions, StudyOptions, TablesOptions};
use pyo3::prelude::*;

use crate::errors::{InputError, raised};
use crate::instance::Instance;
use crate::options::Options;
use crate::watch::uninterrupted;

fn inline(options: &Options) -> PyResult<Option<Inline>> {
    let parts = options.get("inline", "an experiment")?;
    Ok(parts.map(|(text, builds, worker, greeting)| Inline { text, builds, worker, greeting }))
}

/// An experiment's JSON as TOML.
#[pyfunction]
pub fn text_of(json: &str) -> PyResult<String> {
    Inline::text_of(json).map_err(InputError::new_err)
}

#[pyfunction]
pub fn instances(text: String, folder: PathBuf) -> PyResult<Vec<Instance>> {
    Ok(Inline::instances(text, folder).map_err(raised)?.into_iter().map(Instance).collect())
}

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
    (wanted.program, wanted.inline) = (Some(program), inline(&options)?);
    let summary =
        uninterrupted(hook, |control| cmtrp::run(experiment, out, &wanted, control).map_err(raised))?;
    Ok((summary.path, summary.records, summary.unsolved))
}

#[pyfunction]
pub fn export(
    folders: Vec<PathBuf>,
    best_known: Option<PathBuf>,
    traces: bool,
    hook: &Bound<'_, PyAny>,
) -> PyResult<String> {
    let export = if traces { cmtrp::export_traces } else { cmtrp::export };
    uninterrupted(hook, |control| export(&folders, best_known.as_deref(), control).map_err(raised))
}

fn study(options: &Options) -> PyResult<StudyOptions> {
    let mut wanted = StudyOptions::default();
    wanted.best_known = options.get("best_known", "a path")?;
    wanted.against = options.get("against", "the name of a configuration")?;
    wanted.target_gap = options.number("target_gap")?.unwrap_or(wanted.target_gap);
    wanted.maps = options.whole("maps")?.unwrap_or(wanted.maps);
    Ok(wanted)
}

/// As text, and as JSON.
#[pyfunction]
pub fn compare(
    folders: Vec<PathBuf>,
    options: Options,
    hook: &Bound<'_, PyAny>,
) -> PyResult<(String, String)> {
    let wanted = study(&options)?;
    let comparison =
        uninterrupted(hook, |control| cmtrp::compare(&folders, &wanted, control).map_err(raised))?;
    Ok((comparison.to_string(), comparison.to_json()))
}

#[pyfunction]
pub fn report(
    folders: Vec<PathBuf>,
    out: PathBuf,
    options: Options,
    hook: &Bound<'_, PyAny>,
) -> PyResult<PathBuf> {
    let wanted = study(&options)?;
    uninterrupted(hook, |control| cmtrp::report(&folders, &out, &wanted, control).map_err(raised))
}

#[pyfunction]
pub fn status(folder: PathBuf) -> PyResult<String> {
    cmtrp::status(&folder).map_err(raised)
}

/// The number of regressions, and the outcome as text, CSV, Markdown and JUnit XML.
#[pyfunction]
pub fn regress(
    experiment: PathBuf,
    baseline: PathBuf,
    program: PathBuf,
    options: Options,
    hook: &Bound<'_, PyAny>,
) -> PyResult<(usize, String, String, String, String)> {
    let mut wanted = RegressOptions::default();
    (wanted.update, wanted.statistical) = (options.flag("update")?, options.flag("statistical")?);
    (wanted.threads, wanted.program, wanted.inline) =
        (options.whole("threads")?, Some(program), inline(&options)?);
    let found = uninterrupted(hook, |control| {
        cmtrp::regress(experiment, baseline, &wanted, control).map_err(raised)
    })?;
    Ok((found.regressions, found.to_string(), found.csv, found.markdown, found.junit))
}

/// The folder, the summary, and whether the instances are synthetic.
#[pyfunction]
pub fn tables(
    program: PathBuf,
    options: Options,
    hook: &Bound<'_, PyAny>,
) -> PyResult<(PathBuf, String, bool)> {
    let mut wanted = TablesOptions::default();
    (wanted.algorithm, wanted.out) = (options.word("algorithm")?, options.get("out", "a path")?);
    (wanted.runs, wanted.starts) = (options.whole("runs")?, options.whole("starts")?);
    (wanted.readings, wanted.from_records) = (options.flag("readings")?, options.flag("from_records")?);
    (wanted.threads, wanted.program) = (options.whole("threads")?, Some(program));
    wanted.paper = options.get("paper", "a path")?;
    wanted.starts_study = options.flag("starts_study")?;
    wanted.article = options.flag("article")?;
    let tables = uninterrupted(hook, |control| cmtrp::tables(&wanted, control).map_err(raised))?;
    Ok((tables.folder, tables.summary, tables.is_synthetic))
}

/// Its name, and its VRPLIB file.
#[pyfunction]
pub fn generate(options: Options) -> PyResult<(String, String)> {
    let mut wanted = GenerateOptions::default();
    wanted.customers = options.whole("customers")?.unwrap_or(wanted.customers);
    wanted.seed = options.whole("seed")?.unwrap_or(wanted.seed);
    (wanted.vehicles, wanted.fill) = (options.whole("vehicles")?, options.number("fill")?);
    wanted.clustered = options.flag("clustered")?;
    cmtrp::generate(&wanted).map(|(instance, text)| (instance.name, text)).map_err(raised)
}

/// `command` starts cmtrp again, as the jobs on a cluster must.
#[pyfunction]
pub fn main(py: Python<'_>, words: Vec<OsString>, program: PathBuf, command: Vec<String>) -> u8 {
    py.detach(|| cmtrp::cli::main(words, Some(Program { file: Some(program), command })))
}

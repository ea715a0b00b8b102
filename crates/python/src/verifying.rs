//! Certificates, folders of records, and bundles.

use std::path::PathBuf;

use cmtrp::{AuditOptions, CheckLimits};
use pyo3::prelude::*;

use crate::errors::{raised, spelled};
use crate::instance::Instance;
use crate::options::Options;
use crate::watch::uninterrupted;

#[derive(Default, IntoPyObject)]
pub struct Verdict {
    faults: Vec<String>,
    lacks: Vec<String>,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    records: usize,
    certificates: usize,
    repeated: usize,
    trusted: Vec<String>,
}

fn limits(options: &Options) -> PyResult<CheckLimits> {
    let mut limits = CheckLimits::default();
    limits.time = options.seconds("time_limit")?;
    limits.memory = options.number("memory_limit")?.map(|gb| (1e9 * gb) as usize);
    Ok(limits)
}

#[pyfunction]
pub fn verify_certificate(
    py: Python<'_>,
    instance: &Instance,
    text: &str,
    options: Options,
) -> PyResult<Verdict> {
    let limits = limits(&options)?;
    let found = py.detach(|| cmtrp::verify_certificate(&instance.0, text, &limits)).map_err(raised)?;
    Ok(Verdict {
        faults: found.reason.into_iter().collect(),
        cost: found.cost,
        lower_bound: found.lower_bound,
        certificates: found.verified.into(),
        ..Verdict::default()
    })
}

#[pyfunction]
pub fn verify(folder: PathBuf, options: Options, hook: &Bound<'_, PyAny>) -> PyResult<Verdict> {
    let mut wanted = AuditOptions::default();
    wanted.rerun = options.whole("rerun")?.unwrap_or(0);
    wanted.experiment = options.get("experiment", "a path")?;
    wanted.threads = options.whole("threads")?;
    wanted.limits = limits(&options)?;
    let audit = uninterrupted(hook, |control| cmtrp::verify(folder, &wanted, control).map_err(raised))?;
    Ok(Verdict {
        lacks: audit.lacks.iter().map(spelled).collect(),
        trusted: audit.trusted.iter().map(spelled).collect(),
        faults: audit.faults,
        records: audit.records,
        certificates: audit.certificates,
        repeated: audit.repeated,
        ..Verdict::default()
    })
}

#[pyfunction]
pub fn bundle(
    folder: PathBuf,
    output: PathBuf,
    experiment: Option<PathBuf>,
    hook: &Bound<'_, PyAny>,
) -> PyResult<Vec<String>> {
    uninterrupted(hook, |control| {
        cmtrp::bundle(folder, output, experiment.as_deref(), control).map_err(raised)
    })
}

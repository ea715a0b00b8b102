//! Which problems have a certificate of optimality that the checker accepts.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::control::{Control, Event};
use crate::experiment::definition::Experiment;
use crate::experiment::records::certificates;
use crate::files;
use crate::solve::certificate::{self, CheckLimits};

/// The SHA-256 of each certificate that `make verify` checks. Checking them all would double the time of the tables.
const CHECKED: &str = include_str!("../../../data/checked-certificates.txt");

/// The hashes of the problems of `experiment` that a certificate in one of `folders` proves. A certificate that is
/// not among the checked ones goes through the checker now.
pub fn problems(folders: &[impl AsRef<Path>], experiment: &Experiment, control: &Control) -> HashSet<String> {
    let mut certified = HashSet::new();
    for path in folders.iter().flat_map(|folder| certificates::paths(folder.as_ref())) {
        match files::parse_text(&path, |text| proven_problem(text, experiment, &certified)) {
            Ok(problem) => certified.extend(problem),
            Err(fault) => control.report(Event::Warning(format!("{fault:#}; it certifies nothing").into())),
        }
    }
    certified
}

/// `None` if the certificate is for no problem of the experiment, or for one that is `certified` already.
fn proven_problem(
    text: &str,
    experiment: &Experiment,
    certified: &HashSet<String>,
) -> Result<Option<String>> {
    let wanted = certificate::made_for(text).filter(|problem| !certified.contains(*problem));
    let Some(instance) = wanted.and_then(|problem| experiment.instance_with(problem)) else {
        return Ok(None);
    };
    let hash = files::sha256(text.as_bytes());
    if !CHECKED.lines().any(|checked| checked == hash) {
        let verdict = certificate::check(instance, text, &CheckLimits::default())?;
        ensure!(verdict.verified, "{}", verdict.reason.unwrap_or_default());
    }
    Ok(Some(instance.fingerprint.clone()))
}

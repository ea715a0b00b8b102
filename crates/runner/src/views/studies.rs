//! One call for a comparison of folders of records, one for a report, and one for a folder's progress.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::analysis::comparison::Comparison;
use super::analysis::{Reading, Study};
use super::report;
use super::status::Status;
use crate::control::Control;
use crate::error::Error;

/// How to compare, and what a report shows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StudyOptions {
    /// A CSV file of your own best-known values, with the columns `instance` and `value`.
    pub best_known: Option<PathBuf>,
    /// Each configuration is tested against this one only.
    pub against: Option<String>,
    /// For a report: the gap, in percent, that counts as reaching the target. The default is 1.
    pub target_gap: f64,
    /// For a report: how many route maps to draw. The default is 6.
    pub maps: usize,
}

impl Default for StudyOptions {
    fn default() -> Self {
        Self { best_known: None, against: None, target_gap: 1.0, maps: 6 }
    }
}

impl StudyOptions {
    fn read(&self, folders: &[PathBuf], control: &Control) -> Result<(Study, Option<usize>)> {
        let study = Study::read(
            folders,
            Reading { best_known: self.best_known.as_deref(), ..Reading::default() },
            control,
        )?;
        let against = self.against.as_ref().map(|label| study.config_called(label)).transpose()?;
        Ok((study, against))
    }
}

/// Says which configurations in `folders` differ, with tests paired by instance.
pub fn compare(folders: &[PathBuf], options: &StudyOptions, control: &Control) -> Result<Comparison, Error> {
    let compare = |(study, against)| {
        let comparison = Comparison::of(&study, against);
        ensure!(
            !comparison.pairs.is_empty(),
            "there is nothing to compare: no two configurations share an instance. One configuration of one build counts \
             as one, in whichever folders"
        );
        Ok(comparison)
    };
    options.read(folders, control).and_then(compare).map_err(Error::new)
}

/// Writes `report.html`, `report.tex`, `tables/` and `figures/` into `out`, and returns the page's path.
pub fn report(
    folders: &[PathBuf],
    out: &Path,
    options: &StudyOptions,
    control: &Control,
) -> Result<PathBuf, Error> {
    let &StudyOptions { target_gap, maps, .. } = options;
    let write = |(study, against)| {
        ensure!(target_gap > 0.0 && target_gap.is_finite(), "target_gap must be above 0");
        report::write(&study, report::Options { target_gap, maps, against }, out)
    };
    options.read(folders, control).and_then(write).map_err(Error::new)
}

/// How far the experiment in `folder` has come, as `cmtrp status --json` prints it.
pub fn status(folder: &Path) -> Result<String, Error> {
    Status::of(folder).and_then(|status| Ok(serde_json::to_string(&status)?)).map_err(Error::new)
}

//! `positions.json`: where each problem's vertices are drawn, so that a report needs no instance files.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use crate::experiment::definition::Experiment;
use crate::files;

/// Larger maps show nothing.
const MOST_VERTICES: usize = 5001;
const FILE: &str = "positions.json";

/// By fingerprint.
pub type Positions = BTreeMap<String, Vec<[f64; 2]>>;

pub fn write(folder: &Path, experiment: &Experiment) -> Result<()> {
    let drawable = experiment.instances.iter().filter_map(|(instance, _)| {
        Some((&instance.fingerprint, instance.positions().filter(|all| all.len() <= MOST_VERTICES)?))
    });
    let content = serde_json::to_vec(&drawable.collect::<BTreeMap<_, _>>())?;
    // Another shard may have written the same.
    if std::fs::read(folder.join(FILE)).is_ok_and(|held| held == content) {
        return Ok(());
    }
    files::write(&folder.join(FILE), content)
}

/// The file is optional: without it, a report has no maps.
pub fn read(folder: &Path) -> Positions {
    std::fs::read(folder.join(FILE))
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        .unwrap_or_default()
}

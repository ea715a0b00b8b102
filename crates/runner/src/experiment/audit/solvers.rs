//! Whether the files of another solver are still those that made the records.

use std::path::Path;

use crate::experiment::definition::solver_files;
use crate::experiment::records::manifest::Manifest;

/// A sentence for each file of `manifest` that is not in `folder` as it was run.
pub fn changed_files(manifest: &Manifest, folder: &Path) -> Vec<String> {
    let change = |(name, hash): (&String, &String)| {
        let path = folder.join(name);
        if !path.is_file() {
            return Some(format!("the solver's file {name} is not there"));
        }
        let is_same = solver_files::hash_of(&path).is_ok_and(|now| now == *hash);
        (!is_same).then(|| format!("the solver's file {name} has changed since it was run"))
    };
    manifest.solver_files.iter().filter_map(change).collect()
}

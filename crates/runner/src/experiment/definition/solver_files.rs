//! The files that make up another solver. Their hash tells one build of it from another.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::instances::files_matching;
use crate::files;

/// Python writes these folders as it runs, so they are no part of a solver.
const CACHES: &str = "__pycache__";

/// The files that a configuration's `include` patterns match, in the order of their paths.
pub fn included(folder: &Path, patterns: &[String]) -> Result<Vec<PathBuf>> {
    let mut paths = BTreeSet::new();
    for pattern in patterns {
        let is_folder = folder.join(pattern).is_dir();
        let pattern =
            if is_folder { format!("{}/**/*", glob::Pattern::escape(pattern)) } else { pattern.clone() };
        paths.extend(files_matching(folder, &pattern).context("include")?);
    }
    paths.retain(|path| !path.components().any(|part| part.as_os_str() == CACHES));
    Ok(paths.into_iter().collect())
}

/// The source files of the module that `python -m NAME` finds in `folder`: a file, or a whole package.
/// It is empty for a module that is installed elsewhere.
pub fn python_module(folder: &Path, name: &str) -> Vec<PathBuf> {
    let top = glob::Pattern::escape(name.split('.').next().unwrap_or(name));
    let patterns = [format!("{top}.py"), format!("{top}/**/*.py")];
    patterns.iter().flat_map(|pattern| files_matching(folder, pattern).unwrap_or_default()).collect()
}

pub fn hash_of(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(files::sha256(&bytes))
}

/// One hash of `first`, and of the contents of `paths`.
pub fn build_of(first: &str, paths: &[PathBuf]) -> Result<String> {
    let hashes: String = paths.iter().map(|path| hash_of(path)).collect::<Result<_>>()?;
    Ok(files::sha256(format!("{first}{hashes}").as_bytes()))
}

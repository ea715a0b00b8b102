//! The certificates that a folder keeps, one for each instance.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::files;

pub const FOLDER: &str = "certificates";

/// `name` is the instance's name for files.
pub fn write(folder: &Path, name: &str, text: &str) -> Result<()> {
    files::create_folder(&folder.join(FOLDER))?;
    files::write(&folder.join(FOLDER).join(format!("{name}.cert")), text)
}

/// In the order of their names.
pub fn paths(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.join(FOLDER).read_dir().into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.path()));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cert"));
    paths.sort();
    paths
}

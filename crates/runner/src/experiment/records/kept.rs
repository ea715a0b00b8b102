//! The copy of the experiment file that a folder keeps.

use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::experiment::definition::Source;
use crate::files;

pub const NAME: &str = "experiment.toml";
/// For a folder in which the user has a file of that name.
pub const OTHER_NAME: &str = "experiment.kept.toml";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Kept {
    /// The copy's name.
    pub file: String,
    pub sha256: String,
    /// Where its paths start, from the folder of the records. None if it names no files.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub folder: Option<String>,
    /// Whether `cmtrp bundle` wrote the folder, with the solvers' files as they were run.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_bundle: bool,
}

impl Kept {
    /// `held` is what the manifest in `out` says so far. This writes nothing.
    pub fn new(source: &Source, out: &Path, held: Option<Self>) -> Self {
        let is_ours = |bytes: Vec<u8>| {
            held.is_some_and(|held| {
                held.file == NAME
                    && held.sha256 == files::sha256(&bytes)
                    && held.folder.as_deref() != Some(".")
            })
        };
        let is_free = std::fs::read(out.join(NAME)).ok().is_none_or(is_ours);
        Self {
            file: if is_free { NAME } else { OTHER_NAME }.into(),
            sha256: files::sha256(source.text.as_bytes()),
            folder: source.folder.as_ref().map(|folder| way(out, folder)),
            is_bundle: false,
        }
    }

    pub fn write(&self, source: &Source, out: &Path) -> Result<()> {
        files::write(&out.join(&self.file), &source.text)
    }

    /// The copy in the folder of records `out`.
    pub fn path(&self, out: &Path) -> Result<PathBuf> {
        ensure!([NAME, OTHER_NAME].contains(&self.file.as_str()), "the manifest's source is damaged");
        Ok(out.join(&self.file))
    }

    pub fn read(&self, out: &Path) -> Result<Source> {
        let text = files::parse_text(&self.path(out)?, |text| Ok(text.to_owned()))?;
        Ok(Source { text, folder: self.folder.as_ref().map(|folder| out.join(folder)) })
    }
}

/// A relative path, so that the two folders can move together.
fn way(from: &Path, to: &Path) -> String {
    let whole = |path: &Path| Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.to_owned());
    let (from, to) = (whole(from), whole(to));
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let path = PathBuf::from_iter(up.chain(to.components().skip(shared)));
    if path.as_os_str().is_empty() { ".".into() } else { files::with_slashes(&path) }
}

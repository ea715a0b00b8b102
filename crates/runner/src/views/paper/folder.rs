//! Where a paper's files come from: the program itself, or a user's folder.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::files;

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../data/paper/", $name)))),*]
    };
}

/// The folder of Nguyen and Ban's paper, so that `cmtrp tables` works outside the checkout.
const BUILT_IN: &[(&str, &str)] = embed![
    "paper.toml",
    "experiment.toml",
    "readings.toml",
    "starts.toml",
    "errata.csv",
    "departures.csv",
    "article.tex",
    "supplement.tex",
    "table_01.csv",
    "table_02.csv",
    "table_03.csv",
    "table_04.csv",
    "table_05.csv",
    "table_06.csv",
    "table_07.csv",
    "table_08.csv",
    "table_09.csv",
    "table_10.csv",
];

pub enum Folder {
    BuiltIn,
    OnDisk(PathBuf),
}

impl Folder {
    /// Hands the text of the file `name` to `parse`, whose errors get the file's name.
    pub fn parse<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        match self {
            Self::OnDisk(path) => files::parse_text(&path.join(name), parse),
            Self::BuiltIn => {
                let found = BUILT_IN.iter().find(|(built_in, _)| *built_in == name);
                let (_, text) = found.with_context(|| format!("{name} is not built in"))?;
                parse(text)
            }
        }
    }

    /// Where the paths in the paper's experiments start.
    pub fn path(&self) -> &Path {
        match self {
            Self::OnDisk(path) => path,
            Self::BuiltIn => Path::new(""),
        }
    }
}

//! The public benchmark instances, the stand-ins drawn from them, and what is known about both.

pub mod catalog;
#[cfg(feature = "download")]
mod download;
pub mod known;
pub mod proofs;
pub mod store;
pub mod subsets;
pub mod synthetic;
mod twins;

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use cmtrp_formats::{Draft, Settings};
use serde::de::DeserializeOwned;

use crate::control::Control;
use crate::files;
use catalog::{CATALOG, Entry};
use store::Store;
use subsets::{SUBSETS, Subset};

/// The rows of a CSV file that is built into the program.
fn embedded<T: DeserializeOwned>(csv: &str) -> Vec<T> {
    files::csv_rows(csv).expect("tests read this file")
}

#[derive(Clone, Copy, Debug)]
pub enum Benchmark {
    File(&'static Entry),
    Subset(&'static Subset),
}

impl Benchmark {
    pub fn all() -> impl Iterator<Item = Self> {
        CATALOG.iter().map(Self::File).chain(SUBSETS.iter().map(Self::Subset))
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|benchmark| benchmark.name() == name)
    }

    /// Those whose set, name or `set/name` matches the glob `pattern`.
    pub fn matching(pattern: &str) -> Result<Vec<Self>> {
        let glob =
            glob::Pattern::new(pattern).with_context(|| format!("\"{pattern}\" is not a valid pattern"))?;
        let matches = |benchmark: &Self| {
            let (set, name) = (benchmark.set(), benchmark.name());
            [set, name, &format!("{set}/{name}"), &benchmark.path()].iter().any(|text| glob.matches(text))
        };
        let found: Vec<Self> = Self::all().filter(matches).collect();
        ensure!(!found.is_empty(), "no benchmark matches \"{pattern}\"; `cmtrp data list` names them all");
        Ok(found)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::File(entry) => entry.name(),
            Self::Subset(subset) => &subset.name,
        }
    }

    pub fn set(self) -> &'static str {
        match self {
            Self::File(entry) => entry.set(),
            Self::Subset(_) => "subsets",
        }
    }

    /// For the X set, whose names tell it.
    pub fn customers(self) -> Option<usize> {
        self.name().strip_prefix("X-n")?.split('-').next()?.parse::<usize>().ok()?.checked_sub(1)
    }

    /// The one that an instance of this name was made of, if its file has this hash.
    pub fn behind(name: &str, sha256: &str) -> Option<Self> {
        let of_file = Self::all().filter(|one| one.entry().sha256 == sha256);
        of_file.max_by_key(|one| {
            (name.starts_with(one.name()), matches!(one, Self::Subset(_)) == name.starts_with(one.name()))
        })
    }

    fn path(self) -> String {
        match self {
            Self::File(entry) => entry.path.clone(),
            Self::Subset(subset) => subset.name.clone(),
        }
    }

    /// The public file that it is read from.
    pub fn entry(self) -> &'static Entry {
        match self {
            Self::File(entry) => entry,
            Self::Subset(subset) => CATALOG
                .iter()
                .find(|entry| entry.path == subset.source)
                .expect("a subset's source is catalogued"),
        }
    }
}

/// A file's content, before the problem flags.
#[derive(Clone)]
pub struct Loaded {
    pub name: String,
    pub draft: Draft,
    /// Of the file that it came from.
    pub sha256: Option<String>,
}

/// Where benchmarks come from.
pub enum Library {
    Public {
        store: Box<Store>,
        /// The files that the stand-ins are drawn from.
        parsed: HashMap<&'static str, Draft>,
    },
    /// Made-up twins of the benchmarks, under names of their own.
    Synthetic,
}

impl Library {
    pub fn public(control: &Control) -> Self {
        Self::Public { store: Box::new(Store::from_environment(control)), parsed: HashMap::new() }
    }

    /// The name that `benchmark` has in this library.
    pub fn name_of(&self, benchmark: Benchmark) -> Result<String> {
        match self {
            Self::Public { .. } => Ok(benchmark.name().to_owned()),
            Self::Synthetic => Ok(twins::twin(benchmark)?.0),
        }
    }

    pub fn load(&mut self, benchmark: Benchmark, settings: &Settings) -> Result<Loaded> {
        let Self::Public { store, parsed } = self else {
            let (name, recipe) = twins::twin(benchmark)?;
            return Ok(Loaded { name, draft: recipe.draft(), sha256: None });
        };
        let entry = benchmark.entry();
        let mut read =
            |settings: &Settings| Draft::read(store.read(entry)?, &entry.path, settings).context(&entry.path);
        let draft = match benchmark {
            Benchmark::File(_) => read(settings)?,
            Benchmark::Subset(subset) => {
                if !parsed.contains_key(entry.path.as_str()) {
                    parsed.insert(&entry.path, read(&Settings::default())?);
                }
                subset.draw_from(&parsed[entry.path.as_str()])
            }
        };
        Ok(Loaded { name: benchmark.name().to_owned(), draft, sha256: Some(entry.sha256.clone()) })
    }
}

//! An experiment's text, and the files that it names. Nothing here runs a command.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cmtrp_formats::Instance;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::file::ExperimentFile;
use super::instances;
use crate::benchmarks::Library;
use crate::files;
use crate::solve::AlgorithmName;

#[derive(Clone, Debug, Default)]
pub struct Source {
    pub text: String,
    /// Where its paths start. None if it names no files.
    pub folder: Option<PathBuf>,
}

/// An experiment whose paths all stay inside its folder.
pub struct Portable {
    pub text: String,
    /// By its path in that folder, where each file is now.
    pub files: BTreeMap<String, PathBuf>,
}

/// Makes an experiment smaller, or gives it another budget. `None` leaves it as it is.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Narrowing {
    /// Only the configurations of this search stay.
    pub algorithm: Option<AlgorithmName>,
    pub runs: Option<usize>,
    pub starts: Option<usize>,
}

impl Source {
    pub(super) fn new(text: &str, file: &ExperimentFile, folder: &Path) -> Self {
        let mut groups = file.instances.iter().map(Spanned::get_ref);
        let names_files = file.best_known.is_some()
            || file
                .configs
                .iter()
                .any(|grid| grid.get_ref().command.is_some() || !grid.get_ref().include.is_empty())
            || groups.any(|group| {
                !group.files.is_empty() || [&group.matrix, &group.fleet, &group.start_from] != [&None; 3]
            });
        Self { text: text.to_owned(), folder: names_files.then(|| folder.to_owned()) }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new(""));
        files::parse_text(path, |text| Ok(Self::new(text, &ExperimentFile::parse(text)?, folder)))
    }

    /// Where its paths start.
    pub fn folder(&self) -> &Path {
        self.folder.as_deref().unwrap_or(Path::new(""))
    }

    /// The instances of each group.
    pub fn instances(&self, library: &mut Library) -> Result<Vec<Result<Vec<Instance>>>> {
        let mut load = |group| {
            let loaded = instances::load(group, self.folder(), library)?;
            Ok(loaded.into_iter().map(|(instance, _)| instance).collect())
        };
        Ok(ExperimentFile::parse(&self.text)?.instances.iter().map(|group| load(group.get_ref())).collect())
    }

    /// The text of the narrowed experiment, so that a folder can keep just what was run. It has no comments.
    pub fn narrowed(&self, Narrowing { algorithm, runs, starts }: Narrowing) -> Result<Self> {
        let file = ExperimentFile::parse(&self.text)?;
        let mut document: toml::Table = self.text.parse()?;
        let mut tables_of = |key: &str| -> Result<Vec<toml::Table>> {
            Ok(document.remove(key).map(toml::Value::try_into).transpose()?.unwrap_or_default())
        };
        let (all_configs, all_groups) = (tables_of("configs")?, tables_of("instances")?);

        let mut configs = Vec::new();
        let mut names = Vec::new();
        for (grid, table) in file.configs.iter().map(Spanned::get_ref).zip(all_configs) {
            if algorithm.is_none() || grid.algorithm == algorithm {
                names.push(grid.name());
                configs.push(table);
            }
        }
        let mut groups = Vec::new();
        for (group, mut table) in file.instances.iter().map(Spanned::get_ref).zip(all_groups) {
            let kept: Vec<String> =
                group.configs.iter().filter(|name| names.contains(name)).cloned().collect();
            if !kept.is_empty() {
                table.insert("configs".into(), kept.into());
            } else if !group.configs.is_empty() {
                continue;
            }
            groups.push(table);
        }

        if starts.is_some() {
            configs.iter_mut().chain(&mut groups).for_each(|table| drop(table.remove("starts")));
        }
        for (key, count) in [("runs", runs), ("starts", starts)] {
            if let Some(count) = count {
                document.insert(key.into(), i64::try_from(count)?.into());
            }
        }
        document.insert("configs".into(), configs.into());
        document.insert("instances".into(), groups.into());
        Ok(Self { text: toml::to_string(&document)?, folder: self.folder.clone() })
    }

    /// A file moves if it lies outside the folder, or if its path `is_taken`. Patterns become lists.
    pub fn portable(&self, is_taken: impl Fn(&str) -> bool) -> Result<Portable> {
        let (document, folder) = (DeTable::parse(&self.text)?.into_inner(), self.folder());
        let inside = |path: &Path| files::name_within(folder, path).filter(|name| !is_taken(name));
        let (mut files, mut edits) = (BTreeMap::new(), Vec::<(Range<usize>, String)>::new());
        let mut place = |path: PathBuf| {
            // An instance is named after its file, so the file keeps its name.
            let name = inside(&path).unwrap_or_else(|| {
                let parent = files::sha256(files::with_slashes(path.parent().unwrap_or(&path)).as_bytes());
                format!("files/{}/{}", &parent[..8], path.file_name().unwrap_or_default().to_string_lossy())
            });
            files.insert(name.clone(), path);
            toml::Value::from(name)
        };
        let tables = |key: &str| document.get(key).into_iter().flat_map(items).filter_map(DeValue::as_table);
        for table in tables("instances").chain([&document]) {
            for value in
                ["matrix", "fleet", "start_from", "best_known"].into_iter().filter_map(|key| table.get(key))
            {
                let name = place(folder.join(value.get_ref().as_str().unwrap_or_default()));
                edits.push((value.span(), name.to_string()));
            }
            if let Some(value) = table.get("files") {
                let patterns = items(value).filter_map(DeValue::as_str);
                let paths = patterns.map(|pattern| instances::files_matching(folder, pattern));
                let names = paths.collect::<Result<Vec<_>>>()?.concat().into_iter().map(&mut place);
                edits.push((value.span(), toml::Value::Array(names.collect()).to_string()));
            }
        }
        // A command's words are a part of its hash, so only the files that need not move come along.
        for word in tables("configs").filter_map(|table| table.get("command")).flat_map(items) {
            let path = folder.join(word.as_str().unwrap_or_default());
            files.extend(inside(&path).filter(|_| path.is_file()).map(|name| (name, path)));
        }
        let mut text = self.text.clone();
        edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        edits.into_iter().for_each(|(span, value)| text.replace_range(span, &value));
        Ok(Portable { text, files })
    }
}

/// Those of a list, or else the value itself.
fn items<'a>(value: &'a Spanned<DeValue<'a>>) -> impl Iterator<Item = &'a DeValue<'a>> {
    let list = value.get_ref().as_array().map_or(std::slice::from_ref(value), |list| &list[..]);
    list.iter().map(Spanned::get_ref)
}

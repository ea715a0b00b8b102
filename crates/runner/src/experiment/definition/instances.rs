//! Loads the instances that a group names.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::file::{InstanceGroup, text};
use crate::benchmarks::{Benchmark, Library};
use crate::load::{self, ReadOptions};
use cmtrp_formats::internal::objective;
use cmtrp_formats::{Instance, Rule};
use toml::Value;

/// Each instance with the hash of its file. Paths are relative to `folder`.
pub fn load(
    group: &InstanceGroup,
    folder: &Path,
    library: &mut Library,
) -> Result<Vec<(Instance, Option<String>)>> {
    let options = options(group, folder)?;
    let mut loaded = Vec::new();
    for pattern in &group.benchmarks {
        for benchmark in Benchmark::matching(pattern)? {
            loaded.push(options.load_benchmark(benchmark, library)?);
        }
    }
    for pattern in &group.files {
        for path in files_matching(folder, pattern)? {
            loaded.push(options.load_file(&path)?);
        }
    }
    ensure!(!loaded.is_empty(), "a group of instances needs `benchmarks` or `files`");
    let instance = |file: crate::benchmarks::Loaded| {
        let name = format!("{}{}", file.name, group.suffix);
        Ok((Instance::new(name.clone(), file.draft, &options.settings).context(name)?, file.sha256))
    };
    loaded.into_iter().map(instance).collect()
}

fn options(group: &InstanceGroup, folder: &Path) -> Result<ReadOptions> {
    ensure!(!(group.no_capacity && group.capacity.is_some()), "capacity and no_capacity exclude each other");
    ensure!(!group.suffix.contains(char::is_control), "a suffix must be one line of text");
    let [matrix, fleet] =
        [&group.matrix, &group.fleet].map(|path| path.as_ref().map(|path| folder.join(path)));
    let mut options = ReadOptions { matrix, fleet, ..Default::default() };
    let settings = &mut options.settings;
    (settings.vehicles, settings.capacity) = (group.vehicles, group.capacity);
    (settings.distances, settings.speed) = (group.distances, group.speed);
    settings.max_duration = group.max_duration.as_ref().map(|time| text(time).parse()).transpose()?;
    settings.driving_weight = group.driving_weight;
    settings.objective = group.objective.as_deref().map(objective).transpose()?;
    settings.matrix_unit = group.matrix_unit.as_deref().map(str::parse).transpose()?;
    (settings.depot, settings.sheet) = (group.depot.as_ref().map(text), group.sheet.as_ref().map(text));
    settings.depot_at =
        group.depot_at.as_ref().map(|point| load::point(&words(point).join(","))).transpose()?;
    settings.column =
        group.column.iter().flat_map(words).map(|word| load::column(&word)).collect::<Result<_>>()?;
    settings.ignore =
        group.ignore.iter().flat_map(|rules| rules.split(',')).map(str::parse).collect::<Result<_, _>>()?;
    settings.ignore.extend(group.no_capacity.then_some(Rule::Capacity));
    options.with_fleet_read()
}

/// A value as it would stand after a flag that may be repeated.
fn words(value: &Value) -> Vec<String> {
    match value {
        Value::Array(values) => values.iter().map(text).collect(),
        Value::Table(pairs) => pairs.iter().map(|(key, value)| format!("{key}={}", text(value))).collect(),
        single => vec![text(single)],
    }
}

fn files_matching(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    if folder.join(pattern).is_file() {
        return Ok(vec![folder.join(pattern)]);
    }
    let whole = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let paths = glob::glob(&whole.to_string_lossy())
        .with_context(|| format!("\"{pattern}\" is not a valid pattern"))?;
    let mut paths = paths.collect::<Result<Vec<_>, _>>()?;
    paths.retain(|path| path.is_file());
    ensure!(
        !paths.is_empty(),
        "no file matches \"{pattern}\"; paths start from the experiment file's folder"
    );
    Ok(paths)
}

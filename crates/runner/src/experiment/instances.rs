//! Loads the instances that a group names.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::file::InstanceGroup;
use crate::benchmarks::{Benchmark, Library, load_file};
use crate::instance::{Instance, ProblemFlags};

/// Each instance with the hash of its file. Paths are relative to `folder`.
pub fn load(
    group: &InstanceGroup,
    folder: &Path,
    library: &mut Library,
) -> Result<Vec<(Instance, Option<String>)>> {
    let flags = flags(group, folder)?;
    let mut loaded = Vec::new();
    for pattern in &group.benchmarks {
        for benchmark in Benchmark::matching(pattern)? {
            loaded.push(library.load(benchmark)?);
        }
    }
    for pattern in &group.files {
        for path in files_matching(folder, pattern)? {
            loaded.push(load_file(&path)?);
        }
    }
    ensure!(!loaded.is_empty(), "a group of instances needs `benchmarks` or `files`");
    let instance = |file: crate::benchmarks::Loaded| {
        let name = format!("{}{}", file.name, group.suffix);
        Ok((Instance::new(name.clone(), file.draft, &flags).context(name)?, file.sha256))
    };
    loaded.into_iter().map(instance).collect()
}

fn flags(group: &InstanceGroup, folder: &Path) -> Result<ProblemFlags> {
    ensure!(group.vehicles != Some(0), "vehicles must be at least 1");
    ensure!(!(group.no_capacity && group.capacity.is_some()), "capacity and no_capacity exclude each other");
    ensure!(!group.suffix.contains(char::is_control), "a suffix must be one line of text");
    for (key, value) in
        [("capacity", group.capacity), ("max_duration", group.max_duration), ("speed", group.speed)]
    {
        ensure!(value.is_none_or(|value| value > 0.0), "{key} must be above 0");
    }
    Ok(ProblemFlags {
        vehicles: group.vehicles.map(|size| size..=size),
        matrix: group.matrix.as_ref().map(|path| folder.join(path)),
        speed: group.speed,
        capacity: group.capacity,
        no_capacity: group.no_capacity,
        distances: group.distances,
        max_duration: group.max_duration,
    })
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

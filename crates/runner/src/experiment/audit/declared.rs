//! What a folder's experiment file declares, expanded afresh. No command of it is run, or even looked for.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use cmtrp_formats::internal::count;
use cmtrp_formats::{Distances, Instance, Message, Rule, Settings};

use super::differences;
use crate::benchmarks::{Benchmark, Library};
use crate::control::Control;
use crate::experiment::definition::{Experiment, Narrowing, Source};
use crate::experiment::records::manifest::{InstanceEntry, Manifest};
use crate::files;

/// What `cmtrp tables` calls its experiments.
const NAMES_OF_TABLES: [&str; 2] = ["paper", "readings"];

#[derive(Default)]
pub struct Declared {
    /// `None` if there is no experiment file, or if it cannot be read.
    pub experiment: Option<Experiment>,
    /// The public problems of the manifest that the experiment does not give, by their hashes.
    public: HashMap<String, Instance>,
    /// The experiment's index of each of its problems.
    indices: HashMap<String, usize>,
    pub faults: Vec<String>,
    /// Why the manifest could not be compared with all of its experiment.
    pub obstacle: Option<Message>,
    /// Where they differ as they may in an honest folder.
    pub lacks: Vec<Message>,
}

impl Declared {
    /// Expands the `given` experiment file, or else the folder's own, and compares it with `manifest`.
    pub fn find(folder: &Path, manifest: &Manifest, given: Option<&Path>, control: &Control) -> Result<Self> {
        let is_synthetic = manifest.instances.iter().all(|entry| entry.sha256.is_none());
        let mut library = if is_synthetic { Library::Synthetic } else { Library::public(control) };
        let mut declared = Self::default();
        declared.check_kept_copy(folder, manifest)?;
        let obstacle = match source(folder, manifest, given)? {
            None => Some("the folder keeps no experiment file".to_owned()),
            Some(source) => match Experiment::declared(&source, &mut library) {
                Ok(experiment) => {
                    // Beside an older folder, the file may have been edited since, in good faith.
                    declared.compare(&experiment, manifest, given.is_some() || manifest.source.is_some());
                    let problems =
                        experiment.instances.iter().map(|(instance, _)| instance.fingerprint.clone());
                    declared.indices = problems.zip(0..).collect();
                    declared.experiment.insert(experiment).unloaded.first().cloned()
                }
                Err(refusal) => {
                    declared.faults.push(format!("the experiment file is refused: {refusal:#}"));
                    None
                }
            },
        };
        declared.find_other_instances(manifest, obstacle, &mut library);
        Ok(declared)
    }

    pub fn instance(&self, problem: &str) -> Option<&Instance> {
        match (&self.experiment, self.indices.get(problem)) {
            (Some(experiment), Some(&index)) => Some(&experiment.instances[index].0),
            _ => self.public.get(problem),
        }
    }

    fn check_kept_copy(&mut self, folder: &Path, manifest: &Manifest) -> Result<()> {
        match &manifest.source {
            None if manifest.has_revisions() => self.faults.push("the manifest has lost its `source`".into()),
            None => {}
            Some(kept) if !kept.path(folder)?.exists() => {}
            Some(kept) if kept.sha256 == files::sha256(kept.read(folder)?.text.as_bytes()) => {}
            Some(kept) => self.faults.push(format!("{} is not the file that was run", kept.file)),
        }
        Ok(())
    }

    fn compare(&mut self, experiment: &Experiment, manifest: &Manifest, is_binding: bool) {
        let found = differences::between(experiment, manifest);
        self.lacks.extend(found.lacks.into_iter().map(Message::from));
        if is_binding {
            self.faults.extend(found.faults);
        } else if let Some(first) = found.faults.first() {
            let lack =
                format!("the experiment file beside the folder may not be the one that was run: {first}");
            self.set_obstacle(lack);
        }
    }

    fn set_obstacle(&mut self, cause: String) {
        self.obstacle = Some(Message::from(cause).advise("name the original with {}", "experiment", "FILE"));
    }

    /// Looks among the public benchmarks for the problems that the experiment has not given.
    /// `obstacle` says why some or all of the experiment could not be expanded.
    fn find_other_instances(&mut self, manifest: &Manifest, obstacle: Option<String>, library: &mut Library) {
        let mut absent = Vec::new();
        for entry in &manifest.instances {
            if self.instance(&entry.problem).is_some() {
                continue;
            }
            match public(entry, library) {
                Some(instance) => drop(self.public.insert(entry.problem.clone(), instance)),
                None => absent.push(&entry.name),
            }
        }
        let lack = match (absent.first(), obstacle) {
            (None, None) => return,
            (None, Some(obstacle)) => {
                format!("the manifest was not fully compared with its experiment: {obstacle}")
            }
            (Some(first), obstacle) => format!(
                "no costs were recomputed on {}, such as {first}: {}",
                count(absent.len(), "instance"),
                obstacle.unwrap_or("the experiment file does not give them".into())
            ),
        };
        self.set_obstacle(lack);
    }
}

/// The `given` file, or else the folder's copy. Beside an older folder, a file of the experiment's name will do.
fn source(folder: &Path, manifest: &Manifest, given: Option<&Path>) -> Result<Option<Source>> {
    match (given, &manifest.source) {
        (Some(path), _) => Source::read(path).map(Some),
        (None, Some(kept)) if kept.path(folder)?.exists() => Ok(Some(as_run(kept.read(folder)?, manifest))),
        (None, _) => {
            let name = Path::new(&manifest.experiment).file_name().unwrap_or_default().to_string_lossy();
            let beside = [folder.to_owned(), folder.join("..")].map(|near| near.join(format!("{name}.toml")));
            Ok(beside.iter().find_map(|path| Source::read(path).ok()))
        }
    }
}

/// The `cmtrp tables` of release 3 kept the paper's whole experiment, though it ran one search, perhaps on another budget.
fn as_run(kept: Source, manifest: &Manifest) -> Source {
    if manifest.has_revisions() || !NAMES_OF_TABLES.contains(&manifest.experiment.as_str()) {
        return kept;
    }
    let [fewest, most] = manifest.starts_range();
    let starts = (fewest == most).then_some(most);
    let narrowing = Narrowing { algorithm: manifest.only_algorithm(), runs: Some(manifest.runs), starts };
    kept.narrowed(narrowing).unwrap_or(kept)
}

/// A public benchmark, with the usual settings. Only a matching hash counts, so a wrong guess does no harm.
fn public(entry: &InstanceEntry, library: &mut Library) -> Option<Instance> {
    let is_source = |benchmark: &Benchmark| {
        Some(&benchmark.entry().sha256) == entry.sha256.as_ref() && entry.name.starts_with(benchmark.name())
    };
    let benchmark = Benchmark::all().filter(is_source).max_by_key(|benchmark| benchmark.name().len())?;
    let draft = library.load(benchmark, &Settings::default()).ok()?.draft;
    let with = |distances: Option<Distances>| {
        let mut settings = Settings::default();
        settings.distances = distances;
        settings.vehicles = Some(entry.vehicles);
        settings.capacity = entry.capacity;
        settings.ignore.extend(entry.capacity.is_none().then_some(Rule::Capacity));
        Instance::new(&entry.name, draft.clone(), &settings)
            .ok()
            .filter(|found| found.fingerprint == entry.problem)
    };
    [None, Some(Distances::Exact), Some(Distances::Rounded), Some(Distances::Floor)]
        .into_iter()
        .find_map(with)
}

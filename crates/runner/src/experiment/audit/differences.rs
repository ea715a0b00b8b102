//! Where a manifest says something else than its experiment file.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use serde::Serialize;
use serde_json::Value;

use crate::benchmarks::Benchmark;
use crate::experiment::definition::{Cell, Experiment};
use crate::experiment::records::manifest::{ConfigEntry, InstanceEntry, Manifest};

#[derive(Default)]
pub struct Differences {
    pub faults: Vec<String>,
    /// Differences that an honest folder may have.
    pub lacks: Vec<String>,
}

pub fn between(experiment: &Experiment, manifest: &Manifest) -> Differences {
    let configs: Vec<ConfigEntry> = experiment.configs.iter().map(ConfigEntry::new).collect();
    let instances = InstanceEntry::all_of(experiment);
    let mut found = Differences::default();
    found.compare_fields(
        "the manifest",
        &totals(experiment.seed, experiment.runs),
        &totals(manifest.seed, manifest.runs),
    );
    found.compare_configs(experiment, &configs, manifest);
    found.compare_instances(experiment, &instances, manifest);

    let wanted = named_cells(&experiment.cells, &instances, &configs);
    let held = named_cells(&manifest.cells, &manifest.instances, &manifest.configs);
    if held.len() < manifest.cells.len() {
        found.faults.push("the manifest lists a configuration twice for one instance".into());
    }
    // An instance or a configuration that one side lacks has been named already.
    let instance_names = shared_names(&instances, &manifest.instances, |entry| &entry.name);
    let config_names = shared_names(&configs, &manifest.configs, |entry| &entry.name);
    for key @ (instance, config) in wanted.keys().chain(held.keys()).collect::<BTreeSet<_>>() {
        let [wanted, held] = [&wanted, &held].map(|cells| cells.get(key).copied());
        if wanted != held && instance_names.contains(instance) && config_names.contains(config) {
            found.faults.push(format!(
                "\"{config}\" on {instance} has {} starts a run in the manifest, but {} in the experiment",
                held.unwrap_or(0),
                wanted.unwrap_or(0)
            ));
        }
    }
    found
}

fn totals(seed: u64, runs: usize) -> Value {
    serde_json::json!({ "seed": seed, "runs": runs })
}

/// The starts of each cell, by the names of its instance and its configuration.
fn named_cells<'a>(
    cells: &[Cell],
    instances: &'a [InstanceEntry],
    configs: &'a [ConfigEntry],
) -> BTreeMap<(&'a str, &'a str), usize> {
    let named = |cell: &Cell| {
        ((instances[cell.instance].name.as_str(), configs[cell.config].name.as_str()), cell.starts)
    };
    cells.iter().map(named).collect()
}

fn shared_names<'a, T>(first: &'a [T], second: &'a [T], name: fn(&T) -> &String) -> HashSet<&'a str> {
    let names = |entries: &'a [T]| entries.iter().map(|entry| name(entry).as_str()).collect::<HashSet<_>>();
    &names(first) & &names(second)
}

impl Differences {
    fn compare_configs(&mut self, experiment: &Experiment, wanted: &[ConfigEntry], manifest: &Manifest) {
        let held: HashMap<&str, &ConfigEntry> =
            manifest.configs.iter().map(|entry| (entry.name.as_str(), entry)).collect();
        for (config, wanted) in experiment.configs.iter().zip(wanted) {
            let name = &wanted.name;
            match held.get(name.as_str()) {
                None if config.is_optional => {
                    self.lacks.push(format!("\"{name}\" is optional, and was left out"))
                }
                None => {
                    self.faults.push(format!("the manifest lacks the experiment's configuration \"{name}\""))
                }
                Some(&held) => {
                    // A solver's build depends on the machine, so the experiment does not tell it.
                    let held = ConfigEntry { command_build: wanted.command_build.clone(), ..held.clone() };
                    self.compare_fields(&format!("the manifest's configuration \"{name}\""), wanted, &held);
                }
            }
        }
        let mut unused: HashSet<&str> = wanted.iter().map(|entry| entry.name.as_str()).collect();
        for ConfigEntry { name, .. } in &manifest.configs {
            if !unused.remove(name.as_str()) {
                self.faults
                    .push(format!("the manifest has a configuration \"{name}\" more than the experiment"));
            }
        }
    }

    fn compare_instances(&mut self, experiment: &Experiment, wanted: &[InstanceEntry], manifest: &Manifest) {
        let held: HashMap<&str, &InstanceEntry> =
            manifest.instances.iter().map(|entry| (entry.name.as_str(), entry)).collect();
        let is_whole = experiment.unloaded.is_empty();
        for wanted in wanted {
            match held.get(wanted.name.as_str()) {
                None => {
                    self.faults.push(format!("the manifest lacks the experiment's instance {}", wanted.name))
                }
                Some(held) if held.problem != wanted.problem => {
                    self.faults.push(format!("{} is not the problem that the manifest names", wanted.name));
                }
                Some(held) => self.compare_instance(wanted, held, is_whole),
            }
        }
        let mut unused: HashSet<&str> = wanted.iter().map(|entry| entry.name.as_str()).collect();
        for InstanceEntry { name, .. } in manifest.instances.iter().filter(|_| is_whole) {
            if !unused.remove(name.as_str()) {
                self.faults.push(format!("the manifest has an instance {name} more than the experiment"));
            }
        }
    }

    /// Both are of the same problem. `is_whole` says whether all the experiment's files could be read.
    fn compare_instance(&mut self, wanted: &InstanceEntry, held: &InstanceEntry, is_whole: bool) {
        let name = &wanted.name;
        let mut held = held.clone();
        let is_public = |entry: &InstanceEntry| {
            entry.sha256.as_ref().is_some_and(|hash| Benchmark::behind(name, hash).is_some())
        };
        if held.sha256 != wanted.sha256 && !is_public(&held) && !is_public(wanted) {
            self.lacks.push(format!("the file of {name} has changed, though its problem is the same"));
            held.sha256.clone_from(&wanted.sha256);
        }
        if !is_whole && wanted.best_known.is_none() {
            held.best_known = None;
        }
        self.compare_fields(&format!("the manifest's instance {name}"), wanted, &held);
    }

    /// A fault for each field in which `held` differs. `subject` says what `held` is.
    fn compare_fields<T: Serialize>(&mut self, subject: &str, wanted: &T, held: &T) {
        let [wanted, held] =
            [wanted, held].map(|entry| serde_json::to_value(entry).expect("it has only plain fields"));
        let fields =
            [&wanted, &held].into_iter().filter_map(Value::as_object).flat_map(|fields| fields.keys());
        for field in fields.collect::<BTreeSet<_>>() {
            let [wanted, held] = [&wanted[field], &held[field]];
            if wanted != held {
                let [wanted, held] = [wanted, held]
                    .map(|value| if value.is_null() { "none".into() } else { value.to_string() });
                self.faults
                    .push(format!("{subject} has `{field}` {held}, but the experiment gives {wanted}"));
            }
        }
    }
}

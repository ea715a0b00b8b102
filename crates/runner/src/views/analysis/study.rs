//! The records of one or more folders, read together.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::outcomes::Outcomes;
use crate::benchmarks::known::best_known;
use crate::benchmarks::proofs::PROOFS;
use crate::experiment::records::manifest::{ConfigEntry, Manifest};
use crate::experiment::records::record;
use crate::experiment::records::shard::Shard;

/// Traces and stages are kept for the first runs of a source, up to about this many jobs.
const MOST_DETAILED_JOBS: usize = 100_000;

/// One experiment. Its shards may lie in several folders.
pub struct Source {
    pub folders: Vec<PathBuf>,
    pub manifest: Manifest,
    pub records: usize,
}

pub struct Subject {
    pub name: String,
    pub problem: String,
    /// The least cost in the study.
    pub least: f64,
}

pub struct Contender {
    /// Its name, after its folder if another source has the same name.
    pub label: String,
    pub source: usize,
    pub entry: ConfigEntry,
}

#[derive(Default)]
pub struct Study {
    pub sources: Vec<Source>,
    pub instances: Vec<Subject>,
    pub configs: Vec<Contender>,
    /// By configuration and instance.
    cells: BTreeMap<(usize, usize), Outcomes>,
    pub warnings: Vec<String>,
}

impl Subject {
    pub fn best_known(&self) -> Option<f64> {
        best_known(&self.problem).map(|known| known.value)
    }

    pub fn optimum(&self) -> Option<f64> {
        PROOFS.get(&self.problem)?.optimum()
    }

    /// In percent, to the best known or else to the least cost in the study.
    pub fn gap(&self, cost: f64) -> f64 {
        match best_known(&self.problem) {
            Some(known) => known.gap(cost),
            None if cost == self.least && cost.is_finite() => 0.0,
            None if cost.is_finite() => 100.0 * (cost / self.least - 1.0),
            None => f64::INFINITY,
        }
    }
}

impl Study {
    pub fn read(folders: &[PathBuf]) -> Result<Self> {
        let mut study = Self::default();
        for folder in folders {
            // `cmtrp tables` keeps its records one level down.
            let inner = folder.join("records");
            let folder = if Manifest::path(&inner).exists() { inner } else { folder.clone() };
            let manifest = Manifest::read(&folder)?;
            let overlaps = |other: &PathBuf| {
                Shard::all(manifest.shards)
                    .any(|shard| shard.path(other).exists() && shard.path(&folder).exists())
            };
            let completes = |source: &&mut Source| {
                source.manifest.conflict_with(&manifest).is_none() && !source.folders.iter().any(overlaps)
            };
            match study.sources.iter_mut().find(completes) {
                Some(source) => source.folders.push(folder),
                None => study.sources.push(Source { folders: vec![folder], manifest, records: 0 }),
            }
        }
        let mut instances = HashMap::new();
        for source in 0..study.sources.len() {
            study.read_source(source, &mut instances)?;
        }
        ensure!(!study.cells.is_empty(), "there are no records yet; `cmtrp run` makes them");
        for (&(_, instance), outcomes) in &study.cells {
            study.instances[instance].least = study.instances[instance].least.min(outcomes.best_cost());
        }
        study.label_configs();
        Ok(study)
    }

    fn read_source(&mut self, index: usize, instances: &mut HashMap<(String, String), usize>) -> Result<()> {
        let Source { folders, manifest, records } = &mut self.sources[index];
        let mut configs = HashMap::new();
        for entry in &manifest.configs {
            configs.insert(&entry.name, self.configs.len());
            self.configs.push(Contender { label: entry.name.clone(), source: index, entry: entry.clone() });
        }
        let mut instance_index = |name: &String, problem: &String| {
            *instances.entry((name.clone(), problem.clone())).or_insert_with(|| {
                if self.instances.iter().any(|other| &other.name == name) {
                    self.warnings.push(format!(
                        "{name} names different problems, which are not compared with each other"
                    ));
                }
                self.instances.push(Subject {
                    name: name.clone(),
                    problem: problem.clone(),
                    least: f64::INFINITY,
                });
                self.instances.len() - 1
            })
        };
        let listed: HashMap<_, _> = manifest
            .instances
            .iter()
            .map(|entry| (&entry.name, instance_index(&entry.name, &entry.problem)))
            .collect();
        let detailed_runs = (MOST_DETAILED_JOBS * manifest.runs / manifest.jobs().max(1)).max(1);

        let mut absent = Vec::new();
        for shard in Shard::all(manifest.shards) {
            let Some(path) = folders.iter().map(|folder| shard.path(folder)).find(|path| path.exists())
            else {
                absent.push(shard.index.to_string());
                continue;
            };
            record::read_each(&path, |record| {
                let cell = configs.get(&record.config).zip(listed.get(&record.instance));
                let Some((&config, &instance)) = cell else {
                    anyhow::bail!("this job is not in manifest.json")
                };
                *records += 1;
                let in_detail = record.run <= detailed_runs;
                self.cells.entry((config, instance)).or_default().add(record, in_detail)
            })?;
        }
        let folder = folders[0].display();
        if !absent.is_empty() && manifest.shards > 1 {
            self.warnings.push(format!(
                "{folder}: shard {} of {} is absent",
                absent.join(", "),
                manifest.shards
            ));
        }
        if *records < manifest.jobs() {
            let jobs = manifest.jobs();
            self.warnings.push(format!(
                "{folder}: {} of {jobs} jobs are missing, so the results are partial",
                jobs - *records
            ));
        }
        Ok(())
    }

    fn label_configs(&mut self) {
        let mut uses: HashMap<String, usize> = HashMap::new();
        self.configs.iter().for_each(|config| *uses.entry(config.label.clone()).or_default() += 1);
        for config in self.configs.iter_mut().filter(|config| uses[&config.entry.name] > 1) {
            config.label = format!("{}: {}", self.sources[config.source].folders[0].display(), config.label);
        }
    }

    pub fn cell(&self, config: usize, instance: usize) -> Option<&Outcomes> {
        self.cells.get(&(config, instance))
    }

    /// The instances that `config` has records of.
    pub fn cells_of(&self, config: usize) -> impl Iterator<Item = (usize, &Outcomes)> {
        self.cells.range((config, 0)..(config + 1, 0)).map(|(&(_, instance), outcomes)| (instance, outcomes))
    }

    /// The gap of the mean run.
    pub fn mean_gap(&self, config: usize, instance: usize) -> Option<f64> {
        Some(self.instances[instance].gap(self.cell(config, instance)?.mean_cost()))
    }

    /// The configurations that have records.
    pub fn active_configs(&self) -> Vec<usize> {
        (0..self.configs.len()).filter(|&config| self.cells_of(config).next().is_some()).collect()
    }

    /// The instances that all of `configs` have records of.
    pub fn shared_instances(&self, configs: &[usize]) -> Vec<usize> {
        (0..self.instances.len())
            .filter(|&instance| configs.iter().all(|&config| self.cell(config, instance).is_some()))
            .collect()
    }
}

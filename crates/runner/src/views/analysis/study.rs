//! The records of one or more folders, with each job once.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cmtrp_formats::internal::count;

use super::outcomes::Outcomes;
use super::runs::Summary;
use super::subject::Subject;
use crate::benchmarks::Benchmark;
use crate::benchmarks::known::{self, Known, best_known};
use crate::benchmarks::proofs::{PROOFS, undercuts};
use crate::control::{Control, Event};
use crate::experiment::records::fairness::Fairness;
use crate::experiment::records::index::JobIndex;
use crate::experiment::records::manifest::{ConfigEntry, Manifest, records_folder};
use crate::experiment::records::record::{self, Record};
use crate::experiment::records::shard::Shard;
use crate::views::statistics::mean;

/// Courses and stages are kept for the first runs of a folder, up to about this many jobs.
const MOST_DETAILED_JOBS: usize = 100_000;
/// A warning names at most this many absent shards.
const MOST_NAMED_SHARDS: usize = 20;

pub struct Source {
    pub folder: PathBuf,
    pub manifest: Manifest,
    /// Those that the study counts.
    pub records: usize,
    pub machines: BTreeSet<String>,
    /// The study's index of each of the manifest's configurations, and of each of its instances.
    pub configs: Vec<usize>,
    instances: Vec<usize>,
}

pub struct Contender {
    /// Its name, after its folder if another has the same name.
    pub label: String,
    /// The first that has it.
    pub source: usize,
    pub entry: ConfigEntry,
    builds: BTreeSet<String>,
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

/// How to read a study.
#[derive(Clone, Copy, Default)]
pub struct Reading<'a> {
    /// The user's own values, which rule over all others.
    pub best_known: Option<&'a Path>,
    /// Whether to keep the course of every job, however many there are.
    pub in_full: bool,
    /// Published values by the problem's hash, beyond those that are built in.
    pub published: Option<&'a HashMap<String, f64>>,
}

impl Study {
    /// Its warnings also go to `control`.
    pub fn read(folders: &[PathBuf], reading: Reading, control: &Control) -> Result<Self> {
        let mut study = Self::default();
        for folder in folders.iter().map(|folder| records_folder(folder)) {
            let manifest = Manifest::read(&folder)?;
            let (configs, instances) = (study.enlist_configs(&manifest), study.enlist_instances(&manifest));
            study.sources.push(Source {
                folder,
                manifest,
                records: 0,
                machines: BTreeSet::new(),
                configs,
                instances,
            });
        }
        study.read_records(reading.in_full)?;
        ensure!(!study.cells.is_empty(), "there are no records yet; `cmtrp run` makes them");
        if let Some(values) = reading.published {
            study.take_published_values(values);
        }
        if let Some(path) = reading.best_known {
            study.take_own_values(&known::read_own(path)?, path);
        }
        for (&(_, instance), outcomes) in &study.cells {
            study.instances[instance].least =
                study.instances[instance].least.min(outcomes.runs.summary().best);
        }
        study.label_configs();
        study.warn_of_gaps();
        study.warn_of_impossible_costs();
        study.warnings.iter().for_each(|warning| control.report(Event::Warning(warning.into())));
        Ok(study)
    }

    /// Pools a configuration with the same one of an earlier folder. Where two builds did the same jobs, they stay
    /// apart, since that is a comparison of before and after.
    fn enlist_configs(&mut self, manifest: &Manifest) -> Vec<usize> {
        let problems = |manifest: &Manifest, config: usize| -> BTreeSet<String> {
            let cells = manifest.cells.iter().filter(|cell| cell.config == config);
            cells.map(|cell| manifest.instances[cell.instance].problem.clone()).collect()
        };
        let mut by_hash: HashMap<String, Vec<usize>> = HashMap::new();
        (self.configs.iter().enumerate())
            .for_each(|(at, config)| by_hash.entry(config.entry.hash()).or_default().push(at));
        let mut enlisted = Vec::new();
        for (own, entry) in manifest.configs.iter().enumerate() {
            let is_rival = |contender: usize| {
                self.sources.iter().any(|source| {
                    let (other, Some(at)) =
                        (&source.manifest, source.configs.iter().position(|&at| at == contender))
                    else {
                        return false;
                    };
                    other.build_of(&other.configs[at]) != manifest.build_of(entry)
                        && !problems(other, at).is_disjoint(&problems(manifest, own))
                })
            };
            let alike = by_hash.get(&entry.hash()).into_iter().flatten().copied();
            let alike = alike.filter(|at| !enlisted.contains(at) && !is_rival(*at));
            enlisted.push(alike.min_by_key(|&at| self.configs[at].entry.name != entry.name).unwrap_or_else(
                || {
                    let (label, source) = (entry.name.clone(), self.sources.len());
                    self.configs.push(Contender {
                        label,
                        source,
                        entry: entry.clone(),
                        builds: BTreeSet::new(),
                    });
                    self.configs.len() - 1
                },
            ));
        }
        enlisted
    }

    fn enlist_instances(&mut self, manifest: &Manifest) -> Vec<usize> {
        let (mut enlisted, earlier) = (Vec::new(), self.instances.len());
        for entry in &manifest.instances {
            let has_own_entry = |name: &String| {
                *name != entry.name && manifest.instances.iter().any(|other| other.name == *name)
            };
            let alike = (0..earlier).filter(|&at| self.instances[at].problem == entry.problem);
            let alike =
                alike.filter(|at| !enlisted.contains(at) && !has_own_entry(&self.instances[*at].name));
            let at = alike.min_by_key(|&at| self.instances[at].name != entry.name).unwrap_or_else(|| {
                let (name, problem) = (entry.name.clone(), entry.problem.clone());
                if self.instances[..earlier].iter().any(|other| other.name == name) {
                    self.warnings.push(format!(
                        "{name} names different problems, which are not compared with each other"
                    ));
                }
                self.instances.push(Subject {
                    name,
                    customers: entry.customers,
                    vehicles: entry.vehicles,
                    set: entry
                        .sha256
                        .as_ref()
                        .and_then(|sha256| Benchmark::behind(&entry.name, sha256))
                        .map(Benchmark::set),
                    known: best_known(&problem),
                    problem,
                    least: f64::INFINITY,
                });
                self.instances.len() - 1
            });
            self.instances[at].known = entry.best_known.map(Known::own).or(self.instances[at].known);
            enlisted.push(at);
        }
        enlisted
    }

    fn read_records(&mut self, in_full: bool) -> Result<()> {
        let (mut fairness, mut repeats, mut failures) = (Fairness::default(), 0, Vec::new());
        let mut tallies = vec![(0, BTreeSet::new()); self.sources.len()];
        let mut add = |at: usize, cell: (usize, usize), record: Record| {
            let (manifest, contender) = (&self.sources[at].manifest, &mut self.configs[cell.0]);
            let outcomes = self.cells.entry(cell).or_default();
            let key = ((manifest.seed, record.run), record.start);
            if outcomes.starts.contains_key(&key) {
                repeats += 1;
                return Ok(());
            }
            fairness.add(&record, contender.entry.seconds(self.instances[cell.1].customers));
            let note = |set: &mut BTreeSet<String>, word: &str| {
                if !set.contains(word) {
                    set.insert(word.to_owned());
                }
            };
            note(
                &mut contender.builds,
                if record.build.is_empty() { manifest.first_build() } else { &record.build },
            );
            note(&mut tallies[at].1, &record.machine);
            tallies[at].0 += 1;
            // A run is kept whole or not at all.
            let in_detail = in_full
                || record.run == 1
                || record.run * (manifest.jobs() / manifest.runs) <= MOST_DETAILED_JOBS;
            outcomes.add(key, &record);
            if in_detail {
                outcomes.add_details(key, &record, &contender.entry.checkpoints)?;
            }
            anyhow::Ok(())
        };
        for (at, source) in self.sources.iter().enumerate() {
            let index = JobIndex::new(&source.manifest);
            for shard in Shard::present(&source.folder, source.manifest.shards) {
                let path = shard.path(&source.folder);
                record::read_each(&path, |record| {
                    let Some(cell) = index.job_of(&record).map(|job| source.manifest.cells[job.cell]) else {
                        return Ok(());
                    };
                    let cell = (source.configs[cell.config], source.instances[cell.instance]);
                    // Another try of the same job may have gone better.
                    if record.status.is_failure() {
                        failures.push((at, cell, record));
                        return Ok(());
                    }
                    add(at, cell, record)
                })?;
            }
        }
        failures.into_iter().try_for_each(|(at, cell, record)| add(at, cell, record))?;
        self.sources
            .iter_mut()
            .zip(tallies)
            .for_each(|(source, tally)| (source.records, source.machines) = tally);
        self.warnings.extend((repeats > 0).then(|| {
            format!("{} repeated another's job, and only the first counts", count(repeats, "record"))
        }));
        self.warnings.extend(fairness.warnings());
        Ok(())
    }

    fn take_published_values(&mut self, values: &HashMap<String, f64>) {
        for subject in &mut self.instances {
            if let Some(&value) = values.get(&subject.problem) {
                subject.known = Some(Known::printed(value));
            }
        }
    }

    fn take_own_values(&mut self, values: &HashMap<String, f64>, path: &Path) {
        let mut lacking = Vec::new();
        for subject in &mut self.instances {
            subject.known = values.get(&subject.name).map(|&value| Known::own(value)).or(subject.known);
            lacking.extend((!values.contains_key(&subject.name)).then_some(&subject.name));
        }
        if let Some(first) = lacking.first() {
            self.warnings.push(format!(
                "{} has no value for {}, such as {first}",
                path.display(),
                count(lacking.len(), "instance")
            ));
        }
    }

    fn label_configs(&mut self) {
        let mut uses: HashMap<String, usize> = HashMap::new();
        self.configs.iter().for_each(|config| *uses.entry(config.label.clone()).or_default() += 1);
        for config in &mut self.configs {
            if uses[&config.entry.name] > 1 {
                config.label = format!("{}: {}", self.sources[config.source].folder.display(), config.label);
            }
            if config.builds.len() > 1 {
                self.warnings.push(format!(
                    "the records of \"{}\" come from {} builds",
                    config.label,
                    config.builds.len()
                ));
            }
        }
    }

    /// A bound is one of our stored proofs, or that of a record in the study.
    fn warn_of_impossible_costs(&mut self) {
        let mut bounds = Vec::from_iter(self.instances.iter().map(|subject| PROOFS.bound(&subject.problem)));
        for (&(_, instance), outcomes) in &self.cells {
            bounds[instance] = bounds[instance].max(outcomes.lower_bound);
        }
        for config in self.active_configs() {
            let is_impossible =
                |&(at, outcomes): &(usize, &Outcomes)| undercuts(outcomes.runs.summary().best, bounds[at]);
            let impossible = Vec::from_iter(self.cells_of(config).filter(is_impossible));
            let Some(&(first, outcomes)) = impossible.first() else { continue };
            self.warnings.push(format!(
                "\"{}\" has a cost below a proven bound on {}, such as {:.2} for {:.2} on {}; `cmtrp verify` names the \
                 records",
                self.configs[config].label,
                count(impossible.len(), "instance"),
                outcomes.runs.summary().best,
                bounds[first],
                self.instances[first].name
            ));
        }
    }

    /// A job is missing only if no folder has it.
    fn warn_of_gaps(&mut self) {
        let mut warnings = Vec::new();
        for Source { folder, manifest, configs, instances, .. } in &self.sources {
            let missing = manifest.cells.iter().map(|cell| {
                let held = self
                    .cell(configs[cell.config], instances[cell.instance])
                    .into_iter()
                    .flat_map(|outcomes| outcomes.starts.keys());
                let is_own = |&&((seed, run), start): &&_| {
                    seed == manifest.seed && run <= manifest.runs && start <= cell.starts
                };
                manifest.runs * cell.starts - held.filter(is_own).count()
            });
            let (missing, jobs, folder) = (missing.sum::<usize>(), manifest.jobs(), folder.display());
            if missing > 0 && manifest.shards > 1 {
                let absent = self.absent_shards(manifest.shards);
                warnings.extend(
                    absent.map(|absent| format!("{folder}: shard {absent} of {} is absent", manifest.shards)),
                );
            }
            warnings.extend(manifest.twin_warnings());
            warnings.extend((missing > 0).then(|| {
                format!("{folder}: {missing} of {jobs} jobs are missing, so the results are partial")
            }));
        }
        self.warnings.extend(warnings);
    }

    /// The first few of `count` shards that no folder has, as text.
    fn absent_shards(&self, count: usize) -> Option<String> {
        let present = self.sources.iter().flat_map(|source| Shard::present(&source.folder, count));
        let present: BTreeSet<usize> = present.map(|shard| shard.index).collect();
        let mut absent = (1..=count).filter(|index| !present.contains(index)).map(|index| index.to_string());
        let mut named: Vec<String> = absent.by_ref().take(MOST_NAMED_SHARDS).collect();
        named.extend(absent.next().map(|_| "…".to_owned()));
        (!named.is_empty()).then(|| named.join(", "))
    }

    pub fn cell(&self, config: usize, instance: usize) -> Option<&Outcomes> {
        self.cells.get(&(config, instance))
    }

    /// The instances that `config` has records of.
    pub fn cells_of(&self, config: usize) -> impl Iterator<Item = (usize, &Outcomes)> {
        self.cells.range((config, 0)..(config + 1, 0)).map(|(&(_, instance), outcomes)| (instance, outcomes))
    }

    pub fn summary(&self, config: usize, instance: usize) -> Option<Summary> {
        Some(self.cell(config, instance)?.runs.summary())
    }

    /// The mean of the runs' gaps, with a negative one counted as 0.
    pub fn mean_gap(&self, config: usize, instance: usize) -> Option<f64> {
        Some(self.instances[instance].mean_gap(&self.cell(config, instance)?.runs))
    }

    /// The mean of [`mean_gap`](Self::mean_gap) over those of `instances` that `config` has records of.
    pub fn mean_gap_over(&self, config: usize, instances: &[usize]) -> f64 {
        mean(instances.iter().filter_map(|&instance| self.mean_gap(config, instance)))
    }

    /// The configurations that have records.
    pub fn active_configs(&self) -> Vec<usize> {
        (0..self.configs.len()).filter(|&config| self.cells_of(config).next().is_some()).collect()
    }

    /// The active configuration with this label.
    pub fn config_called(&self, label: &str) -> Result<usize> {
        let configs = self.active_configs();
        let labels =
            || Vec::from_iter(configs.iter().map(|&config| format!("\"{}\"", self.configs[config].label)));
        let found = configs.iter().copied().find(|&config| self.configs[config].label == label);
        found.with_context(|| {
            format!("no configuration is called \"{label}\"; there are {}", labels().join(", "))
        })
    }

    /// The instances that all of `configs` have records of.
    pub fn shared_instances(&self, configs: &[usize]) -> Vec<usize> {
        (0..self.instances.len())
            .filter(|&instance| configs.iter().all(|&config| self.cell(config, instance).is_some()))
            .collect()
    }
}

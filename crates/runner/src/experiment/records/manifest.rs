//! `manifest.json`: what is to be run, when it began, and with what.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cmtrp_formats::Instance;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::FORMAT;
use super::kept::Kept;
use super::machine::Hardware;
use crate::experiment::definition::{Cell, Config, Experiment, Function, Job, MOST_JOBS, Solver, time_for};
use crate::files;
use crate::solve::{AlgorithmName, Parameters};

/// The digits of a hash that a record keeps.
const SHORT_HASH: usize = 12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub experiment: String,
    pub date: String,
    pub version: String,
    /// The SHA-256 of the program that ran last.
    pub build: String,
    /// Of the machine that made the folder. Each record names its own.
    pub hardware: Hardware,
    pub shards: usize,
    pub seed: u64,
    pub runs: usize,
    pub configs: Vec<ConfigEntry>,
    pub instances: Vec<InstanceEntry>,
    pub cells: Vec<Cell>,
    /// The configurations of earlier versions of the experiment, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub earlier_configs: Vec<ConfigEntry>,
    /// The first `build`, if another has run since. Records of release 1 do not name theirs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_build: Option<String>,
    /// Releases 1 and 2 kept no copy of the experiment file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<Kept>,
    /// The revision of each search in `build`. Releases 1 to 3 have none.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub revisions: BTreeMap<String, u32>,
    /// The SHA-256 of each file of the other solvers, by its path from the experiment's folder.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub solver_files: BTreeMap<String, String>,
}

/// What runs a configuration's jobs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SolverKind {
    Search(AlgorithmName),
    Prover,
    /// A command or a Python function.
    Other,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConfigEntry {
    pub name: String,
    /// The name without the values that vary.
    pub grid: String,
    /// `command` or `function` for another solver, and `prove` for the prover.
    pub algorithm: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub command: Vec<String>,
    /// The values that are filled into `command`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub command_parameters: BTreeMap<String, String>,
    /// A hash of the code of a command or a function, with the files that it includes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub command_build: Option<String>,
    pub parameters: Parameters,
    pub time_limit: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_per_customer: Option<f64>,
    /// Only where its grid has several. More starts keep the earlier ones, so they are no part of the content.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub starts: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target_gap: Option<f64>,
    pub checkpoints: Vec<u32>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub certify: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InstanceEntry {
    pub name: String,
    /// The fingerprint.
    pub problem: String,
    /// Of the file; none for a synthetic instance.
    pub sha256: Option<String>,
    pub customers: usize,
    pub vehicles: usize,
    pub capacity: Option<f64>,
    pub distances: String,
    /// From the experiment's own file of values.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_known: Option<f64>,
}

/// What is running, where that is not simply the process's own executable, as in Python.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The file that holds cmtrp's code.
    pub file: Option<PathBuf>,
    /// The words that start it.
    pub command: Vec<String>,
}

impl Program {
    /// The SHA-256 of its file.
    pub fn build(&self) -> Result<String> {
        let path = self.file.clone().map_or_else(std::env::current_exe, Ok);
        Ok(files::sha256(&path.and_then(std::fs::read).context("cannot read the running program")?))
    }
}

impl InstanceEntry {
    pub fn all_of(experiment: &Experiment) -> Vec<Self> {
        let entry = |(instance, sha256): &(Instance, Option<String>)| Self {
            name: instance.name.clone(),
            problem: instance.fingerprint.clone(),
            sha256: sha256.clone(),
            customers: instance.problem.customers(),
            vehicles: instance.problem.vehicles(),
            capacity: instance.problem.capacity(),
            distances: instance.distances.clone(),
            best_known: experiment.own_values.get(&instance.name).copied(),
        };
        experiment.instances.iter().map(entry).collect()
    }
}

impl ConfigEntry {
    pub fn new(config: &Config) -> Self {
        let (command, command_parameters) = match &config.solver {
            Solver::External(command) => (command.words.clone(), command.parameters.clone()),
            Solver::Function(Function { name, parameters, .. }) => {
                let arguments = parameters.iter().map(|(key, value)| format!("{key}={value}"));
                let text =
                    |value: &toml::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
                let values = parameters.iter().map(|(key, value)| (key.clone(), text(value)));
                ([name.clone()].into_iter().chain(arguments).collect(), values.collect())
            }
            _ => Default::default(),
        };
        Self {
            name: config.name.clone(),
            grid: config.grid.clone(),
            algorithm: config.solver.name().to_owned(),
            command,
            command_parameters,
            command_build: config.build.clone(),
            parameters: config.solver.parameters(),
            time_limit: config.time_limit,
            time_per_customer: config.time_per_customer,
            starts: config.starts.filter(|_| config.varies_starts),
            target_gap: config.target_gap,
            checkpoints: config.checkpoints.clone(),
            certify: config.certifies(),
        }
    }

    pub fn kind(&self) -> SolverKind {
        match self.algorithm.parse() {
            Ok(algorithm) => SolverKind::Search(algorithm),
            Err(_) if self.command.is_empty() => SolverKind::Prover,
            Err(_) => SolverKind::Other,
        }
    }

    /// The time limit of a job with so many `customers`.
    pub fn seconds(&self, customers: usize) -> Option<f64> {
        time_for(self.time_limit, self.time_per_customer, customers)
    }

    /// Each parameter in force, with its value.
    pub fn values(&self) -> Vec<(String, String)> {
        let limits = [
            ("time_limit", self.time_limit),
            ("time_per_customer", self.time_per_customer),
            ("target_gap", self.target_gap),
            ("starts", self.starts.map(|starts| starts as f64)),
        ];
        let limits = limits.into_iter().filter_map(|(name, value)| Some((name, value?.to_string())));
        let limits = limits.chain(self.certify.then(|| ("certify", "true".into())));
        let ours = self.parameters.values().chain(limits).map(|(name, value)| (name.to_owned(), value));
        self.command_parameters.clone().into_iter().chain(ours).collect()
    }

    /// All that decides its jobs' results, whatever it is called. A part at its default is left out, so that later
    /// versions can add parts.
    pub fn content(&self) -> BTreeMap<String, String> {
        let ours = Self { command_parameters: BTreeMap::new(), starts: None, ..self.clone() }.values();
        let lists = [("command", json!(self.command)), ("checkpoints", json!(self.checkpoints))];
        let lists = lists
            .into_iter()
            .filter(|(_, list)| list != &json!([]))
            .map(|(key, list)| (key.into(), list.to_string()));
        ours.into_iter().chain(lists).chain([("algorithm".into(), self.algorithm.clone())]).collect()
    }

    /// Of the content. Records are keyed by it, so it must never change.
    pub fn hash(&self) -> String {
        let text: String = self.content().iter().map(|(key, value)| format!("{key}={value}\n")).collect();
        files::sha256(text.as_bytes())[..SHORT_HASH].to_owned()
    }
}

impl Manifest {
    pub fn new(experiment: &Experiment, shards: usize, threads: usize, program: &Program) -> Result<Self> {
        Ok(Self {
            format: FORMAT,
            experiment: experiment.name.clone(),
            date: chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Secs, true),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            build: program.build()?,
            hardware: Hardware::detect(threads),
            shards,
            seed: experiment.seed,
            runs: experiment.runs,
            configs: experiment.configs.iter().map(ConfigEntry::new).collect(),
            instances: InstanceEntry::all_of(experiment),
            cells: experiment.cells.clone(),
            earlier_configs: Vec::new(),
            first_build: None,
            source: None,
            revisions: AlgorithmName::ALL.map(|name| (name.as_str().to_owned(), name.revision())).into(),
            solver_files: experiment.solver_files()?,
        })
    }

    pub fn path(folder: &Path) -> PathBuf {
        folder.join("manifest.json")
    }

    pub fn read(folder: &Path) -> Result<Self> {
        files::parse_text(&Self::path(folder), |text| {
            let fields: serde_json::Value = serde_json::from_str(text)?;
            let format = fields["format"]
                .as_u64()
                .filter(|&format| format >= 1)
                .context("this is not a cmtrp manifest")?;
            ensure!(format <= u64::from(FORMAT), "it has format {format}, and needs a newer cmtrp");
            let manifest: Self = serde_json::from_value(fields)?;
            let is_listed = |cell: &Cell| {
                cell.config < manifest.configs.len() && cell.instance < manifest.instances.len()
            };
            ensure!(
                manifest.cells.iter().all(is_listed) && manifest.jobs() <= MOST_JOBS,
                "its cells are damaged"
            );
            ensure!(manifest.shards >= 1 && manifest.runs >= 1, "it has no shards or no runs");
            Ok(manifest)
        })
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        files::write(&Self::path(folder), serde_json::to_string_pretty(self)? + "\n")
    }

    pub fn jobs(&self) -> usize {
        self.cells.iter().fold(0usize, |sum, cell| sum.saturating_add(cell.starts)).saturating_mul(self.runs)
    }

    pub fn config_of(&self, job: Job) -> &ConfigEntry {
        &self.configs[self.cells[job.cell].config]
    }

    /// Whether a release after the third wrote it. Such a manifest also lists the solvers' files.
    pub fn has_revisions(&self) -> bool {
        !self.revisions.is_empty()
    }

    /// A warning for each configuration that repeats the jobs of another under a different name.
    pub fn twin_warnings(&self) -> Vec<String> {
        let hashes: Vec<String> = self.configs.iter().map(ConfigEntry::hash).collect();
        let mut first_with = HashMap::new();
        let mut twins = BTreeSet::new();
        for cell in &self.cells {
            let first =
                *first_with.entry((&hashes[cell.config], cell.instance, cell.starts)).or_insert(cell.config);
            if first != cell.config {
                twins.insert([first, cell.config]);
            }
        }
        let warning = |twins: [usize; 2]| {
            let [first, second] = twins.map(|config| &self.configs[config].name);
            format!(
                "\"{first}\" and \"{second}\" are the same configuration, so both run the same jobs with the same seeds"
            )
        };
        twins.into_iter().map(warning).collect()
    }

    /// The date without its time.
    pub fn day(&self) -> &str {
        self.date.split('T').next().unwrap_or_default()
    }

    /// The fewest and the most starts that a run has.
    pub fn starts_range(&self) -> [usize; 2] {
        let starts = || self.cells.iter().map(|cell| cell.starts);
        [starts().min().unwrap_or(0), starts().max().unwrap_or(0)]
    }

    /// The search that all the configurations run, if they run the same one of ours.
    pub fn only_algorithm(&self) -> Option<AlgorithmName> {
        let first = &self.configs.first()?.algorithm;
        if self.configs.iter().any(|config| config.algorithm != *first) {
            return None;
        }
        first.parse().ok()
    }

    /// What the records of `config` name as their build: the hash of the solver's own code.
    pub fn build_of<'a>(&'a self, config: &'a ConfigEntry) -> &'a str {
        short(config.command_build.as_ref().unwrap_or(&self.build))
    }

    /// The build of a record that names none.
    pub fn first_build(&self) -> &str {
        short(self.first_build.as_ref().unwrap_or(&self.build))
    }
}

/// `cmtrp tables` keeps its records one level down.
pub fn records_folder(folder: &Path) -> PathBuf {
    let inner = folder.join("records");
    if Manifest::path(&inner).exists() { inner } else { folder.to_owned() }
}

fn short(hash: &str) -> &str {
    hash.get(..SHORT_HASH).unwrap_or(hash)
}

#[cfg(test)]
mod tests {
    /// `printf 'algorithm=anneal\niterations=5\n' | sha256sum`
    #[test]
    fn the_hash_of_a_configuration_never_changes() {
        let entry = r#"{"name": "a", "grid": "a", "algorithm": "anneal", "parameters": {"iterations": 5}, "checkpoints": []}"#;
        assert_eq!(serde_json::from_str::<super::ConfigEntry>(entry).unwrap().hash(), "29f912410472");
    }
}

//! `manifest.json`: what was run, when, with what, and on which machine.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use super::FORMAT;
use crate::experiment::definition::{Cell, Experiment, Solver};
use crate::files;
use crate::solve::algorithm::Parameters;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub experiment: String,
    pub date: String,
    pub version: String,
    /// The SHA-256 of the program.
    pub build: String,
    pub hardware: Hardware,
    pub shards: usize,
    pub seed: u64,
    pub runs: usize,
    pub configs: Vec<ConfigEntry>,
    pub instances: Vec<InstanceEntry>,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hardware {
    pub cpu: String,
    pub cores: usize,
    pub threads_used: usize,
    pub memory_bytes: u64,
    pub system: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConfigEntry {
    pub name: String,
    /// The name without the values that vary.
    pub grid: String,
    /// `command` for another solver, and `prove` for the prover.
    pub algorithm: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub command: Vec<String>,
    pub parameters: Parameters,
    pub time_limit: Option<f64>,
    pub checkpoints: Vec<u32>,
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
}

/// What is running, where that is not simply the process's own executable, as in Python.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The file that holds cmtrp's code.
    pub file: Option<PathBuf>,
    /// The words that start it.
    pub command: Vec<PathBuf>,
}

impl Manifest {
    pub fn new(experiment: &Experiment, shards: usize, threads: usize, program: &Program) -> Result<Self> {
        let program = program.file.clone().map_or_else(std::env::current_exe, Ok);
        let program = program.and_then(std::fs::read).context("cannot read the running program")?;
        let configs = experiment.configs.iter().map(|config| ConfigEntry {
            name: config.name.clone(),
            grid: config.grid.clone(),
            algorithm: config.solver.name().to_owned(),
            command: if let Solver::External(command) = &config.solver {
                command.words.clone()
            } else {
                Vec::new()
            },
            parameters: config.solver.parameters(),
            time_limit: config.time_limit,
            checkpoints: config.checkpoints.clone(),
        });
        let instances = experiment.instances.iter().map(|(instance, sha256)| InstanceEntry {
            name: instance.name.clone(),
            problem: instance.fingerprint.clone(),
            sha256: sha256.clone(),
            customers: instance.problem.customers(),
            vehicles: instance.problem.vehicles(),
            capacity: instance.problem.capacity(),
            distances: instance.distances.clone(),
        });
        Ok(Self {
            format: FORMAT,
            experiment: experiment.name.clone(),
            date: chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Secs, true),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            build: files::sha256(&program),
            hardware: Hardware::detect(threads),
            shards,
            seed: experiment.seed,
            runs: experiment.runs,
            configs: configs.collect(),
            instances: instances.collect(),
            cells: experiment.cells.clone(),
        })
    }

    pub fn path(folder: &Path) -> PathBuf {
        folder.join("manifest.json")
    }

    pub fn read(folder: &Path) -> Result<Self> {
        files::parse_text(&Self::path(folder), |text| {
            let fields: serde_json::Value = serde_json::from_str(text)?;
            let format = fields["format"].as_u64().context("this is not a cmtrp manifest")?;
            ensure!(format <= u64::from(FORMAT), "it has format {format}, and needs a newer cmtrp");
            Ok(serde_json::from_value(fields)?)
        })
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        files::write(&Self::path(folder), serde_json::to_string_pretty(self)? + "\n")
    }

    pub fn jobs(&self) -> usize {
        self.cells.iter().fold(0usize, |sum, cell| sum.saturating_add(cell.starts)).saturating_mul(self.runs)
    }

    /// Why records made under `self` and under `wanted` must not be mixed, to follow "was made".
    pub fn conflict_with(&self, wanted: &Self) -> Option<String> {
        let changed = |(old, new): &(&InstanceEntry, &InstanceEntry)| {
            old.name == new.name && old.problem != new.problem
        };
        let names =
            |manifest: &Self| manifest.instances.iter().map(|entry| entry.name.clone()).collect::<Vec<_>>();
        if let Some((instance, _)) = self.instances.iter().zip(&wanted.instances).find(changed) {
            Some(format!("with other content or other problem flags for the instance {}", instance.name))
        } else if (self.seed, self.runs, &self.configs, &self.cells, names(self))
            != (wanted.seed, wanted.runs, &wanted.configs, &wanted.cells, names(wanted))
        {
            Some(format!(
                "by another experiment, or another version of it (\"{}\", {})",
                self.experiment, self.date
            ))
        } else if self.build != wanted.build {
            Some(format!("by another build of cmtrp (version {}, {})", self.version, self.date))
        } else if self.shards != wanted.shards {
            Some(format!("with --shard I/{}", self.shards))
        } else {
            None
        }
    }
}

impl Hardware {
    fn detect(threads_used: usize) -> Self {
        let wanted = RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing());
        let system = System::new_with_specifics(wanted.with_memory(MemoryRefreshKind::nothing().with_ram()));
        Self {
            cpu: system.cpus().first().map_or("unknown", |cpu| cpu.brand().trim()).to_owned(),
            cores: system.cpus().len(),
            threads_used,
            memory_bytes: system.total_memory(),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        }
    }
}

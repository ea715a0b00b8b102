//! An experiment: instances × configurations × runs × starts, validated before any work.

mod command;
mod config;
mod expansion;
mod file;
mod function;
mod grid;
mod group;
mod instances;
mod sampling;
pub mod solver_files;
mod source;
mod values;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail, ensure};
use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::benchmarks::Library;
use crate::benchmarks::known::{self, Known};
use crate::control::Control;
use crate::files::{self, AtLine};
use crate::solve::certificate;
use cmtrp_formats::Instance;
use command::Absent;
pub use command::ExternalCommand;
pub use config::{Config, Solver, time_for};
use expansion::{Setting, Solvers};
#[cfg(feature = "reports")]
pub use file::parse_toml;
use file::{ExperimentFile, line_at};
pub use function::{Function, Inline};
use group::InstanceGroup;
pub use source::{Narrowing, Portable, Source};

pub const MOST_JOBS: usize = 50_000_000;

#[derive(Debug, Default)]
pub struct Experiment {
    pub name: String,
    pub source: Source,
    pub seed: u64,
    pub runs: usize,
    /// A regression check lets a cost rise by this share.
    pub tolerance: f64,
    /// Each with the hash of its file.
    pub instances: Vec<(Instance, Option<String>)>,
    pub configs: Vec<Config>,
    pub cells: Vec<Cell>,
    /// The user's own best-known values, by the instance's name.
    pub own_values: HashMap<String, f64>,
    /// The optional configurations whose command is not there, each with what it lacks.
    pub left_out: Vec<(String, String)>,
    /// For an experiment that is only [`declared`](Self::declared): why each file that it lacks could not be read.
    pub unloaded: Vec<String>,
}

/// One configuration on one instance, both by index.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub instance: usize,
    pub config: usize,
    /// Jobs in each run.
    pub starts: usize,
}

/// One start of one run of a cell. Runs and starts count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Job {
    pub run: usize,
    pub start: usize,
    pub cell: usize,
}

impl Experiment {
    /// The instances' notes go to `control`.
    pub fn from_file(path: &Path, control: &Control) -> Result<Self> {
        Self::load(path, None, control)
    }

    /// The same where `inline` may stand for the file's content.
    pub fn load(path: &Path, inline: Option<&Inline>, control: &Control) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let folder = path.parent().unwrap_or(Path::new(""));
        let library = &mut Library::public(control);
        let experiment = match inline {
            Some(inline) => {
                let shared = Arc::new(inline.clone());
                Self::new(&name, &inline.text, folder, Solvers::Needed(Some(&shared)), library)?
            }
            None => files::parse_text(path, |text| Self::from_text(&name, text, folder, library))?,
        };
        for (instance, _) in &experiment.instances {
            instance.notes.iter().for_each(|note| control.note(note.clone().about(&instance.name)));
        }
        for (name, reason) in &experiment.left_out {
            control.note(format!("\"{name}\" is optional, and is left out: {reason}"));
        }
        Ok(experiment)
    }

    pub fn from_text(name: &str, text: &str, folder: &Path, library: &mut Library) -> Result<Self> {
        Self::new(name, text, folder, Solvers::Needed(None), library)
    }

    /// The experiment as it is declared, to compare with but not to run. Its solvers need not be here, and files that
    /// cannot be read are passed over.
    pub fn declared(source: &Source, library: &mut Library) -> Result<Self> {
        Self::new("", &source.text, source.folder(), Solvers::Unneeded, library)
    }

    fn new(name: &str, text: &str, folder: &Path, solvers: Solvers, library: &mut Library) -> Result<Self> {
        let file = ExperimentFile::parse(text)?;
        let count = |key: &str, value: &Option<Spanned<usize>>| match value {
            Some(value) if *value.get_ref() == 0 => {
                bail!("line {}: {key} must be at least 1", line_at(text, value.span().start))
            }
            _ => Ok(value.as_ref().map_or(1, |value| *value.get_ref())),
        };
        let starts = count("starts", &file.starts)?;
        if let Some(share) = file.tolerance.as_ref().filter(|share| !(0.0..=1.0).contains(share.get_ref())) {
            bail!("line {}: tolerance is a share, from 0 to 1", line_at(text, share.span().start));
        }
        let mut experiment = Self {
            tolerance: file.tolerance.as_ref().map_or(0.0, |share| *share.get_ref()),
            name: name.to_owned(),
            source: Source::new(text, &file, folder),
            seed: file.seed.unwrap_or(1),
            runs: count("runs", &file.runs)?,
            ..Self::default()
        };
        let setting = Setting { folder, seed: experiment.seed, solvers };
        for grid in &file.configs {
            let added =
                match expansion::expand(grid.get_ref(), setting).map_err(anyhow::Error::downcast::<Absent>) {
                    Ok(configs) => experiment.add_configs(configs),
                    Err(Ok(absent)) if grid.get_ref().optional => {
                        experiment.left_out.push((grid.get_ref().name(), absent.to_string()));
                        Ok(())
                    }
                    Err(Ok(absent)) => Err(anyhow!(
                        "{absent}; with `optional = true`, the other configurations run without it"
                    )),
                    Err(Err(other)) => Err(other),
                };
            added.at_line(line_at(text, grid.span().start))?;
        }
        let mut failures = Vec::new();
        let is_to_run = matches!(solvers, Solvers::Needed(_));
        for group in &file.instances {
            let added = experiment.add_group(group.get_ref(), starts, folder, library);
            match added.at_line(line_at(text, group.span().start)) {
                Err(failure) if is_to_run => return Err(failure),
                added => failures.extend(added.err()),
            }
        }
        if let Some(values) = &file.best_known {
            match known::read_own(&folder.join(values.get_ref())).at_line(line_at(text, values.span().start))
            {
                Ok(values) => experiment.own_values = values,
                Err(failure) if is_to_run => return Err(failure),
                Err(failure) => failures.push(failure),
            }
        }
        experiment.unloaded = failures.iter().map(|failure| format!("{failure:#}")).collect();
        if is_to_run {
            experiment.ensure_targets()?;
            experiment.ensure_sane_size()?;
        }
        Ok(experiment)
    }

    fn add_configs(&mut self, configs: Vec<Config>) -> Result<()> {
        self.configs.extend(configs);
        if let Some(name) = first_repeat(self.configs.iter().map(|config| &config.name)) {
            bail!(
                "two configurations are called \"{name}\"; give each its own `name`, and list a value once"
            );
        }
        Ok(())
    }

    fn add_group(
        &mut self,
        group: &InstanceGroup,
        starts: usize,
        folder: &Path,
        library: &mut Library,
    ) -> Result<()> {
        let starts = group.starts.unwrap_or(starts);
        ensure!(starts >= 1, "starts must be at least 1");
        for name in &group.configs {
            ensure!(
                self.configs.iter().any(|config| &config.grid == name)
                    || self.left_out.iter().any(|(grid, _)| grid == name),
                "no configuration is called \"{name}\""
            );
        }
        for loaded in instances::load(group, folder, library)? {
            let wanted = |(_, config): &(usize, &Config)| {
                group.configs.is_empty() || group.configs.contains(&config.grid)
            };
            for (_, config) in self.configs.iter().enumerate().filter(wanted) {
                let supported =
                    config.algorithm().map_or(Ok(()), |algorithm| algorithm.supports(&loaded.0.problem));
                let stated = || {
                    let is_command = matches!(config.solver, Solver::External(_));
                    ensure!(
                        !is_command || loaded.0.problem.change_cost() == 0.0,
                        "a command's file cannot state a change cost"
                    );
                    config.certifies().then(|| certificate::statement(&loaded.0)).transpose()
                };
                supported.map_err(anyhow::Error::from).and_then(|()| stated()).map_err(|cause| {
                    anyhow!("{}: {cause}; `configs` chooses what runs on a group", loaded.0.name)
                })?;
            }
            self.cells.extend(self.configs.iter().enumerate().filter(wanted).map(|(index, config)| Cell {
                instance: self.instances.len(),
                config: index,
                starts: if config.seconds(1).is_some() { 1 } else { config.starts.unwrap_or(starts) },
            }));
            self.instances.push(loaded);
        }
        if let Some(name) = first_repeat(self.instances.iter().map(|(instance, _)| &instance.name)) {
            bail!("two instances are called \"{name}\"; list it once, or give one of its groups a `suffix`");
        }
        Ok(())
    }

    fn known(&self, instance: &Instance) -> Option<Known> {
        self.own_values
            .get(&instance.name)
            .map(|&value| Known::own(value))
            .or_else(|| known::best_known(&instance.fingerprint))
    }

    fn ensure_targets(&self) -> Result<()> {
        for cell in self.cells.iter().filter(|cell| self.configs[cell.config].target_gap.is_some()) {
            let instance = &self.instances[cell.instance].0;
            ensure!(
                self.known(instance).is_some(),
                "target_gap needs a best-known value for {}; give one in a `best_known` file",
                instance.name
            );
        }
        Ok(())
    }

    /// The cost at which the job ends, if the user has asked for one.
    pub fn target(&self, job: Job) -> Option<f64> {
        Some(self.config(job).target_gap?)
            .zip(self.known(self.instance(job)))
            .map(|(gap, known)| known.within(gap))
    }

    /// The hash of each file of the other solvers that lies in the experiment's folder, by its path there.
    pub fn solver_files(&self) -> Result<BTreeMap<String, String>> {
        let folder = self.source.folder();
        let mut paths = BTreeSet::new();
        for config in &self.configs {
            paths.extend(config.solver_files(folder)?);
        }
        let named = paths.iter().filter_map(|path| Some((files::name_within(folder, path)?, path)));
        named.map(|(name, path)| Ok((name, solver_files::hash_of(path)?))).collect()
    }

    fn ensure_sane_size(&self) -> Result<()> {
        let jobs = self
            .cells
            .iter()
            .fold(0usize, |sum, cell| sum.saturating_add(cell.starts))
            .saturating_mul(self.runs);
        ensure!(jobs > 0, "there are no jobs: an experiment needs [[instances]] and [[configs]]");
        ensure!(jobs <= MOST_JOBS, "there are {jobs} jobs, over the limit of {MOST_JOBS}");
        Ok(())
    }

    /// Every job, cell by cell.
    pub fn jobs(&self) -> impl Iterator<Item = Job> + '_ {
        self.cells.iter().enumerate().flat_map(move |(cell, &Cell { starts, .. })| {
            (1..=self.runs).flat_map(move |run| (1..=starts).map(move |start| Job { run, start, cell }))
        })
    }

    pub fn instance(&self, job: Job) -> &Instance {
        &self.instances[self.cells[job.cell].instance].0
    }

    /// For each instance, a name for its files that no other instance has.
    pub fn file_names(&self) -> Vec<String> {
        let names = self
            .instances
            .iter()
            .map(|(instance, _)| (instance.name.as_str(), instance.fingerprint.as_str()));
        files::distinct_names(names)
    }

    /// The first instance whose problem has this hash.
    pub fn instance_with(&self, problem: &str) -> Option<&Instance> {
        self.instances.iter().map(|(instance, _)| instance).find(|instance| instance.fingerprint == problem)
    }

    pub fn time_limit(&self, job: Job) -> Option<f64> {
        self.config(job).seconds(self.instance(job).problem.customers())
    }

    pub fn config(&self, job: Job) -> &Config {
        &self.configs[self.cells[job.cell].config]
    }
}

fn first_repeat<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<&'a String> {
    let mut seen = HashSet::new();
    names.find(|&name| !seen.insert(name))
}

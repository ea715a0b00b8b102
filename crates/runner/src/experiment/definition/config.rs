//! One solver with one value for each of its parameters.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::command::ExternalCommand;
use super::function::Function;
use super::solver_files;
use crate::solve::algorithm::Algorithm;
use crate::solve::parameters::Parameters;
use crate::solve::searching::LONGEST_TIME_LIMIT;

#[derive(Clone, Debug)]
pub struct Config {
    /// The grid's name, then each value that varies: `gvns alpha=5 rho=0.1`.
    pub name: String,
    pub grid: String,
    pub solver: Solver,
    /// Replaces the starts of the experiment and of its groups.
    pub starts: Option<usize>,
    /// Whether its grid has several numbers of starts.
    pub varies_starts: bool,
    /// t_max: with it, a run is one job of as many starts as fit.
    pub time_limit: Option<f64>,
    /// In place of that: the seconds for each customer.
    pub time_per_customer: Option<f64>,
    /// In percent of the best known. A job ends when it comes that near.
    pub target_gap: Option<f64>,
    /// The levels at which `gvns` records its cost, time and routes.
    pub checkpoints: Vec<u32>,
    /// Patterns of further files that belong to another solver.
    pub include: Vec<String>,
    /// Whether it is left out if its command is not there.
    pub is_optional: bool,
    /// For another solver, the hash of its code.
    pub build: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Solver {
    Ours(Algorithm),
    External(ExternalCommand),
    Function(Function),
    /// A proof, after a start of `anneal` with so many iterations.
    Prover {
        iterations: Option<u64>,
        workers: usize,
        certifies: bool,
    },
}

impl Solver {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Ours(algorithm) => algorithm.name().as_str(),
            Self::External(_) => "command",
            Self::Function(_) => "function",
            Self::Prover { .. } => "prove",
        }
    }

    /// Every parameter in force.
    pub fn parameters(&self) -> Parameters {
        match *self {
            Self::Ours(ref algorithm) => algorithm.parameters(),
            Self::External(_) | Self::Function(_) => Parameters::default(),
            Self::Prover { iterations, workers, .. } => Parameters::of_workers(iterations, workers),
        }
    }
}

impl Config {
    /// With no limit, and nothing that varies.
    pub fn new(name: String, solver: Solver) -> Self {
        Self {
            grid: name.clone(),
            name,
            solver,
            starts: None,
            varies_starts: false,
            time_limit: None,
            time_per_customer: None,
            target_gap: None,
            checkpoints: Vec::new(),
            include: Vec::new(),
            is_optional: false,
            build: None,
        }
    }

    /// The files of another solver, without any program that is found on the `PATH`. `folder` is the experiment's.
    pub fn solver_files(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let mut paths = solver_files::included(folder, &self.include)?;
        if let Solver::External(command) = &self.solver {
            paths.extend(command.own_program());
            paths.extend(command.scripts()?);
        }
        Ok(paths)
    }

    /// The time limit of a job with so many `customers`.
    pub fn seconds(&self, customers: usize) -> Option<f64> {
        time_for(self.time_limit, self.time_per_customer, customers)
    }

    /// The most threads that one of its jobs can use.
    pub fn workers(&self) -> usize {
        self.solver.parameters().workers.unwrap_or(1)
    }

    pub fn certifies(&self) -> bool {
        matches!(self.solver, Solver::Prover { certifies: true, .. })
    }

    pub fn algorithm(&self) -> Option<&Algorithm> {
        match &self.solver {
            Solver::Ours(algorithm) => Some(algorithm),
            Solver::External(_) | Solver::Function(_) | Solver::Prover { .. } => None,
        }
    }
}

/// To the microsecond, so that a solver is given 2.5 and not 2.5000000000000004.
pub fn time_for(limit: Option<f64>, for_each: Option<f64>, customers: usize) -> Option<f64> {
    limit.or(for_each
        .map(|seconds| (1e6 * seconds * customers as f64).round().clamp(1.0, 1e6 * LONGEST_TIME_LIMIT) / 1e6))
}

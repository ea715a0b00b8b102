//! The searches, their settings, and the seed of each start.

use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use cmtrp_core::{Observer, Outcome, Problem, Random, Solution, anneal, gvns};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::team;
use crate::error::Error;

/// Each holds a solution and neighbour lists of its own.
const MOST_WORKERS: usize = 1024;

/// A search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AlgorithmName {
    /// Ruin and recreate under simulated annealing, with a population: the stronger one.
    Anneal,
    /// Nguyen and Ban's variable neighbourhood search.
    Gvns,
}

impl AlgorithmName {
    /// `anneal` or `gvns`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Anneal => "anneal",
            Self::Gvns => "gvns",
        }
    }
}

impl std::str::FromStr for AlgorithmName {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        let found = [Self::Anneal, Self::Gvns].into_iter().find(|name| name.as_str() == word);
        found.ok_or_else(|| Error::new(anyhow!("the algorithm must be anneal or gvns, not \"{word}\"")))
    }
}

/// The searches' parameters. `None` leaves the default.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Parameters {
    /// `anneal`: the iterations of one start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iterations: Option<u64>,
    /// `anneal`: the cooperating workers of one start, each with `iterations`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub workers: Option<usize>,
    /// `gvns`: construction draws from this many nearest customers. The default is 10.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha: Option<usize>,
    /// `gvns`: a perturbed solution may cost this share more than the best. The default is 0.3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rho: Option<f64>,
    /// `gvns`: the level at which a start ends. The default is 50.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nloop: Option<u32>,
    /// `gvns`: the strongest shake of the repair phase. The default is 5.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub l_max: Option<u32>,
}

impl Parameters {
    /// Those in force for `anneal` or the prover. One worker is left out, so that older records keep their hash.
    pub(crate) fn of_workers(iterations: Option<u64>, workers: usize) -> Self {
        Self { iterations, workers: (workers > 1).then_some(workers), ..Self::default() }
    }

    /// The first one given that only `gvns` has.
    pub(crate) fn gvns_only(&self) -> Option<&'static str> {
        let given = [self.alpha.is_some(), self.rho.is_some(), self.nloop.is_some(), self.l_max.is_some()];
        ["alpha", "rho", "nloop", "l_max"]
            .into_iter()
            .zip(given)
            .find(|&(_, given)| given)
            .map(|(name, _)| name)
    }
}

#[derive(Clone, Debug)]
pub enum Algorithm {
    /// With its workers.
    Anneal(anneal::Params, usize),
    Gvns(gvns::Params),
}

impl Algorithm {
    pub fn new(name: AlgorithmName, given: &Parameters) -> Result<Self> {
        match name {
            AlgorithmName::Anneal => {
                if let Some(name) = given.gvns_only() {
                    bail!("{name} is a parameter of gvns, not of anneal");
                }
                let mut params = anneal::Params::default();
                params.iterations = given.iterations;
                let workers = given.workers.unwrap_or(1);
                ensure!((1..=MOST_WORKERS).contains(&workers), "workers must be from 1 to {MOST_WORKERS}");
                Ok(Self::Anneal(params, workers))
            }
            AlgorithmName::Gvns => {
                ensure!(
                    given.iterations.is_none(),
                    "iterations is a parameter of anneal; nloop ends a start of gvns"
                );
                ensure!(
                    given.workers.is_none(),
                    "workers is a parameter of anneal; the starts of gvns are independent"
                );
                let mut params = gvns::Params::default();
                params.alpha = given.alpha.unwrap_or(params.alpha);
                params.rho = given.rho.unwrap_or(params.rho);
                params.nloop = given.nloop.unwrap_or(params.nloop);
                params.l_max = given.l_max.unwrap_or(params.l_max);
                ensure!(params.alpha >= 1, "alpha must be at least 1");
                ensure!((0.0..=1.0).contains(&params.rho), "rho must be from 0 to 1, not {}", params.rho);
                ensure!(params.l_max >= 1, "l_max must be at least 1");
                Ok(Self::Gvns(params))
            }
        }
    }

    pub fn name(&self) -> AlgorithmName {
        match self {
            Self::Anneal(..) => AlgorithmName::Anneal,
            Self::Gvns(_) => AlgorithmName::Gvns,
        }
    }

    /// The same, beginning from `plan` in place of a construction.
    pub fn starting_from(mut self, plan: Option<Solution>) -> Self {
        match &mut self {
            Self::Anneal(params, _) => params.start_from = plan,
            Self::Gvns(params) => params.start_from = plan,
        }
        self
    }

    pub fn supports(&self, problem: &Problem) -> Result<(), gvns::Unmodelled> {
        if let Self::Gvns(_) = self { gvns::supports(problem) } else { Ok(()) }
    }

    /// Whether one start takes all the time that it is given.
    pub fn fills_its_time(&self) -> bool {
        matches!(self, Self::Anneal(params, _) if params.iterations.is_none())
    }

    /// Every parameter in force, the defaults too.
    pub fn parameters(&self) -> Parameters {
        match self {
            Self::Anneal(params, workers) => Parameters::of_workers(params.iterations, *workers),
            Self::Gvns(params) => Parameters {
                iterations: None,
                workers: None,
                alpha: Some(params.alpha),
                rho: Some(params.rho),
                nloop: Some(params.nloop),
                l_max: Some(params.l_max),
            },
        }
    }

    pub fn workers(&self) -> usize {
        if let Self::Anneal(_, workers) = self { *workers } else { 1 }
    }

    /// Runs one start on `width` threads. Also returns the CPU time of all but the calling thread.
    pub fn start(
        &self,
        problem: &Problem,
        seed: u64,
        width: usize,
        observer: &mut (dyn Observer + Send),
    ) -> (Outcome, Duration) {
        let random = &mut Random::new(seed);
        team::on_threads(width, |threads| match self {
            Self::Anneal(params, workers) => {
                anneal::solve_together(problem, params, *workers, threads, random, observer)
            }
            Self::Gvns(params) => gvns::solve(problem, params, random, observer),
        })
    }
}

/// The configuration is left out, so that configurations are compared on the same streams.
pub fn start_seed(seed: u64, fingerprint: &str, run: usize, start: usize) -> u64 {
    let hash = Sha256::digest(format!("{seed} {fingerprint} {run} {start}"));
    u64::from_be_bytes(hash[..8].try_into().expect("eight bytes"))
}

#[cfg(test)]
mod tests {
    /// `printf '1 abc 2 3' | sha256sum`
    #[test]
    fn seeds_never_change() {
        assert_eq!(super::start_seed(1, "abc", 2, 3), 0x7a5e49f3dcbef264);
    }
}

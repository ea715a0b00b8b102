//! The searches' parameters, each declared once. Flags, an experiment's keys and Python's keywords come from here.

use anyhow::{Result, anyhow};
use cmtrp_core::{anneal, gvns};
use serde::{Deserialize, Serialize};

use crate::error::Error;

/// A search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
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
        let found = Self::ALL.into_iter().find(|name| name.as_str() == word);
        found.ok_or_else(|| Error::new(anyhow!("the algorithm must be anneal or gvns, not \"{word}\"")))
    }
}

/// A field of [`Parameters`] that is given as text.
#[doc(hidden)]
pub struct Parameter {
    pub name: &'static str,
    /// What stands for its value in a help text.
    pub value: &'static str,
    pub help: &'static str,
    /// The only search that has it.
    pub owner: Option<AlgorithmName>,
    pub put: fn(&mut Parameters, &str) -> Result<()>,
    pub get: fn(&Parameters) -> Option<String>,
}

macro_rules! parameters {
    ($(#[doc = $help:literal] $name:ident: $kind:ty = ($value:literal, $what:literal, $owner:expr),)*) => {
        /// The searches' parameters. `None` leaves the default.
        #[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
        #[non_exhaustive]
        pub struct Parameters {
            $(
                #[doc = $help]
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $name: Option<$kind>,
            )*
        }

        /// In the order in which a grid varies them.
        #[doc(hidden)]
        pub const PARAMETERS: &[Parameter] = &[$(Parameter {
            name: stringify!($name),
            value: $value,
            help: $help.trim_ascii(),
            owner: $owner,
            put: |to, word| {
                let refusal = |_| anyhow!("{} must be {}, not {word}", stringify!($name), $what);
                word.trim().parse().map(|value| to.$name = Some(value)).map_err(refusal)
            },
            get: |from| from.$name.as_ref().map(ToString::to_string),
        }),*];
    };
}

const GVNS: Option<AlgorithmName> = Some(AlgorithmName::Gvns);
const ANNEAL: Option<AlgorithmName> = Some(AlgorithmName::Anneal);

parameters! {
    /// gvns: construction draws from this many nearest customers (default 10)
    alpha: usize = ("N", "a whole number from 0 up", GVNS),
    /// gvns: a perturbed solution may cost this share more than the best (default 0.3)
    rho: f64 = ("X", "a number", GVNS),
    /// gvns: the level at which a start ends; 0 only constructs, 1 adds one descent (default 50)
    nloop: u32 = ("N", "a whole number from 0 up", GVNS),
    /// gvns: the strongest shake of the repair phase (default 5)
    l_max: u32 = ("N", "a whole number from 0 up", GVNS),
    /// anneal: the iterations of one start
    iterations: u64 = ("N", "a whole number from 0 up", ANNEAL),
    /// anneal: cooperating workers in one start, each with all the iterations (on a time limit, one for each thread)
    workers: usize = ("N", "a whole number from 0 up", ANNEAL),
    /// gvns: the descent's neighbourhoods, in this order, such as swap,2-opt,insert-2-routes (default: the paper's ten)
    neighbourhoods: String = ("A,B,...", "text", GVNS),
    /// gvns: where the perturbation cuts: two routes near each other, one route, any pair, or all (default near)
    bridge: String = ("near|route|pair|all", "text", GVNS),
    /// Parts to leave out: of gvns a neighbourhood or perturbation; of anneal exchanges, population, coarsening or subproblems
    without: String = ("PART,...", "text", None),
}

/// What `gvns` can do without, beside its neighbourhoods.
pub const PERTURBATION: &str = "perturbation";

/// The names in a list such as `swap, 2-opt`.
pub fn names(list: Option<&String>) -> impl Iterator<Item = &str> {
    list.into_iter().flat_map(|list| list.split(',')).map(str::trim).filter(|name| !name.is_empty())
}

impl AlgorithmName {
    pub(crate) const ALL: [Self; 2] = [Self::Anneal, Self::Gvns];

    /// It rises whenever a seed gives other routes than before. `data/revisions.csv` lists them all.
    pub(crate) fn revision(self) -> u32 {
        match self {
            Self::Anneal => 4,
            Self::Gvns => 1,
        }
    }

    /// What it can do without.
    pub(crate) fn parts(self) -> Vec<&'static str> {
        match self {
            Self::Anneal => anneal::Part::ALL.iter().map(|part| part.name()).collect(),
            Self::Gvns => {
                gvns::Neighbourhood::all().map(gvns::Neighbourhood::name).chain([PERTURBATION]).collect()
            }
        }
    }
}

impl Parameters {
    /// Those in force for `anneal` or the prover. One worker is left out, so that older records keep their hash.
    pub(crate) fn of_workers(iterations: Option<u64>, workers: usize) -> Self {
        Self { iterations, workers: (workers > 1).then_some(workers), ..Self::default() }
    }

    /// The first one given that only `owner` has.
    pub(crate) fn only_of(&self, owner: AlgorithmName) -> Option<&'static str> {
        let mut owned = PARAMETERS.iter().filter(|parameter| parameter.owner == Some(owner));
        owned.find(|parameter| (parameter.get)(self).is_some()).map(|parameter| parameter.name)
    }

    /// The search that they are for.
    pub(crate) fn implied(&self) -> AlgorithmName {
        let is_gvns = self.only_of(AlgorithmName::Gvns).is_some()
            || names(self.without.as_ref()).any(|name| AlgorithmName::Gvns.parts().contains(&name));
        if is_gvns { AlgorithmName::Gvns } else { AlgorithmName::Anneal }
    }

    /// Each that is given, with its value.
    pub(crate) fn values(&self) -> impl Iterator<Item = (&'static str, String)> {
        PARAMETERS.iter().filter_map(|parameter| Some((parameter.name, (parameter.get)(self)?)))
    }
}

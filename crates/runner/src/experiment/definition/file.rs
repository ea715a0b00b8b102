//! An experiment file, as written.

use anyhow::{Result, anyhow};
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use crate::solve::algorithm::AlgorithmName;
use cmtrp_formats::Distances;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ExperimentFile {
    pub seed: Option<u64>,
    pub runs: Option<Spanned<usize>>,
    pub starts: Option<Spanned<usize>>,
    pub tolerance: Option<Spanned<f64>>,
    /// A CSV file of the user's own values.
    pub best_known: Option<Spanned<String>>,
    pub instances: Vec<Spanned<InstanceGroup>>,
    pub configs: Vec<Spanned<ConfigGrid>>,
}

/// Instances that share their problem flags.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InstanceGroup {
    #[serde(default, deserialize_with = "one_or_many")]
    pub benchmarks: Vec<String>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub files: Vec<String>,
    /// Added to each name, to tell apart problems made of one file.
    #[serde(default)]
    pub suffix: String,
    pub vehicles: Option<usize>,
    pub capacity: Option<f64>,
    #[serde(default)]
    pub no_capacity: bool,
    pub distances: Option<Distances>,
    /// A number, or text such as "4h".
    pub max_duration: Option<toml::Value>,
    pub driving_weight: Option<f64>,
    pub objective: Option<String>,
    pub fleet: Option<String>,
    pub matrix: Option<String>,
    pub matrix_unit: Option<String>,
    /// A table by role, or one or more of "ROLE=HEADER".
    pub column: Option<toml::Value>,
    /// Text or a number.
    pub depot: Option<toml::Value>,
    /// Two numbers, as a list or as "A,B".
    pub depot_at: Option<toml::Value>,
    /// A name or a number.
    pub sheet: Option<toml::Value>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub ignore: Vec<String>,
    pub speed: Option<f64>,
    pub starts: Option<usize>,
    /// The configurations that run on this group. Empty means all.
    #[serde(default, deserialize_with = "one_or_many")]
    pub configs: Vec<String>,
}

/// One configuration for each combination of the listed values.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ConfigGrid {
    pub name: Option<String>,
    pub algorithm: Option<AlgorithmName>,
    /// Another solver, in place of `algorithm`.
    pub command: Option<Vec<String>>,
    /// A value or a list for each of the command's own placeholders.
    #[serde(default)]
    pub parameters: toml::Table,
    pub grace: Option<f64>,
    /// Whether it is left out if its command is not there.
    #[serde(default)]
    pub optional: bool,
    /// The prover, in place of `algorithm`.
    #[serde(default)]
    pub prove: bool,
    pub starts: Option<usize>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub iterations: Vec<u64>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub workers: Vec<usize>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub alpha: Vec<usize>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub rho: Vec<f64>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub nloop: Vec<u32>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub l_max: Vec<u32>,
    #[serde(default, deserialize_with = "one_or_many", alias = "t_max")]
    pub time_limit: Vec<f64>,
    pub target_gap: Option<f64>,
    #[serde(default)]
    pub checkpoints: Vec<u32>,
}

impl ExperimentFile {
    pub fn parse(text: &str) -> Result<Self> {
        toml::from_str(text).map_err(|error| {
            anyhow!("line {}: {}", line_at(text, error.span().map_or(0, |span| span.start)), error.message())
        })
    }
}

impl ConfigGrid {
    pub fn name(&self) -> String {
        let kind = self.algorithm.map_or(if self.prove { "prove" } else { "command" }, |name| name.as_str());
        self.name.clone().unwrap_or_else(|| kind.to_owned())
    }
}

/// A value as it would stand after a flag.
pub fn text(value: &toml::Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

fn one_or_many<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    let values = match toml::Value::deserialize(deserializer)? {
        toml::Value::Array(values) if values.is_empty() => {
            return Err(serde::de::Error::custom("the list is empty"));
        }
        toml::Value::Array(values) => values,
        single => vec![single],
    };
    values
        .into_iter()
        .map(|value| T::deserialize(value).map_err(|e| serde::de::Error::custom(e.message())))
        .collect()
}

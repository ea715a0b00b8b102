//! A grid of configurations, as written. Most of its keys are the searches' parameters.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, Visitor};

use super::sampling::Range;
use super::values::{KeyAmong, one_or_many, text};
use crate::solve::parameters::{AlgorithmName, PARAMETERS, Parameter, Parameters};

const OWN_KEYS: [&str; 18] = [
    "name",
    "algorithm",
    "command",
    "parameters",
    "grace",
    "optional",
    "include",
    "prove",
    "certify",
    "starts",
    "time_limit",
    "t_max",
    "target_gap",
    "checkpoints",
    "ablate",
    "solver",
    "samples",
    "time_per_customer",
];

/// One configuration for each combination of the listed values.
#[derive(Clone, Debug, Default)]
pub struct ConfigGrid {
    pub name: Option<String>,
    pub algorithm: Option<AlgorithmName>,
    /// Another solver, in place of `algorithm`.
    pub command: Option<Vec<String>>,
    /// The name of a Python function, in place of `algorithm`.
    pub solver: Option<String>,
    /// A value, a list or a range for each of the command's own placeholders, or of the function's arguments.
    pub parameters: toml::Table,
    pub grace: Option<f64>,
    /// Whether it is left out if its command is not there.
    pub optional: bool,
    /// Patterns of the files that belong to the solver, beside those on its command line.
    pub include: Vec<String>,
    /// The prover, in place of `algorithm`.
    pub prove: bool,
    pub certify: bool,
    pub starts: Vec<usize>,
    /// Those of our searches' parameters, by name.
    pub values: BTreeMap<&'static str, Vec<String>>,
    pub ranges: BTreeMap<&'static str, Range>,
    pub samples: Option<usize>,
    pub time_limit: Vec<f64>,
    pub time_per_customer: Vec<f64>,
    pub target_gap: Option<f64>,
    pub checkpoints: Vec<u32>,
    /// Whether each configuration also runs without each of its parts.
    pub ablate: bool,
}

impl ConfigGrid {
    pub fn name(&self) -> String {
        let kind = self.algorithm.map_or(if self.prove { "prove" } else { "command" }, |name| name.as_str());
        self.name.clone().or(self.solver.clone()).unwrap_or_else(|| kind.to_owned())
    }
}

#[derive(serde::Deserialize)]
#[serde(transparent)]
#[serde(bound = "T: Deserialize<'de>")]
struct Listed<T>(#[serde(deserialize_with = "one_or_many")] Vec<T>);

enum Values {
    Listed(Vec<String>),
    Range(Range),
}

struct ValuesOf(&'static Parameter);

impl<'de> DeserializeSeed<'de> for ValuesOf {
    type Value = Values;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Values, D::Error> {
        let spelled = |value: toml::Value| {
            let mut parameters = Parameters::default();
            (self.0.put)(&mut parameters, &text(&value)).map_err(D::Error::custom)?;
            Ok((self.0.get)(&parameters).unwrap_or_default())
        };
        match &one_or_many::<_, toml::Value>(deserializer)?[..] {
            [table] if table.is_table() => {
                Range::of(self.0.name, table.clone()).map(Values::Range).map_err(D::Error::custom)
            }
            values => values.iter().cloned().map(spelled).collect::<Result<_, _>>().map(Values::Listed),
        }
    }
}

impl<'de> Visitor<'de> for ConfigGrid {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a table with `algorithm`, `command` or `prove`")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        let keys =
            Vec::from_iter(OWN_KEYS.into_iter().chain(PARAMETERS.iter().map(|parameter| parameter.name)));
        while let Some(key) = map.next_key_seed(KeyAmong(&keys))? {
            match key {
                "name" => self.name = map.next_value()?,
                "algorithm" => self.algorithm = map.next_value()?,
                "command" => self.command = map.next_value()?,
                "parameters" => self.parameters = map.next_value()?,
                "grace" => self.grace = map.next_value()?,
                "optional" => self.optional = map.next_value()?,
                "include" => Listed(self.include) = map.next_value()?,
                "prove" => self.prove = map.next_value()?,
                "certify" => self.certify = map.next_value()?,
                "solver" => self.solver = map.next_value()?,
                "samples" => self.samples = map.next_value()?,
                "time_per_customer" => Listed(self.time_per_customer) = map.next_value()?,
                "starts" => Listed(self.starts) = map.next_value()?,
                "time_limit" | "t_max" if !self.time_limit.is_empty() => {
                    return Err(M::Error::duplicate_field("time_limit"));
                }
                "time_limit" | "t_max" => Listed(self.time_limit) = map.next_value()?,
                "target_gap" => self.target_gap = map.next_value()?,
                "checkpoints" => self.checkpoints = map.next_value()?,
                "ablate" => self.ablate = map.next_value()?,
                _ => {
                    let parameter =
                        PARAMETERS.iter().find(|parameter| parameter.name == key).expect("it is a key");
                    match map.next_value_seed(ValuesOf(parameter))? {
                        Values::Listed(values) => drop(self.values.insert(key, values)),
                        Values::Range(range) => drop(self.ranges.insert(key, range)),
                    }
                }
            }
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for ConfigGrid {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

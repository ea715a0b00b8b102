//! An experiment file, as written.

use anyhow::{Result, anyhow};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::grid::ConfigGrid;
use super::group::InstanceGroup;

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

impl ExperimentFile {
    pub fn parse(text: &str) -> Result<Self> {
        parse_toml(text)
    }
}

/// An error names its line.
pub fn parse_toml<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        anyhow!("line {}: {}", line_at(text, error.span().map_or(0, |span| span.start)), error.message())
    })
}

pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

//! Arguments that several subcommands share.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use cmtrp_formats::internal::number;

use crate::control::thread_count;
use crate::experiment::records::manifest::Program;
use crate::solve::AlgorithmName;
use crate::solve::searching::LONGEST_TIME_LIMIT;

/// What every subcommand is given beside its arguments.
pub struct Surroundings {
    /// Its hook writes to standard error.
    pub control: crate::control::Control,
    pub program: Program,
}

/// Bad input or usage is an error instead, with exit status 2.
pub enum Exit {
    Done,
    /// No feasible solution, a failed check or a regression: exit status 1.
    Failed,
}

impl Exit {
    pub fn done_if(success: bool) -> Self {
        if success { Self::Done } else { Self::Failed }
    }
}

#[derive(clap::Args)]
pub struct Threads {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        thread_count(self.threads.map(usize::from)).expect("clap has checked the range")
    }
}

pub fn algorithms() -> impl TypedValueParser<Value = AlgorithmName> {
    let values = [
        ("anneal", "Ruin and recreate under simulated annealing, with a population: the stronger one"),
        ("gvns", "Nguyen and Ban's variable neighbourhood search"),
    ];
    PossibleValuesParser::new(values.map(|(name, help)| PossibleValue::new(name).help(help)))
        .try_map(|word| word.parse())
}

pub fn positive(word: &str) -> Result<f64> {
    let value = number(word, "value")?;
    ensure!(value > 0.0, "it must be above 0");
    Ok(value)
}

pub fn at_least_one(word: &str) -> Result<usize> {
    word.parse().ok().filter(|&value| value >= 1).context("it must be a whole number, 1 or more")
}

pub fn seconds(word: &str) -> Result<Duration> {
    let seconds = positive(word)?;
    ensure!(seconds <= LONGEST_TIME_LIMIT, "it must be at most a year, in seconds");
    Ok(Duration::from_secs_f64(seconds).max(Duration::from_nanos(1)))
}

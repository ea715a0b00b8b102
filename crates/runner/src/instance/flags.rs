//! The flags that change the problem, and the parsers of their values.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::input::text;

const MOST_FLEET_SIZES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Distances {
    /// Unrounded
    Exact,
    /// To the nearest whole number, halves upwards
    Rounded,
    /// Down to a whole number
    Floor,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemFlags {
    /// The number of vehicles; `solve` also takes a range such as 3..8 [default: the file's]
    #[arg(long, short = 'k', value_name = "K", value_parser = fleet_sizes)]
    pub vehicles: Option<RangeInclusive<usize>>,
    /// The most that a vehicle carries [default: the file's, or no limit]
    #[arg(long, value_name = "Q", value_parser = positive, allow_negative_numbers = true)]
    pub capacity: Option<f64>,
    /// Ignore the file's capacity
    #[arg(long, conflicts_with = "capacity")]
    pub no_capacity: bool,
    /// How distances are rounded [default: as the file says]
    #[arg(long)]
    pub distances: Option<Distances>,
    /// The longest that a route lasts, with its service times and the way back
    #[arg(long, value_name = "T", value_parser = positive, allow_negative_numbers = true)]
    pub max_duration: Option<f64>,
    /// Travel times from row to column: a square CSV file, or the JSON reply of OSRM's table service
    #[arg(long, value_name = "FILE")]
    pub matrix: Option<PathBuf>,
    /// Turns the kilometres between latitudes and longitudes into minutes
    #[arg(long, value_name = "KMH", value_parser = positive, allow_negative_numbers = true, conflicts_with = "matrix")]
    pub speed: Option<f64>,
}

fn fleet_sizes(word: &str) -> Result<RangeInclusive<usize>> {
    let (least, most) = word.split_once("..").unwrap_or((word, word));
    let sizes = at_least_one(least)?..=at_least_one(most.trim_start_matches('='))?;
    ensure!(
        (1..=MOST_FLEET_SIZES).contains(&sizes.size_hint().0),
        "a range rises, over at most {MOST_FLEET_SIZES} sizes"
    );
    Ok(sizes)
}

pub fn positive(word: &str) -> Result<f64> {
    let value = text::number(word, "value")?;
    ensure!(value > 0.0, "it must be above 0");
    Ok(value)
}

pub fn at_least_one(word: &str) -> Result<usize> {
    word.parse().ok().filter(|&value| value >= 1).context("it must be a whole number, 1 or more")
}

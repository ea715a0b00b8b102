use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::args::Exit;
use super::args::{at_least_one, positive};
use super::console;
use crate::benchmarks::synthetic::{Layout, Recipe};
use crate::files;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use cmtrp_formats::internal::MOST_WITH_COORDINATES;
use cmtrp_formats::{Instance, Settings};

/// Write a random VRPLIB instance that is sure to have a feasible solution
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cmtrp generate --customers 400 --vehicles 20 --layout clustered --output c400.vrp"
)]
pub struct Args {
    /// The number of customers
    #[arg(long, short = 'n', value_name = "N", default_value_t = 100, value_parser = at_least_one)]
    customers: usize,
    /// The number of vehicles [default: one for ten customers]
    #[arg(long, short = 'k', value_name = "K", value_parser = at_least_one)]
    vehicles: Option<usize>,
    /// Total demand as a share of the fleet's capacity, from 0.01 to 1
    #[arg(long, value_name = "X", default_value_t = 0.9, value_parser = positive)]
    fill: f64,
    /// Leave demands and capacity out
    #[arg(long, conflicts_with = "fill")]
    no_capacity: bool,
    /// Evenly over a square, or in clusters of about 25
    #[arg(long, default_value = "uniform", value_parser = layouts())]
    layout: Layout,
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn layouts() -> impl TypedValueParser<Value = Layout> {
    PossibleValuesParser::new(["uniform", "clustered"])
        .map(|word| if word == "uniform" { Layout::Uniform } else { Layout::Clustered })
}

pub fn execute(args: &Args) -> Result<Exit> {
    ensure!(
        args.customers <= MOST_WITH_COORDINATES,
        "--customers is over the limit of {MOST_WITH_COORDINATES}"
    );
    ensure!((0.01..=1.0).contains(&args.fill), "--fill must be from 0.01 to 1");
    let recipe = Recipe {
        customers: args.customers,
        vehicles: args.vehicles.unwrap_or(args.customers.div_ceil(10)),
        fill: (!args.no_capacity).then_some(args.fill),
        layout: args.layout,
        seed: args.seed,
    };
    let name = format!("synthetic-n{}-k{}", recipe.customers + 1, recipe.vehicles);
    let comment =
        format!("made up by cmtrp generate, {:?} layout, seed {}", recipe.layout, recipe.seed).to_lowercase();
    let text = Instance::new(name, recipe.draft(), &Settings::default())?.to_vrplib(&comment);
    match &args.output {
        Some(path) => files::write(path, text)?,
        None => console::print(text)?,
    }
    Ok(Exit::Done)
}

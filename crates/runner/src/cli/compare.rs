use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::args::Exit;
use super::console;
use crate::views::analysis::Study;
use crate::views::analysis::comparison::Comparison;

const LEGEND: &str = "\
Each instance counts once, with the mean of its runs. Wins are A's. A - B is the mean difference in percent of the
best known, with its bootstrap interval: below 0, A is cheaper.";

/// Say which configurations differ, with tests paired by instance
#[derive(clap::Args)]
#[command(after_help = format!("{LEGEND}\n\nExample:\n  cmtrp compare out/before out/after"))]
pub struct Args {
    /// Folders that `cmtrp run` wrote; every configuration in them takes part
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Print one JSON object in place of the tables
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Result<Exit> {
    let study = Study::read(&args.folders)?;
    study.warnings.iter().for_each(|warning| console::say(format_args!("warning: {warning}")));
    let comparison = Comparison::of(&study);
    ensure!(
        !comparison.pairs.is_empty(),
        "there is nothing to compare: no two configurations share an instance"
    );
    if args.json {
        console::print_json(&comparison)?;
        return Ok(Exit::Done);
    }
    if let Some(ranking) = &comparison.friedman {
        console::print(format_args!("{}\n\n{}\n", ranking.sentence(), ranking.table().text()))?;
    }
    console::print(format_args!("{}\n{LEGEND}\n", comparison.pair_table().text()))?;
    Ok(Exit::Done)
}

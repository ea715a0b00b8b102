use anyhow::{Result, ensure};

use super::args::{Against, Exit, StudyArgs};
use super::console;
use crate::views::analysis::comparison::Comparison;

const LEGEND: &str = "\
Each instance counts once, with the mean of its runs. Wins are A's. A - B is the mean difference in percent of the
best known, with its bootstrap interval: below 0, A is cheaper.";

/// Say which configurations differ, with tests paired by instance
#[derive(clap::Args)]
#[command(after_help = format!("{LEGEND}\n\nExample:\n  cmtrp compare out/before out/after"))]
pub struct Args {
    #[command(flatten)]
    study: StudyArgs,
    #[command(flatten)]
    against: Against,
    /// Print one JSON object in place of the tables
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Result<Exit> {
    let study = args.study.read()?;
    let comparison = Comparison::of(&study, args.against.find(&study)?);
    ensure!(
        !comparison.pairs.is_empty(),
        "there is nothing to compare: no two configurations share an instance. One configuration of one build counts as one, in whichever folders"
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

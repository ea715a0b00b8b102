use anyhow::Result;

use super::args::{Exit, StudyArgs, Surroundings};
use super::console;
use crate::views::export::export;
use crate::views::traces::export_traces;

/// Print one tidy CSV table with a row for each run, for pandas or R
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cmtrp export out/sweep > runs.csv")]
pub struct Args {
    #[command(flatten)]
    study: StudyArgs,
    /// Each run's cost over time instead, as IOHanalyzer reads it
    #[arg(long)]
    traces: bool,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    let export = if args.traces { export_traces } else { export };
    console::print(export(&args.study.folders, args.study.best_known.as_deref(), &around.control)?)?;
    Ok(Exit::Done)
}

use anyhow::Result;

use super::args::{Exit, StudyArgs, Surroundings};
use super::console;

/// Print one tidy CSV table with a row for each run, for pandas or R
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cmtrp export out/sweep > runs.csv")]
pub struct Args {
    #[command(flatten)]
    study: StudyArgs,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    console::print(crate::views::export::export(
        &args.study.folders,
        args.study.best_known.as_deref(),
        &around.control,
    )?)?;
    Ok(Exit::Done)
}

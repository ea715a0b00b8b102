use std::path::PathBuf;

use anyhow::Result;

use super::args::{Exit, Surroundings};
use super::console;
use crate::views::benchmark;

/// Write the README.md of a benchmark's results; `make bench` calls this
#[derive(clap::Args)]
pub struct Args {
    /// A TOML file of the page's sections and targets
    description: PathBuf,
    /// The folder of the results
    folder: PathBuf,
    /// A warning for the top of the page
    #[arg(long, value_name = "TEXT")]
    note: Option<String>,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    let page = benchmark::page(&args.description, &args.folder, args.note.as_deref(), &around.control)?;
    page.write_readme(&args.folder)?;
    console::print(page.terminal())?;
    Ok(Exit::Done)
}

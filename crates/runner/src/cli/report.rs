use std::path::PathBuf;

use anyhow::Result;

use super::args::Exit;
use super::args::positive;
use super::console;
use crate::views::analysis::Study;
use crate::views::report;

/// Write one HTML page of tables and figures, with each also as its own file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cmtrp report out/sweep out/peers --out out/report")]
pub struct Args {
    /// Folders that `cmtrp run` or `cmtrp tables` wrote
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for report.html, tables/ and figures/ [default: the first DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The gap, in percent, that counts as reaching the target
    #[arg(long, value_name = "PERCENT", default_value_t = 1.0, value_parser = positive)]
    target_gap: f64,
    /// How many route maps to draw
    #[arg(long, value_name = "N", default_value_t = 6)]
    maps: usize,
}

pub fn execute(args: &Args) -> Result<Exit> {
    let study = Study::read(&args.folders)?;
    study.warnings.iter().for_each(|warning| console::say(format_args!("warning: {warning}")));
    let options = report::Options { target_gap: args.target_gap, maps: args.maps };
    let page = report::write(&study, options, args.out.as_ref().unwrap_or(&args.folders[0]))?;
    console::print(format_args!("{}\n", page.display()))?;
    Ok(Exit::Done)
}

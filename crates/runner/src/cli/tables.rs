use std::path::PathBuf;

use anyhow::Result;

use super::args::{Exit, Surroundings, Threads, at_least_one};
use super::{console, signals};
use crate::solve::parameters::AlgorithmName;
use crate::views::tables::{Tables, TablesOptions};

const EXAMPLES: &str = "\
Examples:
  cmtrp tables
  cmtrp tables --runs 1 --starts 1 --out preview     (a rough look in seconds)
  cmtrp tables --paper examples/helsgaun-cmt         (another paper)";

/// Compute a paper's tables afresh and judge its claims: by default Nguyen and Ban's Tables I to X
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A folder that describes another paper
    #[arg(long, value_name = "DIR")]
    paper: Option<PathBuf>,
    /// The search to run [default: the paper's own, which is gvns for Nguyen and Ban]
    #[arg(long, value_name = "NAME", value_parser = super::args::algorithms())]
    algorithm: Option<AlgorithmName>,
    /// The folder for the tables [default: results/tables, results/anneal, or results/synthetic without the public files]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    /// Runs on each instance [default: the paper's, which is 10 for Nguyen and Ban]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    runs: Option<usize>,
    /// Starts in each run [default for Nguyen and Ban: 3 with gvns, 1 with anneal]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    starts: Option<usize>,
    /// In place of the tables, try other readings of the pseudocode against the printed ones [default folder: results/readings]
    #[arg(long, group = "task", conflicts_with = "algorithm")]
    readings: bool,
    /// In place of the tables, measure their gaps against the number of starts [default folder: results/starts]
    #[arg(long, group = "task", conflicts_with = "algorithm")]
    starts_study: bool,
    /// In place of the tables, write the article from the records of the tables and studies [default folder: results/paper]
    #[arg(long, group = "task", conflicts_with_all = ["algorithm", "runs", "starts"])]
    article: bool,
    /// Build the tables anew from the records in the folder, and run nothing
    #[arg(long, conflicts_with_all = ["runs", "starts"])]
    from_records: bool,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    let options = TablesOptions {
        paper: args.paper.clone(),
        algorithm: args.algorithm,
        out: args.out.clone(),
        runs: args.runs,
        starts: args.starts,
        readings: args.readings,
        starts_study: args.starts_study,
        article: args.article,
        from_records: args.from_records,
        threads: Some(args.threads.count()),
        program: around.program.file.clone(),
    };
    let Tables { folder, summary, is_synthetic } =
        options.compute(&around.control, &|| signals::catch(&around.control))?;
    console::print(summary)?;
    if !(args.readings || args.starts_study || args.article) {
        let kind = if is_synthetic { "Tables on synthetic instances" } else { "Tables" };
        console::print(format_args!(
            "\n{kind}: {}; start with report.html or README.md there.\n",
            folder.display()
        ))?;
    }
    if is_synthetic {
        console::complain(
            "warning: these tables are synthetic, because the public files could not be downloaded. Run this again \
             while online: a rerun resumes the download where it stopped.",
        );
    }
    Ok(Exit::Done)
}

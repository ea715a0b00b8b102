use std::path::PathBuf;

use anyhow::Result;

use super::args::Threads;
use super::args::{Exit, PolicyArgs, Surroundings};
use super::console;
use super::signals;
use crate::experiment::definition::Experiment;
use crate::experiment::records::shard::Shard;
use crate::experiment::workers::{self, Options};
use crate::table::Table;
use cmtrp_formats::internal::count;

const EXAMPLES: &str = "\
Examples:
  cmtrp run experiments/regression.toml --out out/first
  cmtrp run mine.toml --dry-run

After an interruption, or after you add to the file, the same command does only what is missing.";

/// Run an experiment file on all cores, and write a record for each job
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A TOML file of instances and configurations
    experiment: PathBuf,
    /// The folder for the manifest and the records
    #[arg(long, value_name = "DIR", required_unless_present = "dry_run")]
    out: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    /// Do only part I of N, counted from 1
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    #[command(flatten)]
    policy: PolicyArgs,
    /// Exit with 1 if any job did not end `ok`
    #[arg(long)]
    strict: bool,
    /// List the jobs as CSV, and run none
    #[arg(long, visible_alias = "list")]
    dry_run: bool,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    let experiment = Experiment::from_file(&args.experiment, &around.control)?;
    let Some(out) = args.out.as_deref().filter(|_| !args.dry_run) else {
        return list(&experiment, args.shard);
    };
    signals::catch(&around.control)?;
    let options = Options {
        threads: args.threads.count(),
        shard: args.shard,
        policy: args.policy.policy(),
        program: &around.program,
    };
    let summary = workers::run(&experiment, out, options, &around.control)?;
    console::print(format_args!("{} in {}\n", count(summary.records, "record"), summary.path.display()))?;
    if summary.unsolved > 0 {
        let jobs = count(summary.unsolved, "job");
        console::note(
            &format!("{jobs} did not end `ok`; the records' `status` and `message` say why").into(),
        );
    }
    Ok(Exit::done_if(!args.strict || summary.unsolved == 0))
}

fn list(experiment: &Experiment, shard: Shard) -> Result<Exit> {
    let mut table = Table::new(["instance", "config", "run", "start"]);
    for job in shard.share(experiment.jobs()) {
        let names = [&experiment.instance(job).name, &experiment.config(job).name].map(String::clone);
        table.push(names.into_iter().chain([job.run.to_string(), job.start.to_string()]));
    }
    console::print(table.csv())?;
    console::say(count(table.rows.len(), "job"));
    Ok(Exit::Done)
}

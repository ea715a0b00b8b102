use std::path::PathBuf;

use anyhow::Result;

use super::Exit;
use super::args::Threads;
use crate::console::{self, count};
use crate::experiment::Experiment;
use crate::harness::{self, Options};
use crate::records::record;
use crate::records::shard::Shard;
use crate::table::Table;

const EXAMPLES: &str = "\
Examples:
  cmtrp run experiments/regression.toml --out out/first
  cmtrp run mine.toml --dry-run

After an interruption, the same command does only what is missing.";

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
    /// List the jobs as CSV, and run none
    #[arg(long, visible_alias = "list")]
    dry_run: bool,
}

pub fn execute(args: &Args) -> Result<Exit> {
    let experiment = Experiment::from_file(&args.experiment)?;
    for (instance, _) in &experiment.instances {
        instance.notes.iter().for_each(|note| console::note(format_args!("{}: {note}", instance.name)));
    }
    let Some(out) = args.out.as_deref().filter(|_| !args.dry_run) else {
        return list(&experiment, args.shard);
    };
    harness::run(
        &experiment,
        out,
        Options { threads: args.threads.count(), shard: args.shard, afresh: false },
    )?;

    let (path, mut records, mut unsolved) = (args.shard.path(out), 0, 0);
    record::read_each(&path, |record| {
        records += 1;
        unsolved += usize::from(!record.feasible);
        Ok(())
    })?;
    console::print(format_args!("{} in {}\n", count(records, "record"), path.display()))?;
    if unsolved > 0 {
        console::note(format_args!(
            "{} ended with no solution; see `status` and `message`",
            count(unsolved, "job")
        ));
    }
    Ok(Exit::Done)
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

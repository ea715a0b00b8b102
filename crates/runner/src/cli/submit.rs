use std::path::PathBuf;

use anyhow::Result;

use super::args::{Exit, PolicyArgs, Surroundings};
use super::console;
use crate::experiment::definition::Experiment;
use crate::experiment::records::manifest::Manifest;
use crate::experiment::slurm::{self, Submission};
use crate::experiment::workers::{self, journal};

const EXAMPLES: &str = "\
Examples:
  cmtrp submit sweep.toml --out out/sweep --shards 32 --threads 8 -- --partition=long --time=4:00:00
  cmtrp submit sweep.toml --out out/sweep --shards 4 -- --wait

The program, the experiment, its instances and --out must be on a file system that the nodes share.
Submitting again queues only the shards that are unfinished, and not in the queue.";

/// Submit an experiment to Slurm, as a job array of shards
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A TOML file of instances and configurations
    experiment: PathBuf,
    /// The folder for the manifest, the records and the logs
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The number of array tasks
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    shards: u16,
    /// The cores of each task
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: u16,
    #[command(flatten)]
    policy: PolicyArgs,
    /// Passed on to sbatch
    #[arg(last = true, value_name = "SBATCH_OPTIONS")]
    options: Vec<String>,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    // Loading it here also fills the cache, which nodes without a network need.
    let experiment = Experiment::from_file(&args.experiment, &around.control)?;
    let (threads, policy, program) = (args.threads.into(), args.policy.policy(), &around.program);
    let submission = Submission {
        experiment: &args.experiment,
        out: &args.out,
        threads,
        policy,
        program,
        options: &args.options,
    };
    // Asked first, so that a shard that ends in between is seen as finished.
    let queued = submission.queued().unwrap_or_else(|error| {
        console::warn(format_args!("{error:#}; a pending shard may be queued twice"));
        Default::default()
    });
    let manifest = Manifest::new(&experiment, args.shards.into(), threads, program)?;
    let mut shards = workers::unfinished_shards(&experiment, &args.out, &manifest, policy)?;
    shards.retain(|shard| !queued.contains(&shard.index));
    if shards.is_empty() {
        console::print("nothing to submit: every shard is finished, queued or running\n")?;
        return Ok(Exit::Done);
    }
    console::say(format_args!("submitting shards {} of {}", slurm::ranges(&shards), args.shards));
    submission.submit(&experiment.name, &shards)?;
    journal::claim(&args.out, &manifest).map(|()| Exit::Done)
}

use std::io::Write;
use std::path::{Path, PathBuf, absolute};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::args::{Exit, Surroundings};
use super::console;
use crate::experiment::definition::Experiment;
use crate::experiment::workers;
use crate::files;

const EXAMPLES: &str = "\
Examples:
  cmtrp submit sweep.toml --out out/sweep --shards 32 --threads 8 -- --partition=long --time=4:00:00
  cmtrp submit sweep.toml --out out/sweep --shards 4 -- --wait

The program, the experiment, its instances and --out must be on a file system that the nodes share.
Submitting again queues only the shards that are unfinished.";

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
    /// Passed on to sbatch
    #[arg(last = true, value_name = "SBATCH_OPTIONS")]
    options: Vec<String>,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    // Loading it here also fills the cache, which nodes without a network need.
    let experiment = Experiment::from_file(&args.experiment, &around.control)?;
    let unfinished = workers::unfinished_shards(
        &experiment,
        &args.out,
        args.shards.into(),
        args.threads.into(),
        &around.program,
        &around.control,
    )?;
    if unfinished.is_empty() {
        console::print("nothing to submit: every shard is finished or running\n")?;
        return Ok(Exit::Done);
    }
    let indices = unfinished.iter().map(|shard| shard.index.to_string()).collect::<Vec<_>>().join(",");
    let logs = args.out.join("logs");
    files::create_folder(&logs)?;
    console::say(format_args!("submitting shards {indices} of {}", args.shards));

    let script = format!(
        "#!/bin/sh\nexec {} run {} --out {} --threads {} --shard \"$SLURM_ARRAY_TASK_ID/{}\"\n",
        quoted(&std::env::current_exe()?)?,
        quoted(&args.experiment)?,
        quoted(&args.out)?,
        args.threads,
        args.shards,
    );
    let mut sbatch = Command::new("sbatch")
        .args([format!("--array={indices}"), format!("--cpus-per-task={}", args.threads)])
        .arg(format!("--job-name=cmtrp-{}", experiment.name))
        .arg(format!("--output={}/shard-%a.log", absolute(&logs)?.display().to_string().replace('%', "%%")))
        .args(&args.options)
        .stdin(Stdio::piped())
        .spawn()
        .context("cannot start sbatch; without Slurm, use `cmtrp run --shard I/N` on each machine")?;
    let sent = sbatch.stdin.take().expect("its input is piped").write_all(script.as_bytes());
    let status = sbatch.wait()?;
    ensure!(status.success(), "sbatch ended with {status}; see {}", logs.display());
    sent?;
    Ok(Exit::Done)
}

/// The absolute path as one word of a shell script.
fn quoted(path: &Path) -> Result<String> {
    let path = absolute(path)?;
    let text = path.to_str().with_context(|| format!("{} is not a UTF-8 path", path.display()))?;
    Ok(format!("'{}'", text.replace('\'', "'\\''")))
}

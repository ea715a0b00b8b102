use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::args::Threads;
use super::args::{Exit, Surroundings};
use super::console;
use super::signals;
use crate::experiment::definition::Experiment;
use crate::experiment::workers;
use crate::files;
use crate::views::baseline::Baseline;
use cmtrp_formats::internal::count;

/// Run an experiment on its iteration budgets, and fail if a cost is worse than stored
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cmtrp regress experiments/regression.toml --baseline data/baseline.csv")]
pub struct Args {
    /// A TOML file of instances and configurations
    experiment: PathBuf,
    /// The CSV file of stored costs
    #[arg(long, value_name = "FILE")]
    baseline: PathBuf,
    /// Store today's costs in place of checking them
    #[arg(long)]
    update: bool,
    /// Also write the outcome as JUnit XML, for a CI server
    #[arg(long, value_name = "FILE", conflicts_with = "update")]
    junit: Option<PathBuf>,
    /// Also write it as Markdown
    #[arg(long, value_name = "FILE", conflicts_with = "update")]
    markdown: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    let experiment = Experiment::from_file(&args.experiment, &around.control)?;
    for config in &experiment.configs {
        let name = &config.name;
        ensure!(
            config.time_limit.is_none(),
            "\"{name}\" has a time_limit, so its costs do not repeat; use iterations or nloop"
        );
    }
    args.junit.iter().chain(&args.markdown).try_for_each(|path| files::ensure_writable(path))?;
    let stored = if args.update {
        files::ensure_writable(&args.baseline)?;
        None
    } else {
        Some(Baseline::read(&args.baseline).context("the baseline is unusable (--update writes one)")?)
    };
    signals::catch(&around.control)?;
    let mut records = Vec::new();
    let jobs = experiment.jobs().collect();
    workers::run_each(&experiment, jobs, args.threads.count(), &around.program, &around.control, |record| {
        if record.status.is_failure() {
            console::say(format_args!("{} on {} failed: {}", record.config, record.instance, record.message));
        }
        records.push(record);
        Ok(())
    })?;
    let today = Baseline::of(records);

    if args.update && today.is_feasible() {
        files::write(&args.baseline, today.csv())?;
        console::print(format_args!(
            "{} stored in {}\n",
            count(today.len(), "row"),
            args.baseline.display()
        ))?;
        return Ok(Exit::Done);
    }
    // A baseline with infeasible rows is never stored; against itself, only those rows show.
    let movement = today.since(stored.as_ref().unwrap_or(&today), experiment.tolerance);
    if !movement.table.rows.is_empty() {
        console::print(movement.table.text())?;
    }
    console::print(movement.sentence(today.len()) + "\n")?;
    args.junit.iter().try_for_each(|path| files::write(path, movement.junit(&experiment.name)))?;
    args.markdown.iter().try_for_each(|path| files::write(path, movement.markdown(today.len())))?;
    Ok(Exit::done_if(movement.regressions == 0))
}

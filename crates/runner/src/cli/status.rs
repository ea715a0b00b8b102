use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use cmtrp_formats::internal::count;

use super::args::Exit;
use super::console;
use crate::table::Table;
use crate::views::status::{ConfigStatus, Status, Tally};

/// Count an experiment's done, failed and missing jobs, and estimate the time left
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cmtrp status out/sweep")]
pub struct Args {
    /// A folder that `cmtrp run` wrote, or is writing
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print one JSON object in place of the table
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Result<Exit> {
    let status = Status::of(&args.folder)?;
    if args.json {
        return console::print_json(&status).map(|()| Exit::Done);
    }
    let mut table = Table::new(["Configuration", "Done", "Failed", "Missing"]);
    for ConfigStatus { config, tally } in &status.configs {
        table.push([
            config.clone(),
            tally.done.to_string(),
            tally.failed.to_string(),
            tally.missing.to_string(),
        ]);
    }
    let Tally { jobs, done, infeasible, failed, missing } = status.tally;
    let time = |seconds: f64| indicatif::HumanDuration(Duration::from_secs_f64(seconds.ceil().min(1e12)));
    let lines = [
        Some(format!(
            "{}: {done} done, {failed} failed and {missing} missing, of {}",
            status.experiment,
            count(jobs, "job")
        )),
        (infeasible > 0).then(|| format!("{infeasible} of those done found no feasible solution")),
        (failed > 0).then(|| {
            "The records say why jobs failed, and `cmtrp run --retry-failed` does them again".into()
        }),
        (status.left_out > 0).then(|| {
            format!("{} of jobs that the experiment no longer has", count(status.left_out, "record"))
        }),
        status
            .seconds_left
            .filter(|_| missing > 0)
            .map(|seconds| format!("Time left: about {}", time(seconds))),
    ];
    console::print(format_args!(
        "{}\n{}\n",
        table.text(),
        Vec::from_iter(lines.into_iter().flatten()).join("\n")
    ))?;
    Ok(Exit::Done)
}

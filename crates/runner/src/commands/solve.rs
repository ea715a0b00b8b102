use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::json;

use super::Exit;
use super::args::{InstanceArgs, Threads, seconds};
use crate::algorithm::{Algorithm, AlgorithmName, Parameters};
use crate::benchmarks::known::best_known;
use crate::console::{self, count};
use crate::input::text::non_negative;
use crate::instance::{Instance, at_least_one};
use crate::multistart::{self, Budget, Found};
use crate::output::{Destination, Plan, json, summary};
use crate::table::fixed;

const EXAMPLES: &str = "\
Examples:
  cmtrp solve stops.vrp --vehicles 4 --output plan.sol
  cmtrp solve CMT1 --time-limit 5 --json
  cmtrp solve CMT1 --algorithm gvns --starts 20 --seed 7     (the same routes every time)";

/// With no budget from the user: this many starts, but no longer than `DEFAULT_TIME`.
const DEFAULT_STARTS: usize = 30;
const DEFAULT_TIME: Duration = Duration::from_secs(60);

/// Find a plan for one instance
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write the plan to a .sol or .json file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    json: bool,
    #[arg(long, default_value = "gvns")]
    algorithm: AlgorithmName,
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Wall time for the whole command
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Make this many independent starts
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    starts: Option<usize>,
    /// Stop at the first plan that costs this much or less
    #[arg(long, value_name = "COST", value_parser = |word: &str| non_negative(word, "cost"), allow_negative_numbers = true)]
    target: Option<f64>,
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    parameters: Parameters,
}

pub fn execute(args: &Args) -> Result<Exit> {
    let began = Instant::now();
    let algorithm = Algorithm::new(args.algorithm, &args.parameters)?;
    let destination =
        args.output.as_deref().map(|path| Destination::new(path, &args.instance.file)).transpose()?;
    let instance = args.instance.load()?;
    let found = match instance.plain_infeasibility() {
        Some(reason) => {
            console::say(format_args!("no feasible solution exists: {reason}"));
            Found::default()
        }
        None => search(args, &instance, &algorithm, began)?,
    };
    let plan = found.solution().map(|solution| Plan::checked(&instance, solution.routes()));
    // The plan is printed even if its file fails, so that the search is not lost.
    let written = destination.zip(plan.as_ref()).map(|(destination, plan)| destination.write(plan));
    let seconds = began.elapsed().as_secs_f64();
    if args.json {
        let mut fields = plan.as_ref().map_or_else(|| json::unsolved(&instance), json::solved);
        fields.extend(json::object(json!({
            "algorithm": args.algorithm,
            "seed": args.seed,
            "starts": found.starts,
            "iterations": found.iterations,
            "seconds": seconds,
        })));
        console::print_json(&fields)?;
    } else if let Some(plan) = &plan {
        let effort =
            format!("{}, {} in {seconds:.2} s", args.algorithm.as_str(), count(found.starts, "start"));
        console::print(describe(plan, &effort))?;
    }
    written.transpose()?;
    Ok(Exit::done_if(plan.is_some()))
}

fn search(args: &Args, instance: &Instance, algorithm: &Algorithm, began: Instant) -> Result<Found> {
    let (starts, time_limit) = match (args.starts, args.time_limit) {
        (None, None) => (args.target.is_none().then_some(DEFAULT_STARTS), Some(DEFAULT_TIME)),
        given => given,
    };
    let deadline = time_limit.map(|limit| began + limit);
    let budget =
        Budget { starts, deadline, target: args.target, threads: args.threads.count(), seed: args.seed };
    multistart::catch_interrupt()?;
    let found = multistart::search(instance, algorithm, budget)?;
    if multistart::was_interrupted() {
        console::note("interrupted; this is the best so far");
    }
    if found.solution().is_none() {
        console::say(
            "no feasible solution was found; try more vehicles, looser limits or a longer --time-limit",
        );
    }
    Ok(found)
}

fn describe(plan: &Plan, effort: &str) -> String {
    let known = best_known(&plan.instance.fingerprint).map_or(String::new(), |known| {
        summary::line(
            "Best known",
            format_args!("{:.2} (gap {}%)", known.value, fixed(known.gap(plan.verdict.cost), 2)),
        )
    });
    let search = summary::line("Search", effort);
    format!(
        "{}{search}{}{known}\n{}",
        summary::problem(plan.instance),
        summary::waits(plan),
        summary::vehicles(plan)
    )
}

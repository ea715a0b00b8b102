mod fleets;

use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::json;

use super::Exit;
use super::args::{InstanceArgs, PlanArgs, Threads, seconds};
use crate::algorithm::{Algorithm, AlgorithmName, Parameters};
use crate::benchmarks::known::best_known;
use crate::console::{self, count};
use crate::input::text::non_negative;
use crate::instance::{Instance, at_least_one};
use crate::multistart::{self, Budget, Found};
use crate::output::{Plan, json, summary};
use crate::table::fixed;

const EXAMPLES: &str = "\
Examples:
  cmtrp solve stops.csv --vehicles 3 --capacity 40 --speed 25 --output plan.csv --output map.svg
  cmtrp solve stops.csv --vehicles 3..8 --matrix osrm.json      (how many vehicles do I need?)
  cmtrp solve CMT1 --time-limit 5 --json
  cmtrp solve CMT1 --iterations 100000 --starts 2 --seed 7     (the same routes every time)
  cmtrp solve CMT1 --algorithm gvns --starts 20";

/// With no budget from the user, `gvns` makes this many starts, unless `LONGEST_DEFAULT` comes first.
const DEFAULT_GVNS_STARTS: usize = 30;
const LONGEST_DEFAULT: Duration = Duration::from_secs(45);
/// What checking and writing a plan take, for each customer.
const FINISHING_TIME: Duration = Duration::from_micros(1);

/// Find a plan for one instance
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    plan: PlanArgs,
    /// [default: anneal, or gvns if one of its parameters is given]
    #[arg(long)]
    algorithm: Option<AlgorithmName>,
    /// Chooses the random streams
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Wall time for the whole command [default: by size, at most 45]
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
    let implied =
        if args.parameters.gvns_only().is_some() { AlgorithmName::Gvns } else { AlgorithmName::Anneal };
    let algorithm = Algorithm::new(args.algorithm.unwrap_or(implied), &args.parameters)?;
    if let Some(sizes) = args.instance.fleet_sizes() {
        return fleets::execute(args, sizes, &algorithm, began);
    }
    let instance = args.instance.load()?;
    let destinations = args.plan.destinations(&args.instance, &instance)?;
    let algorithm = algorithm.starting_from(args.plan.given(&instance)?);
    multistart::catch_interrupt()?;
    let found = search(&instance, &algorithm, budget(args, instance.problem.customers(), &algorithm, began))?;
    let plan = found.solution().map(|solution| Plan::checked(&instance, solution.routes()));
    // The plan is printed even if a file fails, so that the search is not lost.
    let written: Vec<_> =
        plan.iter().flat_map(|plan| destinations.iter().map(|destination| destination.write(plan))).collect();
    let (name, seconds) = (algorithm.name(), began.elapsed().as_secs_f64());
    if args.plan.json {
        let mut fields = plan.as_ref().map_or_else(|| json::unsolved(&instance), json::solved);
        fields.extend(json::object(json!({
            "algorithm": name,
            "seed": args.seed,
            "starts": found.starts,
            "iterations": found.iterations,
            "seconds": seconds,
        })));
        console::print_json(&fields)?;
    } else if let Some(plan) = &plan {
        let effort = format!("{}, {} in {seconds:.2} s", name.as_str(), count(found.starts, "start"));
        console::print(describe(plan, &effort))?;
    }
    written.into_iter().collect::<Result<()>>()?;
    Ok(Exit::done_if(plan.is_some()))
}

fn budget(args: &Args, customers: usize, algorithm: &Algorithm, began: Instant) -> Budget {
    let (starts, time_limit) = match (args.starts, args.time_limit) {
        (None, limit) if args.parameters.iterations.is_some() => (Some(1), limit),
        (None, None) if args.target.is_some() => (None, Some(LONGEST_DEFAULT)),
        (None, None) if algorithm.fills_its_time() => (None, Some(default_time(customers))),
        (None, None) => (Some(DEFAULT_GVNS_STARTS), Some(LONGEST_DEFAULT)),
        given => given,
    };
    let deadline = time_limit.map(|limit| began + limit.saturating_sub(FINISHING_TIME * customers as u32));
    Budget { starts, deadline, target: args.target, threads: args.threads.count(), seed: args.seed }
}

/// A second for 50 customers, four for 200, and twenty for 1000.
fn default_time(customers: usize) -> Duration {
    let seconds = (customers * customers.min(50)) as f64 / 2500.0;
    Duration::from_secs_f64(seconds.max(0.1)).min(LONGEST_DEFAULT)
}

/// Says why, if it finds nothing.
fn search(instance: &Instance, algorithm: &Algorithm, budget: Budget) -> Result<Found> {
    if let Some(reason) = instance.plain_infeasibility() {
        console::complain(format_args!("no feasible solution exists: {reason}"));
        return Ok(Found::default());
    }
    let found = multistart::search(instance, algorithm, budget)?;
    if multistart::was_interrupted() {
        console::note("interrupted; this is the best so far");
    }
    if found.solution().is_none() {
        console::complain(
            "no feasible solution was found; try more vehicles, looser limits or a longer --time-limit",
        );
    }
    Ok(found)
}

fn describe(plan: &Plan, effort: &str) -> String {
    let known = best_known(&plan.instance.fingerprint).map_or(String::new(), |known| {
        let proven = if known.is_proven() { ", proven optimal" } else { "" };
        let gap = fixed(known.gap(plan.verdict.cost), 2);
        summary::line("Best known", format_args!("{:.2}{proven} (gap {gap}%)", known.value))
    });
    let search = summary::line("Search", effort);
    format!(
        "{}{search}{}{known}\n{}",
        summary::problem(plan.instance),
        summary::waits(plan),
        summary::vehicles(plan)
    )
}

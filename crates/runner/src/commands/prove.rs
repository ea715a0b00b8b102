use std::time::{Duration, Instant};

use anyhow::Result;
use cmtrp_exact::{Ending, Params, Proof, TOLERANCE};
use serde_json::{Map, Value, json};

use super::Exit;
use super::args::{InstanceArgs, PlanArgs, Threads, seconds};
use crate::console::{self, count};
use crate::instance::positive;
use crate::multistart::{self, Budget};
use crate::output::{Plan, json, summary};
use crate::proving;
use crate::table::rounded_down;

const EXAMPLES: &str = "\
Examples:
  cmtrp prove stops.csv --vehicles 3 --capacity 40 --speed 25 --output plan.csv
  cmtrp prove E-n51-k5 --distances exact --json
  cmtrp prove CMT5 --time-limit 60

The lower bound holds whenever the search ends, on Ctrl-C too.";

/// Find a plan, and prove it optimal or say how far from optimal it can be
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    plan: PlanArgs,
    /// Wall time for the whole command
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Duration,
    /// Stop before the proof takes more memory than this
    #[arg(long, value_name = "GB", default_value = "2", value_parser = positive, allow_negative_numbers = true)]
    memory_limit: f64,
    /// Iterations of anneal on each thread, before the proof [default: by size]
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Chooses anneal's random streams
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    instance: InstanceArgs,
}

pub fn execute(args: &Args) -> Result<Exit> {
    let began = Instant::now();
    let instance = args.instance.load()?;
    let problem = &instance.problem;
    cmtrp_exact::supports(problem)?;
    let destinations = args.plan.destinations(&args.instance, &instance)?;
    let search = proving::first_search(problem, args.time_limit, args.iterations)
        .starting_from(args.plan.given(&instance)?);
    multistart::catch_interrupt()?;

    if let Some(reason) = instance.plain_infeasibility() {
        console::complain(format_args!("no feasible solution exists: {reason}"));
        if args.plan.json {
            print_json(json::unsolved(&instance), Ending::Infeasible, f64::INFINITY, 0, began)?;
        }
        return Ok(Exit::Failed);
    }
    let (threads, deadline) = (args.threads.count(), began + args.time_limit.mul_f64(proving::SEARCH_SHARE));
    let budget =
        Budget { starts: Some(threads), deadline: Some(deadline), target: None, threads, seed: args.seed };
    let mut params = Params::default();
    params.memory_limit = (1e9 * args.memory_limit) as usize;
    params.start_from = multistart::search(&instance, &search, budget)?.solution().cloned();
    let spinner = console::spinner("computing a lower bound");
    let proof = proving::prove(problem, &params, Some(began + args.time_limit), spinner.clone())?;
    spinner.finish_and_clear();

    let plan = proof.solution.as_ref().map(|solution| Plan::checked(&instance, solution.routes()));
    // The proof is printed even if a file fails, so that it is not lost.
    let written: Vec<_> =
        plan.iter().flat_map(|plan| destinations.iter().map(|destination| destination.write(plan))).collect();
    if args.plan.json {
        let fields = plan.as_ref().map_or_else(|| json::unsolved(&instance), json::solved);
        print_json(fields, proof.ending, proof.lower_bound, proof.nodes, began)?;
    } else if let Some(plan) = &plan {
        console::print(describe(plan, &proof, began.elapsed().as_secs_f64()))?;
    }
    if proof.ending == Ending::Infeasible {
        console::complain(
            "no feasible solution exists, as the search has proven; try more vehicles or looser limits",
        );
    } else if plan.is_none() {
        console::complain(format_args!(
            "no feasible solution was found; any has a total wait of at least {}",
            rounded_down(proof.lower_bound)
        ));
    }
    written.into_iter().collect::<Result<()>>()?;
    Ok(Exit::done_if(plan.is_some()))
}

fn print_json(
    mut fields: Map<String, Value>,
    ending: Ending,
    lower_bound: f64,
    nodes: u64,
    began: Instant,
) -> Result<()> {
    let gap = fields["cost"].as_f64().map(|cost| proving::gap(cost, lower_bound));
    fields.extend(json::object(json!({
        "lower_bound": lower_bound,
        "optimal": ending == Ending::Optimal,
        "gap_percent": gap,
        "status": proving::status(ending).0,
        "tolerance": TOLERANCE,
        "nodes": nodes,
        "seconds": began.elapsed().as_secs_f64(),
    })));
    console::print_json(&fields)
}

fn describe(plan: &Plan, proof: &Proof, seconds: f64) -> String {
    let bound = if proof.ending == Ending::Optimal {
        format!("{:.2} (gap 0%)", proof.lower_bound)
    } else {
        let gap = (1000.0 * proving::gap(plan.verdict.cost, proof.lower_bound)).ceil() / 1000.0;
        format!("{} (gap {gap:.3}%: no plan saves more than that)", rounded_down(proof.lower_bound))
    };
    let (_, explanation) = proving::status(proof.ending);
    let effort = format!("{explanation}; {} in {seconds:.2} s", count(proof.nodes as usize, "node"));
    [
        summary::problem(plan.instance),
        summary::waits(plan),
        summary::line("Lower bound", bound),
        summary::line("Proof", effort),
        "\n".into(),
        summary::vehicles(plan),
    ]
    .concat()
}

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use serde_json::json;

use super::Exit;
use super::args::InstanceArgs;
use crate::console;
use crate::input::{solution, text};
use crate::output::{Plan, json, summary};

const MOST_FAULTS_SHOWN: usize = 20;

/// Recompute a solution's cost, and check that it keeps every rule
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cmtrp check E-n51-k5.vrp plan.sol --distances exact")]
pub struct Args {
    /// Print one JSON object in place of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    instance: InstanceArgs,
    /// A .sol, .json or .csv plan, or an LKH tour
    #[arg(help_heading = None::<&str>)]
    solution: PathBuf,
}

pub fn execute(args: &Args) -> Result<Exit> {
    let began = Instant::now();
    let instance = args.instance.load()?;
    let file = text::parse_file(&args.solution, |text| solution::read(text, &instance.names()))?;
    let plan = Plan::checked(&instance, &file.routes);
    let cost = plan.verdict.cost;
    if let Some((stated, rounding)) = file.stated_cost
        && (stated - cost).abs() > rounding + 1e-9 * cost
    {
        console::note(format_args!(
            "the file states a cost of {stated}, but the total wait is {cost:.4}; \
             it may be for another objective, or for other --distances"
        ));
    }
    let faults: Vec<String> = plan.verdict.faults.iter().map(|fault| instance.describe(fault)).collect();
    if args.json {
        let mut fields = json::solved(&plan);
        fields.extend(json::object(json!({ "faults": faults, "seconds": began.elapsed().as_secs_f64() })));
        console::print_json(&fields)?;
    } else {
        let verdict = summary::line("Feasible", if faults.is_empty() { "yes" } else { "no" });
        console::print(summary::problem(&instance) + &summary::waits(&plan) + &verdict)?;
    }
    faults
        .iter()
        .take(MOST_FAULTS_SHOWN)
        .for_each(|fault| console::complain(format_args!("infeasible: {fault}")));
    if faults.len() > MOST_FAULTS_SHOWN {
        console::complain(format_args!(
            "… and {} more; --json lists them all",
            faults.len() - MOST_FAULTS_SHOWN
        ));
    }
    Ok(Exit::done_if(faults.is_empty()))
}

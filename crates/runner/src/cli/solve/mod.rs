mod fleets;

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::{Arg, ArgMatches, Command};
use cmtrp_core::Operator;
use cmtrp_formats::internal::{count, fixed, non_negative};
use cmtrp_formats::{Message, Plan};
use serde_json::json;

use super::args::{Exit, Surroundings, Threads, algorithms, at_least_one, seconds};
use super::plans::PlanArgs;
use super::problem::InstanceArgs;
use super::{console, progress, signals, summary};
use crate::benchmarks::known::best_known;
use crate::benchmarks::proofs::{PROOFS, Stored};
use crate::solve::parameters::PARAMETERS;
use crate::solve::{AlgorithmName, Parameters, SolveOptions};
use crate::table::Table;

const EXAMPLES: &str = "\
Examples:
  cmtrp solve stops.csv --vehicles 3 --capacity 40 --speed 25 --output plan.csv --output map.svg
  cmtrp solve stops.csv --vehicles 3..8 --matrix osrm.json      (how many vehicles do I need?)
  cmtrp solve jobs.csv --fleet vans.csv --speed 30 --output plan.html
  cmtrp solve CMT1 --time-limit 5 --json
  cmtrp solve CMT1 --iterations 100000 --starts 2 --seed 7     (the same routes every time)
  cmtrp solve G16 --iterations 500000 --workers 8              (the same too, on any number of cores)
  cmtrp solve CMT1 --algorithm gvns --starts 20";

const FIRST_EXAMPLE: &str = "\
Example:
  cmtrp solve stops.csv -k 3 --capacity 40 --speed 25 -o plan.xlsx

`cmtrp solve --help` has all the flags.";

/// The flags that `-h` shows, in its order, each with one line. They are those that a planner needs first.
const FIRST_FLAGS: [(&str, &str); 15] = [
    ("vehicles", "How many vehicles, or a range such as 3..8"),
    ("capacity", "The most that a vehicle carries"),
    ("fleet", "A table of vehicles that differ"),
    ("speed", "In km/h, for latitudes and longitudes"),
    ("matrix", "Travel times between the stops"),
    ("depot", "The id of the depot's row"),
    ("column", "What a column means, as in demand=Weight"),
    ("max_duration", "The longest route, such as 8h"),
    ("reloads", "How often a vehicle may fetch another load"),
    ("reload_time", "How long that takes"),
    ("output", "Write the plan: .xlsx, .html, .csv and more"),
    ("start_from", "An earlier plan to improve"),
    ("change_cost", "What moving one of its stops costs"),
    ("time_limit", "How long to search"),
    ("json", "Print JSON in place of the summary"),
];

/// Makes `-h` fit a screen. `--help` keeps every flag, with its whole text.
pub fn with_short_help(command: Command) -> Command {
    command.mut_args(|flag| {
        let Some(place) = FIRST_FLAGS.iter().position(|(name, _)| flag.get_id() == name) else {
            let is_file = flag.is_positional();
            return flag.hide_short_help(!is_file);
        };
        let whole = flag.get_long_help().or(flag.get_help()).cloned().unwrap_or_default();
        flag.long_help(whole).help(FIRST_FLAGS[place].1).help_heading(None::<&str>).display_order(place)
    })
}

/// Find a plan for one instance
#[derive(clap::Args)]
#[command(after_help = FIRST_EXAMPLE, after_long_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    plan: PlanArgs,
    /// [default: anneal, or gvns if one of its parameters is given]
    #[arg(long, value_parser = algorithms())]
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
    /// Also show what each part of the search cost and gained
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    parameters: ParameterArgs,
}

/// A flag for each of the searches' parameters.
struct ParameterArgs(Parameters);

impl clap::Args for ParameterArgs {
    fn augment_args(command: Command) -> Command {
        command.args(PARAMETERS.iter().map(|parameter| {
            let checked =
                |word: &str| (parameter.put)(&mut Parameters::default(), word).map(|()| word.to_owned());
            let flag =
                Arg::new(parameter.name).long(parameter.name.replace('_', "-")).value_name(parameter.value);
            flag.help(parameter.help)
                .help_heading("Parameters")
                .allow_negative_numbers(true)
                .value_parser(checked)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for ParameterArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Self(Parameters::default());
        given.update_from_arg_matches(matches).map(|()| given)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let given = PARAMETERS
            .iter()
            .filter_map(|parameter| Some((parameter, matches.get_one::<String>(parameter.name)?)));
        given
            .into_iter()
            .try_for_each(|(parameter, word)| (parameter.put)(&mut self.0, word))
            .map_err(|cause| clap::Error::raw(clap::error::ErrorKind::InvalidValue, cause))
    }
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    let began = Instant::now();
    let mut options = SolveOptions {
        algorithm: args.algorithm,
        parameters: args.parameters.0.clone(),
        seed: args.seed,
        threads: Some(args.threads.count()),
        time_limit: args.time_limit,
        starts: args.starts,
        target: args.target,
        start_from: None,
        stats: args.stats,
    };
    // A wrong parameter shows before a long read.
    options.algorithm()?;
    let control = &around.control;
    if let Some(sizes) = args.instance.fleet_sizes() {
        ensure!(!args.stats, "--stats is for one number of vehicles");
        return fleets::execute(&args.instance, &args.plan, sizes, options, began, control);
    }
    let instance = args.plan.earlier.for_search(args.instance.load(control)?, control)?;
    args.plan.ensure_writable(&args.instance, &instance)?;
    options.start_from = instance.earlier_solution();
    note_slow_reading(&options, began);
    signals::catch(control)?;
    let budget = options.budget(&instance, began)?;
    let found = progress::searching(control, |control| options.search(&instance, budget, control))?;
    let plan = found.solution.as_ref().map(|solution| Plan::of(&instance, solution));
    // The plan is printed even if a file fails, so that the search is not lost.
    let searched = began.elapsed();
    let written = args.plan.write(plan.as_ref());
    note_slow_writing(&options, searched, began.elapsed());
    let (name, seconds) = (found.algorithm.as_str(), began.elapsed().as_secs_f64());
    if args.plan.json {
        let mut own = json!({
            "algorithm": name,
            "seed": args.seed,
            "starts": found.starts,
            "workers": found.workers,
            "iterations": found.iterations,
            "seconds": seconds,
        });
        if args.stats {
            let fields = |&Operator { name, calls, improvements, gain, seconds, .. }: &Operator| json!({ "name": name, "calls": calls, "improvements": improvements, "gain": gain, "seconds": seconds });
            own["operators"] = found.operators.iter().map(fields).collect();
        }
        console::print_json(&summary::json(&instance, plan.as_ref(), own)?)?;
    } else if let Some(plan) = &plan {
        let effort = match (count(found.starts, "start"), found.workers) {
            (starts, 1) => starts,
            (starts, workers) => format!("{starts} of {workers} workers"),
        };
        console::print(describe(plan, &format!("{name}, {effort} in {seconds:.2} s")))?;
        if args.stats {
            console::print(format_args!("\n{}", operators(&found.operators).text()))?;
        }
    }
    written.map(|()| Exit::done_if(plan.is_some()))
}

fn note_slow_reading(options: &SolveOptions, began: Instant) {
    if options.time_limit.is_some_and(|limit| began.elapsed() >= limit) {
        let seconds = began.elapsed().as_secs_f64();
        let note = Message::from(format!("reading took {seconds:.1} s, which leaves no time to search"));
        console::note(&note.advise("for a good plan, pass a longer {}", "time_limit", ""));
    }
}

/// The search ended at `searched`, and the writing at `written`.
fn note_slow_writing(options: &SolveOptions, searched: Duration, written: Duration) {
    let slack = |limit: Duration| (limit / 10).max(Duration::from_millis(250));
    if options.time_limit.is_some_and(|limit| written > searched.max(limit) + slack(limit)) {
        let seconds = (written - searched).as_secs_f64();
        console::note(&format!("writing the plan took {seconds:.1} s, which overran the time limit").into());
    }
}

fn operators(operators: &[Operator]) -> Table {
    let mut table = Table::new(["Operator", "Calls", "Improvements", "Gain", "Seconds"]);
    for Operator { name, calls, improvements, gain, seconds, .. } in operators {
        table.push([
            name.to_string(),
            calls.to_string(),
            improvements.to_string(),
            fixed(*gain, 2),
            fixed(*seconds, 4),
        ]);
    }
    table
}

fn describe(plan: &Plan, effort: &str) -> String {
    let known = best_known(&plan.instance.fingerprint).map_or(String::new(), |known| {
        let optimum = PROOFS.get(&plan.instance.fingerprint).and_then(Stored::optimum);
        let is_proven = optimum.is_some_and(|optimum| known.gap(optimum) == 0.0);
        let proven = if is_proven { ", proven optimal" } else { "" };
        let gap = fixed(known.gap(plan.verdict.cost), 2);
        summary::line(
            "Best known",
            format_args!("{:.2}, {}{proven} (gap {gap}%)", known.value, known.owner()),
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

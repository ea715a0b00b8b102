//! Arguments that several subcommands share.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use cmtrp_core::{Fault, Solution};

use crate::benchmarks::{Benchmark, Library, Loaded, load_file};
use crate::console;
use crate::experiment::LONGEST_TIME_LIMIT;
use crate::input::{solution, text};
use crate::instance::{Instance, ProblemFlags, positive};
use crate::output::{Destination, Plan};

#[derive(clap::Args)]
pub struct InstanceArgs {
    /// A CSV, TSPLIB or VRPLIB file, `-` for standard input, or the name of a benchmark such as CMT1
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: ProblemFlags,
}

impl InstanceArgs {
    pub fn read(&self) -> Result<Loaded> {
        match self.file.to_str().and_then(Benchmark::named) {
            Some(benchmark) if !self.file.exists() => Library::public().load(benchmark),
            _ => load_file(&self.file),
        }
    }

    /// The range of `--vehicles`, if it is more than one size.
    pub fn fleet_sizes(&self) -> Option<RangeInclusive<usize>> {
        self.flags.vehicles.clone().filter(|sizes| sizes.start() != sizes.end())
    }

    pub fn with_fleet(&self, loaded: Loaded, size: Option<usize>) -> Result<Instance> {
        let flags = ProblemFlags {
            vehicles: size.map(|size| size..=size).or(self.flags.vehicles.clone()),
            ..self.flags.clone()
        };
        Instance::new(loaded.name, loaded.draft, &flags).with_context(|| self.file.display().to_string())
    }

    /// Also prints the notes.
    pub fn load(&self) -> Result<Instance> {
        ensure!(self.fleet_sizes().is_none(), "only `solve` takes a range of --vehicles");
        let instance = self.with_fleet(self.read()?, None)?;
        instance.notes.iter().for_each(console::note);
        Ok(instance)
    }
}

/// Where a plan comes from, and where it goes.
#[derive(clap::Args)]
pub struct PlanArgs {
    /// Write the plan to a .sol, .json, .csv, .geojson or .svg file; may be repeated
    #[arg(long, short, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Improve this plan; it may be infeasible, or lack new stops
    #[arg(long, value_name = "SOLUTION")]
    pub start_from: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
}

impl PlanArgs {
    /// Fails before the search, if a file could not be written after it.
    pub fn destinations(&self, source: &InstanceArgs, instance: &Instance) -> Result<Vec<Destination<'_>>> {
        let inputs: Vec<&Path> =
            [&source.file].into_iter().chain(&source.flags.matrix).map(PathBuf::as_path).collect();
        self.output.iter().map(|path| Destination::new(path, &inputs, instance)).collect()
    }

    /// The plan of `--start-from`.
    pub fn given(&self, instance: &Instance) -> Result<Option<Solution>> {
        let Some(path) = &self.start_from else { return Ok(None) };
        let routes = text::parse_file(path, |text| solution::read(text, &instance.names()))?.routes;
        let verdict = Plan::checked(instance, &routes).verdict;
        if let Some(fault) =
            verdict.faults.iter().find(|fault| matches!(fault, Fault::Unknown(_) | Fault::Repeated(_)))
        {
            bail!("{}: {}; is it a plan for this instance?", path.display(), instance.describe(fault));
        }
        match verdict.faults.first() {
            Some(fault) => {
                console::note(format_args!("the given plan must be repaired: {}", instance.describe(fault)))
            }
            None => console::note(format_args!("the given plan has a total wait of {:.2}", verdict.cost)),
        }
        Ok(Some(Solution::new(routes)))
    }
}

#[derive(clap::Args)]
pub struct Threads {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

pub fn seconds(word: &str) -> Result<Duration> {
    let seconds = positive(word)?;
    ensure!(seconds <= LONGEST_TIME_LIMIT, "it must be at most a year, in seconds");
    Ok(Duration::from_secs_f64(seconds))
}

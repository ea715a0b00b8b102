//! Arguments that several subcommands share.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::benchmarks::{Benchmark, Library, load_file};
use crate::console;
use crate::experiment::LONGEST_TIME_LIMIT;
use crate::instance::{Instance, ProblemFlags, positive};

#[derive(clap::Args)]
pub struct InstanceArgs {
    /// A TSPLIB or VRPLIB file, or the name of a benchmark such as CMT1
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: ProblemFlags,
}

impl InstanceArgs {
    /// Also prints the notes.
    pub fn load(&self) -> Result<Instance> {
        let loaded = match self.file.to_str().and_then(Benchmark::named) {
            Some(benchmark) if !self.file.exists() => Library::public().load(benchmark)?,
            _ => load_file(&self.file)?,
        };
        let instance = Instance::new(loaded.name, loaded.draft, &self.flags);
        let instance = instance.with_context(|| self.file.display().to_string())?;
        instance.notes.iter().for_each(console::note);
        Ok(instance)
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

use anyhow::{Context, Result};

use super::args::{Exit, Surroundings};
use super::console;
use crate::benchmarks::Benchmark;
use crate::benchmarks::catalog::Entry;
use crate::benchmarks::store::Store;
use crate::table::Table;
use cmtrp_formats::internal::count;

const HELP: &str = "\
A public file is looked for in the folder CMTRP_DATA, then in the cache, and is then downloaded and checked against
its SHA-256. CMTRP_DATA_URL names a mirror, CMTRP_CACHE moves the cache, and CMTRP_OFFLINE=1 forbids downloads.

Examples:
  cmtrp data list CMT
  cmtrp data fetch 'E-n76-*' Taillard";

/// List, fetch and verify the public benchmark files
#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the benchmarks, and where each one's file is
    List(Selection),
    /// Download the files that are missing
    Fetch(Selection),
    /// Exit with 1 unless every file is on this machine, with the right hash
    Verify(Selection),
    /// Print the cache folder
    Cache,
}

#[derive(clap::Args)]
struct Selection {
    /// Sets, names or globs [default: all; fetch and verify then take only 20 of the X set]
    patterns: Vec<String>,
}

impl Selection {
    fn benchmarks(&self) -> Result<Vec<Benchmark>> {
        let matches = self.patterns.iter().map(|pattern| Benchmark::matching(pattern));
        Ok(if self.patterns.is_empty() {
            Benchmark::all().collect()
        } else {
            matches.collect::<Result<Vec<_>>>()?.concat()
        })
    }

    fn files(&self) -> Result<Vec<&'static Entry>> {
        let mut entries: Vec<_> = self.benchmarks()?.into_iter().map(Benchmark::entry).collect();
        entries.retain(|entry| !self.patterns.is_empty() || entry.on_request != Some(true));
        entries.sort_by_key(|entry| &entry.path);
        entries.dedup_by_key(|entry| &entry.path);
        Ok(entries)
    }
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    let mut store = Store::from_environment(&around.control);
    match &args.action {
        Action::List(selection) => {
            let mut table = Table::new(["Set", "Name", "File", "Found at"]);
            for benchmark in selection.benchmarks()? {
                let found = store
                    .find(benchmark.entry())
                    .map_or("missing".into(), |(path, _)| path.display().to_string());
                table.push([
                    benchmark.set().into(),
                    benchmark.name().into(),
                    benchmark.entry().path.clone(),
                    found,
                ]);
            }
            console::print(table.text())?;
        }
        Action::Fetch(selection) => {
            let entries = selection.files()?;
            store.fetch_all(&entries)?;
            console::print(format_args!("{} ready\n", count(entries.len(), "file")))?;
        }
        Action::Verify(selection) => {
            let (found, missing): (Vec<_>, Vec<_>) =
                selection.files()?.into_iter().partition(|e| store.find(e).is_some());
            missing.iter().for_each(|entry| console::say(format_args!("missing: {}", entry.path)));
            console::print(format_args!(
                "{} verified, {} missing\n",
                count(found.len(), "file"),
                missing.len()
            ))?;
            return Ok(Exit::done_if(missing.is_empty()));
        }
        Action::Cache => {
            let cache = store.cache.context("there is no cache folder; set CMTRP_CACHE")?;
            console::print(format_args!("{}\n", cache.display()))?;
        }
    }
    Ok(Exit::Done)
}

//! The `cmtrp` command.
//!
//! Data flows one way: experiment → jobs → records → tables. Modules are listed from the top down, and each
//! imports only from those below it.

mod commands;
#[cfg(test)]
mod round_trips;

mod paper;
mod report;

mod analysis;
mod baseline;

mod harness;
mod records;

mod experiment;

mod benchmarks;
mod proving;

mod multistart;
mod output;

mod algorithm;
mod instance;
mod synthetic;

mod input;

mod console;
mod files;
mod plot;
mod statistics;
mod table;

use std::process::ExitCode;

use clap::Parser;

use commands::{Cli, Exit};

fn main() -> ExitCode {
    match Cli::parse().execute() {
        Ok(Exit::Done) => ExitCode::SUCCESS,
        Ok(Exit::Failed) => ExitCode::from(1),
        Err(error) => {
            console::complain(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

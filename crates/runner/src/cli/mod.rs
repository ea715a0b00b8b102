//! The command line: one file for each subcommand. Only this module knows clap, signals and the terminal.

mod benchmark_page;
mod bundle;
mod check;
mod compare;
mod completions;
mod data;
mod export;
mod generate;
mod prove;
mod prove_all;
mod regress;
mod report;
mod run;
mod solve;
mod status;
mod submit;
mod tables;
mod verify;

// What the subcommands share.
mod args;
mod console;
mod plans;
mod problem;
mod progress;
mod signals;
mod summary;

use std::ffi::OsString;

use anyhow::Result;
use clap::Parser;

use crate::error::{Error, ErrorKind};
pub use crate::experiment::records::manifest::Program;
use args::{Exit, Surroundings};

const EXAMPLES: &str = "\
Examples:
  cmtrp solve stops.csv --vehicles 3 --capacity 40 --speed 25 --output plan.csv
  cmtrp generate --customers 50 --vehicles 5 --output demo.vrp
  cmtrp solve demo.vrp --output demo.sol
  cmtrp check demo.vrp demo.sol
  cmtrp prove demo.vrp
  cmtrp tables

Exit status: 0 done; 1 no feasible solution, a failed check or a regression; 2 bad input or usage;\n\
130 an experiment was interrupted.";

/// Routes vehicles so that the customers' total waiting time is least
#[derive(clap::Parser)]
#[command(name = "cmtrp", version, after_help = EXAMPLES, mut_subcommand("solve", solve::with_short_help))]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print no progress and no notes
    #[arg(long, short, global = true)]
    quiet: bool,
}

#[derive(clap::Subcommand)]
enum Command {
    Solve(solve::Args),
    Check(check::Args),
    Prove(prove::Args),
    Verify(verify::Args),
    Run(run::Args),
    Status(status::Args),
    Submit(submit::Args),
    ProveAll(prove_all::Args),
    Regress(regress::Args),
    Compare(compare::Args),
    Report(report::Args),
    Export(export::Args),
    Bundle(bundle::Args),
    Tables(tables::Args),
    Data(data::Args),
    Generate(generate::Args),
    Completions(completions::Args),
    #[command(hide = true)]
    BenchmarkPage(benchmark_page::Args),
}

impl Cli {
    fn execute(self, around: &Surroundings) -> Result<Exit> {
        if self.quiet {
            console::silence();
        }
        match self.command {
            Command::Solve(args) => solve::execute(&args, around),
            Command::Check(args) => check::execute(&args, around),
            Command::Prove(args) => prove::execute(&args, around),
            Command::Verify(args) => verify::execute(&args, around),
            Command::Bundle(args) => bundle::execute(&args, around),
            Command::ProveAll(args) => prove_all::execute(&args, around),
            Command::Run(args) => run::execute(&args, around),
            Command::Status(args) => status::execute(&args),
            Command::Export(args) => export::execute(&args, around),
            Command::Submit(args) => submit::execute(&args, around),
            Command::Regress(args) => regress::execute(&args, around),
            Command::Compare(args) => compare::execute(&args, around),
            Command::Report(args) => report::execute(&args, around),
            Command::Tables(args) => tables::execute(&args, around),
            Command::Data(args) => data::execute(&args, around),
            Command::Generate(args) => generate::execute(&args),
            Command::BenchmarkPage(args) => benchmark_page::execute(&args, around),
            Command::Completions(args) => {
                completions::execute(&args, <Self as clap::CommandFactory>::command())
            }
        }
    }
}

/// Runs the command with `words`, of which the first is its name, and returns the exit status.
pub fn main(words: impl IntoIterator<Item = OsString>, program: Option<Program>) -> u8 {
    let cli = match Cli::try_parse_from(words) {
        Ok(cli) => cli,
        Err(usage) => {
            // If the terminal is gone, the status is all that is left to say.
            let _ = usage.print();
            return usage.exit_code() as u8;
        }
    };
    let what_is_kept = match cli.command {
        Command::Run(_) | Command::ProveAll(_) => {
            "their results are kept, and the same command goes on from there"
        }
        _ => "nothing was written",
    };
    let result =
        cli.execute(&Surroundings { control: progress::control(), program: program.unwrap_or_default() });
    match result.map_err(Error::new) {
        Ok(Exit::Done) => 0,
        Ok(Exit::Failed) => 1,
        Err(error) if error.kind() == ErrorKind::Cancelled => {
            console::complain(format_args!("{error}; {what_is_kept}"));
            signals::INTERRUPTED
        }
        Err(error) => {
            console::complain(format_args!("error: {}", error.spelled(&console::as_flag)));
            2
        }
    }
}

//! The command line: one file for each subcommand.

mod args;
mod check;
mod data;
mod generate;
mod run;
mod solve;
mod tables;

use anyhow::Result;

/// Bad input or usage is an error instead, with exit status 2.
pub enum Exit {
    Done,
    /// No feasible solution, a failed check or a regression: exit status 1.
    Failed,
}

impl Exit {
    fn done_if(success: bool) -> Self {
        if success { Self::Done } else { Self::Failed }
    }
}

const EXAMPLES: &str = "\
Examples:
  cmtrp generate --customers 50 --vehicles 5 --output demo.vrp
  cmtrp solve demo.vrp --output demo.sol
  cmtrp check demo.vrp demo.sol
  cmtrp tables

Exit status: 0 done; 1 no feasible solution, a failed check or a regression; 2 bad input or usage.";

/// Routes vehicles so that the customers' total waiting time is least
#[derive(clap::Parser)]
#[command(name = "cmtrp", version, after_help = EXAMPLES)]
pub enum Cli {
    Solve(solve::Args),
    Check(check::Args),
    Run(run::Args),
    Tables(tables::Args),
    Data(data::Args),
    Generate(generate::Args),
}

impl Cli {
    pub fn execute(self) -> Result<Exit> {
        match self {
            Self::Solve(args) => solve::execute(&args),
            Self::Check(args) => check::execute(&args),
            Self::Run(args) => run::execute(&args),
            Self::Tables(args) => tables::execute(&args),
            Self::Data(args) => data::execute(&args),
            Self::Generate(args) => generate::execute(&args),
        }
    }
}

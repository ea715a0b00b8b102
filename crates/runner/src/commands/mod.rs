//! The command line: one file for each subcommand.

mod args;
mod check;
mod compare;
mod completions;
mod data;
mod generate;
mod prove;
mod prove_all;
mod regress;
mod report;
mod run;
mod solve;
mod submit;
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
  cmtrp solve stops.csv --vehicles 3 --capacity 40 --speed 25 --output plan.csv
  cmtrp generate --customers 50 --vehicles 5 --output demo.vrp
  cmtrp solve demo.vrp --output demo.sol
  cmtrp check demo.vrp demo.sol
  cmtrp prove demo.vrp
  cmtrp tables

Exit status: 0 done; 1 no feasible solution, a failed check or a regression; 2 bad input or usage.";

/// Routes vehicles so that the customers' total waiting time is least
#[derive(clap::Parser)]
#[command(name = "cmtrp", version, after_help = EXAMPLES)]
pub struct Cli {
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
    Run(run::Args),
    Submit(submit::Args),
    ProveAll(prove_all::Args),
    Regress(regress::Args),
    Compare(compare::Args),
    Report(report::Args),
    Tables(tables::Args),
    Data(data::Args),
    Generate(generate::Args),
    Completions(completions::Args),
}

impl Cli {
    pub fn execute(self) -> Result<Exit> {
        if self.quiet {
            crate::console::silence();
        }
        match self.command {
            Command::Solve(args) => solve::execute(&args),
            Command::Check(args) => check::execute(&args),
            Command::Prove(args) => prove::execute(&args),
            Command::ProveAll(args) => prove_all::execute(&args),
            Command::Run(args) => run::execute(&args),
            Command::Submit(args) => submit::execute(&args),
            Command::Regress(args) => regress::execute(&args),
            Command::Compare(args) => compare::execute(&args),
            Command::Report(args) => report::execute(&args),
            Command::Tables(args) => tables::execute(&args),
            Command::Data(args) => data::execute(&args),
            Command::Generate(args) => generate::execute(&args),
            Command::Completions(args) => {
                completions::execute(&args, <Self as clap::CommandFactory>::command())
            }
        }
    }
}

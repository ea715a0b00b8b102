//! Routes vehicles so that the customers' total waiting time is least: the cumulative capacitated vehicle routing
//! problem. This crate is the library behind the `cmtrp` command, and gives the same routes.
//!
//! ```no_run
//! use cmtrp::{Control, Plan, ReadOptions, SolveOptions};
//!
//! let control = Control::default();
//! let mut reading = ReadOptions::default();
//! (reading.settings.vehicles, reading.settings.speed) = (Some(3), Some(25.0));
//! let instance = cmtrp::read("stops.csv", &reading, &control)?;
//!
//! let mut options = SolveOptions::default();
//! options.parameters.iterations = Some(100_000);
//! if let Some(solution) = cmtrp::solve(&instance, &options, &control)?.solution {
//!     cmtrp::write("plan.xlsx", &Plan::of(&instance, &solution))?;
//! }
//! # Ok::<(), cmtrp::Error>(())
//! ```
//!
//! Nothing here prints or catches a signal: a [`Control`] cancels the work and receives its progress.
//!
//! With `default-features = false`, it only reads, solves, proves and writes. The features `experiments`, `reports` and
//! `download` add those parts, and `cli` adds them all with the command.
#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "the command uses what a smaller build leaves over")
)]

// Each module imports only from those listed after it.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "reports")]
mod views;

#[cfg(feature = "experiments")]
mod experiment;

mod solve;

mod generating;
mod load;

mod benchmarks;

mod control;
mod error;
mod files;
mod table;

pub use cmtrp_core::{Objective, Operator, Problem, Solution};
pub use cmtrp_formats::{
    Change, Distances, Draft, FleetTable, Instance, Message, Plan, PlanFormat, Role, Rule, Settings, Time,
    TimeUnit,
};
pub use control::{Control, Event};
pub use error::{Error, ErrorKind};
#[cfg(feature = "experiments")]
#[doc(hidden)]
pub use experiment::Inline;
#[cfg(feature = "experiments")]
pub use experiment::{Audit, AuditOptions, RunOptions, RunSummary, bundle, run, verify};
pub use generating::{GenerateOptions, generate};
pub use load::{ReadOptions, read, read_plan, replanning, write};
pub use solve::{
    AlgorithmName, CheckLimits, PARAMETERS, Parameters, ProofStatus, ProveOptions, Proven, SolveOptions,
    Solved, Verified, prove, solve, verify_certificate,
};
#[cfg(feature = "reports")]
pub use views::{
    analysis::comparison::{Comparison, Pair, Ranking},
    export::export,
    regress::{RegressOptions, Regression, regress},
    statistics::Test,
    studies::{StudyOptions, compare, report, status},
    tables::{Tables, TablesOptions, tables},
    traces::export_traces,
};

//! What records say: results by run, comparisons, sweeps and curves. Nothing here runs a search.

pub mod ablation;
pub mod comparison;
pub mod curves;
mod outcomes;
mod runs;
mod study;
mod subject;
pub mod sweep;
pub mod tuning;
mod wins;

pub use outcomes::{Course, Outcomes};
pub use runs::{Run, Runs, Summary};
pub use study::{Reading, Study};
pub use subject::Subject;
pub use wins::Wins;

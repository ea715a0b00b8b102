//! What reads records: statistics, comparisons, baselines, the paper's tables, reports and plots.

// Each module imports only from those listed after it.
pub mod benchmark;
pub mod export;
pub mod regress;
pub mod studies;
pub mod tables;
pub mod traces;

pub mod paper;
pub mod report;
pub mod status;

pub mod analysis;
pub mod baseline;
mod shift;

mod document;
mod plot;
pub mod statistics;

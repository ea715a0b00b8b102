//! Searches and proofs on threads.

pub(crate) mod algorithm;
pub(crate) mod certificate;
pub(crate) mod footprint;
mod multistart;
pub(crate) mod parameters;
pub(crate) mod pool;
pub(crate) mod proving;
pub(crate) mod searching;
pub(crate) mod team;

pub use certificate::{CheckLimits, Verified, verify_certificate};
pub use parameters::{AlgorithmName, PARAMETERS, Parameters};
pub use proving::{ProofStatus, ProveOptions, Proven, prove};
pub use searching::{SolveOptions, Solved, solve};

//! Checks a certificate that a plan is optimal. `docs/certificates.md` has the format, and why acceptance is a proof.
//!
//! This crate uses no other, and no floating point. Every rounding makes the bound weaker or the plan dearer.
//!
//! ```
//! use cmtrp_verify::{Certificate, Limits, Problem, verify};
//!
//! let problem = "DIMENSION: 2\nVEHICLES: 1\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4";
//! let certificate = "cmtrp-certificate 1\nroute 1\nfloor 0\nclose 5";
//! let proven = verify(&Problem::parse(problem, &[])?, &Certificate::parse(certificate)?, Limits::default())?;
//! assert_eq!(proven.lower_bound.to_string(), "5");
//! # Ok::<(), String>(())
//! ```
#![warn(missing_docs)]
#![cfg_attr(not(test), deny(clippy::float_arithmetic))]

#[cfg(test)]
mod tests;

// Each module imports only from those listed after it.
mod proof;

mod listing;

mod certificate;
mod problem;

mod travel;

mod statement;

mod limits;
mod number;
mod set;

pub use certificate::Certificate;
pub use limits::Limits;
pub use number::Decimal;
pub use problem::Problem;
pub use proof::{Proven, verify};

/// An error says why, in words.
type Result<T> = std::result::Result<T, String>;

/// A test that soundness rests on.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Check {
    Visits,
    Vehicles,
    Capacity,
    Floor,
    Bound,
    Sign,
}

fn require(check: Check, holds: bool, why: impl FnOnce() -> String) -> Result<()> {
    #[cfg(test)]
    let holds = holds || tests::is_switched_off(check);
    if holds { Ok(()) } else { Err(format!("{} ({check:?})", why())) }
}

//! Readers of the files that people bring. Every error names the line and the cause.

mod draft;
pub mod solution;
pub mod text;
pub mod vrplib;

pub use draft::{Draft, Fleet, Geometry};

/// The most customers that a file with coordinates may have.
pub const MOST_WITH_COORDINATES: usize = 1_000_000;
/// The most customers that a matrix may have.
pub const MOST_WITH_MATRIX: usize = 20_000;
/// Larger numbers leave too few digits for the small ones beside them.
pub const LARGEST_NUMBER: f64 = 1e15;

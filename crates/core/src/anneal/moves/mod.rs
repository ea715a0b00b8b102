//! The changes that an iteration tries.

pub mod exchange;
mod prizes;
pub mod proposal;
pub mod recreate;
pub mod ruin;
pub mod sampler;
mod trips;
mod vehicles;

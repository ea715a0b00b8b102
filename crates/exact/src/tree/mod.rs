//! Branch, cut and price: the work on each node, and the order of the nodes.

mod branching;
mod explore;
mod generation;
pub(crate) mod incumbent;
mod partition;
pub(crate) mod prover;
pub(crate) mod search;

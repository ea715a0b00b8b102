//! The restricted master problem: a node's rows and routes, and the program over them.

pub(crate) mod node;
pub(crate) mod program;

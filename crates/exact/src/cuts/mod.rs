//! The rows that cuts and branches add, and the search for cuts that a fractional solution breaks.

pub(crate) mod cut_set;
pub(crate) mod rows;
pub(crate) mod separation;

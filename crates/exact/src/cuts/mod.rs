//! The rows that cuts and branches add, and the search for cuts that a fractional solution breaks.

pub(crate) mod clusters;
pub(crate) mod counter;
pub(crate) mod cut_set;
pub(crate) mod memory;
pub(crate) mod rows;
pub(crate) mod subset_rows;

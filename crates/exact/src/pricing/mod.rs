//! Pricing: the search for routes of negative reduced cost, and for all routes below one.

pub(crate) mod completion;
pub(crate) mod duals;
pub(crate) mod enumeration;
mod extension;
mod fixing;
pub(crate) mod front;
pub(crate) mod graph;
mod joining;
mod label;
pub(crate) mod labelling;
pub(crate) mod neighbourhoods;
mod partners;
pub(crate) mod pool;
pub(crate) mod reduced_costs;
pub(crate) mod shortlist;
mod side;

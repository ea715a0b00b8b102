//! Pricing: the search for routes of negative reduced cost, and for all routes below one.

pub(crate) mod completion;
pub(crate) mod enumeration;
pub(crate) mod labelling;
pub(crate) mod neighbourhoods;
pub(crate) mod reduced_costs;

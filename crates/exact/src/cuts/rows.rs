//! The rows that cuts and branches add to the linear program. Each reads Σ coefficient × share ≤ limit.

use std::rc::Rc;

use crate::route::Route;

/// A flag for each vertex.
pub(crate) type Set = Rc<[bool]>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Row {
    /// Limits how often routes enter `set`: from above with a `sign` of 1, from below with −1.
    Entries { set: Set, sign: f64, count: f64, is_branch: bool },
    /// At most one route visits two of three customers (a subset-row cut). A route that leaves `memory` between
    /// the two visits is not counted, which weakens the cut and spares the pricing.
    SubsetRow { members: [usize; 3], memory: Set },
}

/// How many cuts of each kind a proof has added.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CutCounts {
    pub capacity: usize,
    pub subset_row: usize,
}

impl Row {
    pub fn limit(&self) -> f64 {
        match self {
            Self::Entries { sign, count, .. } => sign * count,
            Self::SubsetRow { .. } => 1.0,
        }
    }

    pub fn coefficient(&self, route: &Route) -> f64 {
        match self {
            Self::Entries { set, sign, .. } => {
                sign * route.legs().filter(|&(from, to)| !set[from] & set[to]).count() as f64
            }
            Self::SubsetRow { members, memory } => {
                let (mut pairs, mut is_open) = (0, false);
                for stop in route.stops() {
                    let is_member = (members[0] == stop) | (members[1] == stop) | (members[2] == stop);
                    pairs += u32::from(is_open & is_member);
                    is_open = (is_open & memory[stop]) ^ is_member;
                }
                f64::from(pairs)
            }
        }
    }

    /// The set of a row that some feasible solutions break.
    pub fn branch(&self) -> Option<&Set> {
        match self {
            Self::Entries { set, is_branch: true, .. } => Some(set),
            _ => None,
        }
    }

    pub fn is_subset_row(&self) -> bool {
        matches!(self, Self::SubsetRow { .. })
    }
}

pub(crate) fn set_of(size: usize, members: impl IntoIterator<Item = usize>) -> Set {
    let mut set = vec![false; size];
    members.into_iter().for_each(|member| set[member] = true);
    set.into()
}

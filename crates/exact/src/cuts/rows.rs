//! The rows that cuts and branches add to the linear program. Each reads Σ coefficient × share ≤ limit.

use std::sync::Arc;

/// A flag for each customer, after one that is off.
pub(crate) type Set = Arc<[bool]>;

/// The legs on which a cut remembers a visit, in both directions. It forgets on any other, which weakens the cut and
/// spares the pricing.
pub(crate) type Memory = Arc<[[u16; 2]]>;

/// What a row counts in a route.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Count {
    /// How often it enters the set.
    Entries(Set),
    /// The same, less the returns that it remembers. `memory` has no leg within the set.
    FirstEntries { set: Set, memory: Memory },
    /// 1 if it has a stop in the set. Only a pool can be priced under this.
    Touch(Set),
    /// If it is of this class: its visits to the customer, or else 1.
    Class { class: usize, customer: Option<usize> },
    /// Its visits to the customer in this layer or a higher one.
    Early { customer: usize, layer: usize },
    /// Its pairs of visits to the members. `None` remembers on every leg.
    Pairs { members: Arc<[u16]>, memory: Option<Memory> },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub count: Count,
    /// The coefficient is the count times this: 1 to bound it from above, and −1 from below.
    pub sign: f64,
    pub limit: f64,
    /// Whether some feasible solutions break it.
    pub is_branch: bool,
}

/// How many cuts of each kind a proof has added.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CutCounts {
    pub capacity: usize,
    pub first_entries: usize,
    pub subset_row: usize,
}

impl std::ops::AddAssign for CutCounts {
    fn add_assign(&mut self, other: Self) {
        self.capacity += other.capacity;
        self.first_entries += other.first_entries;
        self.subset_row += other.subset_row;
    }
}

impl Row {
    pub fn at_most(count: Count, most: f64) -> Self {
        Self { count, sign: 1.0, limit: most, is_branch: false }
    }

    pub fn at_least(count: Count, least: f64) -> Self {
        Self { count, sign: -1.0, limit: -least, is_branch: false }
    }

    /// The two branches that rule out a `value` which is not whole.
    pub fn around(count: &Count, value: f64) -> [Self; 2] {
        [Self::at_most(count.clone(), value.floor()), Self::at_least(count.clone(), value.ceil())]
            .map(|row| Self { is_branch: true, ..row })
    }

    /// Whether each label needs a bit for it.
    pub fn has_state(&self) -> bool {
        matches!(self.count, Count::Pairs { .. } | Count::FirstEntries { .. })
    }

    /// Gives a cut its strongest form, which costs nothing when pricing only reads a pool.
    pub fn strengthen(&mut self) {
        match &mut self.count {
            Count::Entries(set) | Count::FirstEntries { set, .. } if !self.is_branch => {
                self.count = Count::Touch(set.clone())
            }
            Count::Pairs { memory, .. } => *memory = None,
            _ => {}
        }
    }
}

pub(crate) fn set_of(size: usize, members: impl IntoIterator<Item = usize>) -> Set {
    let mut set = vec![false; size];
    members.into_iter().for_each(|member| set[member] = true);
    set.into()
}

pub(crate) fn members_of(set: &Set) -> impl Iterator<Item = usize> + Clone + '_ {
    (0..set.len()).filter(|&customer| set[customer])
}

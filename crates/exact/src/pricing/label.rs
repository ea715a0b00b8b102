//! A part of a route, from one of its ends up to a customer.

use crate::cuts::cut_set::{CutSet, CutValues};
use crate::pricing::neighbourhoods::Memory;

/// Its customer and its layer are those of its bucket.
#[derive(Clone, Copy, Default)]
pub(crate) struct Label {
    /// Reduced. Forwards, it holds the delay of the layer's least weight. Backwards, it holds no delay.
    pub cost: f64,
    pub load: i64,
    pub memory: Memory,
    /// Where weights are uneven: forwards the sum of the detours, and backwards the weight beyond the layer's
    /// least. A joined route costs their product more.
    pub excess: f64,
    /// 0 if there is no limit.
    pub duration: f64,
    pub open_cuts: CutSet,
    /// The label that it grew from: its customer, which is 0 for none, and its place in that bucket.
    pub source: u16,
    pub place: u32,
}

impl Label {
    #[inline(always)]
    pub fn dominates(&self, other: &Self, cut_duals: &CutValues) -> bool {
        (self.load <= other.load)
            & (self.memory & !other.memory == 0)
            & (self.excess <= other.excess)
            & (self.duration <= other.duration)
            && self.open_cuts.without(other.open_cuts).is_within(cut_duals, other.cost - self.cost)
    }
}

//! A set of subset-row cuts, as bits.

const WORDS: usize = 4;
/// A node has no more subset-row cuts.
pub(crate) const MOST_SUBSET_ROWS: usize = 64 * WORDS;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CutSet([u64; WORDS]);

impl CutSet {
    pub fn insert(&mut self, cut: usize) {
        self.0[cut / 64] |= 1 << (cut % 64);
    }

    #[inline]
    pub fn both(self, other: Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }

    #[inline]
    pub fn toggled(self, other: Self) -> Self {
        self.combine(other, |a, b| a ^ b)
    }

    #[inline]
    fn combine(self, other: Self, word: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|at| word(self.0[at], other.0[at])))
    }

    /// The sum of the members' `values`, or of as many as it takes to exceed `enough`.
    #[inline]
    pub fn sum_up_to(self, values: &[f64; MOST_SUBSET_ROWS], enough: f64) -> f64 {
        let mut sum = 0.0;
        for (at, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                sum += values[64 * at + word.trailing_zeros() as usize];
                if sum > enough {
                    return sum;
                }
                word &= word - 1;
            }
        }
        sum
    }
}

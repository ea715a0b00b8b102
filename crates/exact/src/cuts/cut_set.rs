//! A set of cuts, as bits.

const WORDS: usize = 5;
/// A node has no more cuts with a state.
pub(crate) const MOST_CUTS: usize = 64 * WORDS;

/// A number for each cut.
pub(crate) type CutValues = Box<[f64; MOST_CUTS]>;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CutSet([u64; WORDS]);

impl CutSet {
    pub fn insert(&mut self, cut: usize) {
        self.0[cut / 64] |= 1 << (cut % 64);
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    #[inline(always)]
    pub fn both(self, other: Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    #[inline(always)]
    pub fn either(self, other: Self) -> Self {
        self.combine(other, |a, b| a | b)
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }

    #[inline(always)]
    fn combine(mut self, other: Self, word: impl Fn(u64, u64) -> u64) -> Self {
        for at in 0..WORDS {
            self.0[at] = word(self.0[at], other.0[at]);
        }
        self
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (at, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * at + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    #[inline(always)]
    pub fn sum(self, values: &CutValues) -> f64 {
        let mut sum = 0.0;
        self.for_each(|cut| sum += values[cut]);
        sum
    }

    /// Whether the members' `values`, of which none is negative, sum to no more than `most`.
    #[inline(always)]
    pub fn is_within(self, values: &CutValues, mut most: f64) -> bool {
        for at in 0..WORDS {
            let mut word = self.0[at];
            while word != 0 {
                most -= values[64 * at + word.trailing_zeros() as usize];
                if most < 0.0 {
                    return false;
                }
                word &= word - 1;
            }
        }
        most >= 0.0
    }
}

//! On how many instances one side is cheaper than another.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wins {
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
}

impl Wins {
    /// Each difference is one side's cost less the other's, in any unit. Costs that count as equal differ by 0.
    pub fn count(differences: impl IntoIterator<Item = f64>) -> Self {
        let mut tally = Self::default();
        for difference in differences {
            if difference < 0.0 {
                tally.wins += 1;
            } else if difference == 0.0 {
                tally.ties += 1;
            } else {
                tally.losses += 1;
            }
        }
        tally
    }

    pub fn wins_and_ties(self) -> usize {
        self.wins + self.ties
    }

    pub fn total(self) -> usize {
        self.wins + self.ties + self.losses
    }
}

//! How the temperature falls in one annealing.

use super::tuning::TUNING;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cooling {
    hot: f64,
    cold: f64,
    /// The shares of the whole fall at which this part of it begins and ends.
    part: [f64; 2],
}

impl Cooling {
    pub fn between(hot: f64, cold: f64) -> Self {
        Self { hot, cold, part: [0.0, 1.0] }
    }

    /// Down to where hardly any worse solution is accepted.
    pub fn from(hot: f64) -> Self {
        Self::between(hot, TUNING.cooling.cold.min(hot / TUNING.cooling.least_fall))
    }

    pub fn part(self, part: [f64; 2]) -> Self {
        Self { part, ..self }
    }

    /// The temperature when the share `progress` is done.
    pub fn at(self, progress: f64) -> f64 {
        let left = 1.0 - (self.part[0] + progress * (self.part[1] - self.part[0])).min(1.0);
        self.cold * libm::pow(self.hot / self.cold, libm::pow(left, TUNING.cooling.bend))
    }
}

//! The rules beyond one depot and like vehicles. A method names those that it does not model.

use std::fmt::{self, Display};

use super::{Objective, Problem};

/// A rule that not every method models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// Some customer has a time window.
    Windows,
    /// Some vehicle leaves after time 0, or must be back by some time.
    Shifts,
    /// There is more than one depot.
    Depots,
    /// The fleet has more than one type of vehicle.
    Fleet,
    /// Some customer may be left out.
    OptionalStops,
    /// The cost is the longest wait.
    LongestWait,
}

impl Display for Feature {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Windows => "time windows",
            Self::Shifts => "shifts",
            Self::Depots => "several depots",
            Self::Fleet => "vehicles that differ",
            Self::OptionalStops => "optional stops",
            Self::LongestWait => "the objective longest",
        })
    }
}

impl Problem {
    /// Those that it has.
    pub fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        let has_window = !self.windows.is_empty()
            && (1..=self.customers).any(|customer| self.window(customer) != [0.0, f64::INFINITY]);
        [
            (Feature::Windows, has_window),
            (Feature::Shifts, self.types.iter().any(|kind| kind.shift() != [0.0, f64::INFINITY])),
            (Feature::Depots, self.depots().len() > 1),
            (Feature::Fleet, self.types.len() > 1 && !self.chooses_depots),
            (Feature::OptionalStops, !self.penalties.is_empty()),
            (Feature::LongestWait, self.objective == Objective::Longest),
        ]
        .into_iter()
        .filter_map(|(feature, is_there)| is_there.then_some(feature))
    }

    /// Whether it has no [`Feature`].
    pub fn is_plain(&self) -> bool {
        self.features().next().is_none()
    }
}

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
    /// Some vehicle may not serve some customer.
    AllowedVehicles,
    /// It costs something to move a customer to another vehicle than in an earlier plan.
    ChangeCost,
    /// Some vehicle may drive back for another load.
    Reloads,
    /// Some vehicle takes a break.
    Breaks,
    /// Only some of the depots may be used.
    DepotLimit,
    /// The cost is the cumulative distance.
    CumulativeDistance,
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
            Self::AllowedVehicles => "skills or assigned vehicles",
            Self::ChangeCost => "a change cost",
            Self::Reloads => "reloads",
            Self::Breaks => "breaks",
            Self::DepotLimit => "a limit on the depots",
            Self::CumulativeDistance => "the objective cumulative-distance",
        })
    }
}

impl Problem {
    /// Those that it has.
    pub fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        let has_window = !self.windows.is_empty()
            && (1..=self.customers).any(|customer| self.window(customer) != [0.0, f64::INFINITY]);
        // The rarer rules come first, since a refusal names the first, and they imply a fleet or depots.
        [
            (Feature::AllowedVehicles, self.access.restricts()),
            (Feature::ChangeCost, self.change_cost() > 0.0),
            (Feature::Reloads, self.most_reloads() > 0),
            (Feature::Breaks, self.types.iter().any(|kind| kind.rest.is_some())),
            (Feature::DepotLimit, self.max_depots.is_some()),
            (Feature::CumulativeDistance, self.objective == Objective::CumulativeDistance),
            (Feature::Windows, has_window),
            (Feature::Shifts, self.types.iter().any(|kind| kind.shift() != [0.0, f64::INFINITY])),
            (Feature::Depots, self.depots().len() > 1),
            (Feature::Fleet, self.types.len() > self.depot_choices()),
            (Feature::OptionalStops, !self.penalties.is_empty()),
            (Feature::LongestWait, self.objective == Objective::Longest),
        ]
        .into_iter()
        .filter_map(|(feature, is_there)| is_there.then_some(feature))
    }

    /// Whether `feature` is among its [`features`](Self::features).
    pub fn has(&self, feature: Feature) -> bool {
        self.features().any(|other| other == feature)
    }

    /// Whether it has no [`Feature`].
    pub fn is_plain(&self) -> bool {
        self.features().next().is_none()
    }
}

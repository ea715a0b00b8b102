//! What the user says about a problem, beside its file.

use std::str::FromStr;

use cmtrp_core::Objective;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::fleet::FleetTable;
use crate::time::{Time, TimeUnit};
use crate::words::quoted;

/// The default takes everything from the file. A [`Message`](crate::Message) calls a setting by its field's name.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The number of vehicles.
    pub vehicles: Option<usize>,
    /// The most that a vehicle carries.
    pub capacity: Option<f64>,
    /// How distances are rounded.
    pub distances: Option<Distances>,
    /// The longest that a route lasts, with its service times and the way back.
    pub max_duration: Option<Time>,
    /// What a unit of travel time costs, on the way back too, beside the waits.
    pub driving_weight: Option<f64>,
    /// In km/h. It turns the kilometres between latitudes and longitudes into minutes.
    pub speed: Option<f64>,
    /// The unit of a matrix that does not state one.
    pub matrix_unit: Option<TimeUnit>,
    /// The header of a role's column. An empty header switches the role off.
    pub column: Vec<(Role, String)>,
    /// The id of the depot's row.
    pub depot: Option<String>,
    /// Where the depot is, if it is in no row: latitude and longitude, or x and y.
    pub depot_at: Option<[f64; 2]>,
    /// The name of a workbook's sheet, or its number from 1.
    pub sheet: Option<String>,
    /// Rules of the file that are dropped.
    pub ignore: Vec<Rule>,
    /// Vehicles that differ, in place of `vehicles`.
    pub fleet: Option<FleetTable>,
    /// What the cost is.
    pub objective: Option<Objective>,
    /// As `column`, for a fleet's table: the name of a role, such as `capacity`, and a header.
    pub fleet_column: Vec<(String, String)>,
    /// The sheet that lists the vehicles.
    pub fleet_sheet: Option<String>,
    /// The sheet that holds the matrix.
    pub matrix_sheet: Option<String>,
    /// The header of the travel times, in a matrix with a row for each pair.
    pub matrix_column: Option<String>,
    /// How often a vehicle may drive back to its start for another load. `usize::MAX` is any number.
    pub reloads: Option<usize>,
    /// How long it then stays there.
    pub reload_time: Option<Time>,
    /// Vehicles choose their depots, and at most so many are used.
    pub max_depots: Option<usize>,
}

impl Settings {
    pub(crate) fn ignores(&self, rule: Rule) -> bool {
        self.ignore.contains(&rule)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        ensure!(self.vehicles != Some(0), "vehicles must be at least 1");
        ensure!(self.max_depots != Some(0), "max_depots must be at least 1");
        ensure!(self.reload_time.is_none_or(|time| time.value >= 0.0), "reload_time must be 0 or more");
        let limit = self.max_duration.map(|time| time.value);
        for (name, value) in [("capacity", self.capacity), ("max_duration", limit), ("speed", self.speed)] {
            ensure!(value.is_none_or(|value| value > 0.0), "{name} must be above 0");
        }
        ensure!(self.driving_weight.is_none_or(|weight| weight >= 0.0), "driving_weight must be 0 or more");
        ensure!(self.depot.is_none() || self.depot_at.is_none(), "depot and depot_at exclude each other");
        ensure!(self.vehicles.is_none() || self.fleet.is_none(), "vehicles and fleet exclude each other");
        Ok(())
    }
}

/// How distances are rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Distances {
    /// Not at all.
    Exact,
    /// To the nearest whole number, halves upwards.
    Rounded,
    /// Down to a whole number.
    Floor,
}

/// What a spreadsheet's column is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    /// What plans call the stop.
    Id,
    /// The first coordinate in a plane.
    X,
    /// The second coordinate in a plane.
    Y,
    /// Degrees north.
    Lat,
    /// Degrees east.
    Lon,
    /// What the stop takes of a vehicle's capacity.
    Demand,
    /// How much the stop's wait counts.
    Priority,
    /// The time spent at the stop.
    Service,
    /// Marks the depots' rows.
    Depot,
    /// When service begins at the soonest. The stop's wait counts from here.
    Ready,
    /// When service begins at the latest.
    Due,
    /// What it costs to leave the stop out.
    Penalty,
    /// `Ready` and `Due` in one cell.
    Window,
    /// Nothing: the column is not meant to count. Several columns may have this role.
    Unused,
    /// What a vehicle must be able to do for the stop.
    Skills,
    /// The ids of the fleet's rows that may serve the stop.
    Assigned,
}

impl Role {
    const NAMES: [(&str, Self); 16] = [
        ("id", Self::Id),
        ("x", Self::X),
        ("y", Self::Y),
        ("lat", Self::Lat),
        ("lon", Self::Lon),
        ("demand", Self::Demand),
        ("priority", Self::Priority),
        ("service", Self::Service),
        ("depot", Self::Depot),
        ("ready", Self::Ready),
        ("due", Self::Due),
        ("penalty", Self::Penalty),
        ("window", Self::Window),
        ("unused", Self::Unused),
        ("skills", Self::Skills),
        ("assigned", Self::Assigned),
    ];

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// A rule of a file that can be dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The vehicles' capacity.
    Capacity,
    /// The longest duration of a route.
    Duration,
    /// Service times.
    Service,
    /// Time windows.
    Windows,
    /// Penalties for leaving stops out.
    Penalties,
    /// Skills and assigned vehicles.
    Skills,
    /// Reloads.
    Reloads,
    /// Breaks.
    Breaks,
    /// The times at which goods are released, which are not modelled.
    Release,
}

pub(crate) fn named<T: Copy>(word: &str, names: &[(&str, T)]) -> Result<T> {
    let found = names.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
    found.map(|&(_, value)| value).ok_or_else(|| {
        error!(
            "{} is not one of {}",
            quoted(word),
            names.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
        )
    })
}

/// Parses a number of reloads, or `any`.
pub(crate) fn reloads(word: &str) -> Result<usize> {
    match word.trim().to_lowercase().as_str() {
        "any" | "unlimited" | "inf" => Ok(usize::MAX),
        "no" | "none" => Ok(0),
        digits => digits
            .strip_suffix(".0")
            .unwrap_or(digits)
            .parse()
            .map_err(|_| error!("{} is no number of reloads; write a whole number, or any", quoted(word))),
    }
}

/// Parses `total`, `longest`, `distance` or `cumulative-distance`.
pub(crate) fn objective(word: &str) -> Result<Objective> {
    named(word, &OBJECTIVES)
}

pub(crate) fn objective_name(objective: Objective) -> &'static str {
    OBJECTIVES.iter().find(|(_, named)| *named == objective).map_or("", |(name, _)| name)
}

const OBJECTIVES: [(&str, Objective); 4] = [
    ("total", Objective::Total),
    ("longest", Objective::Longest),
    ("distance", Objective::Distance),
    ("cumulative-distance", Objective::CumulativeDistance),
];

impl FromStr for Distances {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        named(word, &[("exact", Self::Exact), ("rounded", Self::Rounded), ("floor", Self::Floor)])
    }
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        named(word, &Self::NAMES)
    }
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        let names = [
            ("capacity", Self::Capacity),
            ("duration", Self::Duration),
            ("service", Self::Service),
            ("windows", Self::Windows),
            ("penalties", Self::Penalties),
            ("skills", Self::Skills),
            ("reloads", Self::Reloads),
            ("breaks", Self::Breaks),
            ("release", Self::Release),
        ];
        named(word, &names)
    }
}

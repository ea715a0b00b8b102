//! Stops, depots, vehicles, times and faults in the user's own terms.

use cmtrp_core::{Fault, Objective};

use super::Instance;
use crate::clock::{DAY, clock_text};
use crate::words::{fixed, quoted, trimmed};

impl Instance {
    /// What a plan calls `vertex`: its id in a spreadsheet, and else its number.
    pub fn label(&self, vertex: usize) -> String {
        self.ids.get(vertex).filter(|_| self.sheet.is_some()).cloned().unwrap_or_else(|| vertex.to_string())
    }

    /// The same problem, with numbers in place of a spreadsheet's ids and cells.
    pub fn numbered(self) -> Self {
        Self { sheet: None, ..self }
    }

    /// What a plan calls the depot at `vertex`: its id in the file, or its row from 0 in a program's lists.
    pub fn depot_label(&self, vertex: usize) -> &str {
        &self.depot_ids[vertex.saturating_sub(self.problem.customers())]
    }

    /// The id of a vehicle type, if the fleet came from a table.
    pub fn vehicle_id(&self, vehicle_type: usize) -> Option<&str> {
        Some(&self.fleet_table.as_ref()?.rows.get(self.problem.fleet_row(vehicle_type))?.id)
    }

    /// Whether its vehicles have ids of the user's own, rather than numbers.
    pub fn names_vehicles(&self) -> bool {
        self.fleet_table.as_ref().is_some_and(|table| !table.is_numbered)
    }

    /// The heading for a vehicle of this name.
    pub(crate) fn driver_name(&self, name: &str) -> String {
        if self.names_vehicles() { name.into() } else { format!("Vehicle {name}") }
    }

    /// What a `.sol` calls the first customer: as in PyVRP, the number of depots where those come first.
    pub(crate) fn first_customer(&self) -> usize {
        if self.sheet.is_none() && self.depot_rows.lead() { self.depot_rows.count() } else { 1 }
    }

    /// Whether a benchmark file lists its vehicles one by one.
    pub(crate) fn lists_vehicles(&self) -> bool {
        self.fleet_table.as_ref().is_some_and(|table| table.is_numbered)
    }

    /// The type of each vehicle that could be used.
    pub(crate) fn listed_vehicles(&self) -> impl Iterator<Item = usize> + '_ {
        self.problem.listed_rows().map(|row| row * self.problem.depot_choices())
    }

    /// What the cost is, in words: "total wait", "longest wait", "distance", "cumulative distance", or "cost"
    /// where it has several parts.
    pub fn cost_name(&self) -> &'static str {
        match self.problem.objective() {
            Objective::Longest => "longest wait",
            _ if self.problem.change_cost() > 0.0 => "cost",
            Objective::Distance if !self.has_optional_stops() => "distance",
            Objective::CumulativeDistance if !self.has_optional_stops() => "cumulative distance",
            _ if self.problem.driving_weight() > 0.0 || self.has_optional_stops() => "cost",
            _ => "total wait",
        }
    }

    /// Whether its windows were given as clock times. All times then count from the first midnight.
    pub fn has_clock(&self) -> bool {
        self.has_clock
    }

    /// A moment for people: a clock time to the minute, or else a number with two decimals.
    pub fn time_label(&self, time: f64) -> String {
        self.clock_seconds(time).map_or_else(|| fixed(time, 2), |seconds| clock_text(seconds, false))
    }

    /// The same as a clock shows it: 32:07 is "08:07 +1", on the next day.
    pub fn time_of_day(&self, time: f64) -> String {
        match self.clock_seconds(time).map(|seconds| (seconds / 60.0).round() * 60.0) {
            Some(seconds) if seconds >= DAY => {
                format!("{} +{}", clock_text(seconds % DAY, false), (seconds / DAY).floor())
            }
            _ => self.time_label(time),
        }
    }

    /// The same to the second, or with six decimals.
    pub(crate) fn exact_time(&self, time: f64) -> String {
        let on_the_clock = |seconds: f64| clock_text(seconds, seconds.round() % 60.0 != 0.0);
        self.clock_seconds(time).map_or_else(|| trimmed(time, 6), on_the_clock)
    }

    pub(crate) fn clock_seconds(&self, time: f64) -> Option<f64> {
        self.time_unit.filter(|_| self.has_clock).map(|unit| time * unit.seconds())
    }

    /// The fault, with the stops called as in a plan.
    pub fn describe(&self, fault: &Fault) -> String {
        let place = |vertex| {
            if self.problem.is_customer(vertex) || self.problem.depots().len() == 1 {
                self.label(vertex)
            } else {
                format!("depot {}", self.depot_label(vertex))
            }
        };
        match *fault {
            Fault::Unknown(vertex) if self.sheet.is_some() => {
                format!("{} is not a customer", self.label(vertex))
            }
            Fault::Missing(vertex) => format!("customer {} is not visited", self.label(vertex)),
            Fault::Repeated(vertex) => format!("customer {} is visited more than once", self.label(vertex)),
            Fault::NoRoad(from, to) => format!("there is no road from {} to {}", place(from), place(to)),
            Fault::Late(vertex, begin, due) => {
                let (name, [begin, due]) =
                    (self.label(vertex), [begin, due].map(|time| self.exact_time(time)));
                format!("customer {name} is served at {begin}, but is due at {due}")
            }
            Fault::PastShift(route, end, until) => {
                format!(
                    "route {route} ends at {}, but its shift ends at {}",
                    self.exact_time(end),
                    self.exact_time(until)
                )
            }
            Fault::TooManyOfType(kind, used, count) => {
                let id = quoted(self.vehicle_id(kind).unwrap_or_default());
                format!("{used} routes have the vehicle {id}, of which the fleet has {count}")
            }
            Fault::NotAllowed(stop, kind) => {
                let (id, needs) = (
                    quoted(self.vehicle_id(kind).unwrap_or_default()),
                    self.needs_of(stop).unwrap_or_default(),
                );
                format!("the vehicle {id} may not serve customer {}, which {needs}", self.label(stop))
            }
            _ => fault.to_string(),
        }
    }
}

//! The vehicles, laid out for the search.

use crate::problem::searched;
use crate::{Break, Problem, VehicleType};

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// Of one trip.
    pub capacity: i64,
    /// The longest duration. Without a `Timing` nobody idles, so this stands for the end of the shift too.
    pub longest: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Vehicle {
    pub start: u32,
    pub end: u32,
    pub limits: Limits,
    /// Its shift.
    pub from: f64,
    pub until: f64,
    /// Where a route's running sums begin. Without a `Timing`, it is the wait that all customers have had by `from`.
    pub head_start: f64,
    /// The first row of the fleet that differs from it in nothing.
    pub class: u32,
    /// Of the fleet.
    pub row: u32,
    pub reloads: u32,
    /// Without a `Timing`, its times count from where the running sums do.
    pub rest: Option<Break>,
}

pub fn of(problem: &Problem, is_timed: bool) -> Vec<Vehicle> {
    let types = problem.vehicle_types();
    let origin = if is_timed { 0.0 } else { problem.window(1)[0] };
    let vehicle = |(at, kind): (usize, &VehicleType)| {
        let ([start, end], [from, until]) = (kind.depots().map(|depot| depot as u32), kind.shift());
        // Vehicles that choose their depots are compared at the first.
        let (row, choices) = (problem.fleet_row(at), problem.depot_choices());
        let is_alike = |&other: &usize| {
            types[row * choices] == VehicleType { count: kind.count, ..types[other * choices] }
                && problem.access.are_alike_rows(row, other)
        };
        let reloads = kind.reloads.unwrap_or(0).min(problem.customers());
        let (until, limit) = (searched(until), problem.search_limit_of(at));
        Vehicle {
            start,
            end,
            limits: Limits {
                capacity: problem.capacities[at],
                longest: if is_timed { limit } else { limit.min(until - from) },
            },
            from,
            head_start: if is_timed { 0.0 } else { from - origin },
            until,
            class: (0..row).find(is_alike).unwrap_or(row) as u32,
            row: row as u32,
            reloads: reloads as u32,
            rest: kind
                .rest
                .map(|rest| Break::new(rest.length, [rest.from - origin, searched(rest.until) - origin])),
        }
    };
    types.iter().enumerate().map(vehicle).collect()
}

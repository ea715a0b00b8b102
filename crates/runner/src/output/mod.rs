//! Writers of plans and instances.

mod csv;
mod geojson;
pub mod json;
pub mod sol;
pub mod summary;
mod svg;
pub mod vrplib;

use std::path::Path;

use anyhow::{Result, bail, ensure};
use cmtrp_core::{Verdict, check};

use crate::files;
use crate::instance::Instance;
use crate::statistics::mean;

/// Routes that the checker has driven.
pub struct Plan<'a> {
    pub instance: &'a Instance,
    pub routes: &'a [Vec<usize>],
    pub verdict: Verdict,
}

/// One stop of a plan. Vehicles and stops count from 1.
pub struct Visit {
    pub vehicle: usize,
    pub order: usize,
    pub vertex: usize,
    pub arrival: f64,
    /// The demand served so far, this stop's included.
    pub load: f64,
}

impl<'a> Plan<'a> {
    /// The mean and the longest arrival time, without priorities.
    pub fn waits(&self) -> [f64; 2] {
        let arrivals = || self.verdict.trips.iter().flat_map(|trip| trip.arrivals.iter().copied());
        [mean(arrivals()), arrivals().fold(0.0, f64::max)]
    }

    /// For a feasible plan.
    pub fn visits(&self) -> impl Iterator<Item = Visit> {
        (1..).zip(self.routes.iter().zip(&self.verdict.trips)).flat_map(|(vehicle, (route, trip))| {
            let visit = move |(at, &vertex)| Visit {
                vehicle,
                order: at + 1,
                vertex,
                arrival: trip.arrivals[at],
                load: trip.loads[at],
            };
            route.iter().enumerate().map(visit)
        })
    }

    pub fn checked(instance: &'a Instance, routes: &'a [Vec<usize>]) -> Self {
        Self { instance, routes, verdict: check(&instance.problem, routes) }
    }
}

/// An output file, known to be writable.
pub struct Destination<'a> {
    path: &'a Path,
    render: fn(&Plan) -> String,
}

impl<'a> Destination<'a> {
    pub fn new(path: &'a Path, inputs: &[&Path], instance: &Instance) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let render = match extension.as_str() {
            "sol" | "txt" | "" => sol::render,
            "json" => json::render,
            "csv" => csv::render,
            "geojson" | "svg" if instance.positions.is_none() => {
                bail!("cannot write {}: a map needs coordinates", path.display())
            }
            "geojson" => geojson::render,
            "svg" => svg::render,
            _ => bail!(
                "cannot write {}: the extension must be .sol, .json, .csv, .geojson or .svg",
                path.display()
            ),
        };
        let is_input = path.canonicalize().is_ok_and(|path| {
            inputs.iter().flat_map(|input| input.canonicalize()).any(|input| input == path)
        });
        ensure!(!is_input, "cannot write {}: it is the input file", path.display());
        files::ensure_writable(path)?;
        Ok(Self { path, render })
    }

    pub fn write(&self, plan: &Plan) -> Result<()> {
        files::write(self.path, (self.render)(plan))
    }
}

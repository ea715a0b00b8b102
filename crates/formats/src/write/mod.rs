//! Writers of plans and instances.

mod csv;
mod geojson;
mod json;
pub(crate) mod route_map;
mod sol;
mod svg;
mod vrplib;
mod xlsx;

use std::path::Path;

use cmtrp_core::{Fault, Verdict, check};

use crate::error::Result;
use crate::instance::Instance;

/// Our columns of a plan as a table.
const COLUMNS: [&str; 5] = ["vehicle", "order", "stop", "arrival", "load"];

/// A format in which a plan can be written. `docs/formats.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlanFormat {
    /// CVRPLIB's solution format. Readable.
    Sol,
    /// One object with the routes, their arrivals and the cost. Readable.
    Json,
    /// A row for each stop. Readable.
    Csv,
    /// The same as an Excel workbook. Readable.
    Xlsx,
    /// Lines and points for a map viewer.
    GeoJson,
    /// A picture of the routes.
    Svg,
}

impl PlanFormat {
    /// The format that the extension of `path` stands for, if plans for `instance` can be written in it.
    pub fn of(path: impl AsRef<Path>, instance: &Instance) -> Result<Self> {
        let format =
            match path.as_ref().extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
                "sol" | "txt" | "" => Self::Sol,
                "json" => Self::Json,
                "csv" => Self::Csv,
                "xlsx" => Self::Xlsx,
                "geojson" => Self::GeoJson,
                "svg" => Self::Svg,
                _ => bail!(Unsupported, "the extension must be .sol, .json, .csv, .xlsx, .geojson or .svg"),
            };
        format.suits(instance).map(|()| format)
    }

    fn suits(self, instance: &Instance) -> Result<()> {
        ensure!(
            !matches!(self, Self::GeoJson | Self::Svg) || instance.positions.is_some(),
            "a map needs coordinates"
        );
        Ok(())
    }
}

/// Routes that the checker has driven.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan<'a> {
    /// What the routes are for.
    pub instance: &'a Instance,
    /// Each vehicle's customers.
    pub routes: &'a [Vec<usize>],
    /// The cost, the arrivals and every broken rule.
    pub verdict: Verdict,
}

/// One stop of a plan.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// Counted from 1.
    pub vehicle: usize,
    /// Its place on the route, counted from 1.
    pub order: usize,
    /// The customer.
    pub vertex: usize,
    /// The time from the start.
    pub arrival: f64,
    /// The demand served so far, this stop's included.
    pub load: f64,
}

impl<'a> Plan<'a> {
    /// Drives `routes`, feasible or not.
    pub fn checked(instance: &'a Instance, routes: &'a [Vec<usize>]) -> Self {
        Self { instance, routes, verdict: check(&instance.problem, routes) }
    }

    fn arrivals(&self) -> impl Iterator<Item = f64> + '_ {
        self.verdict.trips.iter().flat_map(|trip| trip.arrivals.iter().copied())
    }

    /// The mean arrival time, without priorities.
    pub fn mean_wait(&self) -> f64 {
        self.arrivals().sum::<f64>() / self.arrivals().count() as f64
    }

    /// The latest arrival time.
    pub fn longest_wait(&self) -> f64 {
        self.arrivals().fold(0.0, f64::max)
    }

    /// Every visit to a customer, route by route.
    pub fn visits(&self) -> impl Iterator<Item = Visit> + '_ {
        let customers = 1..=self.instance.problem.customers();
        (1..).zip(self.routes.iter().zip(&self.verdict.trips)).flat_map(move |(vehicle, (route, trip))| {
            let known = route.iter().filter(|stop| customers.contains(stop)).copied().collect::<Vec<_>>();
            let visit = move |(at, vertex)| Visit {
                vehicle,
                order: at + 1,
                vertex,
                arrival: trip.arrivals[at],
                load: trip.loads[at],
            };
            known.into_iter().enumerate().map(visit)
        })
    }

    /// The headers of the spreadsheet's own columns, renamed where they would repeat one of a plan's.
    pub fn carried_headers(&self) -> impl Iterator<Item = String> + '_ {
        let renamed = |header: &String| match COLUMNS.iter().any(|ours| header.eq_ignore_ascii_case(ours)) {
            true => format!("{header} (input)"),
            false => header.clone(),
        };
        self.instance
            .sheet
            .iter()
            .flat_map(|sheet| sheet.carried().map(|column| &sheet.headers[column]))
            .map(renamed)
    }

    /// The content of a file.
    pub fn to_bytes(&self, format: PlanFormat) -> Result<Vec<u8>> {
        format.suits(self.instance)?;
        let stranger = self.verdict.faults.iter().find(|fault| matches!(fault, Fault::Unknown(_)));
        Ok(match (format, stranger) {
            (PlanFormat::Sol, _) => sol::render(self).into(),
            (PlanFormat::Json, _) => json::render(self).into(),
            (_, Some(fault)) => bail!("{fault}"),
            (PlanFormat::Csv, _) => csv::render(self),
            (PlanFormat::Xlsx, _) => xlsx::render(self).map_err(|cause| error!(TooLarge, "{cause}"))?,
            (PlanFormat::GeoJson, _) => geojson::render(self).into(),
            (PlanFormat::Svg, _) => svg::render(self).into(),
        })
    }
}

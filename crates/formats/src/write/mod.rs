//! Writers of plans and instances.

mod agenda;
mod changes;
mod csv;
mod dimacs;
mod geojson;
mod html;
mod json;
pub(crate) mod route_map;
mod sol;
mod statement;
mod svg;
mod table;
mod vrplib;
mod xlsx;

use std::io::Write;
use std::path::Path;

use cmtrp_core::{Fault, Solution, Trip, Verdict, check_with};

use crate::error::{Message, Result};
use crate::instance::Instance;
use crate::words::quoted;
pub use changes::Change;

/// The largest of 1, 2 and 5 times a power of ten that is at most `most`.
fn round_step(most: f64) -> f64 {
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&step| step <= most).unwrap_or(power)
}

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
    /// A page with the map, a timeline, the waits and a sheet for each driver.
    Html,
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
                "html" | "htm" => Self::Html,
                _ => bail!(
                    Unsupported,
                    "the extension must be .sol, .json, .csv, .xlsx, .geojson, .svg or .html"
                ),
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
    /// Each vehicle's customers, with a 0 for each reload.
    pub routes: &'a [Vec<usize>],
    /// The cost, the arrivals and every broken rule.
    pub verdict: Verdict,
}

/// One stop of a plan.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// Its route, counted from 1.
    pub vehicle: usize,
    /// Its place on the route, counted from 1.
    pub order: usize,
    /// The customer.
    pub vertex: usize,
    /// When the vehicle gets there.
    pub arrival: f64,
    /// When the service begins.
    pub begin: f64,
    /// From the beginning of the stop's window until then.
    pub wait: f64,
    /// The demand served since the last depot, this stop's included.
    pub load: f64,
    /// Counted from 1. Each reload begins another.
    pub trip: usize,
}

impl<'a> Plan<'a> {
    /// Drives `routes`, feasible or not. Where vehicles differ, each route gets the one that suits best.
    pub fn checked(instance: &'a Instance, routes: &'a [Vec<usize>]) -> Self {
        Self::with_vehicle_types(instance, routes, None)
    }

    /// Drives `solution`, each route with its own vehicle.
    pub fn of(instance: &'a Instance, solution: &'a Solution) -> Self {
        Self::with_vehicle_types(instance, solution.routes(), solution.vehicle_types())
    }

    /// Drives `routes`, each with its place in the problem's vehicle types.
    pub fn with_vehicle_types(
        instance: &'a Instance,
        routes: &'a [Vec<usize>],
        types: Option<&[usize]>,
    ) -> Self {
        Self { instance, routes, verdict: check_with(&instance.problem, routes, types) }
    }

    /// The mean wait of the stops that are served, without priorities.
    pub fn mean_wait(&self) -> f64 {
        let (sum, count) =
            self.visits().fold((0.0, 0.0), |(sum, count), visit| (sum + visit.wait, count + 1.0));
        sum / f64::max(count, 1.0)
    }

    /// The longest wait, without priorities.
    pub fn longest_wait(&self) -> f64 {
        self.visits().map(|visit| visit.wait).fold(0.0, f64::max)
    }

    /// The vertices at which the route at this place in `routes` starts and ends.
    pub fn depots(&self, route: usize) -> [usize; 2] {
        self.instance.problem.vehicle_types()[self.verdict.trips[route].vehicle_type].depots()
    }

    /// That route without its reloads.
    pub fn stops(&self, route: usize) -> Vec<usize> {
        let is_stop = |&stop: &usize| stop != 0 || self.instance.problem.most_reloads() == 0;
        self.routes[route].iter().copied().filter(is_stop).collect()
    }

    /// What that route delivers on all its trips.
    pub fn load(&self, route: usize) -> f64 {
        let Trip { loads, reloads, .. } = &self.verdict.trips[route];
        reloads
            .iter()
            .map(|&served| loads[served - 1])
            .chain(loads.last().copied())
            .fold(0.0, |sum, load| sum + load)
    }

    /// Its first depot, then its customers and reloads.
    fn path(&self, route: usize) -> Vec<usize> {
        let start = self.depots(route)[0];
        [0].iter().chain(&self.routes[route]).map(|&stop| if stop == 0 { start } else { stop }).collect()
    }

    /// The id of each route's vehicle in the fleet, or else the route's number from 1.
    pub fn vehicle_ids(&self) -> Vec<String> {
        let id = |(number, trip): (usize, &Trip)| {
            self.instance.vehicle_id(trip.vehicle_type).map_or_else(|| number.to_string(), str::to_owned)
        };
        (1..).zip(&self.verdict.trips).map(id).collect()
    }

    /// The same for people: several vehicles of one id are `van #1`, `van #2` and so on.
    pub fn vehicle_names(&self) -> Vec<String> {
        let (problem, mut used) =
            (&self.instance.problem, vec![0; self.instance.problem.vehicle_types().len()]);
        let name = |trip: &Trip| {
            let row = problem.fleet_row(trip.vehicle_type);
            used[row] += 1;
            self.instance.vehicle_name(row, used[row])
        };
        self.verdict.trips.iter().map(name).collect()
    }

    /// The places in `routes`, in the order of the fleet's table.
    pub fn in_fleet_order(&self) -> Vec<usize> {
        let mut routes = Vec::from_iter(0..self.routes.len());
        routes.sort_by_key(|&at| {
            self.instance
                .fleet_table
                .as_ref()
                .map(|_| self.instance.problem.fleet_row(self.verdict.trips[at].vehicle_type))
        });
        routes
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
                begin: trip.begins[at],
                wait: trip.begins[at] - self.instance.problem.window(vertex)[0],
                load: trip.loads[at],
                trip: 1 + trip.reloads.partition_point(|&served| served <= at),
            };
            known.into_iter().enumerate().map(visit)
        })
    }

    /// The headers of the spreadsheet's own columns, renamed where they would repeat one of a plan's.
    pub fn carried_headers(&self) -> impl Iterator<Item = String> + '_ {
        let columns = self.columns();
        let renamed =
            move |header: &String| match columns.iter().any(|ours| header.eq_ignore_ascii_case(ours)) {
                true => format!("{header} (input)"),
                false => header.clone(),
            };
        self.instance
            .sheet
            .iter()
            .flat_map(|sheet| sheet.carried().map(|column| &sheet.headers[column]))
            .map(renamed)
    }

    /// What a reader of the plan may wonder at.
    pub fn notes(&self) -> Vec<Message> {
        let (instance, problem) = (self.instance, &self.instance.problem);
        let by_weight = |a: &usize, b: &usize| problem.weight(*a).total_cmp(&problem.weight(*b));
        let optional = self
            .routes
            .iter()
            .flatten()
            .copied()
            .filter(|&stop| problem.is_customer(stop) && problem.penalty(stop).is_some());
        let pair = self.verdict.skipped.iter().copied().max_by(by_weight).zip(optional.min_by(by_weight));
        let is_odd = |(out, kept): &(usize, usize)| {
            by_weight(out, kept).is_gt() && problem.penalty(*out) <= problem.penalty(*kept)
        };
        let note = |(out, kept)| {
            let [out, kept] = [out, kept].map(|stop| quoted(&instance.label(stop)));
            note!(
                "{out} is left out, though it has a higher priority than {kept}, which is served: a priority makes a wait \
                 cost more, and only a penalty makes leaving out cost more; give it a larger penalty, or none"
            )
        };
        Vec::from_iter(pair.filter(is_odd).map(note))
    }

    /// Each vehicle's name, with an HTML page that shows only its own stops. An unused vehicle has one too, so that no
    /// page of an earlier plan stays behind.
    pub fn driver_pages(&self) -> Result<impl Iterator<Item = (String, String)> + '_> {
        self.ensure_known_stops().map(|()| html::driver_pages(self))
    }

    fn ensure_known_stops(&self) -> Result<()> {
        let stranger = self.verdict.faults.iter().find(|fault| matches!(fault, Fault::Unknown(_)));
        stranger.map_or(Ok(()), |fault| Err(error!("{fault}")))
    }

    /// The content of a file.
    pub fn to_bytes(&self, format: PlanFormat) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes).map(|()| bytes)
    }

    /// The same into `out`, bit by bit, so that a large plan is never held whole. `out` should have a buffer.
    pub fn write(&self, format: PlanFormat, out: &mut (dyn Write + Send)) -> Result<()> {
        format.suits(self.instance)?;
        if !matches!(format, PlanFormat::Sol | PlanFormat::Json) {
            self.ensure_known_stops()?;
        }
        match format {
            PlanFormat::Sol => sol::write(self, out),
            PlanFormat::Json => out.write_all(json::render(self).as_bytes()),
            PlanFormat::Csv => csv::write(self, out),
            PlanFormat::Xlsx => return xlsx::write(self, out).map_err(|cause| error!(TooLarge, "{cause}")),
            PlanFormat::GeoJson => geojson::write(self, out),
            PlanFormat::Svg => out.write_all(svg::render(self).as_bytes()),
            PlanFormat::Html => html::write(self, out),
        }
        .map_err(|cause| error!("{cause}"))
    }
}

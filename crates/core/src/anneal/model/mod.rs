//! The problem, laid out for the search's inner loops.

pub mod matrix;
mod plane;
pub mod rough_map;
pub mod timing;
pub mod tuning;
pub mod vehicles;

use std::sync::Arc;

use fearless_simd::Level;

use crate::legs::Legs;

use crate::anneal::model::matrix::Matrix;
use crate::anneal::model::timing::{Timing, above};
use crate::anneal::model::tuning::Tuning;
use crate::anneal::model::vehicles::{Limits, Vehicle};
use crate::anneal::parts::Without;
use crate::legs::Table;
use crate::travel::Source;
use crate::{Feature, Metric, Problem, Rounding};

/// With more vertices, a table of legs misses the cache so often that computing them is quicker.
const LARGEST_QUICK_TABLE: usize = 250;
/// Added before rounding down, it rounds up, and leaves a whole number alone in single precision.
const NEARLY_ONE: f32 = 0.9999;
/// With rounded legs, a chain of short ones can beat the direct leg, but hardly by more than this share and then
/// this many units. A wrong guess only hides a move.
const SHORT_CUT_SHARE: f32 = 0.9;
const SHORT_CUT_UNITS: f32 = 2.0;
/// A customer on a vehicle that may not serve it counts as an overload of so many mean demands.
const BARRED_DEMANDS: f64 = 3.0;

/// A vertex in single precision, which is enough to choose a move. Accepted moves are recomputed in double.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    pub vertex: u32,
    /// With `Matrix`, these two are its address there.
    pub x: f32,
    pub y: f32,
    pub weight: f32,
    pub service: f32,
    pub from_depot: f32,
    /// Its wait is taken to be no shorter. Rounding and matrices allow short cuts.
    pub soonest: f32,
    /// Where its part of `Model::barred` begins.
    barred_offset: u32,
    pub demand: i64,
}

/// How the scan gets travel times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distances {
    /// Straight lines between the sites.
    Exact,
    /// The same, plus this much, rounded down.
    Rounded(f32),
    /// Gathered from `Matrix` if the model has them, and else asked of the problem one by one.
    Lookup,
}

#[derive(Clone)]
pub struct Model<'a> {
    pub problem: &'a Problem,
    pub sites: Vec<Site>,
    pub distances: Distances,
    pub vehicles: Vec<Vehicle>,
    /// Without it, a delay costs the weight behind it, which is the fast case.
    pub timing: Option<Timing>,
    /// What leaving each customer out costs. Empty if none may be.
    pub prizes: Vec<f64>,
    /// Where depots are chosen: for each vertex, the place of the nearest open one. Else empty.
    pub homes: Vec<u32>,
    pub is_plain: bool,
    /// Whether some vehicle may not serve some customer, reloads, or takes a break.
    pub has_skills: bool,
    pub has_reloads: bool,
    pub has_breaks: bool,
    /// For each customer's set of skills, whether each row of the fleet may not serve it.
    barred: Vec<bool>,
    /// Whether it may pay to give a route to another vehicle, or a part of it to an unused one.
    pub reassigns: bool,
    /// The mean number of customers for each vehicle.
    pub route_length: f64,
    pub driving_weight: f64,
    pub idle_cost: f64,
    pub counts_way_back: bool,
    pub matrix: Option<Arc<Matrix<'a>>>,
    table: Option<Table<'a>>,
    /// The points, if a leg is quicker to compute from them than to fetch from a large table.
    points: Option<&'a [[f64; 3]]>,
    is_symmetric: bool,
    pub surcharge: f64,
    /// The overload that stands for a customer on a vehicle that may not serve it.
    pub barred_overload: f64,
    pub without: Without,
    pub tuning: Tuning,
    /// The processor's vector instructions. `None` stands for the kernels' scalar twins.
    pub level: Option<Level>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let plane = plane::points(problem);
        let matrix = if plane.is_none() { Matrix::new(problem).map(Arc::new) } else { None };
        let distances = match (&plane, problem.travel.rounding) {
            (None, _) => Distances::Lookup,
            (_, Rounding::Exact) => Distances::Exact,
            (_, Rounding::Floor) => Distances::Rounded(0.0),
            (_, Rounding::Nearest) => Distances::Rounded(0.5),
            (_, Rounding::Ceil) => Distances::Rounded(NEARLY_ONE),
            (_, Rounding::FloorPlusOne) => Distances::Rounded(1.0),
        };
        let timing = Timing::of(problem);
        let tuning = Tuning::of(problem, timing.as_ref());
        let vehicles = vehicles::of(problem, timing.is_some());
        let earliest = vehicles.iter().map(|vehicle| vehicle.head_start).fold(f64::INFINITY, f64::min) as f32;
        let is_open = |&(_, place): &(usize, u32)| {
            !problem.chooses_depots() || problem.open_depots.contains(&(place as usize))
        };
        let depots = Vec::from_iter(problem.depots().zip(0..).filter(is_open));
        let home = |vertex: usize| {
            let legs = depots.iter().map(|&(depot, place)| (problem.leg(depot, vertex), place));
            legs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
        };
        let rows = vehicles.len() / problem.depot_choices();
        let site = |vertex: usize| {
            let [x, y] = match (&plane, &matrix) {
                (Some(points), _) => points[vertex].map(|coordinate| coordinate as f32),
                (_, Some(matrix)) => matrix.address(vertex),
                _ => [0.0; 2],
            };
            let from_depot = home(vertex).0 as f32;
            Site {
                vertex: vertex as u32,
                x,
                y,
                weight: problem.weights[vertex] as f32,
                service: problem.service[vertex] as f32,
                from_depot,
                soonest: match distances {
                    _ if timing.is_some() => 0.0,
                    Distances::Exact => earliest + from_depot,
                    Distances::Rounded(_) => {
                        earliest + SHORT_CUT_SHARE * (from_depot - SHORT_CUT_UNITS).max(0.0)
                    }
                    Distances::Lookup => {
                        earliest + matrix.as_ref().map_or(0.0, |matrix| matrix.soonest[vertex] as f32)
                    }
                },
                barred_offset: match problem.is_customer(vertex) {
                    true => problem.access.barred_offset(vertex, rows),
                    false => 0,
                },
                demand: problem.loads.demands[vertex],
            }
        };
        let points = match &problem.travel.source {
            Source::Points(points, Metric::Euclidean)
                if plane.is_some() && points.len() > LARGEST_QUICK_TABLE =>
            {
                Some(&points[..])
            }
            _ => None,
        };
        // Reloads and breaks alone do not make one vehicle better for a route than another.
        let has_like_vehicles =
            problem.features().all(|rule| matches!(rule, Feature::Reloads | Feature::Breaks));
        Self {
            problem,
            sites: (0..problem.travel.vertices()).map(site).collect(),
            distances,
            vehicles,
            tuning,
            level: level(),
            timing,
            prizes: prizes(problem),
            homes: (0..=problem.customers())
                .take_while(|_| problem.chooses_depots())
                .map(|vertex| home(vertex).1)
                .collect(),
            is_plain: problem.is_plain(),
            barred: problem.access.barred_table(rows),
            has_skills: problem.has(Feature::AllowedVehicles),
            has_reloads: problem.has(Feature::Reloads),
            has_breaks: problem.has(Feature::Breaks),
            barred_overload: BARRED_DEMANDS * problem.loads.total().max(1) as f64
                / problem.customers() as f64,
            reassigns: problem.chooses_depots()
                || (problem.useful_vehicles() > 1 && (!has_like_vehicles || problem.driving_weight() > 0.0)),
            route_length: problem.customers() as f64 / problem.useful_vehicles() as f64,
            driving_weight: problem.driving_weight(),
            idle_cost: problem.idle_cost(),
            counts_way_back: problem.counts_way_back()
                || problem.driving_weight() > 0.0
                || problem.search_limit().is_finite(),
            table: if points.is_none() { Table::of(problem) } else { None },
            points,
            is_symmetric: matrix.as_ref().is_none_or(|matrix| matrix.is_symmetric),
            matrix,
            without: Without::default(),
            surcharge: tuning.surcharge * problem.loads.total() as f64 / problem.customers() as f64,
        }
    }

    #[inline(always)]
    pub fn customers(&self) -> usize {
        self.problem.customers()
    }

    /// Infinite for a customer that must be visited.
    #[inline(always)]
    pub fn prize(&self, customer: u32) -> f64 {
        self.prizes.get(customer as usize).copied().unwrap_or(f64::INFINITY)
    }

    /// What it costs that the vehicle `kind` serves `customer`. Infinite if it may not.
    #[inline(always)]
    pub fn fee(&self, kind: u32, customer: u32) -> f64 {
        self.problem.access.fee(customer as usize, self.vehicles[kind as usize].row as usize)
    }

    /// Whether the cost of a solution is the highest of its routes' peaks, and not a sum.
    #[inline(always)]
    pub fn takes_maximum(&self) -> bool {
        self.timing.as_ref().is_some_and(|timing| timing.peaks.is_some())
    }

    /// Whether several stops may stand for one without a change in what they cost.
    pub fn merges_stops(&self) -> bool {
        let is_timed_by_stop = |timing: &Timing| timing.counts_travel || self.has_breaks;
        !self.takes_maximum()
            && !self.timing.as_ref().is_some_and(is_timed_by_stop)
            && self.problem.change_cost() == 0.0
    }

    /// Whether it needs the extended evaluator, unless it needs the timed one.
    #[inline(always)]
    pub fn is_extended(&self) -> bool {
        self.has_skills || self.has_reloads || self.has_breaks
    }

    /// How many of `visits` are customers that the vehicle `kind` may not serve.
    #[inline(always)]
    pub fn count_barred(&self, kind: u32, visits: impl Iterator<Item = u32>) -> u32 {
        if !self.has_skills {
            return 0;
        }
        visits.map(|visit| u32::from(self.is_barred(kind, &self.sites[visit as usize]))).sum()
    }

    /// Whether the vehicle `kind` may not serve `site`.
    #[inline(always)]
    pub fn is_barred(&self, kind: u32, site: &Site) -> bool {
        self.barred[(site.barred_offset + self.vehicles[kind as usize].row) as usize]
    }

    /// The stop at which the vehicle `kind` reloads.
    #[inline(always)]
    pub fn reload_site(&self, kind: u32) -> Site {
        let depot = self.sites[self.vehicles[kind as usize].start as usize];
        Site { service: self.problem.reload_time() as f32, ..depot }
    }

    /// As [`leg`](Self::leg), to a reload at `depot`. That needs its road even where the way home does not.
    #[inline(always)]
    pub fn leg_to_reload(&self, from: u32, depot: u32) -> f64 {
        let problem = self.problem;
        if problem.lacks_roads() && problem.travel.time(from as usize, depot as usize).is_infinite() {
            return problem.service[from as usize] + problem.no_road;
        }
        self.leg(from, depot)
    }

    /// Whether two customers may be left out, and served, on the same terms.
    pub fn have_same_terms(&self, a: u32, b: u32) -> bool {
        self.prize(a).is_finite() == self.prize(b).is_finite()
            && self.problem.access.are_alike_customers(a as usize, b as usize)
    }

    /// The vehicle `kind`, at the depot of the vehicle or the place `other` if it may choose.
    #[inline(always)]
    pub fn at_depot_of(&self, kind: u32, other: u32) -> u32 {
        let choices = self.problem.depot_choices() as u32;
        kind - kind % choices + other % choices
    }

    pub fn prizes_of(&self, customers: &[u32]) -> f64 {
        customers.iter().map(|&customer| self.prize(customer)).sum()
    }

    #[inline(always)]
    pub fn is_plane(&self) -> bool {
        matches!(self.distances, Distances::Exact | Distances::Rounded(_))
    }

    /// Service at `from`, then travel, in full precision.
    #[inline(always)]
    pub fn leg(&self, from: u32, to: u32) -> f64 {
        if let Some(table) = self.table {
            return table.leg(from, to);
        }
        let Some(points) = self.points else { return self.problem.leg(from as usize, to as usize) };
        let (a, b, travel) = (&points[from as usize], &points[to as usize], &self.problem.travel);
        let (x, y) = (a[0] - b[0], a[1] - b[1]);
        self.problem.service[from as usize] + travel.rounding.apply((x * x + y * y).sqrt() * travel.scale)
    }

    /// The leg from `to` to `from`, given the one from `from` to `to`.
    #[inline(always)]
    pub fn opposite_leg(&self, from: u32, to: u32, leg: f64) -> f64 {
        let service = &self.problem.service;
        if self.is_symmetric {
            leg - service[from as usize] + service[to as usize]
        } else {
            self.leg(to, from)
        }
    }

    /// Travel alone, as the scan sees it.
    #[inline(always)]
    pub fn travel(&self, from: u32, to: u32) -> f32 {
        let (a, b) = (&self.sites[from as usize], &self.sites[to as usize]);
        let line = || {
            let (x, y) = (a.x - b.x, a.y - b.y);
            (x * x + y * y).sqrt()
        };
        match (self.distances, &self.matrix) {
            (Distances::Exact, _) => line(),
            (Distances::Rounded(offset), _) => (line() + offset).floor(),
            (_, Some(matrix)) => matrix.between(from, b.x)[1],
            (_, None) => self.leg(from, to) as f32 - a.service,
        }
    }

    /// The same, read from the row of `to`, where that is the one in the cache.
    #[inline(always)]
    pub fn travel_into(&self, from: u32, to: u32) -> f32 {
        let Some(matrix) = &self.matrix else { return self.travel(from, to) };
        matrix.between(to, self.sites[from as usize].x)[0]
    }

    #[inline(always)]
    pub fn overload(&self, limits: Limits, load: i64) -> f64 {
        let over = (load - limits.capacity).max(0);
        over as f64 + f64::from(u8::from(over > 0)) * self.surcharge
    }

    #[inline(always)]
    pub fn excess(&self, limits: Limits, load: i64, duration: f64) -> Excess {
        Excess { load: self.overload(limits, load), time: above(duration, limits.longest) }
    }
}

/// How far a route is over its limits. Also the penalty for one unit of each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Excess {
    pub load: f64,
    pub time: f64,
}

impl Excess {
    #[inline(always)]
    pub fn at(self, rates: Self) -> f64 {
        self.load * rates.load + self.time * rates.time
    }
}

/// The search counts service as driving, so leaving a customer out must not save that.
fn prizes(problem: &Problem) -> Vec<f64> {
    let vertices = 0..=problem.customers();
    let prize = |vertex: usize| {
        problem.penalty(vertex).unwrap_or(f64::INFINITY)
            + problem.driving_weight() * problem.service_time(vertex)
    };
    match vertices.clone().any(|vertex| problem.penalty(vertex).is_some()) {
        true => vertices.map(prize).collect(),
        false => Vec::new(),
    }
}

#[cfg(not(test))]
fn level() -> Option<Level> {
    Some(Level::new())
}

#[cfg(test)]
thread_local! {
    /// Tests choose the instructions of the models that their thread makes.
    pub static LEVEL: std::cell::Cell<Option<Level>> = Some(Level::new()).into();
}

#[cfg(test)]
fn level() -> Option<Level> {
    LEVEL.get()
}

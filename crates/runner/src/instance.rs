//! A problem as the user asked for it: what the file says, with the problem flags applied.

use anyhow::{Context, Result, ensure};
use cmtrp_core::{Metric, Problem, Rounding, Travel};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::console::count;
use crate::input::{Draft, Fleet, Geometry, text};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Distances {
    /// Unrounded
    Exact,
    /// To the nearest whole number, halves upwards
    Rounded,
    /// Down to a whole number
    Floor,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemFlags {
    /// The number of vehicles [default: the file's]
    #[arg(long, short = 'k', value_name = "K", value_parser = at_least_one)]
    pub vehicles: Option<usize>,
    /// The most that a vehicle carries [default: the file's, or no limit]
    #[arg(long, value_name = "Q", value_parser = positive, allow_negative_numbers = true)]
    pub capacity: Option<f64>,
    /// Ignore the file's capacity
    #[arg(long, conflicts_with = "capacity")]
    pub no_capacity: bool,
    /// How distances are rounded [default: as the file says]
    #[arg(long)]
    pub distances: Option<Distances>,
    /// The longest that a route lasts, with its service times and the way back
    #[arg(long, value_name = "T", value_parser = positive, allow_negative_numbers = true)]
    pub max_duration: Option<f64>,
}

pub fn positive(word: &str) -> Result<f64> {
    let value = text::number(word, "value")?;
    ensure!(value > 0.0, "it must be above 0");
    Ok(value)
}

pub fn at_least_one(word: &str) -> Result<usize> {
    word.parse().ok().filter(|&value| value >= 1).context("it must be a whole number, 1 or more")
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: String,
    pub problem: Problem,
    /// Names the problem itself, whatever its file is called and however it is spelled.
    pub fingerprint: String,
    pub fleet_origin: &'static str,
    /// The distances in words, such as "Euclidean, unrounded".
    pub distances: String,
    /// Where the vertices are drawn, the depot first.
    pub positions: Option<Vec<[f64; 2]>>,
    /// The `EDGE_WEIGHT_TYPE` that gives the travel times from `positions`, if one does.
    pub planar_type: Option<&'static str>,
    pub notes: Vec<String>,
}

impl Instance {
    pub fn new(name: String, mut draft: Draft, flags: &ProblemFlags) -> Result<Self> {
        let fleet = flags.vehicles.map(|size| Fleet { size, origin: "--vehicles" }).or(draft.fleet.take());
        let fleet = fleet.context("the file gives no fleet size; pass --vehicles K")?;
        draft.capacity = flags.capacity.or(draft.capacity).filter(|_| !flags.no_capacity);
        draft.max_duration = flags.max_duration.or(draft.max_duration);
        draft.rounding = flags.distances.map_or(draft.rounding, |distances| match distances {
            Distances::Exact => Rounding::Exact,
            Distances::Rounded => Rounding::Nearest,
            Distances::Floor => Rounding::Floor,
        });
        let has_demands = draft.demands.iter().flatten().any(|&demand| demand > 0.0);
        if has_demands && draft.capacity.is_none() && !flags.no_capacity {
            draft.notes.push(
                "there are demands but no capacity, so loads are unlimited; --capacity sets one".into(),
            );
        }

        let distances = describe_distances(&draft);
        let fingerprint = fingerprint(&draft, fleet.size);
        let (vertices, planar_type) = (draft.ids.len(), planar_type(&draft));
        let travel = match draft.geometry {
            Geometry::Points(points, metric) => Travel::space(points, metric),
            Geometry::Matrix(times) => Travel::matrix(vertices, times),
        };
        let problem = Problem::builder(travel.rounded(draft.rounding), fleet.size)
            .demands(draft.demands.unwrap_or_else(|| vec![0.0; vertices]))
            .service_times(draft.service.unwrap_or_else(|| vec![0.0; vertices]))
            .capacity(draft.capacity)
            .max_duration(draft.max_duration)
            .build()?;
        Ok(Self {
            name,
            problem,
            fingerprint,
            fleet_origin: fleet.origin,
            distances,
            positions: draft.positions,
            planar_type,
            notes: draft.notes,
        })
    }

    /// Why no solution can exist, where that is plain without a search.
    pub fn plain_infeasibility(&self) -> Option<String> {
        let problem = &self.problem;
        let capacity = problem.capacity()?;
        let Some(least) = problem.least_fleet() else {
            let heaviest =
                (1..=problem.customers()).max_by(|&a, &b| problem.demand(a).total_cmp(&problem.demand(b)))?;
            let demand = problem.demand(heaviest);
            return Some(format!(
                "customer {heaviest} has a demand of {demand}, over the capacity of {capacity}, so no fleet will do; \
                 raise --capacity to {demand}, or split that stop"
            ));
        };
        (least > problem.vehicles()).then(|| {
            format!(
                "the total demand is {}, over the {} that {} of capacity {capacity} can carry; \
                 at least {least} vehicles are needed (--vehicles {least})",
                problem.total_demand(),
                crate::table::trimmed(capacity * problem.vehicles() as f64, 9),
                count(problem.vehicles(), "vehicle"),
            )
        })
    }
}

fn planar_type(draft: &Draft) -> Option<&'static str> {
    let Geometry::Points(points, Metric::Euclidean) = &draft.geometry else { return None };
    let name = match draft.rounding {
        Rounding::Exact => "EXACT_2D",
        Rounding::Nearest => "EUC_2D",
        Rounding::Floor => "FLOOR_2D",
        Rounding::Ceil => "CEIL_2D",
        _ => return None,
    };
    points.iter().all(|point| point[2] == 0.0).then_some(name)
}

fn describe_distances(draft: &Draft) -> String {
    let source = match draft.geometry {
        Geometry::Points(_, Metric::Manhattan) => "Manhattan",
        Geometry::Points(_, Metric::Maximum) => "maximum norm",
        Geometry::Points(_, Metric::PseudoEuclidean) => "TSPLIB ATT",
        Geometry::Points(_, Metric::TsplibGeo) => "TSPLIB GEO",
        Geometry::Points(_, Metric::GreatCircle) => "great circle",
        Geometry::Points(..) => "Euclidean",
        Geometry::Matrix(_) => "from the matrix",
    };
    let rounding = match draft.rounding {
        Rounding::Exact => "exact",
        Rounding::Nearest => "rounded",
        Rounding::Floor => "floor",
        _ => "rounded up",
    };
    format!("{source}, {rounding}")
}

/// Seeds and stored values are keyed by this hash, so it must never change. A part at its default is left out,
/// which lets later versions add parts.
fn fingerprint(draft: &Draft, vehicles: usize) -> String {
    let mut hash = Sha256::new();
    let mut add = |name: &str, values: &[f64]| {
        if values.iter().any(|&value| value != 0.0) {
            hash.update(format!("{name} {}\n", values.len()));
            values.iter().for_each(|value| hash.update(value.to_le_bytes()));
        }
    };
    add("size", &[draft.ids.len() as f64, vehicles as f64]);
    match &draft.geometry {
        Geometry::Points(points, metric) => add(&format!("{metric:?}"), points.as_flattened()),
        Geometry::Matrix(times) => add("matrix", times),
    }
    add(&format!("{:?}", draft.rounding), &[1.0]);
    if let (Some(capacity), Some(demands)) = (draft.capacity, &draft.demands) {
        add("capacity", &[capacity, 1.0]);
        add("demands", &demands[1..]);
    }
    add("service", draft.service.as_ref().map_or(&[], |service| &service[1..]));
    add("max duration", draft.max_duration.as_slice());
    hex::encode(&hash.finalize()[..8])
}

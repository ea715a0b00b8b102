//! A problem as the user asked for it: what the file says, with the problem flags applied.

mod fingerprint;
mod flags;

use anyhow::{Context, Result, bail, ensure};
use cmtrp_core::{Fault, Metric, Problem, Rounding, Travel};

use crate::console::count;
use crate::input::solution::Names;
use crate::input::{Draft, Fleet, Geometry, MOST_WITH_MATRIX, Sheet, matrix, text};
use crate::table::trimmed;
use fingerprint::fingerprint;
pub use flags::{Distances, ProblemFlags, at_least_one, positive};

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: String,
    pub problem: Problem,
    /// Names the problem itself, whatever its file is called and however it is spelled.
    pub fingerprint: String,
    pub fleet_origin: &'static str,
    /// The distances in words, such as "Euclidean, unrounded".
    pub distances: String,
    /// What the file calls the vertices, and where they are drawn; the depot first.
    pub ids: Vec<String>,
    pub positions: Option<Vec<[f64; 2]>>,
    /// The `EDGE_WEIGHT_TYPE` that gives the travel times from `positions`, if one does.
    pub planar_type: Option<&'static str>,
    pub is_geographic: bool,
    keeps_triangle_inequality: bool,
    pub sheet: Option<Sheet>,
    pub notes: Vec<String>,
}

impl Instance {
    pub fn new(name: String, mut draft: Draft, flags: &ProblemFlags) -> Result<Self> {
        let fleet = flags
            .vehicles
            .as_ref()
            .map(|sizes| Fleet { size: *sizes.start(), origin: "--vehicles" })
            .or(draft.fleet.take());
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

        if draft.demands.as_ref().is_some_and(|demands| demands[0] > 0.0) {
            draft.notes.push("the depot's own demand is ignored; is the right row the depot?".into());
        }
        let is_geographic = draft.geometry.is_geographic();
        let scale = settle_travel(&mut draft, flags)?;
        let distances = describe_distances(&draft, flags.speed);
        let fingerprint = fingerprint(&draft, fleet.size, scale);
        let (vertices, planar_type) = (draft.ids.len(), planar_type(&draft));
        let keeps_triangle_inequality =
            matches!((&draft.geometry, draft.rounding), (Geometry::Points(..), Rounding::Exact));
        let travel = match draft.geometry {
            Geometry::Points(points, metric) => Travel::space(points, metric),
            Geometry::Matrix(times) => Travel::matrix(vertices, times),
            Geometry::Absent => {
                bail!("there are no columns x and y, or lat and lon; add them, or pass --matrix")
            }
        };
        let problem = Problem::builder(travel.scaled(scale).rounded(draft.rounding), fleet.size)
            .demands(draft.demands.unwrap_or_else(|| vec![0.0; vertices]))
            .weights(draft.weights.unwrap_or_else(|| vec![1.0; vertices]))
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
            keeps_triangle_inequality,
            ids: draft.ids,
            is_geographic,
            sheet: draft.sheet,
            positions: draft.positions,
            planar_type,
            notes: draft.notes,
        })
    }

    /// What a plan calls `vertex`: its id in a spreadsheet, and else its number.
    pub fn label(&self, vertex: usize) -> String {
        self.ids.get(vertex).filter(|_| self.sheet.is_some()).cloned().unwrap_or_else(|| vertex.to_string())
    }

    pub fn names(&self) -> Names<'_> {
        Names::new(&self.ids, self.sheet.is_some())
    }

    /// The spreadsheet's other cells for `vertex`.
    pub fn carried(&self, vertex: usize) -> impl Iterator<Item = &str> {
        self.sheet.iter().flat_map(move |sheet| {
            sheet.carried.iter().map(move |&(_, column)| sheet.rows[vertex].get(column).unwrap_or(""))
        })
    }

    /// The fault in the plan's own words.
    pub fn describe(&self, fault: &Fault) -> String {
        match *fault {
            Fault::Missing(vertex) => format!("customer {} is not visited", self.label(vertex)),
            Fault::Repeated(vertex) => format!("customer {} is visited more than once", self.label(vertex)),
            Fault::NoRoad(from, to) => {
                format!("there is no road from {} to {}", self.label(from), self.label(to))
            }
            _ => fault.to_string(),
        }
    }

    /// Why no solution can exist, where that is plain without a search.
    pub fn plain_infeasibility(&self) -> Option<String> {
        self.excess_demand().or_else(|| self.unreachable_stop())
    }

    fn unreachable_stop(&self) -> Option<String> {
        let (problem, travel) = (&self.problem, self.problem.travel());
        let vertices = 0..=problem.customers();
        vertices.clone().skip(1).find_map(|stop| {
            if vertices.clone().all(|from| from == stop || travel.time(from, stop).is_infinite()) {
                return Some(format!("no road leads to customer {}", self.label(stop)));
            }
            // Only a matrix, or rounding, can make a detour quicker than the direct way.
            let limit = problem.max_duration().filter(|_| self.keeps_triangle_inequality)?;
            let round_trip = travel.time(0, stop) + problem.service_time(stop) + travel.time(stop, 0);
            (round_trip > limit * (1.0 + 1e-9)).then(|| {
                format!("the trip to customer {} and back takes {}, over the limit of {limit}; raise --max-duration", self.label(stop), trimmed(round_trip, 6))
            })
        })
    }

    fn excess_demand(&self) -> Option<String> {
        let problem = &self.problem;
        let capacity = problem.capacity()?;
        let Some(least) = problem.least_fleet() else {
            let heaviest =
                (1..=problem.customers()).max_by(|&a, &b| problem.demand(a).total_cmp(&problem.demand(b)))?;
            let demand = problem.demand(heaviest);
            return Some(format!(
                "customer {} has a demand of {demand}, over the capacity of {capacity}, so no fleet will do; \
                 raise --capacity to {demand}, or split that stop",
                self.label(heaviest)
            ));
        };
        (least > problem.vehicles()).then(|| {
            format!(
                "the total demand is {}, over the {} that {} of capacity {capacity} can carry; \
                 at least {least} vehicles are needed (--vehicles {least})",
                problem.total_demand(),
                trimmed(capacity * problem.vehicles() as f64, 9),
                count(problem.vehicles(), "vehicle"),
            )
        })
    }
}

/// Applies `--matrix`, and returns the factor from distances to times.
fn settle_travel(draft: &mut Draft, flags: &ProblemFlags) -> Result<f64> {
    if let Some(path) = &flags.matrix {
        ensure!(
            draft.ids.len() <= MOST_WITH_MATRIX + 1,
            "there are over {MOST_WITH_MATRIX} stops, which is the limit with a matrix"
        );
        draft.geometry = Geometry::Matrix(text::parse_file(path, |text| matrix::read(text, draft))?);
        draft.rounding = if flags.distances.is_some() { draft.rounding } else { Rounding::Exact };
    }
    ensure!(
        flags.speed.is_none() || draft.geometry.is_geographic(),
        "--speed needs latitudes and longitudes; other distances are used as times"
    );
    if let (Some(sheet), Some(service), true) =
        (&draft.sheet, &mut draft.service, draft.geometry.is_geographic())
    {
        let is_used = service.iter().any(|&time| time > 0.0);
        ensure!(
            !is_used || flags.speed.is_some(),
            "service times are minutes, but distances are kilometres; pass --speed KMH"
        );
        let minutes = match sheet.service_unit.as_str() {
            "s" | "sec" | "secs" | "seconds" => 1.0 / 60.0,
            "h" | "hr" | "hrs" | "hours" => 60.0,
            _ => 1.0,
        };
        service.iter_mut().for_each(|time| *time *= minutes);
    }
    Ok(flags.speed.map_or(1.0, |speed| 60.0 / speed))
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

fn describe_distances(draft: &Draft, speed: Option<f64>) -> String {
    let source = match draft.geometry {
        Geometry::Points(_, Metric::Manhattan) => "Manhattan",
        Geometry::Points(_, Metric::Maximum) => "maximum norm",
        Geometry::Points(_, Metric::PseudoEuclidean) => "TSPLIB ATT",
        Geometry::Points(_, Metric::TsplibGeo) => "TSPLIB GEO",
        Geometry::Points(_, Metric::GreatCircle) => "great-circle km",
        Geometry::Points(..) => "Euclidean",
        Geometry::Matrix(_) | Geometry::Absent => "from the matrix",
    };
    let rounding = match draft.rounding {
        Rounding::Exact => "exact",
        Rounding::Nearest => "rounded",
        Rounding::Floor => "floor",
        _ => "rounded up",
    };
    format!(
        "{source}{}, {rounding}",
        speed.map_or(String::new(), |speed| format!(" as minutes at {speed} km/h"))
    )
}

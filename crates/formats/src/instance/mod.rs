//! A problem as the user asked for it: what the file says, with the settings applied.

mod fingerprint;
mod infeasibility;
mod oddities;
mod units;

use cmtrp_core::{Fault, Metric, Problem, Rounding, Travel};

use crate::draft::{Draft, Geometry, Sheet};
use crate::error::{Error, ErrorKind, Message, Result};
use crate::settings::{Distances, Role, Rule, Settings};
use crate::time::TimeUnit;
use fingerprint::fingerprint;

/// A problem, with what is needed to speak of it in the user's own terms.
#[derive(Clone, Debug)]
pub struct Instance {
    /// For people. Nothing depends on it.
    pub name: String,
    /// Its vertex 0 is the depot, and the customers follow in the file's order.
    pub problem: Problem,
    /// A hash that names the problem itself, whatever its file is called and however it is spelled.
    pub fingerprint: String,
    /// The distances in words, such as "Euclidean, exact".
    pub distances: String,
    /// The unit of all times and costs, where it is known.
    pub time_unit: Option<TimeUnit>,
    /// Where the fleet size came from, unless from the settings.
    pub fleet_origin: Option<&'static str>,
    /// What was assumed or left out, and what looks like a mistake. Show these to the user.
    pub notes: Vec<Message>,
    /// What the file calls the vertices.
    pub(crate) ids: Vec<String>,
    pub(crate) depot_row: usize,
    pub(crate) positions: Option<Vec<[f64; 2]>>,
    /// The `EDGE_WEIGHT_TYPE` that gives the travel times from `positions`, if one does.
    pub(crate) planar_type: Option<&'static str>,
    pub(crate) is_geographic: bool,
    keeps_triangle_inequality: bool,
    pub(crate) sheet: Option<Sheet>,
}

impl Instance {
    /// Applies `settings`, which should be those that `draft` was read with.
    pub fn new(name: impl Into<String>, mut draft: Draft, settings: &Settings) -> Result<Self> {
        settings.validate()?;
        screen(&draft, settings)?;
        let from_file = draft.fleet.take().map(|fleet| (fleet.size, Some(fleet.origin)));
        let (vehicles, fleet_origin) = (settings.vehicles.map(|size| (size, None)).or(from_file))
            .ok_or_else(|| error!("the file gives no fleet size").advise("pass {}", "vehicles", "K"))?;
        settle_rules(&mut draft, settings);
        let time_unit = units::settle(&mut draft, settings)?;
        let (distances, planar_type) = (describe_distances(&draft, settings.speed), planar_type(&draft));
        let fingerprint = fingerprint(&draft, vehicles);
        let keeps_triangle_inequality =
            matches!((&draft.geometry, draft.rounding), (Geometry::Points(..), Rounding::Exact));
        let vertices = draft.ids.len();
        let travel = match std::mem::replace(&mut draft.geometry, Geometry::Absent) {
            Geometry::Points(points, metric) => Travel::space(points, metric),
            Geometry::Matrix(times) => Travel::matrix(vertices, times),
            Geometry::Absent | Geometry::Unreadable(_) => unreachable!("`screen` refuses these"),
        };
        let problem = Problem::builder(travel.scaled(draft.scale).rounded(draft.rounding), vehicles)
            .demands(draft.demands.take().unwrap_or_else(|| vec![0.0; vertices]))
            .weights(draft.weights.take().unwrap_or_else(|| vec![1.0; vertices]))
            .service_times(draft.service.take().unwrap_or_else(|| vec![0.0; vertices]))
            .capacity(draft.capacity)
            .max_duration(draft.max_duration)
            .driving_weight(draft.driving_weight)
            .build()
            .map_err(|cause| error!("{cause}"))?;
        let oddities = oddities::of(&draft, problem.travel());
        draft.notes.extend(oddities);
        Ok(Self {
            name: name.into(),
            problem,
            fingerprint,
            distances,
            time_unit,
            fleet_origin,
            notes: draft.notes,
            ids: draft.ids,
            depot_row: draft.depot_row,
            positions: draft.positions,
            planar_type,
            is_geographic: draft.is_geographic,
            keeps_triangle_inequality,
            sheet: draft.sheet,
        })
    }

    /// What a plan calls `vertex`: its id in a spreadsheet, and else its number.
    pub fn label(&self, vertex: usize) -> String {
        self.ids.get(vertex).filter(|_| self.sheet.is_some()).cloned().unwrap_or_else(|| vertex.to_string())
    }

    /// Where to draw each vertex: x and y, or longitude and latitude.
    pub fn positions(&self) -> Option<&[[f64; 2]]> {
        self.positions.as_deref()
    }

    /// What the cost is, in words: "total wait", unless driving counts too.
    pub fn cost_name(&self) -> &'static str {
        if self.problem.driving_weight() > 0.0 { "cost" } else { "total wait" }
    }

    /// Whether the positions are degrees.
    pub fn is_geographic(&self) -> bool {
        self.is_geographic
    }

    /// Why that row of a spreadsheet is the depot, such as "the first row". `None` for any other input.
    pub fn depot_origin(&self) -> Option<&'static str> {
        self.sheet.as_ref().map(|sheet| sheet.depot_origin)
    }

    /// The header of each role's column in a spreadsheet.
    pub fn columns(&self) -> impl Iterator<Item = (Role, &str)> {
        self.sheet.iter().flat_map(|sheet| {
            sheet.roles.iter().map(|&(role, column)| (role, sheet.headers[column].as_str()))
        })
    }

    /// The headers of a spreadsheet's columns that have no role.
    pub fn unused_columns(&self) -> impl Iterator<Item = &str> {
        self.sheet.iter().flat_map(|sheet| {
            let unused = sheet.carried().filter(|&column| sheet.roles.iter().all(|role| role.1 != column));
            unused.map(|column| sheet.headers[column].as_str())
        })
    }

    /// A spreadsheet's cells for `vertex`, under [`Plan::carried_headers`](crate::Plan::carried_headers).
    pub fn carried(&self, vertex: usize) -> impl Iterator<Item = &str> {
        self.sheet.iter().flat_map(move |sheet| sheet.carried().map(move |column| sheet.cell(vertex, column)))
    }

    /// The fault, with the stops called as in a plan.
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
}

/// Refuses a draft that is incomplete, and settings that could not have had any effect on it.
fn screen(draft: &Draft, settings: &Settings) -> Result<()> {
    match &draft.geometry {
        Geometry::Unreadable(fault) => return Err(fault.clone()),
        Geometry::Absent => {
            let cause = "there are no columns x and y, or lat and lon";
            let message = match draft.sheet.as_ref().and_then(|sheet| sheet.choice.clone()) {
                Some(choice) => choice.about(cause),
                None => cause.into(),
            };
            let error = Error::new(ErrorKind::Invalid, message);
            return Err(error.advise("name the columns with {}", "column", "ROLE=HEADER").advise(
                ", or pass {}",
                "matrix",
                "",
            ));
        }
        _ => ensure!(draft.ids.len() >= 2, "{}", cmtrp_core::ProblemError::NoCustomers),
    }
    for (what, values) in
        [("demands", &draft.demands), ("priorities", &draft.weights), ("service times", &draft.service)]
    {
        let (found, wanted) = (values.as_ref().map_or(draft.ids.len(), Vec::len), draft.ids.len());
        ensure!(found == wanted, "there are {found} {what}, but {wanted} stops with the depot");
    }
    let is_other_depot = settings.depot.as_ref().is_some_and(|id| *id != draft.ids[0]);
    let given = [
        ("column", !settings.column.is_empty()),
        ("depot_at", settings.depot_at.is_some()),
        ("depot", is_other_depot),
    ];
    match given.into_iter().find(|&(_, is_given)| is_given && draft.sheet.is_none()) {
        Some((setting, _)) => {
            Err(error!("this is no spreadsheet").advise("{} does not apply to it", setting, ""))
        }
        None => Ok(()),
    }
}

fn settle_rules(draft: &mut Draft, settings: &Settings) {
    let keeps = |rule: Rule| !settings.ignores(rule);
    draft.capacity = settings.capacity.or(draft.capacity.filter(|_| keeps(Rule::Capacity)));
    draft.max_duration = draft.max_duration.filter(|_| keeps(Rule::Duration));
    draft.driving_weight = settings.driving_weight.unwrap_or(draft.driving_weight);
    draft.service = draft.service.take().filter(|_| keeps(Rule::Service));
    draft.rounding = settings.distances.map_or(draft.rounding, |distances| match distances {
        Distances::Exact => Rounding::Exact,
        Distances::Rounded => Rounding::Nearest,
        Distances::Floor => Rounding::Floor,
    });
    let has_demands = draft.demands.iter().flatten().any(|&demand| demand > 0.0);
    if has_demands && draft.capacity.is_none() && keeps(Rule::Capacity) {
        let note = note!("there are demands but no capacity, so loads are unlimited");
        draft.notes.push(note.advise("{} sets one", "capacity", ""));
    }
    if !has_demands && draft.capacity.is_some() {
        let note = note!("there is a capacity but no stop has a load, so it limits nothing");
        let advised = note.clone().advise("name the column of loads with {}", "column", "demand=HEADER");
        draft.notes.push(if draft.sheet.is_some() { advised } else { note });
    }
    if draft.demands.as_ref().is_some_and(|demands| demands[0] > 0.0) {
        let note = note!("the depot's own demand is ignored; is the right row the depot?");
        let advised = note!("the depot's own demand is ignored").advise(
            "if that row is a stop, pass {}",
            "depot",
            "ID",
        );
        draft.notes.push(if draft.sheet.is_some() {
            advised.advise(", or {}", "depot_at", "A,B")
        } else {
            note
        });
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
    (draft.scale == 1.0 && points.iter().all(|point| point[2] == 0.0)).then_some(name)
}

fn describe_distances(draft: &Draft, speed: Option<f64>) -> String {
    let source = match draft.geometry {
        Geometry::Points(_, Metric::Manhattan) => "Manhattan",
        Geometry::Points(_, Metric::Maximum) => "maximum norm",
        Geometry::Points(_, Metric::PseudoEuclidean) => "TSPLIB ATT",
        Geometry::Points(_, Metric::TsplibGeo) => "TSPLIB GEO",
        Geometry::Points(_, Metric::GreatCircle) => "great-circle km",
        Geometry::Points(..) => "Euclidean",
        _ => "from the matrix",
    };
    let factor = match speed {
        Some(speed) => format!(" as minutes at {speed} km/h"),
        None if draft.scale != 1.0 => format!(" times {}", draft.scale),
        None => String::new(),
    };
    let rounding = match draft.rounding {
        Rounding::Exact => "exact",
        Rounding::Nearest => "rounded",
        Rounding::Floor => "floor",
        _ => "rounded up",
    };
    format!("{source}{factor}, {rounding}")
}

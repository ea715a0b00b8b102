//! Collects the parts of a problem, and validates them.

use std::sync::{Arc, OnceLock};

use super::{Access, Objective, Problem, VehicleType};
use crate::loads::Loads;
use crate::travel::{Source, Travel};

/// Larger values leave too few digits for the small ones beside them.
const LARGEST_VALUE: f64 = 1e15;

/// Why a problem cannot be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// There are only depots.
    #[error("there are no customers: a problem needs a depot and at least one other stop")]
    NoCustomers,
    /// The fleet is empty.
    #[error("there must be at least one vehicle")]
    NoVehicles,
    /// A list does not have one entry for each vertex, or a matrix is not square.
    #[error("expected {1} {0} values, but found {2}")]
    WrongLength(&'static str, usize, usize),
    /// A value is negative, not a number, or too large.
    #[error("the {0} {1} is out of range")]
    OutOfRange(&'static str, f64),
    /// A time window or a shift, with its beginning and its end.
    #[error("the {0} from {1} to {2} ends before it begins")]
    Backwards(&'static str, f64, f64),
    /// A vehicle starts or ends at this vertex.
    #[error("vertex {0} is not a depot")]
    NotADepot(usize),
    /// What does not go with [`Objective::Longest`].
    #[error("the objective longest takes no {0}")]
    NotWithLongest(&'static str),
    /// What does not go with [`Objective::Distance`].
    #[error("the objective distance takes no {0}")]
    NotWithDistance(&'static str),
    /// What does not go with [`Objective::CumulativeDistance`].
    #[error("the objective cumulative-distance takes no {0}")]
    NotWithCumulativeDistance(&'static str),
}

/// Collects the parts of a [`Problem`]. Lists have one entry for each vertex. Of a depot, only the window counts.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemBuilder {
    travel: Travel,
    vehicles: usize,
    demands: Option<Vec<f64>>,
    weights: Option<Vec<f64>>,
    service: Option<Vec<f64>>,
    capacity: Option<f64>,
    max_duration: Option<f64>,
    driving_weight: f64,
    depots: usize,
    windows: Option<Vec<[f64; 2]>>,
    penalties: Option<Vec<Option<f64>>>,
    fleet: Option<Vec<VehicleType>>,
    objective: Objective,
    allowed: Option<Vec<Option<Arc<[usize]>>>>,
    reloads: usize,
    reload_time: f64,
    max_depots: Option<usize>,
}

impl Problem {
    /// Starts a problem for at most `vehicles` routes.
    pub fn builder(travel: Travel, vehicles: usize) -> ProblemBuilder {
        ProblemBuilder {
            travel,
            vehicles,
            demands: None,
            weights: None,
            service: None,
            capacity: None,
            max_duration: None,
            driving_weight: 0.0,
            depots: 1,
            windows: None,
            penalties: None,
            fleet: None,
            objective: Objective::Total,
            allowed: None,
            reloads: 0,
            reload_time: 0.0,
            max_depots: None,
        }
    }
}

impl ProblemBuilder {
    /// What each customer adds to a vehicle's load. The default is 0.
    pub fn demands(self, demands: Vec<f64>) -> Self {
        Self { demands: Some(demands), ..self }
    }

    /// How much each customer's wait counts. The default is 1.
    pub fn weights(self, weights: Vec<f64>) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// The time spent at each customer, which delays those after it. The default is 0.
    pub fn service_times(self, service: Vec<f64>) -> Self {
        Self { service: Some(service), ..self }
    }

    /// The most that a vehicle carries. The default is no limit.
    pub fn capacity(self, capacity: impl Into<Option<f64>>) -> Self {
        Self { capacity: capacity.into(), ..self }
    }

    /// The longest that a route lasts, with its service times and the way back. The default is no limit.
    pub fn max_duration(self, max_duration: impl Into<Option<f64>>) -> Self {
        Self { max_duration: max_duration.into(), ..self }
    }

    /// What a unit of travel time costs, on the way back too. The default is 0.
    pub fn driving_weight(self, driving_weight: f64) -> Self {
        Self { driving_weight, ..self }
    }

    /// So many vertices are depots: vertex 0, and the last ones. Without a [`fleet`](Self::fleet), each vehicle
    /// leaves the depot that suits it, and returns there. The default is 1.
    pub fn depots(self, depots: usize) -> Self {
        Self { depots, ..self }
    }

    /// When each service begins at the soonest and at the latest. A wait counts from the first of the two. The
    /// default is from 0 to infinity.
    pub fn windows(self, windows: impl Into<Option<Vec<[f64; 2]>>>) -> Self {
        Self { windows: windows.into(), ..self }
    }

    /// What it costs to leave each customer out. With `None`, the default, it must be visited.
    pub fn penalties(self, penalties: impl Into<Option<Vec<Option<f64>>>>) -> Self {
        Self { penalties: penalties.into(), ..self }
    }

    /// Vehicles that differ, in place of the number that the builder began with.
    pub fn fleet(self, types: impl Into<Option<Vec<VehicleType>>>) -> Self {
        Self { fleet: types.into(), ..self }
    }

    /// What the cost is. The default is the total wait.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// The rows of the fleet that may serve each customer. With `None`, the default, all may. Customers should share
    /// a list where they can.
    pub fn allowed(self, rows: impl Into<Option<Vec<Option<Arc<[usize]>>>>>) -> Self {
        Self { allowed: rows.into(), ..self }
    }

    /// How often a vehicle may drive back to its start for another load, and how long it then stays there. The
    /// default is never. A route has a 0 for each reload.
    pub fn reloads(self, reloads: usize, reload_time: f64) -> Self {
        Self { reloads, reload_time, ..self }
    }

    /// The most depots that routes may leave. Each vehicle then chooses its depot, whatever the fleet says.
    pub fn max_depots(self, max_depots: impl Into<Option<usize>>) -> Self {
        Self { max_depots: max_depots.into(), ..self }
    }

    /// Validates the parts. A problem that has no feasible solution is still valid.
    pub fn build(mut self) -> Result<Problem, ProblemError> {
        let vertices = self.travel.vertices();
        if self.depots == 0 || self.max_depots == Some(0) {
            return Err(ProblemError::OutOfRange("number of depots", 0.0));
        }
        let customers = vertices.checked_sub(self.depots).filter(|&count| count > 0);
        let customers = customers.ok_or(ProblemError::NoCustomers)?;
        let windows = windows(self.windows.take(), vertices)?;
        let types = self.types(customers, &windows)?;
        let choices = if self.chooses_depots() { self.depots } else { 1 };
        let vehicles =
            types.iter().step_by(choices).fold(0, |sum: usize, kind| sum.saturating_add(kind.count));
        let allowed =
            self.allowed.take().map(|lists| of_length("allowed vehicles", lists, vertices)).transpose()?;
        let allowed =
            (0..=customers).zip(allowed.into_iter().flatten()).map(|(at, list)| list.filter(|_| at > 0));
        let access = Access::new(&Vec::from_iter(allowed), types.len() / choices)
            .map_err(|row| ProblemError::OutOfRange("allowed row of the fleet", row as f64))?;
        in_range("reload time", self.reload_time)?;
        validate_travel(&self.travel)?;
        self.max_duration.map_or(Ok(()), |value| in_range("longest duration", value))?;
        in_range("driving weight", self.driving_weight)?;
        let demands = per_customer("demand", self.demands, 0.0, [customers, vertices])?;
        let mut weights = per_customer("weight", self.weights, 1.0, [customers, vertices])?;
        let service = per_customer("service time", self.service, 0.0, [customers, vertices])?;
        in_range("total demand", demands.iter().sum())?;
        let penalties = penalties(self.penalties, [customers, vertices])?;
        match self.objective {
            Objective::Longest if !penalties.is_empty() => {
                return Err(ProblemError::NotWithLongest("penalties"));
            }
            Objective::Longest if self.driving_weight > 0.0 => {
                return Err(ProblemError::NotWithLongest("driving weight"));
            }
            Objective::Distance if ![0.0, 1.0].contains(&self.driving_weight) => {
                return Err(ProblemError::NotWithDistance("driving weight"));
            }
            Objective::CumulativeDistance if self.driving_weight > 0.0 => {
                return Err(ProblemError::NotWithCumulativeDistance("driving weight"));
            }
            _ => {}
        }
        let mut priorities = Vec::new();
        if self.objective == Objective::Distance {
            (priorities, weights, self.driving_weight) = (weights, vec![0.0; vertices], 1.0);
        }

        let capacity = types.iter().try_fold(0.0, |most, kind| Some(kind.capacity?.max(most)));
        let loads = Loads::new(&demands, capacity);
        let idling = windows.iter().map(|window| window[0]).fold(0.0, f64::max);
        let pauses = |kind: &VehicleType| {
            kind.reloads.unwrap_or(0).min(customers) as f64 * (self.travel.upper_bound() + self.reload_time)
                + kind.rest.map_or(0.0, |rest| rest.from + rest.length)
        };
        let idling = idling + types.iter().map(pauses).fold(0.0, f64::max);
        let longest_route =
            self.travel.upper_bound() * vertices as f64 + service.iter().sum::<f64>() + idling;
        let all_weights =
            || weights.iter().copied().chain([self.driving_weight * vehicles.min(vertices) as f64]);
        let lightest = all_weights().filter(|&weight| weight > 0.0).fold(f64::INFINITY, f64::min);
        let relative_weight = (all_weights().sum::<f64>() / lightest).clamp(1.0, 1e6);
        let lacks_roads = self.travel.lacks_roads();
        let returns = |kind: &VehicleType| must_return(kind, self.max_duration, self.driving_weight);
        // An end away from the start costs nothing, so it matters only where a road to it may be missing.
        let counts_way_back = self.max_duration.is_some()
            || self.driving_weight > 0.0
            || types.iter().any(|kind| kind.until.is_some() || (lacks_roads && returns(kind)));
        let no_road = 2.0 * longest_route * relative_weight;
        let (no_road, no_way_home) = match (types.iter().any(returns), types.iter().all(returns)) {
            (true, false) if lacks_roads => (2.0 * no_road, 1.5 * longest_route),
            (any, _) => (no_road, if any { no_road } else { 0.0 }),
        };
        Ok(Problem {
            customers,
            capacities: types.iter().map(|kind| loads.units_within(kind.capacity)).collect(),
            loads,
            no_road,
            no_way_home,
            longest_route,
            lacks_roads,
            is_symmetric: self.travel.is_symmetric() && (self.depots == 1 || !self.travel.lacks_roads()),
            travel: self.travel,
            weights,
            priorities,
            service,
            vehicles,
            capacity,
            max_duration: self.max_duration,
            driving_weight: self.driving_weight,
            windows,
            penalties,
            counts_way_back,
            open_depots: (0..choices).filter(|_| choices > 1).collect(),
            max_depots: self.max_depots.filter(|&most| most < choices.min(vehicles)),
            reload_time: self.reload_time,
            access,
            types,
            objective: self.objective,
            table: OnceLock::new(),
        })
    }

    fn chooses_depots(&self) -> bool {
        self.depots > 1 && (self.fleet.is_none() || self.max_depots.is_some())
    }

    /// The fleet, with the defaults filled in.
    fn types(&self, customers: usize, windows: &[[f64; 2]]) -> Result<Vec<VehicleType>, ProblemError> {
        let others = customers + 1..customers + self.depots;
        let mut types = self.fleet.clone().unwrap_or_else(|| vec![VehicleType::new(self.vehicles)]);
        if self.chooses_depots() {
            let starts = || [0].into_iter().chain(others.clone());
            let at_each =
                |kind: VehicleType| starts().map(move |start| VehicleType { start, end: None, ..kind });
            types = types.into_iter().flat_map(at_each).collect();
        }
        if types.iter().all(|kind| kind.count == 0) {
            return Err(ProblemError::NoVehicles);
        }
        let completed = |kind: VehicleType| {
            if let Some(vertex) =
                kind.depots().into_iter().find(|depot| *depot != 0 && !others.contains(depot))
            {
                return Err(ProblemError::NotADepot(vertex));
            }
            let [opens, closes] = windows.get(kind.start).copied().unwrap_or([0.0, f64::INFINITY]);
            let (capacity, until) = (kind.capacity.or(self.capacity), kind.until.unwrap_or(closes));
            capacity.map_or(Ok(()), |value| in_range("capacity", value))?;
            let from = kind.from.unwrap_or(opens);
            in_order("shift", [from, until])?;
            if let Some(rest) = kind.rest {
                in_range("break", rest.length)?;
                in_range("break's time", rest.until)?;
                in_order("time for a break", [rest.from, rest.until])?;
                in_order("time for a break", [from, rest.until])?;
            }
            // Without a capacity, one load is enough.
            let reloads =
                Some(kind.reloads.unwrap_or(self.reloads)).filter(|&most| most > 0 && capacity.is_some());
            let (end, until) = (Some(kind.depots()[1]), until.is_finite().then_some(until));
            Ok(VehicleType { end, capacity, from: Some(from), until, reloads, ..kind })
        };
        types.into_iter().map(completed).collect()
    }
}

/// See [`Problem::needs_way_home`].
pub(super) fn must_return(kind: &VehicleType, max_duration: Option<f64>, driving_weight: f64) -> bool {
    let [start, end] = kind.depots();
    start != end || kind.until.is_some() || max_duration.is_some() || driving_weight > 0.0
}

pub(super) fn in_range(what: &'static str, value: f64) -> Result<(), ProblemError> {
    if (0.0..=LARGEST_VALUE).contains(&value) { Ok(()) } else { Err(ProblemError::OutOfRange(what, value)) }
}

fn in_order(what: &'static str, [begin, end]: [f64; 2]) -> Result<(), ProblemError> {
    in_range("time", begin)?;
    in_range("time", if end == f64::INFINITY { 0.0 } else { end })?;
    if begin <= end { Ok(()) } else { Err(ProblemError::Backwards(what, begin, end)) }
}

fn of_length<T>(what: &'static str, values: Vec<T>, vertices: usize) -> Result<Vec<T>, ProblemError> {
    if values.len() == vertices {
        Ok(values)
    } else {
        Err(ProblemError::WrongLength(what, vertices, values.len()))
    }
}

/// With 0 for each depot.
fn per_customer(
    what: &'static str,
    values: Option<Vec<f64>>,
    default: f64,
    [customers, vertices]: [usize; 2],
) -> Result<Vec<f64>, ProblemError> {
    let mut values = of_length(what, values.unwrap_or_else(|| vec![default; vertices]), vertices)?;
    values[0] = 0.0;
    values[customers + 1..].fill(0.0);
    values.iter().try_for_each(|&value| in_range(what, value))?;
    Ok(values)
}

/// Empty if there are none.
fn windows(given: Option<Vec<[f64; 2]>>, vertices: usize) -> Result<Vec<[f64; 2]>, ProblemError> {
    let windows = given.map_or(Ok(Vec::new()), |windows| of_length("time window", windows, vertices))?;
    windows.iter().try_for_each(|&window| in_order("time window", window))?;
    Ok(windows)
}

/// Infinite for a customer that must be visited. Empty if all must.
fn penalties(
    given: Option<Vec<Option<f64>>>,
    [customers, vertices]: [usize; 2],
) -> Result<Vec<f64>, ProblemError> {
    let Some(given) = given else { return Ok(Vec::new()) };
    let given = &of_length("penalty", given, vertices)?[..=customers];
    given[1..].iter().flatten().try_for_each(|&value| in_range("penalty", value))?;
    let is_any = given[1..].iter().any(Option::is_some);
    let others = given[1..].iter().map(|penalty| penalty.unwrap_or(f64::INFINITY));
    Ok([f64::INFINITY].into_iter().chain(others).filter(|_| is_any).collect())
}

fn validate_travel(travel: &Travel) -> Result<(), ProblemError> {
    if !(travel.scale > 0.0 && travel.scale <= LARGEST_VALUE) {
        return Err(ProblemError::OutOfRange("scale", travel.scale));
    }
    match &travel.source {
        Source::Points(points, _) => {
            points.iter().flatten().try_for_each(|x| in_range("coordinate", x.abs()))
        }
        Source::Matrix { vertices, times } if vertices.checked_mul(*vertices) != Some(times.len()) => {
            Err(ProblemError::WrongLength("travel time", vertices.saturating_mul(*vertices), times.len()))
        }
        Source::Matrix { times, .. } => {
            times.iter().filter(|&&t| t != f64::INFINITY).try_for_each(|&t| in_range("travel time", t))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Metric;

    fn three_customers() -> ProblemBuilder {
        Problem::builder(Travel::plane(vec![[0.0; 2]; 4], Metric::Euclidean), 2)
    }

    #[test]
    fn bad_parts_are_refused_by_name() {
        let error = |builder: ProblemBuilder| builder.build().unwrap_err().to_string();
        assert_eq!(error(three_customers().demands(vec![0.0; 3])), "expected 4 demand values, but found 3");
        assert_eq!(error(three_customers().weights(vec![-1.0; 4])), "the weight -1 is out of range");
        assert_eq!(error(three_customers().capacity(f64::NAN)), "the capacity NaN is out of range");
        assert_eq!(
            error(Problem::builder(Travel::matrix(2, vec![0.0; 3]), 1)),
            "expected 4 travel time values, but found 3"
        );
    }

    #[test]
    fn bad_rules_are_refused_by_name() {
        let error = |builder: ProblemBuilder| builder.build().unwrap_err().to_string();
        let windows = vec![[0.0, 9.0], [5.0, 4.0], [0.0, 9.0], [0.0, 9.0]];
        assert_eq!(
            error(three_customers().windows(windows)),
            "the time window from 5 to 4 ends before it begins"
        );
        let stray = VehicleType { end: Some(2), ..VehicleType::new(1) };
        assert_eq!(error(three_customers().depots(2).fleet(vec![stray])), "vertex 2 is not a depot");
        let longest = three_customers().objective(Objective::Longest);
        assert_eq!(error(longest.penalties(vec![Some(1.0); 4])), "the objective longest takes no penalties");
    }

    #[test]
    fn the_least_fleet_counts_whole_vehicles() {
        let least = |capacity| {
            three_customers().demands(vec![4.0; 4]).capacity(capacity).build().unwrap().least_fleet()
        };
        assert_eq!([Some(3.0), Some(5.0), Some(6.0), None].map(least), [None, Some(3), Some(2), Some(1)]);
    }
}

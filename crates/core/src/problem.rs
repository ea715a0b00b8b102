//! A validated, immutable problem.

use std::ops::Range;
use std::sync::OnceLock;

use crate::loads::Loads;
use crate::travel::{Source, Travel};

/// Larger values leave too few digits for the small ones beside them.
const LARGEST_VALUE: f64 = 1e15;
/// A route may overrun the longest duration by this share, which covers rounding in a sum of legs.
const DURATION_TOLERANCE: f64 = 1e-9;
/// Above this many vertices a table of legs outgrows the caches, and legs are computed on demand.
const LARGEST_TABLE: usize = 2048;

/// Why a problem cannot be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// There is at most a depot.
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
}

/// Customers `1..=customers()`, a depot `0`, and a fleet of identical vehicles.
///
/// The cost of a solution is the sum over the customers of weight × arrival time, plus the driving weight ×
/// all travel time.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) travel: Travel,
    pub(crate) loads: Loads,
    pub(crate) weights: Vec<f64>,
    pub(crate) service: Vec<f64>,
    vehicles: usize,
    capacity: Option<f64>,
    max_duration: Option<f64>,
    driving_weight: f64,
    /// No route that keeps to the roads lasts longer.
    longest_route: f64,
    /// The length that a search gives a leg with no road. It is over `longest_route`.
    pub(crate) no_road: f64,
    lacks_roads: bool,
    pub(crate) is_symmetric: bool,
    table: OnceLock<Vec<f64>>,
}

/// Collects the parts of a [`Problem`]. Lists have one entry for each vertex; the depot's is ignored.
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

    /// Validates the parts. A problem that has no feasible solution is still valid.
    pub fn build(self) -> Result<Problem, ProblemError> {
        let vertices = self.travel.vertices();
        if vertices < 2 {
            return Err(ProblemError::NoCustomers);
        }
        if self.vehicles == 0 {
            return Err(ProblemError::NoVehicles);
        }
        validate_travel(&self.travel)?;
        self.capacity.map_or(Ok(()), |value| in_range("capacity", value))?;
        self.max_duration.map_or(Ok(()), |value| in_range("longest duration", value))?;
        in_range("driving weight", self.driving_weight)?;
        let demands = per_vertex("demand", self.demands, 0.0, vertices)?;
        let weights = per_vertex("weight", self.weights, 1.0, vertices)?;
        let service = per_vertex("service time", self.service, 0.0, vertices)?;
        in_range("total demand", demands.iter().sum())?;

        let longest_route = self.travel.upper_bound() * vertices as f64 + service.iter().sum::<f64>();
        let all_weights =
            || weights.iter().copied().chain([self.driving_weight * self.vehicles.min(vertices) as f64]);
        let lightest = all_weights().filter(|&weight| weight > 0.0).fold(f64::INFINITY, f64::min);
        let relative_weight = (all_weights().sum::<f64>() / lightest).clamp(1.0, 1e6);
        Ok(Problem {
            loads: Loads::new(&demands, self.capacity),
            no_road: 2.0 * longest_route * relative_weight,
            longest_route,
            lacks_roads: self.travel.lacks_roads(),
            is_symmetric: self.travel.is_symmetric(),
            travel: self.travel,
            weights,
            service,
            vehicles: self.vehicles,
            capacity: self.capacity,
            max_duration: self.max_duration,
            driving_weight: self.driving_weight,
            table: OnceLock::new(),
        })
    }
}

fn in_range(what: &'static str, value: f64) -> Result<(), ProblemError> {
    if (0.0..=LARGEST_VALUE).contains(&value) { Ok(()) } else { Err(ProblemError::OutOfRange(what, value)) }
}

fn per_vertex(
    what: &'static str,
    values: Option<Vec<f64>>,
    default: f64,
    vertices: usize,
) -> Result<Vec<f64>, ProblemError> {
    let mut values = values.unwrap_or_else(|| vec![default; vertices]);
    if values.len() != vertices {
        return Err(ProblemError::WrongLength(what, vertices, values.len()));
    }
    values[0] = 0.0;
    values.iter().try_for_each(|&value| in_range(what, value))?;
    Ok(values)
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
        }
    }

    /// The number of customers.
    pub fn customers(&self) -> usize {
        self.weights.len() - 1
    }

    /// The most routes that a solution may have.
    pub fn vehicles(&self) -> usize {
        self.vehicles
    }

    /// The most that a vehicle carries.
    pub fn capacity(&self) -> Option<f64> {
        self.capacity
    }

    /// The longest that a route lasts, with its service times and the way back.
    pub fn max_duration(&self) -> Option<f64> {
        self.max_duration
    }

    /// What a unit of travel time costs, on the way back too.
    pub fn driving_weight(&self) -> f64 {
        self.driving_weight
    }

    /// Whether the way back to the depot matters. If not, there need be no road for it.
    pub fn counts_way_back(&self) -> bool {
        self.max_duration.is_some() || self.driving_weight > 0.0
    }

    /// The travel times, without service.
    pub fn travel(&self) -> &Travel {
        &self.travel
    }

    /// What `vertex` adds to a vehicle's load.
    pub fn demand(&self, vertex: usize) -> f64 {
        self.loads.amount(self.loads.demands[vertex])
    }

    /// The demand of `vertex` as a whole number of the problem's own small unit. The checker adds these up, so
    /// that decimals sum exactly and in any order.
    pub fn demand_units(&self, vertex: usize) -> i64 {
        self.loads.demands[vertex]
    }

    /// A route is overloaded if its [`demand_units`](Self::demand_units) sum to more than this.
    pub fn capacity_units(&self) -> i64 {
        self.loads.capacity
    }

    /// A route is too long if it returns after this: the longest duration and one part in 10⁹ for rounding.
    /// Infinite if there is no limit.
    pub fn latest_return(&self) -> f64 {
        self.max_duration.map_or(f64::INFINITY, |limit| limit * (1.0 + DURATION_TOLERANCE))
    }

    /// The sum of all demands.
    pub fn total_demand(&self) -> f64 {
        self.loads.amount(self.loads.total())
    }

    /// How much the wait of `vertex` counts.
    pub fn weight(&self, vertex: usize) -> f64 {
        self.weights[vertex]
    }

    /// The time spent at `vertex`.
    pub fn service_time(&self, vertex: usize) -> f64 {
        self.service[vertex]
    }

    /// No smaller fleet carries the total demand. `None` if some customer fits into no vehicle.
    pub fn least_fleet(&self) -> Option<usize> {
        let Loads { demands, capacity, .. } = &self.loads;
        let all_fit = demands.iter().all(|demand| demand <= capacity);
        all_fit.then(|| (self.loads.total() as u64).div_ceil((*capacity).max(1) as u64).max(1) as usize)
    }

    /// The problem whose vertices are `groups` of these, under the same rules. The first group is the depot.
    pub(crate) fn merged(
        &self,
        groups: &[Vec<u32>],
        travel: Travel,
        service: Vec<f64>,
        vehicles: usize,
    ) -> Self {
        let weight = |group: &Vec<u32>| group.iter().map(|&vertex| self.weights[vertex as usize]).sum();
        let demand = |group: &Vec<u32>| group.iter().map(|&vertex| self.loads.demands[vertex as usize]).sum();
        Self {
            is_symmetric: travel.is_symmetric(),
            travel,
            loads: self.loads.with_demands(groups.iter().map(demand).collect()),
            weights: groups.iter().map(weight).collect(),
            service,
            vehicles,
            table: OnceLock::new(),
            ..*self
        }
    }

    /// What a search's cost exceeds the true one by. It counts service as driving, which is simpler.
    pub(crate) fn idle_cost(&self) -> f64 {
        self.driving_weight * self.service.iter().sum::<f64>()
    }

    /// The routes worth keeping: a vehicle beyond one for each customer is never used.
    pub(crate) fn useful_vehicles(&self) -> usize {
        self.vehicles.min(self.customers())
    }

    /// The time from arriving at `from` to arriving at `to`.
    #[inline]
    pub(crate) fn leg(&self, from: usize, to: usize) -> f64 {
        self.service[from] + self.road(from, to)
    }

    /// The travel time as a search sees it, which is always finite.
    #[inline]
    pub(crate) fn road(&self, from: usize, to: usize) -> f64 {
        let time = self.travel.time(from, to);
        let missing = || if to == 0 && !self.counts_way_back() { 0.0 } else { self.no_road };
        if time.is_finite() { time } else { missing() }
    }

    /// Appends the [`road`](Self::road) from `from` to each of `targets`, in single precision.
    pub(crate) fn append_roads(&self, from: usize, targets: Range<usize>, roads: &mut Vec<f32>) {
        match self.travel.plain_row(from) {
            Some(row) if !self.lacks_roads && (!targets.contains(&from) || row[from] == 0.0) => {
                roads.extend(row[targets].iter().map(|&time| time as f32))
            }
            _ => roads.extend(targets.map(|to| self.road(from, to) as f32)),
        }
    }

    /// The duration beyond which a search counts a route as breaking a rule. A route over a missing road always
    /// lasts longer, so it breaks one even where nobody's wait pays for that leg.
    pub(crate) fn search_limit(&self) -> f64 {
        // A search adds the legs in another order than the checker, so it stays a little inside.
        let limit = self.latest_return() * (1.0 - 1e-12);
        if self.lacks_roads { limit.min(self.longest_route) } else { limit }
    }

    pub(crate) fn lacks_roads(&self) -> bool {
        self.lacks_roads
    }

    /// Every leg, row by row, for a problem small enough. Built when a search first asks.
    pub(crate) fn leg_table(&self) -> Option<&[f64]> {
        let vertices = self.weights.len();
        let build = || (0..vertices * vertices).map(|at| self.leg(at / vertices, at % vertices)).collect();
        (vertices <= LARGEST_TABLE).then(|| self.table.get_or_init(build).as_slice())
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
    fn the_least_fleet_counts_whole_vehicles() {
        let least = |capacity| {
            three_customers().demands(vec![4.0; 4]).capacity(capacity).build().unwrap().least_fleet()
        };
        assert_eq!([Some(3.0), Some(5.0), Some(6.0), None].map(least), [None, Some(3), Some(2), Some(1)]);
    }
}

//! A validated, immutable problem.

mod access;
mod builder;
mod derived;
mod features;
mod fleet;
mod replanning;

use std::ops::Range;
use std::sync::OnceLock;

use crate::loads::Loads;
use crate::travel::Travel;
pub(crate) use access::Access;
pub use builder::{ProblemBuilder, ProblemError};
pub(crate) use derived::Merged;
pub use features::Feature;
pub use fleet::{Break, VehicleType};

/// A time may pass its limit by this share, which covers rounding in a sum of legs.
const TIME_TOLERANCE: f64 = 1e-9;
/// Above this many vertices a table of legs outgrows the caches, and legs are computed on demand.
const LARGEST_TABLE: usize = 2048;

/// What the cost of a solution is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of weight × wait, plus the penalties of the customers left out, plus the driving weight × all
    /// travel time.
    #[default]
    Total,
    /// The largest weight × wait. Of two such solutions, the one with the smaller sum is better.
    Longest,
    /// All travel time, plus the penalties. Waiting is free, so a vehicle leaves as late as shortens its route.
    Distance,
    /// The sum of weight × the travel time before the customer, plus the penalties. Service and idling are free, so a
    /// vehicle leaves as late as shortens its route.
    CumulativeDistance,
}

impl Objective {
    /// Whether no wait counts, so that a vehicle loses nothing by leaving late.
    pub(crate) fn lets_vehicles_leave_late(self) -> bool {
        matches!(self, Self::Distance | Self::CumulativeDistance)
    }
}

/// Customers `1..=customers()`, a depot `0`, any further depots after the customers, and a fleet.
///
/// A customer's wait lasts from the beginning of its window, which is 0 unless it has one, until its service begins.
#[derive(Clone, Debug)]
pub struct Problem {
    customers: usize,
    pub(crate) travel: Travel,
    pub(crate) loads: Loads,
    pub(crate) weights: Vec<f64>,
    /// The weights as they were given, if the objective counts none. Else empty.
    priorities: Vec<f64>,
    pub(crate) service: Vec<f64>,
    vehicles: usize,
    capacity: Option<f64>,
    max_duration: Option<f64>,
    driving_weight: f64,
    /// Both are empty if there are none.
    windows: Vec<[f64; 2]>,
    penalties: Vec<f64>,
    types: Vec<VehicleType>,
    /// Of each type, in the units of `loads`.
    pub(crate) capacities: Vec<i64>,
    /// The places among the depots of those that vehicles may choose. Empty if they do not choose.
    pub(crate) open_depots: Vec<usize>,
    max_depots: Option<usize>,
    reload_time: f64,
    pub(crate) access: Access,
    counts_way_back: bool,
    objective: Objective,
    /// No route that keeps to the roads lasts longer.
    longest_route: f64,
    /// The length that a search gives a leg with no road. It is over `longest_route`.
    pub(crate) no_road: f64,
    /// The same for a leg to a depot. Where only some vehicles need it, it is over their limit and within the others'.
    no_way_home: f64,
    lacks_roads: bool,
    pub(crate) is_symmetric: bool,
    table: OnceLock<Vec<f64>>,
}

/// The latest time that the checker takes for `limit`.
pub(crate) fn tolerated(limit: f64) -> f64 {
    limit * (1.0 + TIME_TOLERANCE)
}

/// The same for a search. It adds the legs in another order than the checker, so it stays a little inside.
pub(crate) fn searched(limit: f64) -> f64 {
    tolerated(limit) * (1.0 - 1e-12)
}

impl Problem {
    /// The number of customers.
    pub fn customers(&self) -> usize {
        self.customers
    }

    /// The vertex of each depot.
    pub fn depots(&self) -> impl ExactSizeIterator<Item = usize> + Clone + use<> {
        let customers = self.customers;
        (0..self.weights.len() - customers).map(move |depot| if depot == 0 { 0 } else { customers + depot })
    }

    /// Whether `vertex` is one of `1..=customers()`.
    pub fn is_customer(&self, vertex: usize) -> bool {
        (1..=self.customers).contains(&vertex)
    }

    /// Each route has one of these. Where vehicles choose their depots, each row of the fleet has one for each depot.
    pub fn vehicle_types(&self) -> &[VehicleType] {
        &self.types
    }

    /// Whether each vehicle may leave any depot.
    pub fn chooses_depots(&self) -> bool {
        !self.open_depots.is_empty()
    }

    /// The vehicle types of one row of the fleet.
    pub fn depot_choices(&self) -> usize {
        if self.chooses_depots() { self.depots().len() } else { 1 }
    }

    /// The row of the fleet that a place in [`vehicle_types`](Self::vehicle_types) belongs to.
    pub fn fleet_row(&self, vehicle_type: usize) -> usize {
        vehicle_type / self.depot_choices()
    }

    /// The most depots that routes may leave, if a solution could use more.
    pub fn max_depots(&self) -> Option<usize> {
        self.max_depots
    }

    /// Whether a vehicle of this place in [`vehicle_types`](Self::vehicle_types) may serve `customer`.
    pub fn may_serve(&self, vehicle_type: usize, customer: usize) -> bool {
        self.access.fee(customer, self.fleet_row(vehicle_type)).is_finite()
    }

    /// How long a vehicle stays at its depot for another load.
    pub fn reload_time(&self) -> f64 {
        self.reload_time
    }

    /// The most times that any vehicle may reload.
    pub fn most_reloads(&self) -> usize {
        self.types.iter().filter_map(|kind| kind.reloads).max().unwrap_or(0)
    }

    /// When the service at `vertex` begins at the soonest and at the latest.
    pub fn window(&self, vertex: usize) -> [f64; 2] {
        self.windows.get(vertex).copied().unwrap_or([0.0, f64::INFINITY])
    }

    /// What it costs to leave `vertex` out, if that is allowed.
    pub fn penalty(&self, vertex: usize) -> Option<f64> {
        self.penalties.get(vertex).copied().filter(|penalty| penalty.is_finite())
    }

    /// What the cost is.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The most routes that a solution may have.
    pub fn vehicles(&self) -> usize {
        self.vehicles
    }

    /// The most that any vehicle carries.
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

    /// Whether a vehicle of this place in [`vehicle_types`](Self::vehicle_types) needs a road from its last customer
    /// to its end. It does if it ends away from its start, if its shift has an end, or if routes have a longest
    /// duration or a driving weight. Otherwise its route may end at that customer.
    pub fn needs_way_home(&self, vehicle_type: usize) -> bool {
        builder::must_return(&self.types[vehicle_type], self.max_duration, self.driving_weight)
    }

    /// Whether the way back to the depot matters for any vehicle.
    pub fn counts_way_back(&self) -> bool {
        self.counts_way_back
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

    /// The same for the vehicles at `place` in [`vehicle_types`](Self::vehicle_types).
    pub fn capacity_units_of(&self, place: usize) -> i64 {
        self.capacities[place]
    }

    /// A route is too long if it returns after this: the longest duration and one part in 10⁹ for rounding.
    /// Infinite if there is no limit.
    pub fn latest_return(&self) -> f64 {
        self.max_duration.map_or(f64::INFINITY, tolerated)
    }

    /// The sum of all demands.
    pub fn total_demand(&self) -> f64 {
        self.loads.amount(self.loads.total())
    }

    /// The weight of `vertex` as it was given. It counts in [`Verdict::total_wait`](crate::Verdict::total_wait).
    pub fn priority(&self, vertex: usize) -> f64 {
        self.priorities.get(vertex).copied().unwrap_or(self.weights[vertex])
    }

    /// How much the wait of `vertex` counts in the cost: its priority, or 0 with [`Objective::Distance`].
    pub fn weight(&self, vertex: usize) -> f64 {
        self.weights[vertex]
    }

    /// The time spent at `vertex`.
    pub fn service_time(&self, vertex: usize) -> f64 {
        self.service[vertex]
    }

    /// No smaller fleet carries the customers that must be visited. `None` if one of them fits into no vehicle.
    pub fn least_fleet(&self) -> Option<usize> {
        let Loads { demands, capacity, .. } = &self.loads;
        let required = (1..=self.customers).filter(|&customer| self.penalty(customer).is_none());
        let required = required.map(|customer| demands[customer]);
        let all_fit = required.clone().all(|demand| demand <= *capacity);
        let trips = (required.sum::<i64>() as u64).div_ceil((*capacity).max(1) as u64).max(1) as usize;
        all_fit.then(|| trips.div_ceil(self.most_reloads().saturating_add(1)))
    }

    /// What a search's cost exceeds the true one by. It counts service as driving, which is simpler.
    pub(crate) fn idle_cost(&self) -> f64 {
        self.driving_weight * self.service.iter().sum::<f64>()
    }

    /// The routes worth keeping: a vehicle beyond one for each customer is never used.
    pub(crate) fn useful_vehicles(&self) -> usize {
        self.useful_types().count()
    }

    /// The type of each of those. Where depots are chosen, any open one will do.
    pub(crate) fn useful_types(&self) -> impl Iterator<Item = usize> + '_ {
        let types = self.types.iter().enumerate().skip(self.open_depots.first().copied().unwrap_or(0));
        types
            .step_by(self.depot_choices())
            .flat_map(|(at, kind)| std::iter::repeat_n(at, kind.count.min(self.customers)))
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
        let missing = || if self.is_customer(to) { self.no_road } else { self.no_way_home };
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
        let limit = self.max_duration.map_or(f64::INFINITY, searched);
        if self.lacks_roads { limit.min(self.longest_route) } else { limit }
    }

    /// The same for one type of vehicle.
    pub(crate) fn search_limit_of(&self, vehicle_type: usize) -> f64 {
        let is_spared = self.lacks_roads && !self.needs_way_home(vehicle_type);
        self.search_limit()
            + if is_spared && self.no_way_home < self.no_road { self.no_way_home } else { 0.0 }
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

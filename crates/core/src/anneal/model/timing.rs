//! The rules under which a delay does not simply cost the weight behind it.

use crate::problem::searched;
use crate::{Feature, Objective, Problem, VehicleType};

/// The bar lies so many temperatures below the highest peak.
const DEPTH: f64 = 1.2;
/// The highest peak then costs this much more for each unit, times the root of the other routes.
const STEEPNESS: f64 = 12.0;
/// What a route's mean wait costs beside its peak, where the last stop is the peak.
const GUIDANCE: f64 = 0.6;
/// The same where any stop may be the peak, so that most moves would leave it as it is.
const UNEVEN_GUIDANCE: f64 = 1.5;

/// What a stop asks of the clock.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub ready: f64,
    pub due: f64,
    pub weight: f64,
    pub service: f64,
}

#[derive(Clone, Debug)]
pub struct Timing {
    /// For each vertex. A depot's is that of a reload.
    pub windows: Vec<Window>,
    /// The share of the customers whose window may matter.
    pub windowed: f64,
    /// Whether a vehicle leaves as late as shortens its route.
    pub leaves_late: bool,
    /// What a unit of weight × wait costs.
    pub wait_cost: f64,
    pub driving_weight: f64,
    /// Hardly anything happens before this time. Counting from it keeps the digits of single precision.
    pub origin: f64,
    pub peaks: Option<Peaks>,
    /// Whether it matters which vehicle serves a stop.
    pub has_fees: bool,
    /// Whether a stop costs its weight times the travel before it, in place of its wait.
    pub counts_travel: bool,
}

/// For the longest wait. A route's peak is its largest weight × wait. A search on the highest peak alone would
/// see no gain in most moves, so every peak costs its height, and ever more above a bar just below the highest.
#[derive(Clone, Copy, Debug)]
pub struct Peaks {
    pub bar: f64,
    /// The factor on the square of the height above the bar.
    pub curvature: f64,
}

impl Peaks {
    /// At `temperature`, where the highest of so many `routes` is `top`.
    pub fn below(top: f64, temperature: f64, routes: usize) -> Self {
        let (depth, slope) = (DEPTH * temperature, STEEPNESS * (routes as f64 - 1.0).sqrt());
        Self { bar: top - depth, curvature: slope / (2.0 * depth) }
    }

    #[inline(always)]
    pub fn cost(self, peak: f64) -> f64 {
        let height = above(peak, self.bar);
        peak + self.curvature * height * height
    }
}

/// How far `value` is above `limit`, or 0. Unlike `f64::max`, it is one instruction.
#[inline(always)]
pub fn above(value: f64, limit: f64) -> f64 {
    let excess = value - limit;
    if excess > 0.0 { excess } else { 0.0 }
}

impl Timing {
    /// `None` if nobody can be early or late, no change is charged, and the cost is a sum of waits and driving.
    pub fn of(problem: &Problem) -> Option<Self> {
        let (customers, first) = (1..=problem.customers(), problem.window(1)[0]);
        let is_longest = problem.objective() == Objective::Longest;
        let is_open = customers.clone().all(|customer| problem.window(customer) == [first, f64::INFINITY])
            && problem.vehicle_types().iter().all(|kind| kind.shift()[0] >= first);
        let counts_travel = problem.objective() == Objective::CumulativeDistance;
        // A break may put off a vehicle's departure, which only a limit on its duration can tell.
        let has_timed_breaks = problem.has(Feature::Breaks) && problem.search_limit().is_finite();
        if is_open && !is_longest && !counts_travel && !has_timed_breaks && !problem.has(Feature::ChangeCost)
        {
            return None;
        }
        let windows = |vertex: usize| {
            if !problem.is_customer(vertex) {
                return Window {
                    ready: 0.0,
                    due: f64::INFINITY,
                    weight: 0.0,
                    service: problem.reload_time(),
                };
            }
            let ([ready, due], weight) = (problem.window(vertex), problem.weight(vertex));
            Window { ready, due: searched(due), weight, service: problem.service_time(vertex) }
        };
        let routes = problem.useful_vehicles() as f64;
        let are_alike =
            is_open && customers.clone().all(|customer| problem.weight(customer) == problem.weight(1));
        let guidance =
            if are_alike { GUIDANCE } else { UNEVEN_GUIDANCE } * routes / problem.customers() as f64;
        let least = |times: &mut dyn Iterator<Item = f64>| times.fold(f64::INFINITY, f64::min);
        let shifts = problem.vehicle_types().iter().map(VehicleType::shift);
        let departure = least(&mut shifts.map(|shift| shift[0]));
        let is_windowed = |&customer: &usize| {
            problem.window(customer)[0] > departure || problem.window(customer)[1].is_finite()
        };
        let windowed = customers.clone().filter(is_windowed).count();
        Some(Self {
            windows: (0..problem.weights.len()).map(windows).collect(),
            windowed: windowed as f64 / problem.customers() as f64,
            leaves_late: problem.objective().lets_vehicles_leave_late(),
            wait_cost: if is_longest { guidance } else { f64::from(u8::from(!counts_travel)) },
            driving_weight: problem.driving_weight(),
            origin: least(&mut customers.map(|customer| problem.window(customer)[0])).max(departure),
            peaks: is_longest.then_some(Peaks { bar: 0.0, curvature: 0.0 }),
            has_fees: !problem.access.is_free(),
            counts_travel,
        })
    }
}

//! The problem as the prover sees it.
//!
//! A customer waits its soonest possible arrival, plus the detours on the way to it. A route therefore costs
//! Σ weight × soonest, plus each leg's detour times the weight behind that leg. Detours are never negative.
//! The driving weight is that of the return to the depot, less what it would charge for service.

use cmtrp_core::Problem;

/// Pricing adds legs in another order than the checker. Its limit is wider by this share, so that rounding never
/// rules out a feasible route. A route that is too long by so little weakens a bound, and enters no solution.
const SUM_ERROR: f64 = 1e-12;

pub(crate) struct Network {
    problem: Problem,
    /// The depot and the customers.
    pub size: usize,
    pub vehicles: usize,
    pub weights: Vec<f64>,
    pub driving_weight: f64,
    /// In the checker's units. All 0 where the capacity cannot bind.
    pub demands: Vec<i64>,
    pub capacity: i64,
    /// For pricing. Only [`is_back_in_time`](Self::is_back_in_time) decides what is feasible.
    pub max_duration: f64,
    pub soonest: Vec<f64>,
    /// The customers that may come just before each vertex, by rising detour.
    pub before: Vec<Vec<u16>>,
    /// The least weight of m customers, for every m that fits into one route.
    pub lightest: Vec<f64>,
    legs: Vec<f64>,
    detours: Vec<f64>,
}

impl Network {
    pub fn new(problem: &Problem) -> Self {
        let size = problem.customers() + 1;
        let leg = |from, to| problem.service_time(from) + problem.travel().time(from, to);
        let legs: Vec<f64> = (0..size * size).map(|at| leg(at / size, at % size)).collect();
        let soonest = soonest_arrivals(&legs, size);
        let spots = spots(problem);
        let detour = |from: usize, to: usize| {
            let service = [from, to].map(|vertex| problem.service_time(vertex));
            let alike =
                service[0] == service[1] && (service[0] == 0.0 || problem.weight(from) == problem.weight(to));
            // Neighbours in a route that can trade places for free keep their file order. This rules out
            // cycles of no length.
            if from == to || to == 0 || (from > to && spots[from] == spots[to] && alike) {
                return f64::INFINITY;
            }
            let arrival = soonest[from] + legs[from * size + to];
            if arrival.is_finite() { (arrival - soonest[to]).max(0.0) } else { f64::INFINITY }
        };
        let detours: Vec<f64> = (0..size * size).map(|at| detour(at / size, at % size)).collect();
        let before = |to: usize| {
            let detour = |from: &u16| detours[usize::from(*from) * size + to];
            let mut customers: Vec<u16> = (1..size as u16).filter(|from| detour(from).is_finite()).collect();
            customers.sort_by(|a, b| detour(a).total_cmp(&detour(b)));
            customers
        };

        let capacity = problem.capacity_units();
        let binds = (0..size).map(|vertex| problem.demand_units(vertex)).sum::<i64>() > capacity;
        let demands: Vec<i64> =
            (0..size).map(|vertex| if binds { problem.demand_units(vertex) } else { 0 }).collect();
        let weights: Vec<f64> = (0..size).map(|vertex| problem.weight(vertex)).collect();
        let mut lightest = least_sums(&weights);
        let mut smallest = demands.clone();
        smallest.sort_unstable();
        let loads = smallest.iter().scan(0, |load, demand| {
            *load += demand;
            Some(*load)
        });
        lightest.truncate(loads.take_while(|&load| load <= capacity).count());
        Self {
            size,
            vehicles: problem.vehicles().min(size - 1),
            max_duration: problem.latest_return() * (1.0 + SUM_ERROR),
            problem: problem.clone(),
            before: (0..size).map(before).collect(),
            weights,
            driving_weight: problem.driving_weight(),
            demands,
            capacity,
            soonest,
            lightest,
            legs,
            detours,
        }
    }

    pub fn customers(&self) -> std::ops::Range<usize> {
        1..self.size
    }

    pub fn most_stops(&self) -> usize {
        self.lightest.len() - 1
    }

    /// The time from arriving at `from` to arriving at `to`.
    #[inline]
    pub fn leg(&self, from: usize, to: usize) -> f64 {
        self.legs[from * self.size + to]
    }

    /// Infinite for a leg that the prover's routes do not drive.
    #[inline]
    pub fn detour(&self, from: usize, to: usize) -> f64 {
        self.detours[from * self.size + to]
    }

    /// What a visit costs if there are no detours.
    pub fn visit_cost(&self, vertex: usize) -> f64 {
        self.weights[vertex] * self.soonest[vertex] - self.driving_weight * self.problem.service_time(vertex)
    }

    /// What it costs to end a route at `last`, which is reached at `clock`.
    #[inline]
    pub fn ending_cost(&self, clock: f64, last: usize) -> f64 {
        if self.driving_weight > 0.0 { self.driving_weight * (clock + self.leg(last, 0)) } else { 0.0 }
    }

    /// What driving from `from` to `to` costs, apart from any wait.
    pub fn driving_cost(&self, from: usize, to: usize) -> f64 {
        if self.driving_weight > 0.0 {
            self.driving_weight * self.problem.travel().time(from, to)
        } else {
            0.0
        }
    }

    /// The fewest vehicles that serve some customers of this total demand.
    pub fn vehicles_for(&self, load: i64) -> f64 {
        load.unsigned_abs().div_ceil(self.capacity.unsigned_abs().max(1)).max(1) as f64
    }

    /// The arrival at `to` after an arrival at `from` at `clock`, to the last bit as the checker computes it.
    #[inline]
    pub fn drive(&self, clock: f64, from: usize, to: usize) -> f64 {
        clock + self.problem.service_time(from) + self.problem.travel().time(from, to)
    }

    /// Whether the checker lets a route end at `last`, if [`drive`](Self::drive) arrives there at `clock`.
    pub fn is_back_in_time(&self, clock: f64, last: usize) -> bool {
        self.drive(clock, last, 0) <= self.problem.latest_return()
    }

    /// The better of two bounds that need no search: everyone is reached soonest; or everyone is reached by the
    /// shortest leg, on routes of equal length that drive the short legs first.
    pub fn simple_bound(&self) -> f64 {
        let direct: f64 =
            self.customers().map(|customer| self.weights[customer] * self.soonest[customer]).sum();
        let mut legs: Vec<f64> =
            self.customers().map(|to| self.legs_into(to).fold(f64::MAX, f64::min)).collect();
        legs.sort_by(|a, b| b.total_cmp(a));
        let behind = least_sums(&self.weights);
        let chained: f64 =
            legs.iter().enumerate().map(|(rank, leg)| leg * behind[1 + rank / self.vehicles]).sum();
        direct.max(chained) * (1.0 - 1e-12)
    }

    /// No solution costs more.
    pub fn greatest_cost(&self) -> f64 {
        let longest: f64 = self.customers().map(|to| self.legs_into(to).fold(0.0, f64::max)).sum();
        let ways_back: f64 = self.legs_into(0).sum();
        longest * self.weights.iter().sum::<f64>() + self.driving_weight * (longest + ways_back)
    }

    /// What rounding can add to a bound, however small the optimum is.
    pub fn rounding_error(&self) -> f64 {
        f64::EPSILON * self.greatest_cost()
    }

    /// Whether every solution costs a whole number.
    pub fn has_whole_costs(&self) -> bool {
        let legs = self.customers().flat_map(|to| self.legs_into(to));
        let service = self.customers().map(|customer| self.problem.service_time(customer));
        let driving = self
            .legs_into(0)
            .chain(service)
            .chain([self.driving_weight])
            .filter(|_| self.driving_weight > 0.0);
        legs.chain(self.weights.iter().copied()).chain(driving).all(|value| value.fract() == 0.0)
    }

    fn legs_into(&self, to: usize) -> impl Iterator<Item = f64> {
        let others = (0..self.size).filter(move |&from| from != to);
        others.map(move |from| self.leg(from, to)).filter(|leg| leg.is_finite())
    }
}

/// The sum of the m smallest of the customers' values, for each m from 0.
fn least_sums(values: &[f64]) -> Vec<f64> {
    let mut sums = values.to_vec();
    // The depot's 0 comes first.
    sums.sort_by(f64::total_cmp);
    (1..sums.len()).for_each(|count| sums[count] += sums[count - 1]);
    sums
}

/// Dijkstra's algorithm, since a matrix may break the triangle inequality.
fn soonest_arrivals(legs: &[f64], size: usize) -> Vec<f64> {
    let mut soonest = vec![f64::INFINITY; size];
    let mut waiting: Vec<usize> = (0..size).collect();
    soonest[0] = 0.0;
    while let Some(at) =
        (0..waiting.len()).min_by(|&a, &b| soonest[waiting[a]].total_cmp(&soonest[waiting[b]]))
    {
        let from = waiting.swap_remove(at);
        waiting.iter().for_each(|&to| soonest[to] = soonest[to].min(soonest[from] + legs[from * size + to]));
    }
    soonest
}

/// For each customer, the first one that has no distance to it and the same travel times as it.
fn spots(problem: &Problem) -> Vec<usize> {
    let size = problem.customers() + 1;
    let time = |from, to| if from == to { 0.0 } else { problem.travel().time(from, to) };
    let coincide = |a, b| {
        time(a, b) == 0.0
            && (0..size).all(|other| time(a, other) == time(b, other) && time(other, a) == time(other, b))
    };
    (0..size).map(|vertex| (1..vertex).find(|&earlier| coincide(earlier, vertex)).unwrap_or(vertex)).collect()
}

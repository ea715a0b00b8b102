//! A route with the running sums that price any move in O(1).
//!
//! A move keeps stretches of stops whole and shifts them in time. A stretch that starts `s` later costs `s`
//! times its weight more, so a price is a short sum over the stretches.

use std::ops::{Add, Sub};

use crate::legs::Legs;
use crate::{Problem, Solution};

/// A gain below this share of the sums behind it may be rounding, and is no improvement.
const NOISE: f64 = 1e-13;
/// Overtime is counted in whole parts of the limit, so that equal overtimes tie and cost decides.
const OVERTIME_PARTS: f64 = 1e10;
/// A route has no more parts, so that their sums do not overflow.
const MOST_OVERTIME: f64 = 1e3 * OVERTIME_PARTS;

/// What the search minimises, in this order. Also the difference of two such values.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Score {
    pub overload: i64,
    pub overtime: i64,
    pub cost: f64,
}

impl Score {
    pub fn of(routes: &[Route]) -> Self {
        routes.iter().fold(Self::default(), |sum, route| sum + route.score)
    }

    pub fn excess(self) -> (i64, i64) {
        (self.overload, self.overtime)
    }

    pub fn is_feasible(self) -> bool {
        self.excess() == (0, 0)
    }

    pub fn beats(self, other: Self) -> bool {
        self < Self { cost: other.cost * (1.0 - NOISE), ..other }
    }
}

impl Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (overload, overtime) = (self.overload + other.overload, self.overtime + other.overtime);
        Self { overload, overtime, cost: self.cost + other.cost }
    }
}

impl Sub for Score {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + Self { overload: -other.overload, overtime: -other.overtime, cost: -other.cost }
    }
}

/// What a move adds to one route.
#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub cost: f64,
    pub duration: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stop {
    pub vertex: u32,
    pub arrival: f64,
    pub weight: f64,
    /// The weight of this stop and all later ones.
    pub waiting: f64,
    /// The demand of this stop and all earlier ones.
    pub load: i64,
}

/// `stops` begins and ends with the depot. The last stop has the driving weight, so the end of a route needs no
/// special case. That counts service as driving, which adds the same to every solution.
#[derive(Debug, Default)]
pub(super) struct Route {
    pub stops: Vec<Stop>,
    pub score: Score,
    /// A hash of the vertices in order.
    pub key: u64,
    /// No move within the route improves it.
    pub settled: bool,
}

impl Clone for Route {
    fn clone(&self) -> Self {
        Self { stops: self.stops.clone(), ..*self }
    }

    // Keeps the allocation, which the derived version would not.
    fn clone_from(&mut self, source: &Self) {
        self.stops.clone_from(&source.stops);
        (self.score, self.key, self.settled) = (source.score, source.key, source.settled);
    }
}

impl Route {
    /// The position of the closing depot. Customers stand at `1..end()`.
    #[inline]
    pub fn end(&self) -> usize {
        self.stops.len() - 1
    }

    #[inline]
    pub fn load(&self) -> i64 {
        self.stops[self.end()].load
    }

    #[inline]
    pub fn duration(&self) -> f64 {
        self.stops[self.end()].arrival
    }

    #[inline]
    pub fn demand_at(&self, position: usize) -> i64 {
        self.stops[position].load - self.stops[position - 1].load
    }

    pub fn customers(&self) -> impl Iterator<Item = u32> + '_ {
        self.stops[1..self.end()].iter().map(|stop| stop.vertex)
    }

    /// The least gain that is not rounding. It depends on this route alone, so cached moves stay valid.
    #[inline]
    pub fn noise(&self) -> f64 {
        NOISE * self.stops[0].waiting * self.stops[self.end() - 1].arrival
            + NOISE * self.stops[self.end()].weight * self.duration()
    }
}

pub(super) fn to_solution(routes: &[Route]) -> Solution {
    Solution::new(routes.iter().map(|route| route.customers().map(|customer| customer as usize).collect()))
}

/// A problem together with the way its legs are looked up.
#[derive(Clone, Copy)]
pub(super) struct Model<'a, L> {
    pub problem: &'a Problem,
    pub legs: L,
    /// A route that lasts longer has overtime.
    latest_return: f64,
    /// What overtime is measured from.
    limit: f64,
    /// The overtime of a route that lasts twice the limit.
    parts: f64,
}

impl<'a, L: Legs> Model<'a, L> {
    /// A missing road is just a very long leg.
    pub fn new(problem: &'a Problem, legs: L) -> Self {
        let limit = problem.max_duration().unwrap_or(f64::INFINITY);
        Self { problem, legs, latest_return: problem.search_limit().max(limit), limit, parts: OVERTIME_PARTS }
    }

    /// A missing road also counts as overtime.
    pub fn keeping_to_roads(self) -> Self {
        let latest_return = self.problem.search_limit();
        let limit = self.limit.min(latest_return).max(f64::MIN_POSITIVE.sqrt());
        // Coarser, so that a route with many missing roads stays below `MOST_OVERTIME`.
        Self { latest_return, limit, parts: OVERTIME_PARTS * limit / self.problem.no_road, ..self }
    }

    /// Whether routes with no excess drive no missing road either.
    pub fn is_on_roads(self, routes: &[Route]) -> bool {
        let latest_return = self.problem.search_limit();
        !self.problem.lacks_roads() || routes.iter().all(|route| route.duration() <= latest_return)
    }

    pub fn route(self, customers: impl IntoIterator<Item = u32>) -> Route {
        let vertices = [0].into_iter().chain(customers).chain([0]);
        let stops = vertices.map(|vertex| Stop { vertex, ..Stop::default() }).collect();
        let mut route = Route { stops, ..Route::default() };
        self.refresh(&mut route);
        route
    }

    /// Recomputes everything from the stops' vertices.
    pub fn refresh(self, route: &mut Route) {
        let (mut previous, mut clock, mut load, mut cost, mut key) = (0, 0.0, 0, 0.0, 0u64);
        for stop in &mut route.stops[1..] {
            clock += self.legs.leg(previous, stop.vertex);
            load += self.problem.loads.demands[stop.vertex as usize];
            let weight = if stop.vertex == 0 {
                self.problem.driving_weight()
            } else {
                self.problem.weights[stop.vertex as usize]
            };
            (stop.arrival, stop.load, stop.weight) = (clock, load, weight);
            cost += stop.weight * clock;
            key = (key.rotate_left(29) ^ (u64::from(stop.vertex) + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            previous = stop.vertex;
        }
        let mut waiting = 0.0;
        for stop in route.stops.iter_mut().rev() {
            waiting += stop.weight;
            stop.waiting = waiting;
        }
        route.score =
            Score { overload: self.problem.loads.overload(load), overtime: self.overtime(clock), cost };
        (route.key, route.settled) = (key, false);
    }

    #[inline]
    fn overtime(self, duration: f64) -> i64 {
        if duration > self.latest_return {
            ((duration / self.limit - 1.0) * self.parts).clamp(1.0, MOST_OVERTIME) as i64
        } else {
            0
        }
    }

    /// What `change`, with `load` more on board, adds to the score of `route`.
    #[inline]
    pub fn score_change(self, route: &Route, change: Change, load: i64) -> Score {
        Score {
            overload: self.problem.loads.overload(route.load() + load) - route.score.overload,
            overtime: self.overtime(route.duration() + change.duration) - route.score.overtime,
            cost: change.cost,
        }
    }

    #[inline(always)]
    pub fn leg(self, from: &Stop, to: &Stop) -> f64 {
        self.legs.leg(from.vertex, to.vertex)
    }

    /// How much later `to` is reached if it follows `from`, which keeps its time.
    #[inline(always)]
    pub fn delay(self, from: &Stop, to: &Stop) -> f64 {
        from.arrival + self.leg(from, to) - to.arrival
    }

    /// A B C D becomes A C B D, where B starts at `b`, C at `c` and D at `d`.
    #[inline(always)]
    pub fn exchange_adjacent(self, stops: &[Stop], b: usize, c: usize, d: usize) -> Change {
        let shift_c = self.delay(&stops[b - 1], &stops[c]);
        let shift_b = shift_c + self.delay(&stops[d - 1], &stops[b]);
        let shift_d = shift_b + self.delay(&stops[c - 1], &stops[d]);
        let [from_b, from_c, from_d] = [stops[b].waiting, stops[c].waiting, stops[d].waiting];
        let cost = shift_b * (from_b - from_c) + shift_c * (from_c - from_d) + shift_d * from_d;
        Change { cost, duration: shift_d }
    }

    /// A B C D E becomes A D C B E, where B starts at `b`, and so on.
    #[inline(always)]
    pub fn exchange_apart(self, stops: &[Stop], [b, c, d, e]: [usize; 4]) -> Change {
        let shift_d = self.delay(&stops[b - 1], &stops[d]);
        let shift_c = shift_d + self.delay(&stops[e - 1], &stops[c]);
        let shift_b = shift_c + self.delay(&stops[d - 1], &stops[b]);
        let shift_e = shift_b + self.delay(&stops[c - 1], &stops[e]);
        let [from_b, from_c, from_d, from_e] = [b, c, d, e].map(|at| stops[at].waiting);
        let moved = shift_b * (from_b - from_c) + shift_c * (from_c - from_d) + shift_d * (from_d - from_e);
        Change { cost: moved + shift_e * from_e, duration: shift_e }
    }

    /// `guest` is visited between `before` and `after`. Whatever stood between them is not yet taken off.
    #[inline(always)]
    pub fn visit_between(self, before: &Stop, guest: &Stop, after: &Stop) -> Change {
        let arrival = before.arrival + self.leg(before, guest);
        let shift = arrival + self.leg(guest, after) - after.arrival;
        Change { cost: guest.weight * arrival + after.waiting * shift, duration: shift }
    }
}

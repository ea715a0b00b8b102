//! The best solution so far. Each has passed the checker.

use cmtrp_core::{Problem, Solution, check};

use crate::network::Network;
use crate::route::Support;

/// A solution counts as optimal once no other can be cheaper by more than this share of its cost.
pub const TOLERANCE: f64 = 1e-8;

#[derive(Clone)]
pub(crate) struct Incumbent<'a> {
    pub problem: &'a Problem,
    pub best: Option<(f64, Solution)>,
    has_whole_costs: bool,
    /// Above every solution's cost.
    ceiling: f64,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: &'a Problem, network: &Network) -> Self {
        let (has_whole_costs, ceiling) = (network.has_whole_costs(), 1.01 * network.greatest_cost() + 1.0);
        Self { problem, best: None, has_whole_costs, ceiling }
    }

    pub fn cost(&self) -> Option<f64> {
        self.best.as_ref().map(|&(cost, _)| cost)
    }

    /// Only solutions below this matter, so a bound that reaches it closes a node.
    pub fn cutoff(&self) -> f64 {
        let least_gain = if self.has_whole_costs { 0.999 } else { 0.0 };
        self.cost().map_or(self.ceiling, |cost| cost - (TOLERANCE * cost).max(least_gain))
    }

    /// What a bound on the solutions below the cutoff says about all of them.
    pub fn overall(&self, bound: f64) -> f64 {
        if bound >= self.cutoff() {
            self.cost().unwrap_or(f64::INFINITY)
        } else if self.has_whole_costs {
            (bound - 0.001).ceil().max(0.0)
        } else {
            bound
        }
    }

    /// Returns their cost if the checker accepts `routes`, with the vehicles that suit them best.
    pub fn offer(&mut self, routes: &[Vec<usize>]) -> Option<f64> {
        let solution = Solution::new(routes.iter().cloned());
        let verdict = check(self.problem, solution.routes());
        if verdict.is_feasible() && self.cost().is_none_or(|cost| verdict.cost < cost) {
            let types = verdict.trips.iter().map(|trip| trip.vehicle_type);
            let typed = Solution::with_vehicle_types(solution.routes().iter().cloned().zip(types));
            self.best =
                Some((verdict.cost, if self.problem.vehicle_types().len() > 1 { typed } else { solution }));
        }
        verdict.is_feasible().then_some(verdict.cost)
    }

    /// Routes that share no customer, the most used first.
    pub fn rounded(&self, support: &Support) -> Vec<Vec<usize>> {
        let mut is_served = vec![false; self.problem.customers() + 1];
        let mut routes: Vec<Vec<usize>> = Vec::new();
        for (route, _) in support {
            if routes.len() < self.problem.vehicles() && !route.stops().any(|stop| is_served[stop]) {
                routes.push(
                    route.stops().filter(|&stop| !std::mem::replace(&mut is_served[stop], true)).collect(),
                );
            }
        }
        routes
    }
}

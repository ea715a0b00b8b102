//! The best solution so far. Each has passed the checker.

use cmtrp_core::{Observer, Problem, Random, Solution, anneal, check};

use crate::meter::{Meter, Monitor};
use crate::network::Network;
use crate::route::Support;

/// A solution counts as optimal once no other can be cheaper by more than this share of its cost.
pub const TOLERANCE: f64 = 1e-8;

pub(crate) struct Incumbent<'a> {
    problem: &'a Problem,
    pub best: Option<(f64, Solution)>,
    has_whole_costs: bool,
    /// Above every solution's cost.
    ceiling: f64,
    random: Random,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: &'a Problem, network: &Network) -> Self {
        let (has_whole_costs, ceiling) = (network.has_whole_costs(), 1.01 * network.greatest_cost() + 1.0);
        Self { problem, best: None, has_whole_costs, ceiling, random: Random::new(0) }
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

    /// Says whether the checker accepts `routes`.
    pub fn offer(&mut self, routes: Vec<Vec<usize>>) -> bool {
        let solution = Solution::new(routes);
        let verdict = check(self.problem, solution.routes());
        if verdict.is_feasible() && self.cost().is_none_or(|cost| verdict.cost < cost) {
            self.best = Some((verdict.cost, solution));
        }
        verdict.is_feasible()
    }

    /// Takes routes that share no customer, the most used first, and lets `anneal` complete them.
    pub fn round(&mut self, support: &Support, iterations: u64, meter: &Meter) {
        struct Stop<'a>(&'a dyn Monitor);
        impl Observer for Stop<'_> {
            fn should_stop(&mut self) -> bool {
                self.0.should_stop()
            }
        }
        let mut is_served = vec![false; self.problem.customers() + 1];
        let mut routes: Vec<Vec<usize>> = Vec::new();
        for (route, _) in support {
            if routes.len() < self.problem.vehicles() && !route.stops().any(|stop| is_served[stop]) {
                routes.push(
                    route.stops().filter(|&stop| !std::mem::replace(&mut is_served[stop], true)).collect(),
                );
            }
        }
        self.offer(routes.clone());
        if iterations > 0 {
            let mut params = anneal::Params::default();
            (params.iterations, params.start_from) = (Some(iterations), Some(Solution::new(routes)));
            let outcome = anneal::solve(self.problem, &params, &mut self.random, &mut Stop(&*meter.monitor));
            if let Some(solution) = outcome.solution {
                self.offer(solution.routes().to_vec());
            }
        }
    }
}

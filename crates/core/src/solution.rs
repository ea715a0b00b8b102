//! What a search returns.

use crate::{Problem, Verdict, check_with};

/// Routes as lists of customers, without the depot. Where vehicles reload, a 0 stands for each reload.
///
/// No route is empty and routes are sorted by their first customer, so equal plans compare equal.
/// A solution claims no cost: [`check`](Self::check) computes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    routes: Vec<Vec<usize>>,
    types: Option<Vec<usize>>,
}

impl Solution {
    /// The solution made of `routes`, which does not say what vehicles drive them.
    pub fn new(routes: impl IntoIterator<Item = Vec<usize>>) -> Self {
        Self { types: None, ..Self::with_vehicle_types(routes.into_iter().map(|route| (route, 0))) }
    }

    /// The solution made of `routes`, each with its place in [`Problem::vehicle_types`].
    pub fn with_vehicle_types(routes: impl IntoIterator<Item = (Vec<usize>, usize)>) -> Self {
        let mut routes: Vec<_> = routes.into_iter().filter(|(route, _)| !route.is_empty()).collect();
        routes.sort_unstable();
        let (routes, types) = routes.into_iter().unzip();
        Self { routes, types: Some(types) }
    }

    /// Each used vehicle's customers, in the order of their visits. An optional customer on none is left out.
    pub fn routes(&self) -> &[Vec<usize>] {
        &self.routes
    }

    /// Each route's place in [`Problem::vehicle_types`]. A search gives these wherever there are several types.
    pub fn vehicle_types(&self) -> Option<&[usize]> {
        self.types.as_deref()
    }

    /// The same with its routes in another order: by their `ranks`.
    pub fn ordered_by(&self, ranks: &[usize]) -> Self {
        let mut order = Vec::from_iter(0..self.routes.len());
        order.sort_by_key(|&at| ranks.get(at));
        Self {
            routes: order.iter().map(|&at| self.routes[at].clone()).collect(),
            types: self.types.as_ref().map(|types| order.iter().map(|&at| types[at]).collect()),
        }
    }

    /// Its cost, and every rule that it breaks.
    pub fn check(&self, problem: &Problem) -> Verdict {
        check_with(problem, &self.routes, self.vehicle_types())
    }

    /// One route for each useful vehicle with its type, and the customers on none. What does not fit `problem` is
    /// left out: unknown and repeated customers, and the routes beyond its fleet.
    pub(crate) fn fitted_to(&self, problem: &Problem) -> (Vec<(usize, Vec<u32>)>, Vec<u32>) {
        let mut waiting: Vec<bool> = (0..=problem.customers()).map(|vertex| vertex != 0).collect();
        let may_reload = problem.most_reloads() > 0;
        let mut visits =
            |&&stop: &&usize| (stop == 0 && may_reload) || waiting.get_mut(stop).is_some_and(std::mem::take);
        let mut routes: Vec<_> = problem.useful_types().map(|kind| (kind, Vec::new())).collect();
        let mut unused = vec![Vec::new(); problem.vehicle_types().len()];
        routes.iter().enumerate().rev().for_each(|(at, &(kind, _))| unused[problem.fleet_row(kind)].push(at));
        for (route, trip) in self.routes.iter().zip(self.check(problem).trips) {
            if let Some(at) = unused[problem.fleet_row(trip.vehicle_type)].pop() {
                routes[at] =
                    (trip.vehicle_type, route.iter().filter(&mut visits).map(|&c| c as u32).collect());
            }
        }
        (routes, (0..).zip(waiting).filter_map(|(customer, waits)| waits.then_some(customer)).collect())
    }
}

/// The result of one start.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The best feasible solution, if one was found.
    pub solution: Option<Solution>,
    /// The first feasible solution.
    pub initial: Option<Solution>,
    /// How many solutions were constructed from nothing.
    pub attempts: u32,
    /// How many times the search's main loop ran.
    pub iterations: u64,
}

//! What a search returns.

use crate::Problem;

/// Routes as lists of customers, without the depot.
///
/// No route is empty and routes are sorted by their first customer, so equal plans compare equal.
/// A solution claims no cost: [`check`](crate::check()) computes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    routes: Vec<Vec<usize>>,
}

impl Solution {
    /// The solution made of `routes`.
    pub fn new(routes: impl IntoIterator<Item = Vec<usize>>) -> Self {
        let mut routes: Vec<_> = routes.into_iter().filter(|route| !route.is_empty()).collect();
        routes.sort_unstable();
        Self { routes }
    }

    /// Each used vehicle's customers, in the order of their visits.
    pub fn routes(&self) -> &[Vec<usize>] {
        &self.routes
    }

    /// One route for each useful vehicle, and the customers on none. What does not fit `problem` is left out:
    /// unknown and repeated customers, and the routes beyond its fleet.
    pub(crate) fn fitted_to(&self, problem: &Problem) -> (Vec<Vec<u32>>, Vec<u32>) {
        let mut waiting: Vec<bool> = (0..=problem.customers()).map(|vertex| vertex != 0).collect();
        let mut visits = |&&customer: &&usize| waiting.get_mut(customer).is_some_and(std::mem::take);
        let kept = self.routes.iter().take(problem.useful_vehicles());
        let mut routes: Vec<Vec<u32>> =
            kept.map(|route| route.iter().filter(&mut visits).map(|&c| c as u32).collect()).collect();
        routes.resize(problem.useful_vehicles(), Vec::new());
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

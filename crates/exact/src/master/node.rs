//! A part of the solutions, with what is known about it.

use std::rc::Rc;

use cmtrp_core::Solution;

use crate::cuts::rows::Row;
use crate::network::Network;
use crate::pricing::reduced_costs::Duals;
use crate::route::Route;

#[derive(Clone)]
pub(crate) struct Node {
    /// Holds for the node's solutions below the cutoff.
    pub bound: f64,
    pub rows: Vec<Row>,
    /// The best duals so far.
    pub duals: Duals,
    /// The columns of the linear program.
    pub routes: Vec<Route>,
    /// Once they have been enumerated: the routes that its solutions below the cutoff need.
    pub pool: Option<Rc<[Route]>>,
}

impl Node {
    /// A customer's first dual is what `start` would save without it.
    pub fn root(network: &Network, start: Option<&Solution>) -> Self {
        let mut customers: Vec<f64> =
            network.weights.iter().zip(&network.soonest).map(|(w, t)| w * t).collect();
        let mut routes = Vec::new();
        for stops in start.iter().flat_map(|solution| solution.routes()) {
            let whole = Route::new(network, stops.iter().copied());
            for &skipped in stops {
                let rest = Route::new(network, stops.iter().copied().filter(|&stop| stop != skipped));
                if rest.cost <= whole.cost {
                    customers[skipped] = whole.cost - rest.cost;
                }
            }
            routes.push(whole);
        }
        let duals = Duals { customers, rows: Vec::new() };
        Self { bound: network.simple_bound(), rows: Vec::new(), duals, routes, pool: None }
    }

    pub fn add_row(&mut self, row: Row) {
        self.rows.push(row);
        self.duals.rows.push(0.0);
    }

    pub fn with_row(&self, row: Row) -> Self {
        let mut child = self.clone();
        child.add_row(row);
        child
    }

    /// `keep` sees each row with its dual.
    pub fn retain_rows(&mut self, keep: impl Fn(&Row, f64) -> bool) {
        let pairs = self.rows.drain(..).zip(self.duals.rows.drain(..));
        (self.rows, self.duals.rows) = pairs.filter(|(row, dual)| keep(row, *dual)).unzip();
    }

    /// An overestimate, since nodes share routes and sets.
    pub fn bytes(&self) -> usize {
        let pool = self.pool.as_deref().unwrap_or_default();
        let routes: usize = self.routes.iter().chain(pool).map(Route::bytes).sum();
        routes + (self.rows.len() + 8) * (size_of::<Row>() + self.duals.customers.len())
    }
}

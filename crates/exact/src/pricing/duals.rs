//! Duals, and the bound that follows from them.

use crate::cuts::rows::Row;
use crate::network::Network;

/// A bound is lowered by this share of its terms' sizes, for each vehicle, to cover rounding.
const ROUNDING: f64 = 1e-14;

/// Any values give a valid bound, so long as no row's is negative and no customer's is above its penalty.
#[derive(Clone, Debug)]
pub(crate) struct Duals {
    /// After a 0 for no customer.
    pub customers: Vec<f64>,
    pub rows: Vec<f64>,
}

impl Duals {
    /// The Lagrangian bound, if no route of each fleet has a reduced cost below its `least`. An unused vehicle's
    /// is 0.
    pub fn bound(&self, network: &Network, rows: &[Row], least: &[f64]) -> f64 {
        let of_rows = rows.iter().zip(&self.rows).map(|(row, dual)| -row.limit * dual);
        let margin = ROUNDING * (network.vehicles() + 1) as f64;
        let terms = self.customers.iter().copied().chain(of_rows).map(|term| term - margin * term.abs());
        terms
            .chain(network.fleets.iter().zip(least).map(|(&count, least)| count as f64 * least.min(0.0)))
            .sum()
    }
}

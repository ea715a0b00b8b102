//! The state that the steps of one proof share.

use std::cell::Cell;

use crate::cuts::rows::CutCounts;
use crate::master::node::Node;
use crate::meter::Meter;
use crate::network::Network;
use crate::pricing::neighbourhoods::Neighbourhoods;
use crate::tree::incumbent::Incumbent;

/// Tests weaken one technique, so that the others must carry a proof.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tactics {
    /// The other customers in each first ng-neighbourhood.
    pub nearest: usize,
    pub largest_pool: usize,
    /// A pool of up to this size is searched without a linear program.
    pub small_pool: usize,
    pub cuts: bool,
    /// `anneal`'s iterations for each customer, to complete a rounded solution.
    pub repair: u64,
}

impl Default for Tactics {
    fn default() -> Self {
        Self { nearest: 7, largest_pool: 1_500_000, small_pool: 20_000, cuts: true, repair: 100 }
    }
}

pub(crate) struct Prover<'a> {
    pub network: &'a Network,
    pub tactics: Tactics,
    pub neighbourhoods: Neighbourhoods,
    pub incumbent: Incumbent<'a>,
    pub meter: Meter,
    /// The least bound of all nodes but the current one.
    pub elsewhere: f64,
    /// The work of the latest exact pricing.
    pub pricing_work: u64,
    /// The highest bound on all solutions, not only those below the cutoff. No checked cost may be under it.
    pub certain_bound: Cell<f64>,
    pub cuts: CutCounts,
}

impl Prover<'_> {
    pub fn raise(&self, node: &mut Node, bound: f64) {
        if bound.is_finite() {
            node.bound = node.bound.max(bound);
        }
        let overall = self.incumbent.overall(node.bound.min(self.elsewhere));
        // Before branching and enumeration, a bound owes nothing to the cutoff.
        let is_whole = node.pool.is_none() && node.rows.iter().all(|row| row.branch().is_none());
        self.certain_bound.update(|bound| bound.max(if is_whole { node.bound } else { overall }));
        self.meter.monitor.progressed(self.incumbent.cost(), overall);
    }

    pub fn is_closed(&self, node: &Node) -> bool {
        node.bound >= self.incumbent.cutoff()
    }

    /// The size of a customer's dual, where the linear program is worth about `value`.
    pub fn scale(&self, value: f64) -> f64 {
        let cutoff = self.incumbent.cutoff();
        (if value > 0.0 { value.min(cutoff) } else { cutoff }) / self.network.customers().len() as f64
    }
}

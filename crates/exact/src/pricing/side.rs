//! The labels of one direction, in a bucket for each customer in each layer.

use crate::meter::Lease;
use crate::pricing::label::Label;

/// Its lists are by customer, and empty until it is filled.
#[derive(Default)]
pub(super) struct Layer {
    /// Each by rising cost.
    buckets: Vec<Box<[Label]>>,
    least_costs: Vec<f64>,
    pub least_loads: Vec<i64>,
    pub least_cost: Option<f64>,
    _leases: Vec<Lease>,
}

impl Layer {
    pub fn new(buckets: Vec<Box<[Label]>>, least_loads: Vec<i64>, leases: Vec<Lease>) -> Self {
        let least_costs: Vec<f64> =
            buckets.iter().map(|bucket| bucket.first().map_or(f64::INFINITY, |label| label.cost)).collect();
        match least_costs.iter().copied().filter(|cost| cost.is_finite()).reduce(f64::min) {
            None => Self::default(),
            least_cost => Self { buckets, least_costs, least_loads, least_cost, _leases: leases },
        }
    }
}

pub(crate) struct Side {
    pub(super) layers: Vec<Layer>,
    /// What its latest layer took.
    pub work: u64,
    /// Whether every part of a true route below the threshold has a label that is at least as good.
    pub is_complete: bool,
}

impl Side {
    pub fn new(top: usize) -> Self {
        Self { layers: (0..=top).map(|_| Layer::default()).collect(), work: 0, is_complete: true }
    }

    #[inline(always)]
    pub fn bucket(&self, customer: usize, layer: usize) -> &[Label] {
        self.layers.get(layer).and_then(|layer| layer.buckets.get(customer)).map_or(&[], |bucket| bucket)
    }

    #[inline(always)]
    pub fn least_cost(&self, customer: usize, layer: usize) -> f64 {
        self.layers
            .get(layer)
            .and_then(|layer| layer.least_costs.get(customer))
            .copied()
            .unwrap_or(f64::INFINITY)
    }
}

/// Tails fill the layers up to `middle`, and heads those above it.
pub(crate) struct Sides {
    pub heads: Side,
    pub tails: Side,
    pub middle: usize,
}

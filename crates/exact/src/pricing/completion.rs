//! Completion bounds: lower bounds on the reduced cost of a route's beginning, by dynamic programming.
//!
//! They ignore loads, durations and subset-row cuts, and allow every cycle of more than two legs.

use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::pricing::reduced_costs::ReducedCosts;

/// The cheapest way to a vertex, the stop before it, and the cheapest way through another stop.
#[derive(Clone, Copy)]
struct Ways {
    best: f64,
    through: usize,
    other: f64,
}

pub(crate) struct CompletionBounds {
    /// By the stops left less one, then by vertex.
    layers: Vec<Vec<f64>>,
    /// What ending a route at each vertex adds.
    endings: Vec<f64>,
}

impl CompletionBounds {
    pub fn new(network: &Network, costs: &ReducedCosts, meter: &mut Meter) -> Result<Self, Halt> {
        let none = Ways { best: f64::INFINITY, through: 0, other: f64::INFINITY };
        let (mut earlier, mut layers) = (vec![none; network.size], Vec::new());
        for behind in network.lightest[1..].iter().rev().map(|weight| weight + network.driving_weight) {
            let leaving = network.customers().map(|from| earlier[from].best + costs.visits[from]);
            let lowest = leaving.fold(f64::INFINITY, f64::min) + costs.least_arc_dual;
            let mut layer = vec![none; network.size];
            for to in network.customers() {
                let ways = &mut layer[to];
                if network.detour(0, to).is_finite() {
                    ways.best = network.detour(0, to) * behind + costs.arc_dual(0, to);
                }
                for from in network.before[to].iter().map(|&from| usize::from(from)) {
                    let delay = network.detour(from, to) * behind;
                    if lowest + delay >= ways.other {
                        break;
                    }
                    let head =
                        if earlier[from].through == to { earlier[from].other } else { earlier[from].best };
                    let cost = head + costs.visits[from] + costs.arc_dual(from, to) + delay;
                    if cost < ways.best {
                        *ways = Ways { best: cost, through: from, other: ways.best };
                    } else {
                        ways.other = ways.other.min(cost);
                    }
                }
                meter.spend(network.size)?;
            }
            layers.push(layer.iter().map(|ways| ways.best).collect());
            earlier = layer;
        }
        layers.reverse();
        let endings =
            (0..network.size).map(|last| network.ending_cost(network.soonest[last], last)).collect();
        Ok(Self { layers, endings })
    }

    /// For getting to `vertex`, when the route has at least `stops` from there on.
    pub fn to(&self, vertex: usize, stops: usize) -> f64 {
        self.layers[stops - 1][vertex]
    }

    /// No route has a lower reduced cost.
    pub fn floor(&self, costs: &ReducedCosts) -> f64 {
        let whole = |last: usize| self.layers[0][last] + costs.visits[last] + self.endings[last];
        (0..self.endings.len()).map(whole).fold(0.0, f64::min)
    }
}

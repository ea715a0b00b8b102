//! Lower bounds on the reduced cost of a route's beginning, by dynamic programming.
//!
//! They ignore loads, durations and triple cuts, and allow every cycle of more than two legs.

use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::prices::Prices;

/// The cheapest way to a vertex, the stop before it, and the cheapest way through another stop.
#[derive(Clone, Copy)]
struct Ways {
    best: f64,
    through: usize,
    other: f64,
}

pub(crate) struct Heads {
    /// By the stops left less one, then by vertex.
    costs: Vec<Vec<f64>>,
}

impl Heads {
    pub fn new(network: &Network, prices: &Prices, meter: &mut Meter) -> Result<Self, Halt> {
        let none = Ways { best: f64::INFINITY, through: 0, other: f64::INFINITY };
        let (mut earlier, mut costs) = (vec![none; network.size], Vec::new());
        for &behind in network.lightest[1..].iter().rev() {
            let leaving = network.customers().map(|from| earlier[from].best + prices.visits[from]);
            let lowest = leaving.fold(f64::INFINITY, f64::min) + prices.least_toll;
            let mut layer = vec![none; network.size];
            for to in network.customers() {
                let ways = &mut layer[to];
                if network.detour(0, to).is_finite() {
                    ways.best = network.detour(0, to) * behind + prices.toll(0, to);
                }
                for from in network.before[to].iter().map(|&from| usize::from(from)) {
                    let delay = network.detour(from, to) * behind;
                    if lowest + delay >= ways.other {
                        break;
                    }
                    let head =
                        if earlier[from].through == to { earlier[from].other } else { earlier[from].best };
                    let cost = head + prices.visits[from] + prices.toll(from, to) + delay;
                    if cost < ways.best {
                        *ways = Ways { best: cost, through: from, other: ways.best };
                    } else {
                        ways.other = ways.other.min(cost);
                    }
                }
                meter.spend(network.size)?;
            }
            costs.push(layer.iter().map(|ways| ways.best).collect());
            earlier = layer;
        }
        costs.reverse();
        Ok(Self { costs })
    }

    /// For getting to `vertex`, when the route has at least `stops` from there on.
    pub fn to(&self, vertex: usize, stops: usize) -> f64 {
        self.costs[stops - 1][vertex]
    }

    /// No route has a lower reduced cost.
    pub fn floor(&self, prices: &Prices) -> f64 {
        self.costs[0].iter().zip(&prices.visits).map(|(head, visit)| head + visit).fold(0.0, f64::min)
    }
}

//! Completion bounds: lower bounds on the reduced cost of a route's beginning and of its end, by dynamic
//! programming.
//!
//! They ignore loads, durations, excess weight and subset-row cuts, and allow every cycle of more than two legs.

use crate::meter::{Halt, Lease, Meter};
use crate::network::Network;
use crate::pricing::graph::{BACKWARD, FORWARD, Graph};
use crate::pricing::reduced_costs::ReducedCosts;

/// The cheapest way to a customer and on through its visit, the stop before it, and the cheapest way through
/// another stop.
#[derive(Clone, Copy)]
struct Ways {
    best: f64,
    through: usize,
    other: f64,
}

const NO_WAY: Ways = Ways { best: f64::INFINITY, through: 0, other: f64::INFINITY };

/// The routes of one class on one graph, under some duals.
#[derive(Clone, Copy)]
pub(crate) struct Terrain<'a> {
    pub network: &'a Network,
    pub class: usize,
    pub graph: &'a Graph,
    pub costs: &'a ReducedCosts,
}

pub(crate) struct CompletionBounds {
    /// By layer and customer: for what comes after a visit, and for what comes before.
    tables: Vec<Vec<f64>>,
    size: usize,
    /// No route has a lower reduced cost. At most 0.
    pub floor: f64,
    _lease: Lease,
}

impl CompletionBounds {
    pub fn new(terrain: Terrain, meter: &mut Meter) -> Result<Self, Halt> {
        let (size, top) = (terrain.network.size, terrain.graph.top());
        let lease = meter.lease(2 * size_of::<f64>() * size * (top + 1))?;
        let table = |way, meter: &mut Meter| {
            if way == 0 { terrain.table::<BACKWARD>(meter) } else { terrain.table::<FORWARD>(meter) }
        };
        let tables = meter.share(2, 4 * terrain.graph.legs() as u64, table)?;
        let whole = |last: usize| {
            let place = terrain.network.layers.steps[last] * size + last;
            Some(tables[1].get(place)? + terrain.visit(last) + tables[0][place])
        };
        let floor = terrain.network.customers().filter_map(whole).fold(0.0, f64::min);
        Ok(Self { tables, size, floor, _lease: lease })
    }

    /// For the part of a route that a label has still to grow.
    #[inline(always)]
    pub fn ahead<const WAY: bool>(&self, customer: usize, layer: usize) -> f64 {
        self.tables[usize::from(!WAY)][layer * self.size + customer]
    }
}

impl Terrain<'_> {
    #[inline(always)]
    pub fn visit(&self, customer: usize) -> f64 {
        self.costs.visits[self.class][customer]
    }

    /// The reduced cost of the leg from the depot, or of that to it. Infinite if a label cannot begin here.
    #[inline(always)]
    pub fn depot_cost<const WAY: bool>(&self, customer: usize, layer: usize) -> f64 {
        let (network, class) = (self.network, &self.network.classes[self.class]);
        if WAY == FORWARD && self.graph.may_begin(customer, layer) && class.first_legs[customer].is_finite() {
            network.first_detour(class, customer) * network.layers.behind(layer)
                + self.costs.starts[self.class]
        } else if WAY == BACKWARD
            && layer == network.layers.steps[customer]
            && self.costs.layers[customer].contains(&layer)
        {
            network.ending_cost(class, customer)
        } else {
            f64::INFINITY
        }
    }

    /// The layer that a label was in at `source`, if it is now in `layer` at `customer`.
    #[inline(always)]
    pub fn source_layer<const WAY: bool>(&self, source: usize, customer: usize, layer: usize) -> usize {
        let steps = &self.network.layers.steps;
        if WAY == FORWARD { layer + steps[source] } else { layer - steps[customer] }
    }

    /// The detour between `source` and `customer`, and the least weight behind that leg.
    #[inline(always)]
    pub fn detour<const WAY: bool>(&self, source: usize, customer: usize, layer: usize) -> [f64; 2] {
        let (network, layers) = (self.network, &self.network.layers);
        if WAY == FORWARD {
            [network.detour(source, customer), layers.behind(layer)]
        } else {
            [network.detour(customer, source), layers.behind(layer - layers.steps[customer])]
        }
    }

    /// The cheapest way to each customer in each layer, without its visit.
    fn table<const WAY: bool>(&self, meter: &mut Meter) -> Result<Vec<f64>, Halt> {
        let (network, size, top) = (self.network, self.network.size, self.graph.top());
        let mut table = vec![f64::INFINITY; size * (top + 1)];
        // Only the layers within one step are read again.
        let span = (network.layers.longest_step + 1).next_power_of_two();
        let (mut recent, mut least) = (vec![NO_WAY; span * size], vec![f64::INFINITY; span]);
        for layer in (1..=top).map(|count| if WAY == FORWARD { top + 1 - count } else { count }) {
            let slot = layer & (span - 1);
            least[slot] = f64::INFINITY;
            let lowest = least.iter().copied().fold(f64::INFINITY, f64::min) + self.costs.least_arc_dual;
            let mut work = 0;
            for customer in network.customers() {
                let mut ways = NO_WAY;
                if layer >= network.layers.steps[customer] && self.costs.layers[customer].contains(&layer) {
                    ways.best = self.depot_cost::<WAY>(customer, layer);
                    for source in
                        self.graph.sources::<WAY>(customer, layer).iter().map(|&source| usize::from(source))
                    {
                        let [detour, behind] = self.detour::<WAY>(source, customer, layer);
                        if self.graph.is_uniform() && lowest + detour * behind >= ways.other {
                            break;
                        }
                        let earlier =
                            &recent[(self.source_layer::<WAY>(source, customer, layer) & (span - 1)) * size
                                + source];
                        let so_far = if earlier.through == customer { earlier.other } else { earlier.best };
                        let cost = so_far + detour * behind + self.costs.arc_dual(customer, source);
                        if cost < ways.other {
                            ways = if cost < ways.best {
                                Ways { best: cost, through: source, other: ways.best }
                            } else {
                                Ways { other: cost, ..ways }
                            };
                        }
                        work += 4;
                    }
                }
                table[layer * size + customer] = ways.best;
                let visit = self.visit(customer);
                recent[slot * size + customer] =
                    Ways { best: ways.best + visit, other: ways.other + visit, ..ways };
                least[slot] = least[slot].min(ways.best + visit);
            }
            meter.spend(work + 10 * size)?;
        }
        Ok(table)
    }
}

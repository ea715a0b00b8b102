//! How a label begins, drives a leg and makes a visit.

use crate::cuts::cut_set::CutSet;
use crate::pricing::completion::Terrain;
use crate::pricing::graph::{BACKWARD, FORWARD};
use crate::pricing::label::Label;
use crate::pricing::labelling::Labelling;
use crate::pricing::neighbourhoods::Memory;

/// What the leg from `source` to `customer` does to any label.
pub(crate) struct Move {
    pub source: usize,
    pub source_layer: usize,
    customer: usize,
    /// Its reduced cost at the layer's least weight.
    pub cost: f64,
    detour: f64,
    surplus: f64,
    duration: f64,
    forbidden: Memory,
    pub shared: Memory,
    remembering: CutSet,
}

/// What a label may use up once it has visited a customer.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub load: i64,
    duration: f64,
}

impl Labelling<'_> {
    #[inline(always)]
    pub fn room<const WAY: bool>(&self, customer: usize, layer: usize) -> Room {
        let network = self.terrain.network;
        let free = network.classes[self.terrain.class].capacity - network.demands[customer];
        if WAY == FORWARD {
            let to_come = network.layers.least_load(layer - network.layers.steps[customer]);
            Room { load: free - to_come, duration: network.max_duration }
        } else {
            Room { load: free, duration: network.max_duration - network.soonest[customer] }
        }
    }

    /// By how much the customer's weight exceeds what its steps add to the layer's least.
    #[inline(always)]
    fn surplus(&self, customer: usize, layer: usize) -> f64 {
        let (network, layers) = (self.terrain.network, &self.terrain.network.layers);
        if layers.is_even {
            0.0
        } else {
            network.weights[customer] + layers.behind(layer - layers.steps[customer]) - layers.behind(layer)
        }
    }

    /// The label that arrives from the depot.
    #[inline(always)]
    pub fn seed<const WAY: bool>(&self, customer: usize, layer: usize, room: Room) -> Option<Label> {
        let (network, cost) = (self.terrain.network, self.terrain.depot_cost::<WAY>(customer, layer));
        let class = &network.classes[self.terrain.class];
        let (leg, excess) = match WAY {
            FORWARD if network.layers.is_even => (class.first_legs[customer], 0.0),
            FORWARD => (class.first_legs[customer], network.first_detour(class, customer)),
            BACKWARD => (class.last_legs[customer], self.surplus(customer, layer).max(0.0)),
        };
        let duration = if network.max_duration.is_finite() { leg } else { 0.0 };
        (cost.is_finite() && room.load >= 0 && duration <= room.duration).then(|| Label {
            cost,
            excess,
            duration,
            ..Label::default()
        })
    }

    #[inline(always)]
    pub fn step<const WAY: bool>(&self, source: usize, customer: usize, layer: usize) -> Move {
        let Terrain { network, costs, .. } = self.terrain;
        let source_layer = self.terrain.source_layer::<WAY>(source, customer, layer);
        let [detour, behind] = self.terrain.detour::<WAY>(source, customer, layer);
        let (from, to, upper) =
            if WAY == FORWARD { (source, customer, source_layer) } else { (customer, source, layer) };
        Move {
            source,
            source_layer,
            customer,
            cost: detour * behind + costs.arc_dual(customer, source),
            detour: if network.layers.is_even { 0.0 } else { detour },
            surplus: self.surplus(from, upper),
            duration: if network.max_duration.is_finite() { network.leg(from, to) } else { 0.0 },
            forbidden: self.neighbourhoods.bit(source, customer),
            shared: self.neighbourhoods.shared(source, customer),
            remembering: costs.pairing.remembering(customer, source),
        }
    }

    /// `label` at the end of a leg, before the visit there.
    #[inline(always)]
    pub fn arrive<const WAY: bool>(
        &self,
        label: &Label,
        place: usize,
        step: &Move,
        room: Room,
    ) -> Option<Label> {
        let duration = label.duration + step.duration;
        if (label.memory & step.forbidden != 0) | (label.load > room.load) | (duration > room.duration) {
            return None;
        }
        let [rate, added] =
            if WAY == FORWARD { [step.surplus, step.detour] } else { [step.detour, step.surplus] };
        Some(Label {
            cost: label.cost + step.cost + label.excess * rate,
            load: label.load,
            memory: self.neighbourhoods.carry(label.memory & step.shared, step.source, step.customer),
            // Only a route that repeats a customer can weigh less than its layer's least.
            excess: (label.excess + added).max(0.0),
            duration,
            open_cuts: label.open_cuts.both(step.remembering),
            source: step.source as u16,
            place: place as u32,
        })
    }

    #[inline(always)]
    pub fn visited(&self, mut label: Label, customer: usize) -> Label {
        let Terrain { network, costs, .. } = self.terrain;
        label.cost += self.terrain.visit(customer);
        label.load += network.demands[customer];
        label.memory |= 1;
        if costs.has_cuts {
            let [open, paired] = costs.pairing.visit(label.open_cuts, customer);
            (label.open_cuts, label.cost) = (open, label.cost + paired.sum(&costs.cut_duals));
        }
        label
    }
}

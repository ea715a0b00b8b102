//! The neighbourhoods of ng-routes (Baldacci, Mingozzi and Roberti, 2011).
//!
//! A route may return to a customer only after a stop whose neighbourhood lacks that customer. Every true route
//! is such a route, so a bound over them holds, and they are far easier to search.

use crate::network::Network;
use crate::route::{Route, Support};

/// The customers that a label may not visit, as bits of its own vertex's neighbourhood. Bit 0 is that vertex.
pub(crate) type Memory = u64;

pub(crate) struct Neighbourhoods {
    neighbourhoods: Vec<Vec<usize>>,
    /// For each vertex, the bit of every other in its neighbourhood, or 0.
    bits: Vec<Vec<Memory>>,
}

impl Neighbourhoods {
    /// Each customer remembers itself and its `nearest` others.
    pub fn new(network: &Network, nearest: usize) -> Self {
        let size = network.size;
        let mut neighbourhoods =
            Self { neighbourhoods: vec![Vec::new(); size], bits: vec![vec![0; size]; size] };
        for customer in network.customers() {
            let round_trip = |other: usize| network.leg(customer, other) + network.leg(other, customer);
            let mut others: Vec<_> = network
                .customers()
                .filter(|&other| other != customer)
                .map(|other| (round_trip(other), other))
                .collect();
            others.sort_by(|a, b| a.0.total_cmp(&b.0));
            neighbourhoods.add(customer, customer);
            others.iter().take(nearest).for_each(|&(_, other)| neighbourhoods.add(customer, other));
        }
        neighbourhoods
    }

    fn add(&mut self, vertex: usize, remembered: usize) {
        if self.bit(vertex, remembered) == 0 {
            self.bits[vertex][remembered] = 1 << self.neighbourhoods[vertex].len();
            self.neighbourhoods[vertex].push(remembered);
        }
    }

    #[inline]
    pub fn bit(&self, vertex: usize, remembered: usize) -> Memory {
        self.bits[vertex][remembered]
    }

    /// What a label at `from` still remembers at `to`.
    #[inline]
    pub fn carry(&self, mut memory: Memory, from: usize, to: usize) -> Memory {
        let (neighbourhood, bits) = (&self.neighbourhoods[from], &self.bits[to]);
        let mut carried = 1;
        while memory != 0 {
            carried |= bits[neighbourhood[memory.trailing_zeros() as usize]];
            memory &= memory - 1;
        }
        carried
    }

    pub fn allows(&self, route: &Route) -> bool {
        let step =
            |memory, (from, to)| (memory & self.bit(from, to) == 0).then(|| self.carry(memory, from, to));
        route.legs().try_fold(0, step).is_some()
    }

    /// Forbids the shortest cycle of each route, unless that makes a neighbourhood larger than `largest`. Says
    /// whether it forbade any.
    pub fn forbid_cycles(&mut self, support: &Support, largest: usize) -> bool {
        let largest = largest.min(Memory::BITS as usize);
        let mut has_grown = false;
        for (route, _) in support {
            let stops: Vec<usize> = route.stops().collect();
            let cycle_to =
                |end: usize| Some(&stops[stops[..end].iter().rposition(|&stop| stop == stops[end])?..end]);
            let has_room = |cycle: &&[usize]| {
                cycle
                    .iter()
                    .all(|&stop| self.bit(stop, cycle[0]) != 0 || self.neighbourhoods[stop].len() < largest)
            };
            if self.allows(route)
                && let Some(cycle) =
                    (0..stops.len()).filter_map(cycle_to).filter(has_room).min_by_key(|cycle| cycle.len())
            {
                cycle.iter().for_each(|&stop| self.add(stop, cycle[0]));
                has_grown = true;
            }
        }
        has_grown
    }
}

//! Counts all rows along a route at once, a bit for each.

use crate::cuts::cut_set::{CutSet, MOST_CUTS};
use crate::cuts::rows::{Count, Row, members_of};
use crate::network::Network;
use crate::route::Route;

/// For each leg, the cuts that remember on it.
struct Memories {
    /// For each leg, its place in `cuts`. The first is for the legs that no cut names.
    places: Vec<u32>,
    cuts: Vec<CutSet>,
    size: usize,
}

impl Memories {
    /// Each cut's bit is its place among `rows`.
    fn new<'a>(size: usize, rows: impl Iterator<Item = &'a Row>) -> Self {
        let (mut places, mut cuts, mut everywhere) = (Vec::new(), vec![CutSet::default()], CutSet::default());
        for (cut, row) in rows.enumerate() {
            let legs = match &row.count {
                Count::FirstEntries { memory, .. } | Count::Pairs { memory: Some(memory), .. } => memory,
                Count::Touch(_) | Count::Pairs { memory: None, .. } => {
                    everywhere.insert(cut);
                    continue;
                }
                Count::Entries(_) | Count::Class { .. } | Count::Early { .. } => continue,
            };
            places.resize(size * size, 0);
            for [a, b] in legs.iter().map(|leg| leg.map(usize::from)) {
                if places[a * size + b] == 0 {
                    places[a * size + b] = cuts.len() as u32;
                    places[b * size + a] = cuts.len() as u32;
                    cuts.push(CutSet::default());
                }
                cuts[places[a * size + b] as usize].insert(cut);
            }
        }
        cuts.iter_mut().for_each(|cuts| *cuts = cuts.either(everywhere));
        Self { places, cuts, size }
    }

    #[inline(always)]
    fn on(&self, from: usize, to: usize) -> CutSet {
        self.cuts[self.places.get(from * self.size + to).map_or(0, |&place| place as usize)]
    }
}

/// For each customer, the places of the `rows` that it is a member of.
fn memberships<'a>(size: usize, rows: impl Iterator<Item = &'a Row>) -> Vec<CutSet> {
    let mut member_of = vec![CutSet::default(); size];
    for (cut, row) in rows.enumerate() {
        match &row.count {
            Count::Entries(set) | Count::FirstEntries { set, .. } | Count::Touch(set) => {
                members_of(set).for_each(|member| member_of[member].insert(cut));
            }
            Count::Pairs { members, .. } => {
                members.iter().for_each(|&member| member_of[usize::from(member)].insert(cut))
            }
            Count::Class { .. } | Count::Early { .. } => {}
        }
    }
    member_of
}

/// The cuts with a state, as a machine. A visit opens a cut, and one while it is open is charged: it completes a
/// pair, or is a return.
pub(crate) struct Pairing {
    member_of: Vec<CutSet>,
    /// The cuts that a charge closes.
    closing: CutSet,
    memories: Memories,
}

impl Pairing {
    /// Each cut's bit is its place among `cuts`.
    pub fn new<'a>(size: usize, cuts: impl Iterator<Item = &'a Row> + Clone) -> Self {
        let mut closing = CutSet::default();
        let pairs = cuts.clone().enumerate().filter(|(_, row)| matches!(row.count, Count::Pairs { .. }));
        pairs.for_each(|(cut, _)| closing.insert(cut));
        Self { member_of: memberships(size, cuts.clone()), closing, memories: Memories::new(size, cuts) }
    }

    /// The cuts that stay open on a leg.
    #[inline(always)]
    pub fn remembering(&self, from: usize, to: usize) -> CutSet {
        self.memories.on(from, to)
    }

    /// The cuts that are open after a visit, and those that charge it.
    #[inline(always)]
    pub fn visit(&self, open: CutSet, customer: usize) -> [CutSet; 2] {
        let charged = open.both(self.member_of[customer]);
        [open.either(self.member_of[customer]).without(charged.both(self.closing)), charged]
    }
}

pub(crate) struct Counter {
    pairing: Pairing,
    /// The place among the rows of each cut of `pairing`.
    subset_rows: Vec<usize>,
    sets: Vec<Sets>,
    classes: Vec<(usize, usize, Option<usize>)>,
    early: Vec<(usize, usize, usize)>,
    steps: Vec<usize>,
}

/// As many rows on sets as a [`CutSet`] holds.
struct Sets {
    rows: Vec<usize>,
    member_of: Vec<CutSet>,
    memories: Memories,
}

impl Counter {
    pub fn new(network: &Network, rows: &[Row]) -> Self {
        let (mut subset_rows, mut sets, mut classes, mut early) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            match row.count {
                Count::Pairs { .. } => subset_rows.push(index),
                Count::Class { class, customer } => classes.push((index, class, customer)),
                Count::Early { customer, layer } => early.push((index, customer, layer)),
                Count::Entries(_) | Count::FirstEntries { .. } | Count::Touch(_) => sets.push(index),
            }
        }
        let sets = sets.chunks(MOST_CUTS).map(|places| {
            let (size, rows) = (network.size, places.iter().map(|&index| &rows[index]));
            Sets {
                rows: places.to_vec(),
                member_of: memberships(size, rows.clone()),
                memories: Memories::new(size, rows),
            }
        });
        let pairing = Pairing::new(network.size, subset_rows.iter().map(|&index| &rows[index]));
        Self {
            pairing,
            subset_rows,
            sets: sets.collect(),
            classes,
            early,
            steps: network.layers.steps.clone(),
        }
    }

    /// Calls `count` with a row's place for each 1 that the row counts in `route`.
    #[inline]
    pub fn count<S: std::ops::Deref<Target = [u16]>>(&self, route: &Route<S>, mut count: impl FnMut(usize)) {
        if !self.subset_rows.is_empty() {
            let mut open = CutSet::default();
            for (from, to) in route.legs() {
                let paired;
                [open, paired] = self.pairing.visit(open.both(self.pairing.remembering(from, to)), to);
                paired.for_each(|cut| count(self.subset_rows[cut]));
            }
        }
        for sets in &self.sets {
            let mut entered = CutSet::default();
            for (from, to) in route.legs() {
                entered = entered.both(sets.memories.on(from, to));
                sets.member_of[to]
                    .without(entered.either(sets.member_of[from]))
                    .for_each(|set| count(sets.rows[set]));
                entered = entered.either(sets.member_of[to]);
            }
        }
        for &(index, customer, least) in &self.early {
            route
                .layers(&self.steps)
                .filter(|&(stop, layer)| stop == customer && layer >= least)
                .for_each(|_| count(index));
        }
        for &(index, _, customer) in self.classes.iter().filter(|(_, class, _)| *class == route.class) {
            let visits = |customer| route.stops().filter(|&stop| stop == customer).count();
            (0..customer.map_or(1, visits)).for_each(|_| count(index));
        }
    }
}

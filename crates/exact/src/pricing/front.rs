//! The labels of one bucket that no other dominates.
//!
//! A new label is compared with eight at once, by a few keys in single precision. Rounding keeps their order, so a
//! label that dominates passes that test. Only those that pass are compared in full. Labels stand on shelves by
//! load, and most shelves are either too heavy or too dear to look at.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};

use crate::cuts::cut_set::CutValues;
use crate::pricing::label::Label;

const LANES: usize = 8;
const SHELVES: usize = 32;
/// Heuristic pricing tells so many loads apart.
const LOAD_CLASSES: f64 = 24.0;
const TRUNCATED_BUCKET: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effort {
    /// Compares labels by cost and a rough load alone.
    Quick,
    /// Compares them in full, but keeps only so many.
    Truncated,
    Exact,
}

#[derive(Clone, Copy)]
pub(crate) struct Keys {
    /// The cost, the same with the duals of all open cuts, the load, and the excess plus the duration.
    numbers: [f32; 4],
    memory: u32,
}

#[derive(Clone, Copy)]
struct Block {
    numbers: [[f32; LANES]; 4],
    memory: [u32; LANES],
    places: [u32; LANES],
}

#[derive(Clone, Default)]
struct Shelf {
    blocks: Vec<Block>,
    labels: usize,
}

/// No number is at most these.
const EMPTY: Block = Block { numbers: [[f32::NAN; LANES]; 4], memory: [0; LANES], places: [0; LANES] };

pub(crate) struct Front<'a> {
    effort: Effort,
    cut_duals: &'a CutValues,
    load_class: f64,
    labels: Vec<Label>,
    /// Room for sorting.
    spare: Vec<Label>,
    order: Vec<(i64, usize)>,
    shelves: [Shelf; SHELVES],
    least_costs: [f32; SHELVES],
    /// A bit for each shelf that is not empty.
    filled: u32,
    shelves_of_a_unit: f32,
    pub work: usize,
    /// Whether it has dropped only labels that another dominates.
    pub is_complete: bool,
}

impl<'a> Front<'a> {
    pub fn new(effort: Effort, cut_duals: &'a CutValues, capacity: i64) -> Self {
        let load_class = LOAD_CLASSES / capacity.max(1) as f64;
        // Heuristic buckets are small enough for one shelf.
        let shelves_of_a_unit =
            if effort == Effort::Exact { SHELVES as f32 / capacity.max(1) as f32 } else { 0.0 };
        let is_complete = effort != Effort::Quick;
        Self {
            effort,
            cut_duals,
            load_class,
            labels: Vec::new(),
            spare: Vec::new(),
            order: Vec::new(),
            shelves: Default::default(),
            least_costs: [f32::INFINITY; SHELVES],
            filled: 0,
            shelves_of_a_unit,
            work: 0,
            is_complete,
        }
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    #[inline(always)]
    fn keys(&self, label: &Label) -> Keys {
        if self.effort == Effort::Quick {
            let load = (label.load as f64 * self.load_class).floor();
            return Keys { numbers: [label.cost as f32, 0.0, load as f32, 0.0], memory: 0 };
        }
        let at_worst = label.cost + label.open_cuts.sum(self.cut_duals);
        Keys {
            numbers: [
                label.cost as f32,
                at_worst as f32,
                label.load as f32,
                (label.excess + label.duration) as f32,
            ],
            memory: (label.memory | label.memory >> 32) as u32,
        }
    }

    /// Adds `label` unless one so far dominates it.
    #[inline(always)]
    pub fn offer<S: Simd>(&mut self, simd: S, label: &Label) {
        if let Some(keys) = self.admits(simd, label) {
            self.push(label, keys);
        }
    }

    /// `None` if one so far dominates it.
    #[inline(always)]
    pub fn admits<S: Simd>(&mut self, simd: S, label: &Label) -> Option<Keys> {
        let keys = self.keys(label);
        let (free, none) = (u32x8::splat(simd, !keys.memory), u32x8::splat(simd, 0));
        self.work += 25;
        let mut shelves = self.filled & (u32::MAX >> (SHELVES - 1 - self.shelf(&keys)));
        if shelves.count_ones() > 1 {
            let mut cheap = 0;
            for at in (0..SHELVES).step_by(LANES) {
                cheap |= (f32x8::from_slice(simd, &self.least_costs[at..at + LANES])
                    .simd_le(keys.numbers[0])
                    .to_bitmask() as u32)
                    << at;
            }
            shelves &= cheap;
        }
        while let Some(shelf) = shelves.checked_ilog2() {
            shelves ^= 1 << shelf;
            for block in &self.shelves[shelf as usize].blocks {
                let mut passing = (u32x8::from_slice(simd, &block.memory) & free).simd_eq(none);
                for key in 0..4 {
                    passing &= f32x8::from_slice(simd, &block.numbers[key]).simd_le(keys.numbers[key]);
                }
                let mut lanes = passing.to_bitmask();
                self.work += 2;
                while lanes != 0 {
                    let rival = &self.labels[block.places[lanes.trailing_zeros() as usize] as usize];
                    self.work += 10;
                    if self.effort == Effort::Quick || rival.dominates(label, self.cut_duals) {
                        return None;
                    }
                    lanes &= lanes - 1;
                }
            }
            self.work += 5;
        }
        Some(keys)
    }

    #[inline(always)]
    fn shelf(&self, keys: &Keys) -> usize {
        ((keys.numbers[2] * self.shelves_of_a_unit) as usize).min(SHELVES - 1)
    }

    #[inline(always)]
    pub fn push(&mut self, label: &Label, keys: Keys) {
        let at = self.shelf(&keys);
        let shelf = &mut self.shelves[at];
        let (block, lane) = (shelf.labels / LANES, shelf.labels % LANES);
        shelf.blocks.resize(block + 1, EMPTY);
        let block = &mut shelf.blocks[block];
        for key in 0..4 {
            block.numbers[key][lane] = keys.numbers[key];
        }
        (block.memory[lane], block.places[lane]) = (keys.memory, self.labels.len() as u32);
        shelf.labels += 1;
        self.least_costs[at] = self.least_costs[at].min(keys.numbers[0]);
        self.filled |= 1 << at;
        self.labels.push(*label);
        self.work += 40;
    }

    #[inline(always)]
    fn clear_shelves(&mut self) {
        while let Some(at) = self.filled.checked_ilog2() {
            let shelf = &mut self.shelves[at as usize];
            shelf.blocks.clear();
            (shelf.labels, self.least_costs[at as usize]) = (0, f32::INFINITY);
            self.filled ^= 1 << at;
        }
    }

    /// The most labels that a bucket keeps.
    #[inline(always)]
    pub fn most(&self) -> usize {
        if self.effort == Effort::Truncated { TRUNCATED_BUCKET } else { usize::MAX / 8 }
    }

    /// Sorts the labels by cost, and drops those that a later offer dominates. If too many are left it drops the
    /// dearest, and returns the cost that a label must now be under.
    #[inline(always)]
    pub fn settle<S: Simd>(&mut self, simd: S) -> f64 {
        let mut dearest = f64::INFINITY;
        if self.labels.len() > 1 {
            let (labels, mut order) = (
                std::mem::replace(&mut self.labels, std::mem::take(&mut self.spare)),
                std::mem::take(&mut self.order),
            );
            order.extend(labels.iter().enumerate().map(|(place, label)| (rank(label.cost), place)));
            order.sort_unstable_by_key(|&(rank, _)| rank);
            self.clear_shelves();
            for (_, place) in order.drain(..) {
                if self.labels.len() == self.most() {
                    (self.is_complete, dearest) = (false, labels[place].cost);
                    break;
                }
                self.offer(simd, &labels[place]);
            }
            (self.spare, self.order) = (labels, order);
            self.spare.clear();
        }
        dearest
    }

    /// Empties it for the next bucket.
    pub fn take(&mut self) -> Box<[Label]> {
        let labels = Box::from(&self.labels[..]);
        self.labels.clear();
        self.clear_shelves();
        labels
    }
}

/// A whole number that orders as `cost` does, and is quicker to compare.
#[inline(always)]
fn rank(cost: f64) -> i64 {
    let bits = cost.to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

/// For each class of loads, the cost of an arrival that is no heavier, and remembers nothing. It dominates every
/// dearer one, which is quicker to see here than in a [`Front`].
pub(crate) struct Ceilings {
    costs: [f64; Self::CLASSES + 1],
    /// A class is the loads that agree above so many bits.
    shift: u32,
}

impl Ceilings {
    const CLASSES: usize = 64;

    #[inline(always)]
    pub fn new(capacity: i64) -> Self {
        let shift = (capacity as u64 / Self::CLASSES as u64).checked_ilog2().map_or(0, |bits| bits + 1);
        Self { costs: [f64::INFINITY; Self::CLASSES + 1], shift }
    }

    #[inline(always)]
    pub fn at(&self, load: i64) -> f64 {
        self.costs[((load >> self.shift) as usize).min(Self::CLASSES)]
    }

    #[inline(always)]
    pub fn lower(&mut self, load: i64, cost: f64) {
        let first = ((load + (1 << self.shift) - 1) >> self.shift) as usize;
        self.costs
            .iter_mut()
            .skip(first)
            .take_while(|ceiling| **ceiling > cost)
            .for_each(|ceiling| *ceiling = cost);
    }
}

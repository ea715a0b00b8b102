//! For each route, a lower bound on what it pays for taking in each customer: in exchange, or in addition.
//!
//! One vector pass over whole rows of legs serves the route's scans against all others, and lets them skip most
//! moves. It is in single precision, less a margin for that, so it only ever skips moves that could not win.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::route::Route;
use crate::Problem;

/// Rows are padded to a multiple of this, so that their loops have no remainder.
const WIDTH: usize = 16;
/// A newer route overwrites an older one in its slot.
const SLOTS: usize = 512;
/// Many times the rounding of the few operations behind a bound.
const MARGIN: f64 = 4e-6;

pub(super) struct Floors {
    stride: usize,
    /// The legs from each vertex, and those to it.
    outwards: Vec<f32>,
    inwards: Vec<f32>,
    weights: Vec<f32>,
    longest_leg: f64,
    heaviest: f64,
    keys: Vec<u64>,
    floors: Vec<f32>,
    level: Level,
}

impl Floors {
    /// `None` if the problem is too large for a table of legs, or its numbers for single precision.
    pub fn new(problem: &Problem) -> Option<Self> {
        let (legs, vertices) = (problem.leg_table()?, problem.customers() + 1);
        let [longest_leg, heaviest] =
            [legs, &problem.weights].map(|values| values.iter().copied().fold(0.0, f64::max));
        let sizes = [longest_leg, heaviest, heaviest + problem.driving_weight()];
        sizes.iter().all(|size| (1e-12..1e12).contains(size)).then_some(())?;
        let stride = vertices.next_multiple_of(WIDTH);
        let (mut outwards, mut inwards) = (vec![0.0; vertices * stride], vec![0.0; vertices * stride]);
        for (from, row) in legs.chunks(vertices).enumerate() {
            for (to, &leg) in row.iter().enumerate() {
                (outwards[from * stride + to], inwards[to * stride + from]) = (leg as f32, leg as f32);
            }
        }
        let weights = (0..stride)
            .map(|vertex| problem.weights.get(vertex).map_or(0.0, |&weight| weight as f32))
            .collect();
        let (keys, floors) = (vec![0; SLOTS], vec![0.0; SLOTS * stride]);
        Some(Self {
            stride,
            outwards,
            inwards,
            weights,
            longest_leg,
            heaviest,
            keys,
            floors,
            level: Level::new(),
        })
    }

    /// The bounds of both routes, by vertex, for a customer that takes the place of `displaced` stops: 0 or 1.
    #[inline]
    pub fn of(&mut self, routes: [&Route; 2], displaced: usize) -> Option<[&[f32]; 2]> {
        let keys = routes.map(|route| (route.key ^ displaced as u64).wrapping_mul(0xD6E8_FEB8_6659_FD93) | 1);
        let slots = keys.map(|key| (key >> 40) as usize % SLOTS);
        if slots[0] == slots[1] {
            return None;
        }
        for ((route, key), slot) in routes.into_iter().zip(keys).zip(slots) {
            if std::mem::replace(&mut self.keys[slot], key) != key {
                dispatch!(self.level, simd => self.fill(simd, route, displaced, slot));
            }
        }
        Some(slots.map(|slot| &self.floors[slot * self.stride..][..self.stride]))
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, route: &Route, displaced: usize, slot: usize) {
        let stride = self.stride;
        let floors = &mut self.floors[slot * stride..][..stride];
        floors.fill(f32::INFINITY);
        let margin =
            MARGIN * (route.stops[0].waiting + self.heaviest) * (route.duration() + 2.0 * self.longest_leg);
        for stops in route.stops.windows(2 + displaced) {
            let (before, after) = (&stops[0], &stops[1 + displaced]);
            let freed = if displaced == 1 { stops[1].weight * stops[1].arrival } else { 0.0 };
            let fixed = (after.waiting * (before.arrival - after.arrival) - freed - margin) as f32;
            let (leave, waiting) = (before.arrival as f32, after.waiting as f32);
            let into = self.outwards[before.vertex as usize * stride..][..stride].as_chunks::<WIDTH>().0;
            let onward = self.inwards[after.vertex as usize * stride..][..stride].as_chunks::<WIDTH>().0;
            let rows = into.iter().zip(onward).zip(self.weights.as_chunks::<WIDTH>().0);
            for (floors, ((into, onward), weights)) in floors.as_chunks_mut::<WIDTH>().0.iter_mut().zip(rows)
            {
                let (into, onward) = (f32x16::from_slice(simd, into), f32x16::from_slice(simd, onward));
                let cost =
                    f32x16::from_slice(simd, weights) * (into + leave) + (into + onward) * waiting + fixed;
                cost.min(f32x16::from_slice(simd, floors)).store_slice(floors);
            }
        }
    }
}

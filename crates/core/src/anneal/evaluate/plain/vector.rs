//! The kernel in vector instructions. `fearless_simd` compiles it for AVX-512, AVX2, SSE and NEON.
//!
//! Loads and stores skip their bounds checks, which makes an iteration about a tenth quicker. The invariant:
//! each kernel method first calls `assert_room`, and then starts no vector past slot `len + 2`.
#![allow(unsafe_code)]

use std::ops::Range;

use fearless_simd::f32x16 as Floats;
use fearless_simd::prelude::*;

use crate::anneal::evaluate::plain::kernel::{BreakPrice, Kernel, Overtime, Scalar, Terms};
use crate::anneal::model::matrix::{Matrix, Row, SIDE};
use crate::anneal::model::{Distances, Model, Site};
use crate::anneal::solution::lanes::{BEHIND, FIELDS, LEAVE, LEG, Lanes, WIDTH, X, Y};

#[derive(Clone, Copy, Debug)]
pub struct Vector<S>(pub S);

impl<S: Simd> Vector<S> {
    #[inline(always)]
    fn all(self, value: f32) -> Floats<S> {
        Floats::splat(self.0, value)
    }

    /// 0, 1, 2, …
    #[inline(always)]
    fn counting(self) -> Floats<S> {
        Floats::from_fn(self.0, |lane| lane as f32)
    }

    #[inline(always)]
    fn load(self, lanes: &Lanes, field: usize, slot: usize) -> Floats<S> {
        let at = field * lanes.stride + slot;
        debug_assert!(field < FIELDS && slot + WIDTH <= lanes.stride);
        // SAFETY: see the invariant at the top of this file.
        Floats::from_slice(self.0, unsafe { lanes.data.get_unchecked(at..at + WIDTH) })
    }

    #[inline(always)]
    fn store(self, lanes: &mut Lanes, field: usize, slot: usize, values: Floats<S>) {
        let at = field * lanes.stride + slot;
        debug_assert!(field < FIELDS && slot + WIDTH <= lanes.stride);
        // SAFETY: see the invariant at the top of this file.
        values.store_slice(unsafe { lanes.data.get_unchecked_mut(at..at + WIDTH) });
    }

    #[inline(always)]
    fn shift(self, lanes: &mut Lanes, from: usize, to: usize, delay: f32) {
        for field in 0..FIELDS {
            let values = self.load(lanes, field, from);
            self.store(lanes, field, to, if field == LEAVE { values + delay } else { values });
        }
    }

    /// The travel times between `site` and a vector of slots.
    #[inline(always)]
    fn lines(self, distances: Distances, lanes: &Lanes, site: &Site, slot: usize) -> Floats<S> {
        let (x, y) = (self.load(lanes, X, slot) - site.x, self.load(lanes, Y, slot) - site.y);
        let lengths = (x * x + y * y).sqrt();
        if let Distances::Rounded(offset) = distances { (lengths + offset).floor() } else { lengths }
    }

    /// The times to a vertex and from it, for a vector of slots. Its row has `WAYS` times in a column.
    #[inline(always)]
    fn gather<const WAYS: usize>(self, row: &Row, lanes: &Lanes, slot: usize) -> [Floats<S>; 2] {
        let (times, columns) =
            (row.times.as_chunks::<WAYS>().0, &lanes.data[X * lanes.stride + slot..][..WIDTH]);
        let mut found = [[0.0; WAYS]; WIDTH];
        for (entry, column) in found.iter_mut().zip(columns) {
            *entry = times[column.to_bits() as usize];
        }
        let vector = |half: usize| Floats::from_slice(self.0, &found.as_flattened()[half * WIDTH..][..WIDTH]);
        if WAYS == 1 {
            [vector(0); 2]
        } else {
            [vector(0).unzip_low(vector(1)), vector(0).unzip_high(vector(1))]
        }
    }

    /// Whether a leg from a vector of slots passes by the vertex of `row`, as the map has it.
    #[inline(always)]
    fn passes_by(self, matrix: &Matrix, row: &Row, lanes: &Lanes, slot: usize) -> bool {
        let cells = self.load(lanes, Y, slot);
        let across = (cells * (1.0 / SIDE)).floor();
        let distances = (across - row.cell[0]).abs().max((cells - across * SIDE - row.cell[1]).abs());
        distances.simd_le(self.load(lanes, LEG, slot) * matrix.pace + row.reach).any_true()
    }

    /// [`BreakPrice::of`] for a vector of slots.
    #[inline(always)]
    fn break_costs(self, rest: BreakPrice, leave: Floats<S>, into: Floats<S>, delay: Floats<S>) -> Floats<S> {
        let own = (leave + into).simd_gt(rest.latest_arrival).select(self.all(rest.own), self.all(0.0));
        let pushes = leave.simd_lt(rest.last_leave) & delay.simd_gt(rest.slack);
        own + pushes.select((delay - rest.slack) * rest.rate + rest.first_pushed, self.all(0.0))
    }

    /// `Kernel::cheapest` on a plane, or with `WAYS` times in each column of `Matrix`.
    #[inline(always)]
    fn scan<const WAYS: usize>(
        self,
        model: &Model,
        lanes: &Lanes,
        site: &Site,
        terms: Terms,
        bar: f32,
    ) -> Option<(f32, usize)> {
        let Terms { slots: Range { start, end }, overtime, rest } = terms;
        assert!(start < end);
        assert_room(lanes, end);
        let last = end - 1;
        let matrix =
            model.matrix.as_deref().filter(|_| WAYS > 0).map(|matrix| (matrix, matrix.row(site.vertex)));
        // From the last vector to the first, since each slot needs the time to the next one. The slot after the last
        // may begin a vector of its own, and then needs only that time.
        let mut first = start + (last - start) / WIDTH * WIDTH;
        let mut slots = self.counting() + first as f32;
        let needs_next = (model.counts_way_back || last < lanes.len) && end == first + WIDTH;
        let mut later = self.all(if needs_next { model.travel(site.vertex, lanes.vertex(end)) } else { 0.0 });
        let (mut least, mut least_slots) = (self.all(f32::INFINITY), slots);
        'vectors: loop {
            let [into, onward] = match matrix {
                Some((_, row)) if WAYS == 1 => self.gather::<1>(row, lanes, first),
                Some((_, row)) => self.gather::<2>(row, lanes, first),
                None => [self.lines(model.distances, lanes, site, first); 2],
            };
            let delay = into + site.service + onward.slide::<1>(later) - self.load(lanes, LEG, first);
            let mut cost = (self.load(lanes, LEAVE, first) + into) * site.weight
                + self.load(lanes, BEHIND, first) * delay;
            if let Some(Overtime { slack, rate }) = overtime {
                cost += (delay - slack).max(0.0) * rate;
            }
            if let Some(rest) = rest {
                cost += self.break_costs(rest, self.load(lanes, LEAVE, first), into, delay);
            }
            let better = cost.simd_le(least) & slots.simd_le(last as f32);
            least = better.select(cost, least);
            least_slots = better.select(slots, least_slots);
            later = onward;
            loop {
                if first == start {
                    break 'vectors;
                }
                first -= WIDTH;
                slots -= WIDTH as f32;
                match matrix {
                    Some((matrix, row)) if !self.passes_by(matrix, row, lanes, first) => {}
                    Some((_, row)) => {
                        let column = lanes.get(X, first + WIDTH).to_bits() as usize;
                        later = self.all(row.times[(column + 1) * WAYS - 1]);
                        break;
                    }
                    None => break,
                }
            }
        }
        if !least.simd_lt(bar).any_true() {
            return None;
        }
        let cost = least.reduce_min();
        Some((cost, least.simd_eq(cost).select(least_slots, self.all(f32::INFINITY)).reduce_min() as usize))
    }
}

/// Panics unless `slot` is at most `len + 2`, and a whole vector fits from there in every field.
#[inline(always)]
fn assert_room(lanes: &Lanes, slot: usize) {
    assert!(
        slot <= lanes.len + 2
            && lanes.len + 2 + WIDTH <= lanes.stride
            && lanes.data.len() == FIELDS * lanes.stride
    );
}

impl<S: Simd> Kernel for Vector<S> {
    #[inline(always)]
    fn cheapest(
        self,
        model: &Model,
        lanes: &Lanes,
        site: &Site,
        terms: Terms,
        bar: f32,
    ) -> Option<(f32, usize)> {
        match (model.distances, &model.matrix) {
            (Distances::Exact | Distances::Rounded(_), _) => self.scan::<0>(model, lanes, site, terms, bar),
            (_, Some(matrix)) if matrix.is_symmetric => self.scan::<1>(model, lanes, site, terms, bar),
            (_, Some(_)) => self.scan::<2>(model, lanes, site, terms, bar),
            (_, None) => Scalar.cheapest(model, lanes, site, terms, bar),
        }
    }

    #[inline(always)]
    fn open_gap(self, lanes: &mut Lanes, first: usize, delay: f32) {
        assert_room(lanes, first);
        for vector in (0..(lanes.len + 2 - first).div_ceil(WIDTH)).rev() {
            let from = first + vector * WIDTH;
            self.shift(lanes, from, from + 1, delay);
        }
    }

    #[inline(always)]
    fn close_gap(self, lanes: &mut Lanes, gap: Range<usize>, delay: f32) {
        assert_room(lanes, gap.end);
        for vector in 0..(lanes.len + 2 - gap.end).div_ceil(WIDTH) {
            self.shift(lanes, gap.end + vector * WIDTH, gap.start.min(gap.end) + vector * WIDTH, delay);
        }
    }

    #[inline(always)]
    fn add_behind(self, lanes: &mut Lanes, slots: usize, weight: f32) {
        assert_room(lanes, slots);
        let mut numbers = self.counting();
        for vector in 0..slots.div_ceil(WIDTH) {
            let behind = self.load(lanes, BEHIND, vector * WIDTH);
            self.store(
                lanes,
                BEHIND,
                vector * WIDTH,
                numbers.simd_lt(slots as f32).select(behind + weight, behind),
            );
            numbers += WIDTH as f32;
        }
    }
}

//! The insertion scan over a timetable. It prices a block of slots at once, as far as the first idling after each.
//! Only a slot that is then still the cheapest is followed further.

use fearless_simd::f32x8 as Floats;
use fearless_simd::prelude::*;

use super::lanes::{LEG, Lanes, X, Y};
use super::model::{Model, Ruler, Site};
use super::rules::Timing;
use super::timetable::{BLOCK, Timetable};

/// What a scan is asked: where `site` goes in `lanes`, if a unit of overtime costs `rate`.
#[derive(Clone, Copy)]
pub(super) struct TimedScan<'a> {
    pub model: &'a Model<'a>,
    pub timing: &'a Timing,
    pub lanes: &'a Lanes,
    pub timetable: &'a Timetable,
    pub site: &'a Site,
    pub rate: f32,
}

#[inline(always)]
fn above(value: f32, limit: f32) -> f32 {
    if value > limit { value - limit } else { 0.0 }
}

impl TimedScan<'_> {
    /// The least cost with its slot, if that cost is below `bar`.
    #[inline(never)]
    pub fn cheapest<S: Simd>(&self, simd: S, bar: f32) -> Option<(f32, usize)> {
        simd.vectorize(
            #[inline(always)]
            || self.scan(simd, bar),
        )
    }

    #[inline(always)]
    fn field(&self, field: usize, first: usize) -> &[f32] {
        &self.lanes.data[field * self.lanes.stride + first..][..BLOCK]
    }

    #[inline(always)]
    fn lines<S: Simd>(&self, simd: S, first: usize) -> Floats<S> {
        let x = Floats::from_slice(simd, self.field(X, first)) - self.site.x;
        let y = Floats::from_slice(simd, self.field(Y, first)) - self.site.y;
        let lengths = (x * x + y * y).sqrt();
        if let Ruler::Rounded(offset) = self.model.ruler { (lengths + offset).floor() } else { lengths }
    }

    /// The travel times to the site from a block of slots, and from it to the slots after them.
    #[inline(always)]
    fn travel<S: Simd>(&self, simd: S, first: usize) -> [Floats<S>; 2] {
        let Self { model, lanes, site, .. } = self;
        if model.is_plane() {
            return [self.lines(simd, first), self.lines(simd, first + 1)];
        }
        let (mut into, mut onward) = ([0.0; BLOCK], [0.0; BLOCK]);
        if let Some(roads) = &model.roads {
            // Spare slots hold some vertex's column too.
            let (times, ways) = (&roads.row(site.vertex).times, 2 - usize::from(roads.is_symmetric));
            let (own, next) = (self.field(X, first), self.field(X, first + 1));
            for at in 0..BLOCK {
                into[at] = times[own[at].to_bits() as usize * ways];
                onward[at] = times[next[at].to_bits() as usize * ways + ways - 1];
            }
        } else {
            for at in 0..BLOCK.min(lanes.len + 1 - first) {
                into[at] = model.travel(lanes.vertex(first + at), site.vertex);
                onward[at] = model.travel(site.vertex, lanes.vertex(first + at + 1));
            }
        }
        [Floats::from_slice(simd, &into), Floats::from_slice(simd, &onward)]
    }

    #[inline(always)]
    fn scan<S: Simd>(&self, simd: S, bar: f32) -> Option<(f32, usize)> {
        let &Self { timing, lanes, site, rate, .. } = self;
        let (terms, timetable) = (&timing.terms[site.vertex as usize], self.timetable);
        let (ready, due) = ((terms.ready - timing.origin) as f32, (terms.due - timing.origin) as f32);
        let (wait_cost, driving_weight) = (timing.wait_cost as f32, timing.driving_weight as f32);
        let (mut least, mut best, counting) = (bar, None, Floats::from_fn(simd, |lane| lane as f32));
        for (index, block) in timetable.blocks.iter().enumerate() {
            // Many blocks are too late or too early even with no driving.
            let (first, leave) = (index * BLOCK, block.leave[0]);
            let (last, legs) = ((lanes.len - first).min(BLOCK - 1), self.field(LEG, first));
            if wait_cost * site.weight * above(leave - above(leave, due), ready) + rate * above(leave, due)
                >= least
            {
                break;
            }
            let soonest = ready + site.service;
            if rate * above(soonest, block.latest[last]) >= least
                && rate * above(soonest, block.leave[last] + legs[last]) >= least
            {
                continue;
            }

            let [into, onward] = self.travel(simd, first);
            let (leave, legs) = (Floats::from_slice(simd, &block.leave), Floats::from_slice(simd, legs));
            let late = (leave + into - due).max(0.0);
            let wait = (leave + into - late - ready).max(0.0);
            let (arrival, before) = (wait + onward + soonest, leave + legs);
            let later = (arrival - before.max(Floats::from_slice(simd, &block.latest))).max(0.0);
            let delays = arrival - before;
            let passed_on = (delays - Floats::from_slice(simd, &block.idle)).max(0.0);
            let mut costs = (wait * site.weight + passed_on * Floats::from_slice(simd, &block.weight))
                * wait_cost
                + (late + later) * rate
                + (into + onward - legs + site.service) * driving_weight;
            if let Some(peaks) = timing.peaks {
                let now = timetable.timed.peak as f32;
                let passed_on = (delays - Floats::from_slice(simd, &block.peak[2])).max(0.0);
                let behind = passed_on * Floats::from_slice(simd, &block.peak[1])
                    + Floats::from_slice(simd, &block.peak[0]);
                let highest = behind.max(wait * site.weight);
                let (height, before) =
                    ((highest.max(now) - peaks.bar as f32).max(0.0), above(now, peaks.bar as f32));
                costs +=
                    (highest - now).max(0.0) + (height - before) * (height + before) * peaks.curvature as f32;
            }
            costs = counting.simd_le(last as f32).select(costs, Floats::splat(simd, f32::INFINITY));

            while costs.simd_lt(least).any_true() {
                let lowest = costs.reduce_min();
                let lane =
                    costs.simd_eq(lowest).select(counting, Floats::splat(simd, last as f32)).reduce_min();
                costs = counting.simd_eq(lane).select(Floats::splat(simd, f32::INFINITY), costs);
                let at = lane as usize % BLOCK;
                let (further, delay) = timetable.beyond_first_idling(first + at, delays[at]);
                let mut cost = lowest + wait_cost * further;
                let (duration, longest) = (timetable.timed.duration as f32, lanes.limits.longest as f32);
                if longest.is_finite() {
                    let earlier = if first + at == 0 {
                        block.idle[0] - above(ready, block.leave[0] + into[0])
                    } else {
                        0.0
                    };
                    cost += rate * above(duration + delay + earlier, duration.max(longest));
                }
                if cost < least {
                    (least, best) = (cost, Some(first + at));
                }
            }
        }
        best.map(|slot| (least, slot))
    }
}

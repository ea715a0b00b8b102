//! The insertion scan over a timetable. It prices a block of slots at once, as far as the first idling after each.
//! Only a slot that is then still the cheapest is followed further.

use std::ops::Range;

use fearless_simd::f32x8 as Floats;
use fearless_simd::prelude::*;

use crate::anneal::evaluate::Detour;
use crate::anneal::evaluate::plain::kernel::{Kernel, Scalar, line};
use crate::anneal::evaluate::plain::vector::Vector;
use crate::anneal::model::timing::Timing;
use crate::anneal::model::{Distances, Model, Site};
use crate::anneal::solution::lanes::{BEHIND, LEG, Lanes, X, Y};
use crate::anneal::solution::timetable::{BLOCK, Timetable};

/// What a scan is asked: where `site` goes in `lanes`, if a unit of overtime costs `rate`.
#[derive(Clone, Copy)]
pub struct Scan<'a> {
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

/// For a block of slots.
pub struct Prices {
    /// As far as the first idling after each.
    costs: [f32; BLOCK],
    /// Of the next stop.
    delays: [f32; BLOCK],
    /// The travel to the site, and all that it adds to travel and service.
    into: [f32; BLOCK],
    detours: [f32; BLOCK],
}

/// One lane of [`Prices`].
struct Price {
    cost: f32,
    delay: f32,
    detour: f32,
}

pub trait TimedKernel: Kernel {
    /// `None` if no slot of the block that begins at `first` costs less than `bar`.
    fn price(self, scan: &Scan, first: usize, window: [f32; 2], bar: f32) -> Option<Prices>;
}

impl Scan<'_> {
    #[inline(always)]
    fn field(&self, field: usize, first: usize) -> &[f32] {
        &self.lanes.data[field * self.lanes.stride + first..][..BLOCK]
    }

    #[inline(always)]
    fn lines<S: Simd>(&self, simd: S, first: usize) -> Floats<S> {
        let x = Floats::from_slice(simd, self.field(X, first)) - self.site.x;
        let y = Floats::from_slice(simd, self.field(Y, first)) - self.site.y;
        let lengths = (x * x + y * y).sqrt();
        if let Distances::Rounded(offset) = self.model.distances {
            (lengths + offset).floor()
        } else {
            lengths
        }
    }

    /// The travel times to the site from a block of slots, and from it to the slots after them.
    #[inline(always)]
    fn travel<S: Simd>(&self, simd: S, first: usize) -> [Floats<S>; 2] {
        if self.model.is_plane() {
            return [self.lines(simd, first), self.lines(simd, first + 1)];
        }
        let [into, onward] = self.looked_up(first);
        [Floats::from_slice(simd, &into), Floats::from_slice(simd, &onward)]
    }

    #[inline(always)]
    fn looked_up(&self, first: usize) -> [[f32; BLOCK]; 2] {
        let Self { model, lanes, site, .. } = self;
        let (mut into, mut onward) = ([0.0; BLOCK], [0.0; BLOCK]);
        if let Some(matrix) = &model.matrix {
            // Spare slots hold some vertex's column too.
            let (times, ways) = (&matrix.row(site.vertex).times, 2 - usize::from(matrix.is_symmetric));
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
        [into, onward]
    }

    /// The site's window, in the timetable's times.
    #[inline(always)]
    fn window(&self) -> [f32; 2] {
        let window = &self.timing.windows[self.site.vertex as usize];
        [(window.ready - self.timing.origin) as f32, (window.due - self.timing.origin) as f32]
    }

    /// The least cost after one of `slots`, with that slot, if the cost is below `bar`.
    #[inline(always)]
    pub fn cheapest(&self, kernel: impl TimedKernel, slots: Range<usize>, bar: f32) -> Option<(f32, usize)> {
        let &Self { timing, lanes, site, rate, .. } = self;
        let [ready, due] = self.window();
        let wait_cost = timing.wait_cost as f32;
        let (mut least, mut best) = (bar, None);
        for index in slots.start / BLOCK..slots.end.div_ceil(BLOCK) {
            let block = &self.timetable.blocks[index];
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

            let Some(mut prices) = kernel.price(self, first, [ready, due], least) else { continue };
            if lanes.trips.len() > 1 {
                for (slot, cost) in (first..).zip(&mut prices.costs) {
                    *cost = if slots.contains(&slot) { *cost } else { f32::INFINITY };
                }
            }
            if timing.counts_travel {
                for at in 0..=last {
                    prices.costs[at] += self.travel_cost(first + at, prices.into[at], prices.detours[at]);
                }
            }
            let Prices { mut costs, delays, into, detours } = prices;
            loop {
                let at = (1..BLOCK).fold(0, |at, lane| if costs[lane] < costs[at] { lane } else { at });
                let lowest = std::mem::replace(&mut costs[at], f32::INFINITY);
                if lowest.partial_cmp(&least) != Some(std::cmp::Ordering::Less) {
                    break;
                }
                let cost = self.completed(lowest, first + at, into[at], delays[at], detours[at]);
                if cost < least {
                    (least, best) = (cost, Some(first + at));
                }
            }
        }
        best.map(|slot| (least, slot))
    }

    /// What it costs to serve the site by `detour`.
    pub fn cost_of_detour(&self, Detour { slot, into, onward }: Detour) -> f32 {
        let price = self.price_of_slot(slot, into, onward);
        let mut cost = self.completed(price.cost, slot, into, price.delay, price.detour);
        if self.timing.counts_travel {
            let reload_time = self.model.problem.reload_time() as f32;
            let into = if slot == 0 { into } else { into - reload_time };
            cost += self.travel_cost(slot, into, price.detour - reload_time);
        }
        cost
    }

    /// For the cumulative distance: what the travel `into` the site after `slot` costs, and its `detour` with its service.
    #[inline(always)]
    fn travel_cost(&self, slot: usize, into: f32, detour: f32) -> f32 {
        self.site.weight * (self.timetable.travelled[slot] + into)
            + self.lanes.get(BEHIND, slot) * (detour - self.site.service)
    }

    /// The `cost` of a slot's price, with what the `delay` does beyond the first idling, to the duration and to the break.
    #[inline(always)]
    fn completed(&self, cost: f32, slot: usize, into: f32, delay: f32, detour: f32) -> f32 {
        let &Self { model, timing, lanes, timetable, rate, .. } = self;
        let (further, delay) = timetable.beyond_first_idling(slot, delay);
        let mut cost = cost + timing.wait_cost as f32 * further;
        let (duration, longest) = (timetable.driven.duration as f32, lanes.limits.longest as f32);
        if longest.is_finite() {
            let block = &timetable.blocks[0];
            let earlier =
                if slot == 0 { block.idle[0] - above(self.window()[0], block.leave[0] + into) } else { 0.0 };
            // A later departure may take up any idling.
            let longer =
                if timing.leaves_late { lanes.duration as f32 + detour } else { duration + delay + earlier };
            cost += rate * above(longer, duration.max(longest));
        }
        if model.has_breaks && slot <= timetable.break_slot {
            cost += self.waiting_for_break(slot, into);
        }
        cost
    }

    /// What the site's own wait costs more, if it would be served too late for the break to come after it.
    #[inline(always)]
    fn waiting_for_break(&self, slot: usize, into: f32) -> f32 {
        let &Self { model, timing, lanes, timetable, site, rate } = self;
        let Some(rest) = model.vehicles[lanes.kind as usize].rest else { return 0.0 };
        let [ready, due] = self.window();
        let arrival = timetable.blocks[slot / BLOCK].leave[slot % BLOCK] + into;
        if arrival.max(ready) + site.service <= (rest.until - timing.origin) as f32 {
            return 0.0;
        }
        let cost = |arrival: f32| {
            timing.wait_cost as f32 * site.weight * above(arrival.min(due), ready)
                + rate * above(arrival, due)
        };
        cost(arrival.max((rest.from - timing.origin) as f32) + rest.length as f32) - cost(arrival)
    }

    /// One lane of [`TimedKernel::price`]: the same operations as the vector's, in the same order.
    #[inline(always)]
    fn price_of_slot(&self, slot: usize, into: f32, onward: f32) -> Price {
        let &Self { timing, timetable, lanes, site, rate, .. } = self;
        let (block, at) = (&timetable.blocks[slot / BLOCK], slot % BLOCK);
        let [ready, due] = self.window();
        let leg = lanes.get(LEG, slot);
        let late = (block.leave[at] + into - due).max(0.0);
        let wait = (block.leave[at] + into - late - ready).max(0.0);
        let arrival = wait + onward + (ready + site.service);
        let before = block.leave[at] + leg;
        let later = (arrival - before.max(block.latest[at])).max(0.0);
        let delay = arrival - before;
        let detour = into + onward - leg + site.service;
        let passed_on = (delay - block.idle[at]).max(0.0);
        let mut cost = (wait * site.weight + passed_on * block.weight[at]) * timing.wait_cost as f32
            + (late + later) * rate
            + detour * timing.driving_weight as f32;
        if let Some(peaks) = timing.peaks {
            let (now, bar) = (timetable.driven.peak as f32, peaks.bar as f32);
            let behind = (delay - block.peak[2][at]).max(0.0) * block.peak[1][at] + block.peak[0][at];
            let highest = behind.max(wait * site.weight);
            let (height, before) = ((highest.max(now) - bar).max(0.0), above(now, bar));
            cost += (highest - now).max(0.0) + (height - before) * (height + before) * peaks.curvature as f32;
        }
        Price { cost, delay, detour }
    }
}

impl<S: Simd> TimedKernel for Vector<S> {
    #[inline(always)]
    fn price(self, scan: &Scan, first: usize, [ready, due]: [f32; 2], bar: f32) -> Option<Prices> {
        let (simd, &Scan { timing, timetable, site, rate, .. }) = (self.0, scan);
        let (wait_cost, driving_weight) = (timing.wait_cost as f32, timing.driving_weight as f32);
        let (block, soonest) = (&timetable.blocks[first / BLOCK], ready + site.service);
        let (counting, last) = (Floats::from_fn(simd, |lane| lane as f32), scan.lanes.len - first);
        let [into, onward] = scan.travel(simd, first);
        let (leave, legs) =
            (Floats::from_slice(simd, &block.leave), Floats::from_slice(simd, scan.field(LEG, first)));
        let late = (leave + into - due).max(0.0);
        let wait = (leave + into - late - ready).max(0.0);
        let (arrival, before) = (wait + onward + soonest, leave + legs);
        let later = (arrival - before.max(Floats::from_slice(simd, &block.latest))).max(0.0);
        let delays = arrival - before;
        let passed_on = (delays - Floats::from_slice(simd, &block.idle)).max(0.0);
        let detours = into + onward - legs + site.service;
        let mut costs = (wait * site.weight + passed_on * Floats::from_slice(simd, &block.weight))
            * wait_cost
            + (late + later) * rate
            + detours * driving_weight;
        if let Some(peaks) = timing.peaks {
            let now = timetable.driven.peak as f32;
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

        costs.simd_lt(bar).any_true().then(|| Prices {
            costs: costs.into(),
            delays: delays.into(),
            into: into.into(),
            detours: detours.into(),
        })
    }
}

/// The twin of the above.
impl TimedKernel for Scalar {
    fn price(self, scan: &Scan, first: usize, _: [f32; 2], bar: f32) -> Option<Prices> {
        let &Scan { model, lanes, site, .. } = scan;
        let lines = |first: usize| std::array::from_fn(|at| line(model, lanes, site, first + at));
        let [into, onward] =
            if model.is_plane() { [lines(first), lines(first + 1)] } else { scan.looked_up(first) };
        let (mut costs, mut delays, mut detours) = ([f32::INFINITY; BLOCK], [0.0; BLOCK], [0.0; BLOCK]);
        for at in 0..BLOCK.min(lanes.len + 1 - first) {
            Price { cost: costs[at], delay: delays[at], detour: detours[at] } =
                scan.price_of_slot(first + at, into[at], onward[at]);
        }
        costs.iter().any(|&cost| cost < bar).then_some(Prices { costs, delays, into, detours })
    }
}

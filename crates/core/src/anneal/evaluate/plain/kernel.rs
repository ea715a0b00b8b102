//! The loops over a route's lanes, and their scalar twin. `vector.rs` gives the same results bit for bit:
//! it does the same operations in the same order, and fuses none.

use std::ops::Range;

use crate::anneal::model::matrix::{Matrix, SIDE};
use crate::anneal::model::{Distances, Model, Site};
use crate::anneal::solution::lanes::{BEHIND, FIELDS, LEAVE, LEG, Lanes, WIDTH, X, Y};

/// What overtime adds to an insertion: `rate` for each unit of delay beyond `slack`.
#[derive(Clone, Copy, Debug)]
pub struct Overtime {
    pub slack: f32,
    pub rate: f32,
}

impl Overtime {
    /// For a route of this `duration`. It is `None` if there is no `longest`.
    #[inline(always)]
    pub fn after(duration: f64, longest: f64, rate: f64) -> Option<Self> {
        longest.is_finite().then(|| Self { slack: (longest - duration).max(0.0) as f32, rate: rate as f32 })
    }

    #[inline(always)]
    pub fn of(self, delay: f32) -> f32 {
        self.rate * (delay - self.slack).max(0.0)
    }
}

/// What a break adds to an insertion. The new customer may come after the break, and its delay may push others there.
#[derive(Clone, Copy, Debug)]
pub struct BreakPrice {
    /// If the customer is reached later than this, it waits for the break, which costs `own`.
    pub latest_arrival: f32,
    pub own: f32,
    /// When the vehicle leaves the last stop before the break.
    pub last_leave: f32,
    /// An earlier delay of more than `slack` pushes that stop past the break, which costs `first_pushed`.
    pub slack: f32,
    pub first_pushed: f32,
    /// What each further unit of that delay costs.
    pub rate: f32,
}

impl BreakPrice {
    /// For a customer that is `into` away from a slot that is left at `leave`.
    #[inline(always)]
    pub fn of(self, leave: f32, into: f32, delay: f32) -> f32 {
        let own = if leave + into > self.latest_arrival { self.own } else { 0.0 };
        let pushes = leave < self.last_leave && delay > self.slack;
        own + if pushes { (delay - self.slack) * self.rate + self.first_pushed } else { 0.0 }
    }
}

/// What a scan looks at, and what it adds to the waits and the driving.
#[derive(Clone, Debug)]
pub struct Terms {
    /// The slots after which the customer may go. There is at least one.
    pub slots: Range<usize>,
    pub overtime: Option<Overtime>,
    pub rest: Option<BreakPrice>,
}

pub trait Kernel: Copy {
    /// The least cost of putting `site` after a slot, with the first such slot, if that cost is below `bar`.
    /// With `Matrix`, each vector of slots but the last is left out if none of them passes by.
    fn cheapest(
        self,
        model: &Model,
        lanes: &Lanes,
        site: &Site,
        terms: Terms,
        bar: f32,
    ) -> Option<(f32, usize)>;

    /// Moves the slots from `first` on up by one, and delays them.
    fn open_gap(self, lanes: &mut Lanes, first: usize, delay: f32);

    /// Moves the slots after `gap` down into it, and delays them.
    fn close_gap(self, lanes: &mut Lanes, gap: Range<usize>, delay: f32);

    /// Adds `weight` behind each of the first `slots` slots.
    fn add_behind(self, lanes: &mut Lanes, slots: usize, weight: f32);

    /// Puts `site` after `slot`, and returns the delta.
    #[inline(always)]
    fn insert(self, model: &Model, lanes: &mut Lanes, slot: usize, site: &Site) -> f64 {
        lanes.reserve(lanes.len + 1);
        let into = model.travel_into(lanes.vertex(slot), site.vertex);
        let onward = model.travel(site.vertex, lanes.vertex(slot + 1));
        let (arrival, behind) = (lanes.get(LEAVE, slot) + into, lanes.get(BEHIND, slot));
        let delay = into + site.service + onward - lanes.get(LEG, slot);
        self.open_gap(lanes, slot + 1, delay);
        self.add_behind(lanes, slot + 1, site.weight);
        lanes.set(LEG, slot, into);
        lanes.put(slot + 1, site, [arrival + site.service, onward, behind]);
        lanes.len += 1;
        lanes.load += site.demand;
        lanes.duration += f64::from(delay);
        f64::from(site.weight * arrival + behind * delay)
    }

    /// Moves the customers in `slots` to `removed`, and returns the delta.
    #[inline(always)]
    fn remove(self, model: &Model, lanes: &mut Lanes, slots: Range<usize>, removed: &mut Vec<u32>) -> f64 {
        let (mut waits, mut weight) = (0.0, 0.0);
        for slot in slots.clone() {
            let site = &model.sites[lanes.vertex(slot) as usize];
            waits += f64::from(site.weight * (lanes.get(LEAVE, slot) - site.service));
            weight += site.weight;
            lanes.load -= site.demand;
            removed.push(site.vertex);
        }
        let (before, last) = (slots.start - 1, slots.end - 1);
        // An unused vehicle does not drive.
        let is_emptied = slots.len() == lanes.len;
        let bridge =
            if is_emptied { 0.0 } else { model.travel(lanes.vertex(before), lanes.vertex(slots.end)) };
        let delay = (lanes.get(LEAVE, before) - lanes.get(LEAVE, last)) + (bridge - lanes.get(LEG, last));
        let behind = lanes.get(BEHIND, last);
        self.close_gap(lanes, slots.clone(), delay);
        self.add_behind(lanes, slots.start, -weight);
        lanes.set(LEG, before, bridge);
        lanes.len -= slots.len();
        lanes.duration += f64::from(delay);
        f64::from(behind * delay) - waits
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Scalar;

impl Kernel for Scalar {
    #[inline(always)]
    fn cheapest(
        self,
        model: &Model,
        lanes: &Lanes,
        site: &Site,
        terms: Terms,
        bar: f32,
    ) -> Option<(f32, usize)> {
        let field = |field: usize| &lanes.data[field * lanes.stride..][..lanes.len + 2];
        let (ys, leave, leg, behind) = (field(Y), field(LEAVE), field(LEG), field(BEHIND));
        let line = |slot: usize| line(model, lanes, site, slot);
        let is_plane = model.is_plane();
        let passes_by = |matrix: &Matrix, slot: usize| {
            let (row, across) = (matrix.row(site.vertex), (ys[slot] * (1.0 / SIDE)).floor());
            let distance = (across - row.cell[0]).abs().max((ys[slot] - across * SIDE - row.cell[1]).abs());
            distance <= leg[slot] * matrix.pace + row.reach
        };
        let (mut best, mut next) = ((bar, usize::MAX), if is_plane { line(terms.slots.start) } else { 0.0 });
        let mut is_far = false;
        for slot in terms.slots.clone() {
            if let Some(matrix) = model.matrix.as_deref()
                && (slot - terms.slots.start).is_multiple_of(WIDTH)
            {
                is_far = slot + WIDTH < terms.slots.end
                    && !(slot..slot + WIDTH).any(|slot| passes_by(matrix, slot));
            }
            if is_far {
                continue;
            }
            let (into, onward) = match is_plane {
                true => (std::mem::replace(&mut next, line(slot + 1)), next),
                false => (
                    model.travel_into(lanes.vertex(slot), site.vertex),
                    model.travel(site.vertex, lanes.vertex(slot + 1)),
                ),
            };
            let delay = into + site.service + onward - leg[slot];
            let mut cost = site.weight * (leave[slot] + into) + behind[slot] * delay;
            if let Some(overtime) = terms.overtime {
                cost += overtime.of(delay);
            }
            if let Some(rest) = terms.rest {
                cost += rest.of(leave[slot], into, delay);
            }
            if cost < best.0 {
                best = (cost, slot);
            }
        }
        (best.1 != usize::MAX).then_some(best)
    }

    fn open_gap(self, lanes: &mut Lanes, first: usize, delay: f32) {
        shift(lanes, first, first + 1, delay);
    }

    fn close_gap(self, lanes: &mut Lanes, gap: Range<usize>, delay: f32) {
        shift(lanes, gap.end, gap.start, delay);
    }

    fn add_behind(self, lanes: &mut Lanes, slots: usize, weight: f32) {
        lanes.data[BEHIND * lanes.stride..][..slots].iter_mut().for_each(|behind| *behind += weight);
    }
}

fn shift(lanes: &mut Lanes, from: usize, to: usize, delay: f32) {
    let end = lanes.len + 2;
    lanes.data[LEAVE * lanes.stride..][from..end].iter_mut().for_each(|leave| *leave += delay);
    for field in 0..FIELDS {
        lanes.data[field * lanes.stride..].copy_within(from..end, to);
    }
}

/// The travel time between `site` and a slot, on a plane.
#[inline(always)]
pub fn line(model: &Model, lanes: &Lanes, site: &Site, slot: usize) -> f32 {
    let (x, y) = (lanes.get(X, slot) - site.x, lanes.get(Y, slot) - site.y);
    let length = (x * x + y * y).sqrt();
    if let Distances::Rounded(offset) = model.distances { (length + offset).floor() } else { length }
}

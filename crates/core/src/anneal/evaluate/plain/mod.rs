//! Where nobody can be early or late, a delay costs the weight behind it. Every move is then priced in O(1).

pub mod kernel;
pub mod vector;

use std::ops::Range;

use crate::anneal::evaluate::plain::kernel::{Kernel, Overtime, Terms};
use crate::anneal::evaluate::{Detour, Evaluator};
use crate::anneal::model::vehicles::Vehicle;
use crate::anneal::model::{Excess, Model, Site};
use crate::anneal::solution::lanes::{BEHIND, Lanes};
use crate::anneal::solution::tour::{Segment, Stop, Tour};

/// A customer is expected to wait at least this far from its soonest arrival to its old one. A higher value
/// gives up on a trial earlier, and loses more good ones.
const EXPECTED_WAIT: f64 = 0.6;

/// A vehicle that drives through whole segments, each in O(1).
pub struct Walk {
    /// Its last stop, and its arrival there.
    pub here: u32,
    pub clock: f64,
    /// The weighted waits so far.
    pub cost: f64,
}

impl Walk {
    #[inline(always)]
    pub fn new(vehicle: &Vehicle) -> Self {
        Self { here: vehicle.start, clock: vehicle.head_start, cost: 0.0 }
    }

    /// Serves `segment`, which is a part of `stops` that has customers only, and at least one.
    #[inline(always)]
    pub fn pass(&mut self, model: &Model, stops: &[Stop], segment: Segment) {
        let before = &stops[segment.start - 1];
        let first = &stops[segment.start];
        let last = &stops[segment.end - 1];
        let weight = last.weight - before.weight;
        if segment.reversed {
            self.clock += model.leg(self.here, last.vertex);
            self.cost += weight * (self.clock + last.back) - (last.back_cost - before.back_cost);
            self.clock += last.back - first.back;
            self.here = first.vertex;
        } else {
            self.clock += model.leg(self.here, first.vertex);
            self.cost += weight * (self.clock - first.arrival) + (last.cost - before.cost);
            self.clock += last.arrival - first.arrival;
            self.here = last.vertex;
        }
    }

    /// Of the whole route, with the way home. It is 0 if no rule asks for it.
    #[inline(always)]
    pub fn duration(&self, model: &Model, vehicle: &Vehicle) -> f64 {
        let returns = model.counts_way_back && self.here != vehicle.start;
        if returns { self.clock + model.leg(self.here, vehicle.end) - vehicle.head_start } else { 0.0 }
    }
}

#[derive(Clone, Copy)]
pub struct Plain<K>(pub K);

impl<K: Kernel> Evaluator for Plain<K> {
    #[inline(always)]
    fn kernel(self) -> impl Kernel {
        self.0
    }

    #[inline(always)]
    fn has_reloads(self, _: &Model) -> bool {
        false
    }

    #[inline(always)]
    fn fill(self, model: &Model, tour: &mut Tour, kind: u32, customers: impl ExactSizeIterator<Item = u32>) {
        tour.sum_up(model, kind, customers);
    }

    #[inline(always)]
    fn cost_of(self, model: &Model, kind: u32, tours: &[Tour], segments: &[Segment], rates: Excess) -> f64 {
        let vehicle = &model.vehicles[kind as usize];
        let mut walk = Walk::new(vehicle);
        let mut load = 0;
        for segment in segments {
            if segment.start == segment.end {
                continue;
            }
            let stops = &tours[segment.route].stops;
            load += stops[segment.end - 1].load - stops[segment.start - 1].load;
            walk.pass(model, stops, *segment);
        }
        let duration = walk.duration(model, vehicle);
        walk.cost + model.driving_weight * duration + model.excess(vehicle.limits, load, duration).at(rates)
    }

    #[inline(always)]
    fn cheapest(
        self,
        model: &Model,
        lanes: &Lanes,
        site: &Site,
        slots: Range<usize>,
        rates: Excess,
        bar: f32,
    ) -> Option<(f32, usize)> {
        let overtime = Overtime::after(lanes.duration, lanes.limits.longest, rates.time);
        self.0.cheapest(model, lanes, site, Terms { slots, overtime, rest: None }, bar)
    }

    fn cost_of_detour(self, _: &Model, _: &Lanes, _: &Site, _: Detour, _: Excess) -> f32 {
        unreachable!("only a reload makes a detour")
    }

    #[inline(always)]
    fn gains_from_a_bar(self) -> bool {
        false
    }

    #[inline(always)]
    fn admits(self, _: &Model, _: &Lanes, _: &Site) -> bool {
        true
    }

    #[inline(always)]
    fn follow(self, _: &Model, _: &mut Lanes, delta: f64) -> f64 {
        delta
    }

    #[inline(always)]
    fn excess(self, model: &Model, lanes: &Lanes) -> Excess {
        model.excess(lanes.limits, lanes.load, lanes.duration)
    }

    #[inline(always)]
    fn weight_behind(self, _: &Model, lanes: &Lanes, slot: usize) -> f32 {
        lanes.get(BEHIND, slot)
    }

    #[inline(always)]
    fn expected_wait(self, site: &Site, stop: &Stop) -> f64 {
        f64::from(site.soonest) * (1.0 - EXPECTED_WAIT) + EXPECTED_WAIT * stop.arrival
    }
}

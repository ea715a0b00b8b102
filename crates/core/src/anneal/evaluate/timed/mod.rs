//! With time windows or a change cost, and for the longest wait or the cumulative distance, a route's cost takes a clock.

mod breaks;
pub mod clock;
mod driving;
pub mod scan;
mod timetable;

use std::ops::Range;

use crate::anneal::evaluate::plain::kernel::Kernel;
use crate::anneal::evaluate::timed::driving::drive;
use crate::anneal::evaluate::timed::scan::{Scan, TimedKernel};
use crate::anneal::evaluate::{Detour, Evaluator};
use crate::anneal::model::timing::Timing;
use crate::anneal::model::{Excess, Model, Site};
use crate::anneal::solution::lanes::{BEHIND, LEG, Lanes, VERTEX};
use crate::anneal::solution::timetable::{BLOCK, Timetable};
use crate::anneal::solution::tour::{Segment, Stop, Tour};

#[derive(Clone, Copy)]
pub struct Timed<K>(pub K);

#[inline(always)]
fn timing<'m>(model: &'m Model) -> &'m Timing {
    model.timing.as_ref().expect("the evaluator was chosen by it")
}

#[inline(always)]
fn timetable(lanes: &Lanes) -> &Timetable {
    lanes.timetable.as_deref().expect("`follow` has made it")
}

impl<K: TimedKernel> Evaluator for Timed<K> {
    #[inline(always)]
    fn kernel(self) -> impl Kernel {
        self.0
    }

    #[inline(always)]
    fn has_reloads(self, model: &Model) -> bool {
        model.has_reloads
    }

    #[inline(always)]
    fn fill(self, model: &Model, tour: &mut Tour, kind: u32, visits: impl ExactSizeIterator<Item = u32>) {
        tour.sum_up_any(model, kind, visits);
        let whole = [Segment::of(0, 1..tour.end())];
        let driven = drive(model, timing(model), kind, std::slice::from_ref(tour), &whole);
        tour.cost = driven.full_cost(timing(model));
        tour.peak = driven.peak;
        tour.excess = Excess { load: driven.overload, time: driven.overtime };
    }

    #[inline(always)]
    fn cost_of(self, model: &Model, kind: u32, tours: &[Tour], segments: &[Segment], rates: Excess) -> f64 {
        let driven = drive(model, timing(model), kind, tours, segments);
        driven.full_cost(timing(model)) + Excess { load: driven.overload, time: driven.overtime }.at(rates)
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
        let fee = fee(model, lanes, site);
        let found = scan(model, lanes, site, rates).cheapest(self.0, slots, bar - fee);
        found.map(|(cost, slot)| (cost + fee, slot))
    }

    #[inline(always)]
    fn cost_of_detour(self, model: &Model, lanes: &Lanes, site: &Site, detour: Detour, rates: Excess) -> f32 {
        scan(model, lanes, site, rates).cost_of_detour(detour) + fee(model, lanes, site)
    }

    #[inline(always)]
    fn admits(self, model: &Model, lanes: &Lanes, site: &Site) -> bool {
        !(model.has_skills && model.is_barred(lanes.kind, site))
    }

    #[inline(always)]
    fn follow(self, model: &Model, lanes: &mut Lanes, _: f64) -> f64 {
        follow(model, lanes)
    }

    #[inline(always)]
    fn excess(self, model: &Model, lanes: &Lanes) -> Excess {
        let driven = &timetable(lanes).driven;
        Excess { load: lanes.overload(model) + driven.overload, time: driven.overtime }
    }

    #[inline(always)]
    fn weight_behind(self, model: &Model, lanes: &Lanes, slot: usize) -> f32 {
        if timing(model).counts_travel {
            return lanes.get(BEHIND, slot);
        }
        timetable(lanes).blocks[slot / BLOCK].weight[slot % BLOCK] + model.driving_weight as f32
    }

    #[inline(always)]
    fn expected_wait(self, _: &Site, _: &Stop) -> f64 {
        0.0
    }
}

#[inline(always)]
fn fee(model: &Model, lanes: &Lanes, site: &Site) -> f32 {
    if model.problem.change_cost() > 0.0 { model.fee(lanes.kind, site.vertex) as f32 } else { 0.0 }
}

#[inline(always)]
fn scan<'a>(model: &'a Model, lanes: &'a Lanes, site: &'a Site, rates: Excess) -> Scan<'a> {
    Scan { model, timing: timing(model), lanes, timetable: timetable(lanes), site, rate: rates.time as f32 }
}

/// Works out the timetable of `lanes` anew, and returns what the change adds to the cost.
fn follow(model: &Model, lanes: &mut Lanes) -> f64 {
    let vertices = &lanes.data[VERTEX * lanes.stride..][..=lanes.len];
    let legs = &lanes.data[LEG * lanes.stride..][..=lanes.len];
    let timing = timing(model);
    let timetable = lanes.timetable.get_or_insert_default();
    let mut driven = timetable.fill(timing, &model.vehicles[lanes.kind as usize], vertices, legs);
    if lanes.trips.len() > 1 {
        driven.cost -= timing.driving_weight * (lanes.trips.len() - 1) as f64 * model.problem.reload_time();
    }
    let visits = vertices[1..].iter().map(|bits| bits.to_bits());
    timetable.update(timing, driven.with_fees(model, timing, lanes.kind, visits))
}

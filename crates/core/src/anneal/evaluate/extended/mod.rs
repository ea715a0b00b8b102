//! The plain case with skills, reloads or breaks. Nobody can be early or late, so a delay still costs the weight behind it.

mod breaks;

use std::ops::Range;

use crate::anneal::evaluate::plain::kernel::{Kernel, Overtime, Terms};
use crate::anneal::evaluate::plain::{Plain, Walk};
use crate::anneal::evaluate::runs::for_each_run;
use crate::anneal::evaluate::{Detour, Evaluator};
use crate::anneal::model::timing::above;
use crate::anneal::model::{Excess, Model, Site};
use crate::anneal::solution::lanes::{BEHIND, LEAVE, LEG, Lanes};
use crate::anneal::solution::tour::{Segment, Stop, Tour};

#[derive(Clone, Copy)]
pub struct Extended<K>(pub K);

impl<K: Kernel> Evaluator for Extended<K> {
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
        complete(model, tour);
    }

    #[inline(always)]
    fn cost_of(self, model: &Model, kind: u32, tours: &[Tour], segments: &[Segment], rates: Excess) -> f64 {
        let (cost, mut excess) = drive(model, kind, tours, segments);
        excess.load += f64::from(barred_in(model, kind, tours, segments)) * model.barred_overload;
        cost + excess.at(rates)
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
        let terms =
            Terms { slots, overtime: overtime(lanes, rates), rest: breaks::price(model, lanes, site) };
        self.0.cheapest(model, lanes, site, terms, bar)
    }

    #[inline(always)]
    fn cost_of_detour(self, model: &Model, lanes: &Lanes, site: &Site, detour: Detour, rates: Excess) -> f32 {
        let Detour { slot, into, onward } = detour;
        let leave = lanes.get(LEAVE, slot);
        let delay = into + site.service + onward - lanes.get(LEG, slot);
        site.weight * (leave + into)
            + lanes.get(BEHIND, slot) * delay
            + overtime(lanes, rates).map_or(0.0, |overtime| overtime.of(delay))
            + breaks::price(model, lanes, site).map_or(0.0, |rest| rest.of(leave, into, delay))
    }

    #[inline(always)]
    fn least_wait(self, lanes: &Lanes, site: &Site, slot: usize) -> f32 {
        site.soonest + lanes.get(LEAVE, slot) - lanes.get(LEAVE, 0)
    }

    #[inline(always)]
    fn gains_from_a_bar(self) -> bool {
        false
    }

    #[inline(always)]
    fn admits(self, model: &Model, lanes: &Lanes, site: &Site) -> bool {
        !(model.has_skills && model.is_barred(lanes.kind, site))
    }

    #[inline(always)]
    fn follow(self, model: &Model, lanes: &mut Lanes, delta: f64) -> f64 {
        if lanes.barred > 0 {
            lanes.barred = model.count_barred(lanes.kind, lanes.visits());
        }
        if !model.has_breaks {
            return delta;
        }
        let before = lanes.rest.cost;
        lanes.rest = breaks::place(model, lanes);
        delta + f64::from(lanes.rest.cost - before)
    }

    #[inline(always)]
    fn excess(self, model: &Model, lanes: &Lanes) -> Excess {
        Excess {
            load: lanes.overload(model) + f64::from(lanes.barred) * model.barred_overload,
            time: above(lanes.duration + f64::from(lanes.rest.delay), lanes.limits.longest),
        }
    }

    #[inline(always)]
    fn weight_behind(self, model: &Model, lanes: &Lanes, slot: usize) -> f32 {
        Plain(self.0).weight_behind(model, lanes, slot)
    }

    #[inline(always)]
    fn expected_wait(self, site: &Site, stop: &Stop) -> f64 {
        Plain(self.0).expected_wait(site, stop)
    }
}

#[inline(always)]
fn overtime(lanes: &Lanes, rates: Excess) -> Option<Overtime> {
    Overtime::after(lanes.duration + f64::from(lanes.rest.delay), lanes.limits.longest, rates.time)
}

/// Adds its break and its barred customers to `tour`, whose sums are done.
fn complete(model: &Model, tour: &mut Tour) {
    if model.vehicles[tour.kind as usize].rest.is_some() {
        let whole = [Segment::of(0, 1..tour.end())];
        (tour.cost, tour.excess) = drive(model, tour.kind, std::slice::from_ref(tour), &whole);
    }
    tour.barred = model.count_barred(tour.kind, tour.visits());
    tour.excess.load += f64::from(tour.barred) * model.barred_overload;
}

/// The cost and the excess of the route made of `segments`, without its barred customers.
fn drive(model: &Model, kind: u32, tours: &[Tour], segments: &[Segment]) -> (f64, Excess) {
    let vehicle = &model.vehicles[kind as usize];
    let reload_time = model.problem.reload_time();
    let mut walk = Walk::new(vehicle);
    let mut owed = vehicle.rest;
    // The time of the reloads and the break, which is not driving.
    let mut paused = 0.0;
    let overload = for_each_run(
        model,
        vehicle,
        tours,
        segments,
        #[inline(always)]
        |run, reloads| {
            if reloads {
                let arrival = walk.clock + model.leg_to_reload(walk.here, vehicle.start);
                let rest = owed.take_if(|rest| arrival + reload_time > rest.until);
                let stay = reload_time + rest.map_or(0.0, |rest| breaks::delay(rest, arrival));
                walk.here = vehicle.start;
                walk.clock = arrival + stay;
                paused += stay;
            }
            let stops = &tours[run.route].stops;
            walk.pass(model, stops, run);
            let leave = walk.clock + model.problem.service[walk.here as usize];
            if let Some(rest) = owed.take_if(|rest| leave > rest.until) {
                let (delay, weight) = breaks::within(model, rest, stops, run, walk.clock);
                walk.cost += delay * weight;
                walk.clock += delay;
                paused += delay;
            }
        },
    );
    let mut duration = walk.duration(model, vehicle);
    let driving = model.driving_weight * (duration - paused);
    duration +=
        owed.filter(|rest| vehicle.head_start + duration > rest.until).map_or(0.0, |rest| rest.length);
    (walk.cost + driving, Excess { load: overload, time: above(duration, vehicle.limits.longest) })
}

/// How many customers in `segments` the vehicle `kind` may not serve.
fn barred_in(model: &Model, kind: u32, tours: &[Tour], segments: &[Segment]) -> u32 {
    let mut barred = 0;
    if model.has_skills {
        let class = model.vehicles[kind as usize].class;
        for segment in segments.iter().filter(|segment| segment.start < segment.end) {
            let tour = &tours[segment.route];
            if tour.barred > 0 || model.vehicles[tour.kind as usize].class != class {
                let stops = &tour.stops[segment.start..segment.end];
                barred += model.count_barred(kind, stops.iter().map(|stop| stop.vertex));
            }
        }
    }
    barred
}

//! Drives the route that some segments make, stop by stop. Only the legs between the segments are looked up.

use crate::anneal::evaluate::runs::for_each_run;
use crate::anneal::evaluate::timed::breaks::BreakChoice;
use crate::anneal::evaluate::timed::clock::Clock;
use crate::anneal::model::Model;
use crate::anneal::model::timing::{Timing, Window};
use crate::anneal::model::vehicles::Vehicle;
use crate::anneal::solution::timetable::Driven;
use crate::anneal::solution::tour::{Segment, Tour};

/// What is left to know of a route, once all its stops have been visited.
struct Ending {
    last_leg: f64,
    reloads: u32,
    overload: f64,
}

/// Its `overload` is that of the route's trips, with its barred customers.
pub fn drive(model: &Model, timing: &Timing, kind: u32, tours: &[Tour], segments: &[Segment]) -> Driven {
    let vehicle = &model.vehicles[kind as usize];
    let route = Route { model, timing, vehicle, tours, segments };
    let (mut driven, ending) = if let Some(rest) = vehicle.rest {
        let mut choice = BreakChoice::new(timing, vehicle, rest);
        let ending = route.for_each_stop(|leg, window| choice.visit(leg, window));
        (choice.finish(ending.last_leg).0, ending)
    } else {
        let mut clock = Clock::new(vehicle);
        let ending = route.for_each_stop(|leg, window| _ = clock.visit(leg, window));
        (clock.finish(ending.last_leg, vehicle, timing), ending)
    };
    driven.cost -= timing.driving_weight * f64::from(ending.reloads) * model.problem.reload_time();
    if timing.counts_travel {
        driven.cost += route.weighted_travel();
    }
    let stops = segments.iter().flat_map(|segment| &tours[segment.route].stops[segment.start..segment.end]);
    let mut driven = driven.with_fees(model, timing, kind, stops.map(|stop| stop.vertex));
    driven.overload += ending.overload;
    driven
}

struct Route<'a> {
    model: &'a Model<'a>,
    timing: &'a Timing,
    vehicle: &'a Vehicle,
    tours: &'a [Tour],
    segments: &'a [Segment],
}

impl Route<'_> {
    /// Calls `visit` with the window of each customer and reload, and the leg to it. A leg has the service before it.
    #[inline(always)]
    fn for_each_stop(&self, mut visit: impl FnMut(f64, &Window)) -> Ending {
        let &Self { model, timing, vehicle, tours, segments } = self;
        let mut visit = |leg: f64, vertex: u32| visit(leg, &timing.windows[vertex as usize]);
        let mut here = vehicle.start;
        let mut reloads = 0;
        let overload = for_each_run(model, vehicle, tours, segments, |run, does_reload| {
            let mut loading = 0.0;
            if does_reload {
                visit(model.leg_to_reload(here, vehicle.start), vehicle.start);
                here = vehicle.start;
                loading = model.problem.reload_time();
                reloads += 1;
            }
            let stops = &tours[run.route].stops[run.start..run.end];
            let (first, last) = (stops[0].vertex, stops[stops.len() - 1].vertex);
            if run.reversed {
                visit(loading + model.leg(here, last), last);
                stops.windows(2).rev().for_each(|pair| visit(pair[1].back - pair[0].back, pair[0].vertex));
                here = first;
            } else {
                visit(loading + model.leg(here, first), first);
                stops.windows(2).for_each(|pair| visit(pair[1].arrival - pair[0].arrival, pair[1].vertex));
                here = last;
            }
        });
        Ending { last_leg: model.leg(here, vehicle.end), reloads, overload }
    }

    /// The sum of each stop's weight times the travel before it.
    fn weighted_travel(&self) -> f64 {
        let mut travelled = 0.0;
        let mut service = 0.0;
        let mut sum = 0.0;
        self.for_each_stop(|leg, window| {
            travelled += leg - service;
            sum += window.weight * travelled;
            service = window.service;
        });
        sum
    }
}

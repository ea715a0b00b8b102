//! Prices and makes insertions and removals in a trial's route. Where vehicles reload, each trip has its own load, and an
//! insertion may open a trip.

use std::ops::Range;

use crate::anneal::evaluate::plain::kernel::{Kernel, Scalar};
use crate::anneal::evaluate::{Detour, Evaluator, Spot};
use crate::anneal::model::{Excess, Model, Site};
use crate::anneal::solution::lanes::{LEG, Lanes, Trip};

/// The least cost of putting `site` into the route, with its spot, if that cost is below `bar`.
#[inline(always)]
pub fn cheapest(
    evaluator: impl Evaluator,
    model: &Model,
    lanes: &Lanes,
    site: &Site,
    rates: Excess,
    bar: f32,
) -> Option<(f32, Spot)> {
    if !evaluator.admits(model, lanes, site) {
        return None;
    }
    let has_reloads = evaluator.has_reloads(model);
    let whole_route = [Trip { end: lanes.len + 1, load: lanes.load }];
    let trips = if has_reloads { &lanes.trips[..] } else { &whole_route };
    let mut least = bar;
    let mut best = None;
    let mut depot_slot = 0;
    for trip in trips {
        let penalty = overload_penalty(model, lanes, trip.load, site, rates);
        if penalty + site.weight * evaluator.least_wait(lanes, site, depot_slot) < least
            && let Some((cost, slot)) =
                evaluator.cheapest(model, lanes, site, depot_slot..trip.end, rates, least - penalty)
        {
            least = cost + penalty;
            best = Some((least, Spot { slot, opens_trip: false }));
        }
        depot_slot = trip.end;
    }
    if has_reloads && lanes.len > 0 && trips.len() <= model.vehicles[lanes.kind as usize].reloads as usize {
        return cheapest_own_trip(evaluator, model, lanes, site, rates, least).or(best);
    }
    best
}

/// What the penalty for overload rises by, if `site` joins a trip with this `load`.
#[inline(always)]
fn overload_penalty(model: &Model, lanes: &Lanes, load: i64, site: &Site, rates: Excess) -> f32 {
    let added = model.overload(lanes.limits, load + site.demand) - model.overload(lanes.limits, load);
    (rates.load * added) as f32
}

/// As [`cheapest`], for a trip that serves `site` alone: before the first trip, or after any.
#[inline(never)]
fn cheapest_own_trip(
    evaluator: impl Evaluator,
    model: &Model,
    lanes: &Lanes,
    site: &Site,
    rates: Excess,
    bar: f32,
) -> Option<(f32, Spot)> {
    let vehicle = &model.vehicles[lanes.kind as usize];
    let reload_time = model.problem.reload_time() as f32;
    let outward = model.travel_into(vehicle.start, site.vertex);
    let inward = model.travel(site.vertex, vehicle.start);
    let fixed = overload_penalty(model, lanes, 0, site, rates) - reload_as_driving(model) as f32;
    let mut least = bar - fixed;
    let mut best = None;
    for index in 0..=lanes.trips.len() {
        let slot = if index == 0 { 0 } else { lanes.trips[index - 1].end - 1 };
        // A later trip would only make the site wait longer.
        if site.weight * evaluator.least_wait(lanes, site, slot) >= least {
            break;
        }
        let detour = if index == 0 {
            Detour { slot, into: outward, onward: inward + reload_time + lanes.get(LEG, 0) }
        } else if index < lanes.trips.len() {
            Detour { slot, into: lanes.get(LEG, slot) + reload_time + outward, onward: inward }
        } else {
            let into = model.travel(lanes.vertex(slot), vehicle.start) + reload_time + outward;
            Detour { slot, into, onward: model.travel(site.vertex, vehicle.end) }
        };
        let cost = evaluator.cost_of_detour(model, lanes, site, detour, rates);
        if cost < least {
            least = cost;
            best = Some((cost + fixed, Spot { slot, opens_trip: true }));
        }
    }
    best
}

/// Puts `site` at `spot`, and returns the delta.
#[inline(always)]
pub fn insert(evaluator: impl Evaluator, model: &Model, lanes: &mut Lanes, site: &Site, spot: Spot) -> f64 {
    let mut slot = spot.slot;
    let mut reloading = 0.0;
    if evaluator.has_reloads(model) {
        if spot.opens_trip {
            (slot, reloading) = open_trip(model, lanes, slot);
        }
        lanes.resize_trip(lanes.trip_after(slot), 1, site.demand);
    }
    lanes.barred += u32::from(!evaluator.admits(model, lanes, site));
    let delta = evaluator.kernel().insert(model, lanes, slot, site);
    evaluator.follow(model, lanes, delta + reloading)
}

/// Adds an empty trip after `slot`. Returns the slot of the depot that the trip leaves, and the kernel's delta.
#[inline(never)]
fn open_trip(model: &Model, lanes: &mut Lanes, slot: usize) -> (usize, f64) {
    let delta = Scalar.insert(model, lanes, slot, &model.reload_site(lanes.kind)) - reload_as_driving(model);
    // The new reload ends the new trip if that is the first. Else it ends the trip before.
    let (index, depot_slot) = if slot == 0 { (0, 0) } else { (lanes.trip_after(slot) + 1, slot + 1) };
    lanes.trips.insert(index, Trip { end: depot_slot, load: 0 });
    lanes.resize_trip(index, 1, 0);
    (depot_slot, delta)
}

/// Moves the customers in `slots`, which are all on one trip, to `removed`. Returns the delta.
#[inline(always)]
pub fn remove(
    evaluator: impl Evaluator,
    model: &Model,
    lanes: &mut Lanes,
    slots: Range<usize>,
    removed: &mut Vec<u32>,
) -> f64 {
    let load_before = lanes.load;
    let mut delta = evaluator.kernel().remove(model, lanes, slots.clone(), removed);
    if evaluator.has_reloads(model) {
        let index = lanes.trip_after(slots.start);
        lanes.resize_trip(index, -(slots.len() as isize), lanes.load - load_before);
        if lanes.trips.len() > 1 && lanes.slots_of_trip(index).is_empty() {
            delta += close_trip(model, lanes, index, removed);
        }
    }
    evaluator.follow(model, lanes, delta)
}

/// Takes away the empty trip with this `index`, and one reload with it. Returns the kernel's delta.
#[inline(never)]
fn close_trip(model: &Model, lanes: &mut Lanes, index: usize, removed: &mut Vec<u32>) -> f64 {
    let is_last = index + 1 == lanes.trips.len();
    let reload = lanes.trips[index].end - usize::from(is_last);
    let delta = Scalar.remove(model, lanes, reload..reload + 1, removed);
    // The kernel has listed the reload as a customer.
    removed.pop();
    lanes.resize_trip(index, -1, 0);
    lanes.trips.remove(index);
    delta + reload_as_driving(model)
}

/// The kernel counts all of a route's time as driving. This is what that charges for one reload.
#[inline(always)]
fn reload_as_driving(model: &Model) -> f64 {
    model.driving_weight * model.problem.reload_time()
}

//! A break where nobody can be early or late. It is best taken as late as it may be: on the way to the first stop that
//! the vehicle would leave after the break's `until`. It delays that stop and all later ones.

use crate::Break;
use crate::anneal::evaluate::plain::kernel::BreakPrice;
use crate::anneal::model::timing::above;
use crate::anneal::model::{Model, Site};
use crate::anneal::solution::lanes::{BEHIND, LEAVE, LEG, Lanes, PlacedBreak};
use crate::anneal::solution::tour::{Segment, Stop};

/// How much later the vehicle ends a leg with `rest` on it, if it would else end it at `arrival`.
#[inline(always)]
pub fn delay(rest: Break, arrival: f64) -> f64 {
    rest.length + above(rest.from, arrival)
}

/// The delay of a break that falls into `run`, and the weight in the run that it delays. Without the break, the vehicle
/// reaches the run's last stop at `last_arrival`.
#[inline(always)]
pub fn within(model: &Model, rest: Break, stops: &[Stop], run: Segment, last_arrival: f64) -> (f64, f64) {
    let own = &stops[run.start..run.end];
    let arrival = |stop: &Stop| match run.reversed {
        true => last_arrival - (stop.back - own[0].back),
        false => last_arrival - (own[own.len() - 1].arrival - stop.arrival),
    };
    let is_delayed = |stop: &Stop| arrival(stop) + model.problem.service[stop.vertex as usize] > rest.until;
    if run.reversed {
        let first = &own[own.partition_point(is_delayed).max(1) - 1];
        (delay(rest, arrival(first)), first.weight - stops[run.start - 1].weight)
    } else {
        let first = run.start + own.partition_point(|stop| !is_delayed(stop)).min(own.len() - 1);
        (delay(rest, arrival(&stops[first])), stops[run.end - 1].weight - stops[first - 1].weight)
    }
}

/// Where the break falls in a trial's route.
pub fn place(model: &Model, lanes: &Lanes) -> PlacedBreak {
    let vehicle = &model.vehicles[lanes.kind as usize];
    let Some(rest) = vehicle.rest else { return PlacedBreak::default() };
    let until = rest.until as f32;
    if lanes.get(LEAVE, lanes.len) <= until {
        let is_needed = vehicle.head_start + lanes.duration > rest.until;
        return PlacedBreak {
            slot: lanes.len,
            delay: if is_needed { rest.length as f32 } else { 0.0 },
            cost: 0.0,
        };
    }
    let leaves = &lanes.data[LEAVE * lanes.stride + 1..][..lanes.len];
    let slot = leaves.partition_point(|&leave| leave <= until);
    let delay = delay(rest, f64::from(lanes.get(LEAVE, slot) + lanes.get(LEG, slot))) as f32;
    PlacedBreak { slot, delay, cost: delay * (lanes.get(BEHIND, slot) - model.driving_weight as f32) }
}

/// What the break adds to an insertion of `site`. It is `None` if the vehicle takes no break.
#[inline(always)]
pub fn price(model: &Model, lanes: &Lanes, site: &Site) -> Option<BreakPrice> {
    if !model.has_breaks {
        return None;
    }
    let vehicle = &model.vehicles[lanes.kind as usize];
    let rest = vehicle.rest?;
    let (until, length) = (rest.until as f32, rest.length as f32);
    let slot = lanes.rest.slot;
    let last_leave = lanes.get(LEAVE, slot);
    let weight_before = lanes.get(BEHIND, 0) - lanes.get(BEHIND, slot);
    Some(BreakPrice {
        latest_arrival: until - site.service,
        own: site.weight * length,
        last_leave,
        slack: until - last_leave,
        first_pushed: length * (lanes.get(BEHIND, slot.max(1) - 1) - lanes.get(BEHIND, slot)),
        // On average, a longer delay pushes the weight that is served in so much time.
        rate: length * weight_before / (until - vehicle.head_start as f32).max(length).max(f32::MIN_POSITIVE),
    })
}

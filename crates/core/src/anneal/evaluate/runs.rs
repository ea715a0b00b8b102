//! Walks through the route that some segments make, from one reload to the next.

use crate::anneal::model::Model;
use crate::anneal::model::vehicles::Vehicle;
use crate::anneal::solution::tour::{Segment, Tour};

/// Calls `visit` with each run of customers in `segments`, and with whether `vehicle` reloads before that run. As in
/// [`Tour::sum_up_trips`], there is no empty trip, and a reload beyond the vehicle's last is dropped.
/// Returns how far the trips are over the capacity.
#[inline(always)]
pub fn for_each_run(
    model: &Model,
    vehicle: &Vehicle,
    tours: &[Tour],
    segments: &[Segment],
    mut visit: impl FnMut(Segment, bool),
) -> f64 {
    let mut reloads_left = vehicle.reloads;
    let mut has_served = false;
    let mut wants_reload = false;
    let mut trip_load = 0;
    let mut overload = 0.0;
    for segment in segments {
        wants_reload |= segment.is_trip;
        if segment.start == segment.end {
            continue;
        }
        let tour = &tours[segment.route];
        let reloads = if model.has_reloads { tour.reloads_within(segment.start..segment.end) } else { &[] };
        for step in 0..=reloads.len() {
            let index = if segment.reversed { reloads.len() - step } else { step };
            let start = if index == 0 { segment.start } else { reloads[index - 1] + 1 };
            let end = reloads.get(index).copied().unwrap_or(segment.end);
            wants_reload |= step > 0;
            if start == end {
                continue;
            }
            let does_reload = wants_reload && has_served && reloads_left > 0;
            if does_reload {
                reloads_left -= 1;
                overload += model.overload(vehicle.limits, std::mem::take(&mut trip_load));
            }
            trip_load += tour.stops[end - 1].load - tour.stops[start - 1].load;
            visit(Segment { start, end, ..*segment }, does_reload);
            has_served = true;
            wants_reload = false;
        }
        wants_reload |= segment.is_trip;
    }
    overload + model.overload(vehicle.limits, trip_load)
}

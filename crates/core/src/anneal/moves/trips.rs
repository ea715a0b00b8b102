//! Exchanges that keep to trips, where vehicles reload: those of whole trips, of their ends, and of a reload itself.

use crate::Random;
use crate::anneal::moves::exchange::Exchange;
use crate::anneal::solution::State;
use crate::anneal::solution::tour::Segment;

/// The share of draws that are of this kind.
pub const CHANCE: f64 = 0.5;
/// Of those, the shares that move a whole trip, and a reload.
const WHOLE_TRIP_CHANCE: f64 = 0.35;
const RELOAD_CHANCE: f64 = 0.15;
/// Of swaps of two trips' tails, the share that drives the other trip's head backwards.
const BACKWARDS_CHANCE: f64 = 0.3;

/// A route and a position in it.
type At = (usize, usize);

/// An exchange around the customer `here`, which may join it to the one `there`.
#[inline(never)]
pub fn draw(state: &State, random: &mut Random, here: At, there: At) -> Option<Exchange> {
    let own = trip_around(state, here);
    let other = trip_around(state, there);
    let draw = random.unit();
    if draw < WHOLE_TRIP_CHANCE {
        move_trip(state, random, own)
    } else if draw < WHOLE_TRIP_CHANCE + RELOAD_CHANCE {
        Some(move_reload(state, random, own, here.1))
    } else if (own.route, own.start) == (other.route, other.start) {
        Some(turn(random, own, here.1))
    } else {
        let own_tail = Segment { start: here.1 + 1, ..own };
        Some(match random.chance(BACKWARDS_CHANCE) {
            true => Exchange::of(own_tail.backwards(), Segment { end: there.1 + 1, ..other }.backwards()),
            false => Exchange::of(own_tail, Segment { start: there.1, ..other }),
        })
    }
}

fn trip_around(state: &State, (route, position): At) -> Segment {
    let tour = &state.tours[route];
    Segment::of(route, tour.trip(tour.trip_at(position)))
}

/// Swaps `trip` with any other, or puts it before any other, or at the end of a route.
fn move_trip(state: &State, random: &mut Random, trip: Segment) -> Option<Exchange> {
    let route = if random.chance(0.5) { trip.route } else { random.below(state.tours.len()) };
    let tour = &state.tours[route];
    let trips = tour.reloads.len() + 1;
    let trip = trip.backwards_if(random.chance(0.15));
    let index = random.below(trips + 1);
    if index == trips {
        return Some(Exchange::of(Segment::of(route, tour.end()..tour.end()), trip.as_trip()));
    }
    let other = Segment::of(route, tour.trip(index));
    if (other.route, other.start) == (trip.route, trip.start) {
        return None;
    }
    Some(match random.chance(0.5) {
        true => Exchange::of(other, trip),
        false => Exchange::of(Segment { end: other.start, ..other }, trip.as_trip()),
    })
}

/// Adds a reload beside the customer at `position`, moves one of its `trip` there, or takes that one away.
fn move_reload(state: &State, random: &mut Random, trip: Segment, position: usize) -> Exchange {
    let route_end = state.tours[trip.route].end();
    let gap = |position: usize| Segment::of(trip.route, position..position);
    let beside = gap(position + random.below(2));
    let reload = if random.chance(0.5) { trip.start - 1 } else { trip.end };
    if reload == 0 || reload == route_end || random.chance(0.3) {
        return Exchange::of(beside.as_trip(), beside);
    }
    // A reload at the end of a route is dropped.
    let target = if random.chance(0.3) { gap(route_end) } else { beside };
    Exchange::of(Segment::of(trip.route, reload..reload + 1), target)
}

/// Reverses `trip`, its head or its tail, or begins it at `position`.
fn turn(random: &mut Random, trip: Segment, position: usize) -> Exchange {
    let head = Segment { end: position, ..trip };
    let tail = Segment { start: position, ..trip };
    match random.below(4) {
        0 => Exchange::reversal(trip),
        1 => Exchange::reversal(head),
        2 => Exchange::reversal(tail),
        _ => Exchange::of(head.backwards_if(random.chance(0.5)), tail.backwards_if(random.chance(0.5))),
    }
}

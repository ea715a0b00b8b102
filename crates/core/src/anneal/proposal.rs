//! Draws exchanges of stretches that are likely to be cheap, because their new legs join near customers.

use super::exchange::Exchange;
use super::model::Model;
use super::routing::Sampler;
use super::state::State;
use super::tour::Stretch;
use super::tuning::TUNING;
use crate::Random;

/// A route and a position in it.
type At = (usize, usize);

/// An exchange around `seed` and a customer near it, unless the draw makes none.
#[inline(always)]
pub(super) fn draw(model: &Model, state: &State, sampler: &mut Sampler, seed: u32) -> Option<Exchange> {
    let (here, there) = (state.locate(seed)?, draw_near(state, sampler, seed)?);
    if model.reassigns && sampler.random.chance(TUNING.exchanges.fleet_chance) {
        Some(change_vehicle(model, state, sampler.random, here, there.0))
    } else if sampler.random.chance(TUNING.exchanges.transplant_chance) {
        transplant(state, sampler, here, there)
    } else if here.0 != there.0 {
        Some(swap_tails(state, sampler.random, here, there))
    } else {
        turn(state, sampler.random, here, there.1)
    }
}

#[inline(always)]
fn draw_near(state: &State, sampler: &mut Sampler, customer: u32) -> Option<At> {
    state.locate(sampler.near(customer, TUNING.exchanges.nearest))
}

/// A number below `bound`, more often small.
#[inline(always)]
fn short(random: &mut Random, bound: usize) -> usize {
    let share = random.unit();
    (share * share * bound as f64) as usize
}

/// Route `a` goes on from `p` to `q` of route `b`: along its tail or, now and then, back along its head.
#[inline(always)]
fn swap_tails(state: &State, random: &mut Random, (a, p): At, (b, q): At) -> Exchange {
    let own_tail = Stretch::of(a, p + 1..state.tours[a].end());
    if random.chance(TUNING.exchanges.backwards_chance) {
        let other_head = Stretch::of(b, 1..q + 1);
        Exchange::of(own_tail.backwards(), other_head.backwards())
    } else {
        Exchange::of(own_tail, Stretch::of(b, q..state.tours[b].end()))
    }
}

/// Another vehicle takes over route `a`, or a part of it: that of route `near`, of any route, or one from another depot.
#[inline(never)]
fn change_vehicle(model: &Model, state: &State, random: &mut Random, (a, p): At, near: usize) -> Exchange {
    let (tour, b) =
        (&state.tours[a], if random.chance(0.5) { near } else { random.below(state.tours.len()) });
    let (head, tail, whole) =
        (Stretch::of(a, 1..p + 1), Stretch::of(a, p..tour.end()), Stretch::of(a, 1..tour.end()));
    let depot = model.homes.get(tour.stops[p].vertex as usize).map(|&home| match random.chance(0.7) {
        true => home,
        false => random.below(model.vehicles.len()) as u32,
    });
    if a == b {
        let exchange = match random.below(4) {
            0 => Exchange::of(Stretch::of(a, 1..1), whole),
            1 => Exchange::reversal(head),
            turn => Exchange::of(Stretch::of(a, 1..p).backwards_if(turn == 2), tail),
        };
        return exchange.driven_by(depot);
    }
    let other = Stretch::of(b, 1..state.tours[b].end());
    match random.below(4) {
        0 => Exchange::of(other, whole),
        1 => Exchange::of(other, tail).driven_by(depot),
        2 => Exchange::of(other, head.backwards()).driven_by(depot),
        _ => Exchange::of(Stretch::of(b, 1..1), Stretch::of(a, p..p + 1 + short(random, tour.end() - p)))
            .driven_by(depot),
    }
}

/// Within one route: reverses a stretch, or puts one off to the end.
#[inline(always)]
fn turn(state: &State, random: &mut Random, (route, p): At, q: usize) -> Option<Exchange> {
    let (low, high, end) = (p.min(q), p.max(q), state.tours[route].end());
    let reversed = match random.below(8) {
        // The whole tail, or the whole head.
        0 => low..end,
        1 => 1..high,
        2 => {
            let skipped = Stretch::of(route, if q > p { p + 1..q } else { q..p + 1 });
            let rest = Stretch::of(route, skipped.end..end);
            return Some(Exchange::of(skipped.backwards_if(random.chance(0.5)), rest.backwards_if(q <= p)));
        }
        // Both make the two customers neighbours.
        3..=5 => low + 1..high + 1,
        _ => low..high,
    };
    (reversed.end - reversed.start > 1).then_some(Exchange::reversal(Stretch::of(route, reversed)))
}

/// A stretch that begins at `(b, q)` comes right after `(a, p)`, and may displace one. Its other end is drawn so
/// that a second new leg is short.
#[inline(always)]
fn transplant(state: &State, sampler: &mut Sampler, (a, p): At, (b, q): At) -> Option<Exchange> {
    let (tuning, host, donor) = (&TUNING.exchanges, &state.tours[a], &state.tours[b]);
    let displaces = sampler.random.chance(tuning.displace_chances[usize::from(a != b)]);
    // Where the host goes on after the guest.
    let resumes = p + 1 + if displaces { short(sampler.random, host.end() - p) } else { 0 };
    let far_end = if resumes == host.end() {
        q + short(sampler.random, donor.end() - q)
    } else if resumes == p + 1 && q > 1 && sampler.random.chance(tuning.close_gap_chance) {
        let (route, position) = draw_near(state, sampler, donor.stops[q - 1].vertex)?;
        (route == b && position > q).then(|| position - 1)?
    } else {
        let (route, position) = draw_near(state, sampler, host.stops[resumes].vertex)?;
        (route == b).then_some(position)?
    };
    let guest = Stretch::of(b, q.min(far_end)..q.max(far_end) + 1).backwards_if(far_end < q);
    let turns_too = far_end < q && sampler.random.chance(tuning.turn_both_chance);
    let displaced = Stretch::of(a, p + 1..resumes).backwards_if(turns_too);
    (a != b || guest.end <= p || guest.start > resumes).then_some(Exchange::of(displaced, guest))
}

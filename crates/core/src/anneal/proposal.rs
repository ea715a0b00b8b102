//! Draws exchanges of stretches that are likely to be cheap, because their new legs join near customers.

use super::exchange::Exchange;
use super::routing::Sampler;
use super::state::State;
use super::tour::Stretch;
use super::tuning::TUNING;
use crate::Random;

/// A route and a position in it.
type At = (usize, usize);

/// An exchange around `seed` and a customer near it, unless the draw makes none.
#[inline(always)]
pub(super) fn draw(state: &State, sampler: &mut Sampler, seed: u32) -> Option<Exchange> {
    let (here, there) = (state.locate(seed), draw_near(state, sampler, seed));
    if sampler.random.chance(TUNING.exchanges.transplant_chance) {
        transplant(state, sampler, here, there)
    } else if here.0 != there.0 {
        Some(swap_tails(state, sampler.random, here, there))
    } else {
        turn(state, sampler.random, here, there.1)
    }
}

#[inline(always)]
fn draw_near(state: &State, sampler: &mut Sampler, customer: u32) -> At {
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
        Exchange(own_tail.backwards(), other_head.backwards())
    } else {
        Exchange(own_tail, Stretch::of(b, q..state.tours[b].end()))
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
            return Some(Exchange(skipped.backwards_if(random.chance(0.5)), rest.backwards_if(q <= p)));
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
        let (route, position) = draw_near(state, sampler, donor.stops[q - 1].vertex);
        (route == b && position > q).then(|| position - 1)?
    } else {
        let (route, position) = draw_near(state, sampler, host.stops[resumes].vertex);
        (route == b).then_some(position)?
    };
    let guest = Stretch::of(b, q.min(far_end)..q.max(far_end) + 1).backwards_if(far_end < q);
    let turns_too = far_end < q && sampler.random.chance(tuning.turn_both_chance);
    let displaced = Stretch::of(a, p + 1..resumes).backwards_if(turns_too);
    (a != b || guest.end <= p || guest.start > resumes).then_some(Exchange(displaced, guest))
}

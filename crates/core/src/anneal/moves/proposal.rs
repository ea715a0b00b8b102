//! Draws exchanges of segments that are likely to be cheap, because their new legs join near customers.

use crate::Random;
use crate::anneal::model::Model;
use crate::anneal::moves::exchange::Exchange;
use crate::anneal::moves::sampler::Sampler;
use crate::anneal::moves::{trips, vehicles};
use crate::anneal::solution::State;
use crate::anneal::solution::tour::Segment;

/// A new leg goes to one of this many nearest customers. Longer legs are nearly always refused.
const NEAREST: usize = 8;
/// The share of draws that move a segment. The others swap tails or turn a part of one route.
const TRANSPLANT_CHANCE: f64 = 0.45;
/// Of swaps of tails, the share that drives the other route's head backwards, which seldom pays.
const BACKWARDS_CHANCE: f64 = 0.25;
/// The chance that a moved segment is chosen to leave a short leg behind, rather than to end in one.
const CLOSE_GAP_CHANCE: f64 = 0.4;
/// The chance that a displaced segment turns round too, when the one that displaces it does.
const TURN_BOTH_CHANCE: f64 = 0.7;
/// The chance that a moved segment displaces another: within a route, and between two, where loads must balance.
const DISPLACE_CHANCE: f64 = 0.3;
const TRADE_CHANCE: f64 = 0.7;

/// A route and a position in it.
type At = (usize, usize);

/// An exchange around `seed` and a customer near it, unless the draw makes none.
#[inline(always)]
pub fn draw(model: &Model, state: &State, sampler: &mut Sampler, seed: u32) -> Option<Exchange> {
    let (here, there) = (state.locate(seed)?, draw_near(state, sampler, seed)?);
    if model.has_reloads && sampler.random.chance(trips::CHANCE) {
        trips::draw(state, &mut sampler.random, here, there)
    } else if model.reassigns && sampler.random.chance(vehicles::CHANCE) {
        Some(vehicles::change(model, state, &mut sampler.random, here, there.0))
    } else if sampler.random.chance(TRANSPLANT_CHANCE) {
        transplant(state, sampler, here, there)
    } else if here.0 != there.0 {
        Some(swap_tails(state, &mut sampler.random, here, there))
    } else {
        turn(state, &mut sampler.random, here, there.1)
    }
}

#[inline(always)]
fn draw_near(state: &State, sampler: &mut Sampler, customer: u32) -> Option<At> {
    state.locate(sampler.near(customer, NEAREST))
}

/// Route `a` goes on from `p` to `q` of route `b`: along its tail or, now and then, back along its head.
#[inline(always)]
fn swap_tails(state: &State, random: &mut Random, (a, p): At, (b, q): At) -> Exchange {
    let own_tail = Segment::of(a, p + 1..state.tours[a].end());
    if random.chance(BACKWARDS_CHANCE) {
        let other_head = Segment::of(b, 1..q + 1);
        Exchange::of(own_tail.backwards(), other_head.backwards())
    } else {
        Exchange::of(own_tail, Segment::of(b, q..state.tours[b].end()))
    }
}

/// Within one route: reverses a segment, or puts one off to the end.
#[inline(always)]
fn turn(state: &State, random: &mut Random, (route, p): At, q: usize) -> Option<Exchange> {
    let (low, high, end) = (p.min(q), p.max(q), state.tours[route].end());
    let reversed = match random.below(8) {
        // The whole tail, or the whole head.
        0 => low..end,
        1 => 1..high,
        2 => {
            let put_off = Segment::of(route, if q > p { p + 1..q } else { q..p + 1 });
            let rest = Segment::of(route, put_off.end..end);
            return Some(Exchange::of(put_off.backwards_if(random.chance(0.5)), rest.backwards_if(q <= p)));
        }
        // Both make the two customers neighbours.
        3..=5 => low + 1..high + 1,
        _ => low..high,
    };
    (reversed.end - reversed.start > 1).then_some(Exchange::reversal(Segment::of(route, reversed)))
}

/// A segment that begins at `(b, q)` comes right after `(a, p)`, and may displace one. Its other end is drawn so
/// that a second new leg is short.
#[inline(always)]
fn transplant(state: &State, sampler: &mut Sampler, (a, p): At, (b, q): At) -> Option<Exchange> {
    let (host, donor) = (&state.tours[a], &state.tours[b]);
    let displaces = sampler.random.chance(if a == b { DISPLACE_CHANCE } else { TRADE_CHANCE });
    // Where the host goes on after the guest.
    let resumes = p + 1 + if displaces { sampler.random.short(host.end() - p) } else { 0 };
    let far_end = if resumes == host.end() {
        q + sampler.random.short(donor.end() - q)
    } else if resumes == p + 1 && q > 1 && sampler.random.chance(CLOSE_GAP_CHANCE) {
        let (route, position) = draw_near(state, sampler, donor.customer_at(q - 1))?;
        (route == b && position > q).then(|| position - 1)?
    } else {
        let (route, position) = draw_near(state, sampler, host.customer_at(resumes))?;
        (route == b).then_some(position)?
    };
    let guest = Segment::of(b, q.min(far_end)..q.max(far_end) + 1).backwards_if(far_end < q);
    let turns_too = far_end < q && sampler.random.chance(TURN_BOTH_CHANCE);
    let displaced = Segment::of(a, p + 1..resumes).backwards_if(turns_too);
    (a != b || guest.end <= p || guest.start > resumes).then_some(Exchange::of(displaced, guest))
}

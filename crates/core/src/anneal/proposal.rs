//! Draws exchanges of stretches that are likely to be cheap, because their new legs join near customers.

use super::exchange::Exchange;
use super::kernel::Kernel;
use super::search::Search;
use super::tour::Stretch;
use crate::Random;

/// A new leg goes to one of this many nearest customers.
const NEAREST: usize = 8;

/// A route and a position in it.
type At = (usize, usize);

#[inline(always)]
fn stretch(route: usize, start: usize, end: usize, reversed: bool) -> Stretch {
    Stretch { route, start, end, reversed }
}

/// A number below `bound`, more often small.
#[inline(always)]
fn short(random: &mut Random, bound: usize) -> usize {
    let share = random.unit();
    (share * share * bound as f64) as usize
}

impl<K: Kernel> Search<'_, K> {
    /// An exchange around `seed` and a customer near it, unless the draw makes none.
    #[inline(always)]
    pub fn draw_exchange(&mut self, seed: u32) -> Option<Exchange> {
        let (here, there) = (self.locate(seed), self.draw_near(seed));
        if self.random.chance(0.4) {
            self.transplant(here, there)
        } else if here.0 != there.0 {
            Some(self.exchange_tails(here, there))
        } else {
            self.turn(here, there.1)
        }
    }

    #[inline(always)]
    fn locate(&self, customer: u32) -> At {
        let place = self.state.places[customer as usize];
        (place.route as usize, place.position as usize)
    }

    #[inline(always)]
    fn draw_near(&mut self, customer: u32) -> At {
        let near = self.neighbours.of(customer);
        let other = near.get(self.random.below(near.len().min(NEAREST))).copied().unwrap_or(customer);
        self.locate(other)
    }

    /// One route goes on with the other's tail or, now and then, back along the other's head.
    #[inline(always)]
    fn exchange_tails(&mut self, (a, p): At, (b, q): At) -> Exchange {
        let (end_a, end_b) = (self.state.tours[a].end(), self.state.tours[b].end());
        if self.random.chance(0.25) {
            Exchange(stretch(a, p + 1, end_a, true), stretch(b, 1, q + 1, true))
        } else {
            Exchange(stretch(a, p + 1, end_a, false), stretch(b, q, end_b, false))
        }
    }

    /// Within one route: reverses a stretch, or puts one off to the end.
    #[inline(always)]
    fn turn(&mut self, (route, p): At, q: usize) -> Option<Exchange> {
        let (low, high, last) = (p.min(q), p.max(q), self.state.tours[route].end());
        let (start, end) = match self.random.below(8) {
            0 => (low, last),
            1 => (1, high),
            2 => {
                let (start, end) = if q > p { (p + 1, q) } else { (q, p + 1) };
                let put_off = stretch(route, start, end, self.random.chance(0.5));
                return Some(Exchange(put_off, stretch(route, end, last, q <= p)));
            }
            3..=5 => (low + 1, high + 1),
            _ => (low, high),
        };
        (end - start > 1)
            .then_some(Exchange(stretch(route, start, end, true), stretch(route, end, end, false)))
    }

    /// A stretch that begins at `(b, q)` comes right after `(a, p)`, and may displace one. Its other end is
    /// drawn so that a second new leg is short.
    #[inline(always)]
    fn transplant(&mut self, (a, p): At, (b, q): At) -> Option<Exchange> {
        let (end_a, end_b) = (self.state.tours[a].end(), self.state.tours[b].end());
        let displaces = self.random.chance(if a == b { 0.3 } else { 0.7 });
        let after = p + 1 + if displaces { short(self.random, end_a - p) } else { 0 };
        let far = if after == end_a {
            q + short(self.random, end_b - q)
        } else if after == p + 1 && q > 1 && self.random.chance(0.4) {
            let (route, position) = self.draw_near(self.state.tours[b].stops[q - 1].vertex);
            (route == b && position > q).then(|| position - 1)?
        } else {
            let (route, position) = self.draw_near(self.state.tours[a].stops[after].vertex);
            (route == b).then_some(position)?
        };
        let guest = stretch(b, q.min(far), q.max(far) + 1, far < q);
        let displaced = stretch(a, p + 1, after, far < q && self.random.chance(0.7));
        (a != b || guest.end <= p || guest.start > after).then_some(Exchange(displaced, guest))
    }
}

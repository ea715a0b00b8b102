//! One iteration: a few exchanges of stretches, then a ruin and recreate.

use std::sync::LazyLock;

use super::exchange::Exchange;
use super::kernel::Kernel;
use super::lanes::BEHIND;
use super::search::Search;

/// An iteration tries one exchange for this many stops of a route, within `TRIES`.
const STOPS_PER_TRY: f64 = 20.0;
const TRIES: [f64; 2] = [0.8, 15.0];
/// A refused exchange that moves more customers than this, and costs less than `KICK_SLACK` × `scale`, gets a
/// second chance with a ruin and recreate at one of its joints.
const SMALLEST_KICK: usize = 4;
const KICK_SLACK: f64 = 3.0;
const KICK_CHANCE: f64 = 0.35;
/// How far the temperature follows the weight behind a move. Without this, the end of a long route still
/// boils when its beginning has frozen.
const LOCAL_HEAT: f64 = 0.6;
/// A focused seed is one of this many customers around the focus.
const FOCUS_SPREAD: usize = 10;
const VIOLATOR_CHANCE: f64 = 0.3;

/// Quantiles of the exponential distribution, which spare each acceptance test a logarithm.
static EXPONENTIALS: LazyLock<[f64; 1024]> =
    LazyLock::new(|| std::array::from_fn(|rank| -libm::log((rank as f64 + 0.5) / 1024.0)));

impl<K: Kernel> Search<'_, K> {
    #[inline(always)]
    pub fn iterate(&mut self, temperature: f64) {
        let kick = self.try_exchanges(temperature).filter(|_| self.random.chance(KICK_CHANCE));
        let seed = match kick {
            Some((seed, _)) => seed,
            None => self.draw_seed(),
        };
        let allowance = self.allowance(seed, temperature);
        let (joint, mut added) = match kick {
            Some((seed, exchange)) => (self.draw_joint(seed, exchange), self.apply_exchange(exchange, false)),
            None => (seed, 0.0),
        };
        added += self.ruin(joint);
        if !self.recreate(allowance - added) {
            self.state.undo();
        } else if self.state.commit(&self.model, self.penalties.prices, allowance) {
            self.keep_record();
        }
    }

    /// Applies those that pass the acceptance test. Returns a near miss with its seed, if one is still valid.
    #[inline(always)]
    fn try_exchanges(&mut self, temperature: f64) -> Option<(u32, Exchange)> {
        let tries = (self.route_length() / STOPS_PER_TRY).clamp(TRIES[0], TRIES[1]) + self.random.unit();
        let mut near_miss = None;
        for _ in 0..tries as usize {
            let seed = self.draw_seed();
            let Some(exchange) = self.draw_exchange(seed) else { continue };
            let price = self.price_exchange(exchange);
            if price.abs() <= 1e-9 * self.scale || price >= KICK_SLACK * self.scale + 7.0 * temperature {
                continue;
            }
            if price < self.allowance(seed, temperature) {
                self.apply_exchange(exchange, true);
                self.keep_record();
                near_miss = None;
            } else if exchange.size() > SMALLEST_KICK && price < self.heat(seed) * KICK_SLACK * self.scale {
                near_miss = Some((seed, exchange));
            }
        }
        near_miss
    }

    #[inline(always)]
    fn draw_seed(&mut self) -> u32 {
        if !self.focus.is_empty() && self.random.chance(self.focus_chance) {
            let centre = self.focus[self.random.below(self.focus.len())];
            let rank = self.random.below(FOCUS_SPREAD).checked_sub(2);
            return rank.and_then(|rank| self.neighbours.of(centre).get(rank).copied()).unwrap_or(centre);
        }
        let violators = &self.state.violators;
        if !violators.is_empty() && self.random.chance(VIOLATOR_CHANCE) {
            let stops = &self.state.tours[violators[self.random.below(violators.len())] as usize].stops;
            return stops[1 + self.random.below(stops.len() - 1)].vertex;
        }
        self.any_customer()
    }

    /// The seed, or an end of a stretch that moves.
    #[inline(always)]
    fn draw_joint(&mut self, seed: u32, Exchange(first, second): Exchange) -> u32 {
        let moved = if second.end > second.start { second } else { first };
        let stops = &self.state.tours[moved.route].stops;
        [seed, seed, stops[moved.start].vertex, stops[moved.end - 1].vertex][self.random.below(4)]
    }

    /// How much a move at `seed` may add and still be accepted.
    #[inline(always)]
    fn allowance(&mut self, seed: u32, temperature: f64) -> f64 {
        self.heat(seed) * temperature * EXPONENTIALS[self.random.below(1024)]
    }

    #[inline(always)]
    fn heat(&self, seed: u32) -> f64 {
        let place = self.state.places[seed as usize];
        let behind = self.state.lanes[place.route as usize].get(BEHIND, place.position as usize - 1);
        1.0 + LOCAL_HEAT * (f64::from(behind) / self.weight_behind - 1.0)
    }
}

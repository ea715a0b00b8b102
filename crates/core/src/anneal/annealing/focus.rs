//! Where iterations work: around a child's new legs, along a large problem's routes, or anywhere.

use crate::anneal::moves::sampler::Sampler;
use crate::anneal::solution::State;

/// A focused seed is one of this many customers around the focus.
const SPREAD: usize = 8;
/// The share of seeds drawn around the focus. The rest include those that mend violations.
const CHANCE: f64 = 0.9;
/// The share on a large problem with no violation, where a distant seed would miss the cache.
const ROAMING_CHANCE: f64 = 0.97;
/// The share of other seeds that come from a route over a limit, if there is one.
const VIOLATOR_CHANCE: f64 = 0.3;
/// With more customers, the routes no longer fit into the cache, and a focus walks along them.
pub const MANY_CUSTOMERS: usize = 2000;
/// It moves on by fewer than this many stops, so that the next batch shares routes with the last.
const STRIDE: usize = 32;

#[derive(Default)]
pub struct Focus {
    /// Most seeds are near these customers, if there are any.
    pub customers: Vec<u32>,
    chance: f64,
    /// A route, and how many of its customers the walk has passed.
    cursor: (usize, usize),
}

impl Focus {
    /// Called before each batch. If it `walks`, it moves a little further along the routes.
    pub fn prepare(&mut self, walks: bool, state: &State, sampler: &mut Sampler) {
        let walks = walks && state.unvisited.len() < sampler.customers;
        if walks {
            let (tours, (route, passed)) = (&state.tours, &mut self.cursor);
            *route %= tours.len();
            *passed += sampler.random.below(STRIDE);
            while *passed >= tours[*route].end() - 1 {
                *passed -= tours[*route].end() - 1;
                *route = (*route + 1) % tours.len();
            }
            self.customers.clear();
            self.customers.extend(sampler.neighbours.of(tours[*route].customer_at(1 + *passed)));
        }
        self.chance = if walks && state.violators.is_empty() { ROAMING_CHANCE } else { CHANCE };
    }

    /// The customer around which the next move is drawn.
    #[inline(always)]
    pub fn draw_seed(&self, state: &State, sampler: &mut Sampler) -> u32 {
        let random = &mut sampler.random;
        if !self.customers.is_empty() && random.chance(self.chance) {
            let centre = self.customers[random.below(self.customers.len())];
            // The first two draws both stand for the centre itself.
            let rank = random.below(SPREAD).checked_sub(2);
            return rank.and_then(|rank| sampler.neighbours.of(centre).get(rank).copied()).unwrap_or(centre);
        }
        if !state.violators.is_empty() && random.chance(VIOLATOR_CHANCE) {
            let tour = &state.tours[state.violators[random.below(state.violators.len())] as usize];
            return tour.customer_at(1 + random.below(tour.end() - 1));
        }
        sampler.any_customer()
    }
}

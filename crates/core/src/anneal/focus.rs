//! Where iterations work: around a child's new legs, along a large problem's routes, or anywhere.

use super::routing::Sampler;
use super::state::State;
use super::tuning::TUNING;

#[derive(Default)]
pub(super) struct Focus {
    /// Most seeds are near these customers, if there are any.
    pub customers: Vec<u32>,
    chance: f64,
    /// A route, and how many of its customers the walk has passed.
    cursor: (usize, usize),
}

impl Focus {
    /// Called before each batch. If it `walks`, it moves a little further along the routes.
    pub fn prepare(&mut self, walks: bool, state: &State, sampler: &mut Sampler) {
        let walks = walks && state.skipped.len() < sampler.customers;
        if walks {
            let (tours, (route, passed)) = (&state.tours, &mut self.cursor);
            *route %= tours.len();
            *passed += sampler.random.below(TUNING.focus.stride);
            while *passed >= tours[*route].end() - 1 {
                *passed -= tours[*route].end() - 1;
                *route = (*route + 1) % tours.len();
            }
            self.customers.clear();
            self.customers.extend(sampler.neighbours.of(tours[*route].stops[1 + *passed].vertex));
        }
        self.chance = if walks && state.violators.is_empty() {
            TUNING.focus.roaming_chance
        } else {
            TUNING.focus.chance
        };
    }

    /// The customer around which the next move is drawn.
    #[inline(always)]
    pub fn draw_seed(&self, state: &State, sampler: &mut Sampler) -> u32 {
        let random = &mut *sampler.random;
        if !self.customers.is_empty() && random.chance(self.chance) {
            let centre = self.customers[random.below(self.customers.len())];
            // The first two draws both stand for the centre itself.
            let rank = random.below(TUNING.focus.spread).checked_sub(2);
            return rank.and_then(|rank| sampler.neighbours.of(centre).get(rank).copied()).unwrap_or(centre);
        }
        if !state.violators.is_empty() && random.chance(TUNING.focus.violator_chance) {
            let stops = &state.tours[state.violators[random.below(state.violators.len())] as usize].stops;
            return stops[1 + random.below(stops.len() - 1)].vertex;
        }
        sampler.any_customer()
    }
}

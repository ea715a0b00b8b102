//! Recreate: each removed customer goes to its cheapest place in the routes near it.

use super::kernel::{Kernel, Overtime};
use super::model::Site;
use super::ruin::MOST_REMOVED;
use super::search::Search;
use super::state::State;

/// With up to this many routes, all are candidates.
const FEW_ROUTES: usize = 6;
/// Otherwise the candidates are the routes of this many nearest customers, some of the trial's, and a random one.
const NEAREST: usize = 10;
const TRIAL_ROUTES: usize = 8;
const MOST_CANDIDATES: usize = 32;
/// An insertion is expected to cost at least a wait this far from the soonest arrival to the old one.
const EXPECTED_WAIT: f64 = 0.6;

/// The cheapest place so far.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub cost: f32,
    pub route: usize,
    pub slot: usize,
}

impl Choice {
    /// The front of `route`, at any cost.
    pub fn fallback(route: usize) -> Self {
        Self { cost: f32::INFINITY, route, slot: 0 }
    }
}

impl<K: Kernel> Search<'_, K> {
    /// Says whether the insertions and the trial's excess add less than `allowance`. It gives up as soon as
    /// that seems out of reach.
    #[inline(always)]
    pub fn recreate(&mut self, allowance: f64) -> bool {
        self.order_removed();
        let least_wait = |state: &State, site: &Site| {
            let place = state.places[site.vertex as usize];
            let arrival = state.tours[place.route as usize].stops[place.position as usize].arrival;
            f64::from(site.weight)
                * (f64::from(site.soonest) * (1.0 - EXPECTED_WAIT) + EXPECTED_WAIT * arrival)
        };
        let mut to_come: f64 = self
            .removed
            .iter()
            .map(|&customer| least_wait(&self.state, &self.model.sites[customer as usize]))
            .sum();
        let mut added = 0.0;
        for at in 0..self.removed.len() {
            let site = self.model.sites[self.removed[at] as usize];
            let choice = self.choose_nearby(&site);
            added += self.state.edit(choice.route).insert(self.kernel, &self.model, choice.slot, &site);
            to_come -= least_wait(&self.state, &site);
            if added + to_come + self.state.added_penalty(&self.model, self.penalties.prices) > allowance {
                return false;
            }
        }
        true
    }

    /// Largest demand first, farthest first, nearest first, or at random.
    #[inline(always)]
    fn order_removed(&mut self) {
        let order = self.random.below(5);
        let mut keyed = [0u64; MOST_REMOVED];
        let keyed = &mut keyed[..self.removed.len()];
        for (key, &customer) in keyed.iter_mut().zip(&self.removed) {
            let site = &self.model.sites[customer as usize];
            // The bits of non-negative numbers order as the numbers do.
            let rank = match order {
                0 => !(site.demand as f32).to_bits(),
                1 => !site.from_depot.to_bits(),
                2 => site.from_depot.to_bits(),
                _ => self.random.below(u32::MAX as usize) as u32,
            };
            *key = u64::from(rank) << 32 | u64::from(customer);
        }
        // Counting smaller keys has no branch to mispredict, and beats a sort on so few.
        for &key in keyed.iter() {
            self.removed[keyed.iter().map(|&other| usize::from(other < key)).sum::<usize>()] = key as u32;
        }
    }

    #[inline(always)]
    fn choose_nearby(&mut self, site: &Site) -> Choice {
        let home = self.state.places[site.vertex as usize].route;
        let routes = self.state.tours.len();
        let mut candidates = [0u32; MOST_CANDIDATES];
        let mut count = 0;
        // Without branches. Among more than 64 routes, one is now and then taken for another and skipped.
        let mut met = 0u64;
        let mut add = |route: u32| {
            let bit = 1 << (route % 64);
            candidates[count % MOST_CANDIDATES] = route;
            count += usize::from(met & bit == 0);
            met |= bit;
        };
        add(home);
        if routes <= FEW_ROUTES {
            (0..routes as u32).for_each(&mut add);
        } else {
            for &near in self.neighbours.of(site.vertex).iter().take(NEAREST) {
                add(self.state.places[near as usize].route);
            }
            self.state.touched.iter().take(TRIAL_ROUTES).for_each(|&route| add(route));
            add(self.random.below(routes) as u32);
        }
        let mut choice = Choice::fallback(home as usize);
        for &route in &candidates[..count] {
            self.consider(site, route as usize, &mut choice);
        }
        choice
    }

    #[inline(always)]
    pub fn consider(&self, site: &Site, route: usize, choice: &mut Choice) {
        let (lanes, prices) = (&self.state.lanes[route], self.penalties.prices);
        let penalty = (prices.load
            * (self.model.overload(lanes.load + site.demand) - self.model.overload(lanes.load)))
            as f32;
        if penalty + site.weight * site.soonest >= choice.cost {
            return;
        }
        let overtime = self.model.max_duration.is_finite().then(|| Overtime {
            slack: (self.model.max_duration - lanes.duration).max(0.0) as f32,
            price: prices.time as f32,
        });
        if let Some((cost, slot)) =
            self.kernel.cheapest(&self.model, lanes, site, overtime, choice.cost - penalty)
        {
            *choice = Choice { cost: cost + penalty, route, slot };
        }
    }
}

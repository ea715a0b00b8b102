//! Recreate: each removed customer goes to its cheapest place in the routes near it.

use super::kernel::{Kernel, Overtime};
use super::model::Site;
use super::routing::{Routing, Sampler};
use super::ruin::MOST_REMOVED;
use super::state::State;
use super::tuning::TUNING;
use crate::Random;

/// A power of two above all the routes that are tried for one customer.
const MOST_CANDIDATES: usize = 32;

/// The cheapest place so far.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    delta: f32,
    pub route: usize,
    pub slot: usize,
}

impl Choice {
    /// The front of `route`, at any cost.
    pub fn fallback(route: usize) -> Self {
        Self { delta: f32::INFINITY, route, slot: 0 }
    }

    /// Takes the cheapest place for `site` in `route`, if that is cheaper.
    #[inline(always)]
    pub fn consider<K: Kernel>(&mut self, routing: &Routing<K>, site: &Site, route: usize) {
        let (model, lanes, rates) = (&routing.model, &routing.state.lanes[route], routing.rates);
        let penalty =
            (rates.load * (model.overload(lanes.load + site.demand) - model.overload(lanes.load))) as f32;
        if penalty + site.weight * site.soonest >= self.delta {
            return;
        }
        let overtime = (model.max_duration.is_finite()).then(|| Overtime {
            slack: (model.max_duration - lanes.duration).max(0.0) as f32,
            rate: rates.time as f32,
        });
        if let Some((delta, slot)) =
            routing.kernel.cheapest(model, lanes, site, overtime, self.delta - penalty)
        {
            *self = Self { delta: delta + penalty, route, slot };
        }
    }
}

/// Says whether the insertions and the trial's penalties add less than `allowance`. It gives up as soon as that
/// seems out of reach.
#[inline(always)]
pub(super) fn reinsert<K: Kernel>(
    routing: &mut Routing<K>,
    sampler: &mut Sampler,
    removed: &mut [u32],
    allowance: f64,
) -> bool {
    order(removed, &routing.model.sites, sampler.random);
    let least_wait = |state: &State, site: &Site| {
        let ((route, position), share) = (state.locate(site.vertex), TUNING.recreate.expected_wait);
        let arrival = state.tours[route].stops[position].arrival;
        f64::from(site.weight) * (f64::from(site.soonest) * (1.0 - share) + share * arrival)
    };
    let mut to_come: f64 = removed
        .iter()
        .map(|&customer| least_wait(&routing.state, &routing.model.sites[customer as usize]))
        .sum();
    let mut delta = 0.0;
    for &customer in removed.iter() {
        let site = routing.model.sites[customer as usize];
        let choice = choose_nearby(routing, sampler, &site);
        delta += routing.insert(&site, choice.route, choice.slot);
        to_come -= least_wait(&routing.state, &site);
        if delta + to_come + routing.state.added_penalty(&routing.model, routing.rates) > allowance {
            return false;
        }
    }
    true
}

/// Largest demand first, farthest first, nearest first, or at random.
#[inline(always)]
fn order(removed: &mut [u32], sites: &[Site], random: &mut Random) {
    let rule = random.below(5);
    let mut keyed = [0u64; MOST_REMOVED];
    let keyed = &mut keyed[..removed.len()];
    for (key, &customer) in keyed.iter_mut().zip(removed.iter()) {
        let site = &sites[customer as usize];
        // The bits of non-negative numbers order as the numbers do.
        let rank = match rule {
            0 => !(site.demand as f32).to_bits(),
            1 => !site.from_depot.to_bits(),
            2 => site.from_depot.to_bits(),
            _ => random.below(u32::MAX as usize) as u32,
        };
        *key = u64::from(rank) << 32 | u64::from(customer);
    }
    // Counting smaller keys has no branch to mispredict, and beats a sort on so few.
    for &key in keyed.iter() {
        removed[keyed.iter().map(|&other| usize::from(other < key)).sum::<usize>()] = key as u32;
    }
}

/// Among its own route, those of its neighbours, some of the trial's, and a random one.
#[inline(always)]
fn choose_nearby<K: Kernel>(routing: &Routing<K>, sampler: &mut Sampler, site: &Site) -> Choice {
    let (state, tuning) = (&routing.state, &TUNING.recreate);
    let (home, routes) = (state.places[site.vertex as usize].route, state.tours.len());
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
    if routes <= tuning.few_routes {
        (0..routes as u32).for_each(&mut add);
    } else {
        for &near in sampler.neighbours.of(site.vertex).iter().take(tuning.nearest) {
            add(state.places[near as usize].route);
        }
        state.touched.iter().take(tuning.trial_routes).for_each(|&route| add(route));
        add(sampler.random.below(routes) as u32);
    }
    let mut choice = Choice::fallback(home as usize);
    for &route in &candidates[..count] {
        choice.consider(routing, site, route as usize);
    }
    choice
}

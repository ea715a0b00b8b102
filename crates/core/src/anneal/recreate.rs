//! Recreate: each removed customer goes to its cheapest place in the routes near it.

use super::kernel::Kernel;
use super::model::{Model, Site};
use super::routing::{Routing, Sampler};
use super::ruin::MOST_REMOVED;
use super::state::{NO_ROUTE, State};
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
    /// The front of `route` at any cost or, at the cost `forfeit`, no route.
    #[inline(always)]
    pub fn fallback(route: usize, forfeit: f64) -> Self {
        Self {
            delta: forfeit as f32,
            route: if forfeit.is_finite() { NO_ROUTE as usize } else { route },
            slot: 0,
        }
    }

    #[inline(always)]
    pub fn skips(&self) -> bool {
        self.route == NO_ROUTE as usize
    }

    /// Takes the cheapest place for `site` in `route`, if that is cheaper.
    #[inline(always)]
    pub fn consider<K: Kernel>(&mut self, routing: &Routing<K>, site: &Site, route: usize) {
        if let Some((delta, slot)) = routing.cheapest(site, route, self.delta) {
            *self = Self { delta, route, slot };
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
    let (mut expected, mut to_come) = ([0.0; MOST_REMOVED], 0.0);
    for (cost, &customer) in expected.iter_mut().zip(removed.iter()) {
        *cost = expected_cost(&routing.model, &routing.state, &routing.model.sites[customer as usize]);
        to_come += *cost;
    }
    // Optional customers that are worth a trip only together need one of them to go first at a loss.
    let is_pushy = !routing.model.forfeits.is_empty() && sampler.random.chance(TUNING.optional.push_chance);
    let pushed = if is_pushy { 1 + sampler.random.below(removed.len()) } else { 0 };
    let mut delta = 0.0;
    for (at, &customer) in removed.iter().enumerate() {
        let site = routing.model.sites[customer as usize];
        let forfeit = if at < pushed { f64::INFINITY } else { routing.model.forfeit(customer) };
        let choice = choose_nearby(routing, sampler, &site, forfeit);
        if choice.skips() {
            routing.state.dropped.push(customer);
            delta += routing.model.forfeit(customer);
        } else {
            delta += routing.insert(&site, choice.route, choice.slot);
        }
        to_come -= expected[at];
        if delta + to_come + routing.state.added_penalty(&routing.model, routing.rates) > allowance {
            return false;
        }
    }
    true
}

/// What a removed customer will hardly cost less than.
#[inline(always)]
fn expected_cost(model: &Model, state: &State, site: &Site) -> f64 {
    let (soonest, share) = (f64::from(site.soonest), TUNING.recreate.expected_wait);
    let wait = match state.locate(site.vertex).filter(|_| model.timing.is_none()) {
        Some((route, position)) => {
            soonest * (1.0 - share) + share * state.tours[route].stops[position].arrival
        }
        None => soonest,
    };
    let (cost, forfeit) = (f64::from(site.weight) * wait, model.forfeit(site.vertex));
    if cost < forfeit { cost } else { forfeit }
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
fn choose_nearby<K: Kernel>(
    routing: &Routing<K>,
    sampler: &mut Sampler,
    site: &Site,
    forfeit: f64,
) -> Choice {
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
    let mut choice = Choice::fallback(home as usize, forfeit);
    for &route in &candidates[..count] {
        choice.consider(routing, site, route as usize);
    }
    choice
}

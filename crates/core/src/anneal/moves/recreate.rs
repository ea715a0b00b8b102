//! Recreate: each removed customer goes to its cheapest place in the routes near it.

use crate::Random;
use crate::anneal::evaluate::routing::Routing;
use crate::anneal::evaluate::{Evaluator, Spot};
use crate::anneal::model::{Model, Site};
use crate::anneal::moves::prizes;
use crate::anneal::moves::ruin::MOST_REMOVED;
use crate::anneal::moves::sampler::Sampler;
use crate::anneal::solution::{NO_ROUTE, State};

/// With up to this many routes, trying all is quicker than choosing some.
const FEW_ROUTES: usize = 6;

/// A power of two above all the routes that are tried for one customer.
const MOST_CANDIDATES: usize = 32;
/// A random route is drawn up to this often, until its vehicle may serve the customer.
const MOST_DRAWS: usize = 16;

/// The cheapest place so far.
#[derive(Clone, Copy)]
pub struct Choice {
    delta: f32,
    pub route: usize,
    pub spot: Spot,
}

impl Choice {
    /// The front of `route` at any cost or, at the cost `prize`, no route.
    #[inline(always)]
    pub fn fallback(route: usize, prize: f64) -> Self {
        Self {
            delta: prize as f32,
            route: if prize.is_finite() { NO_ROUTE as usize } else { route },
            spot: Spot::default(),
        }
    }

    #[inline(always)]
    pub fn skips(&self) -> bool {
        self.route == NO_ROUTE as usize
    }

    /// Takes the cheapest place for `site` in `route`, if that is cheaper.
    #[inline(always)]
    pub fn consider(&mut self, evaluator: impl Evaluator, routing: &Routing, site: &Site, route: usize) {
        if let Some((delta, spot)) = routing.cheapest(evaluator, site, route, self.delta) {
            *self = Self { delta, route, spot };
        }
    }
}

/// Says whether the insertions and the trial's penalties add less than `allowance`. It gives up as soon as that
/// seems out of reach.
#[inline(always)]
pub fn reinsert(
    evaluator: impl Evaluator,
    routing: &mut Routing,
    sampler: &mut Sampler,
    removed: &mut [u32],
    allowance: f64,
) -> bool {
    order(removed, &routing.model.sites, &mut sampler.random);
    let (mut expected, mut to_come) = ([0.0; MOST_REMOVED], 0.0);
    for (cost, &customer) in expected.iter_mut().zip(removed.iter()) {
        *cost =
            expected_cost(evaluator, &routing.model, &routing.state, &routing.model.sites[customer as usize]);
        to_come += *cost;
    }
    let forced = prizes::forced(&routing.model, removed.len(), &mut sampler.random);
    // Where roads are missing, one forced customer may be the only way to another, so they are judged together.
    let judged_together = if routing.model.problem.lacks_roads() { forced } else { 0 };
    let (mut delta, mut penalty) = (0.0, None);
    for (at, &customer) in removed.iter().enumerate() {
        let site = routing.model.sites[customer as usize];
        let prize = if at < forced { f64::INFINITY } else { routing.model.prize(customer) };
        to_come -= expected[at];
        let room = match evaluator.gains_from_a_bar() && at >= judged_together {
            true => allowance - delta - to_come - penalty.unwrap_or_else(|| routing.added_penalty(evaluator)),
            false => f64::INFINITY,
        };
        let choice =
            choose_nearby(evaluator, routing, sampler, &site, if room < prize { room } else { prize });
        if choice.skips() {
            if room < prize {
                return false;
            }
            routing.state.dropped.push(customer);
            delta += routing.model.prize(customer);
        } else {
            delta += routing.insert(evaluator, &site, choice.route, choice.spot);
        }
        let least = delta + to_come + *penalty.insert(routing.added_penalty(evaluator));
        if least > allowance && at + 1 >= judged_together {
            return false;
        }
    }
    true
}

/// What a removed customer will hardly cost less than.
#[inline(always)]
fn expected_cost(evaluator: impl Evaluator, model: &Model, state: &State, site: &Site) -> f64 {
    let wait = match state.locate(site.vertex) {
        Some((route, position)) => evaluator.expected_wait(site, &state.tours[route].stops[position]),
        None => f64::from(site.soonest),
    };
    let (cost, prize) = (f64::from(site.weight) * wait, model.prize(site.vertex));
    if cost < prize { cost } else { prize }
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
fn choose_nearby(
    evaluator: impl Evaluator,
    routing: &Routing,
    sampler: &mut Sampler,
    site: &Site,
    prize: f64,
) -> Choice {
    let (state, tuning) = (&routing.state, &routing.model.tuning);
    let (home, routes) = (state.places[site.vertex as usize].route, state.tours.len());
    let mut candidates = [0u32; MOST_CANDIDATES];
    let mut count = 0;
    // Without branches. Among more than 64 routes, one is now and then taken for another and unvisited.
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
        for &near in sampler.neighbours.of(site.vertex).iter().take(tuning.nearest_routes) {
            add(state.places[near as usize].route);
        }
        state.touched.iter().take(tuning.trial_routes).for_each(|&route| add(route));
        let admits = |&route: &usize| evaluator.admits(&routing.model, &state.lanes[route], site);
        (0..MOST_DRAWS)
            .map(|_| sampler.random.below(routes))
            .find(admits)
            .inspect(|&route| add(route as u32));
    }
    let mut choice = Choice::fallback(home as usize, prize);
    for &route in &candidates[..count] {
        choice.consider(evaluator, routing, site, route as usize);
    }
    choice
}

//! Selective route exchange (SREX; Nagata and Kobayashi, 2010): chooses the routes that a child takes from its donor.

use crate::Random;
use crate::anneal::model::Model;
use crate::anneal::moves::sampler::Sampler;
use crate::anneal::solution::routes::{Route, Routes};

/// The donor gives at most this share of its routes, so that the child stays the host's.
const DONATED_SHARE: f64 = 0.45;
/// And at most this many, so that few customers are left to insert.
const MOST_DONATED: usize = 16;
/// The share of choices that are made to cover whole routes of the host. The others go by nearness alone.
const MATCHING_CHANCE: f64 = 0.8;

pub fn choose(model: &Model, [host, donor]: [&Routes; 2], sampler: &mut Sampler) -> Vec<Route> {
    // A fleet may have many unused vehicles, which are not offered.
    let offered =
        Vec::from_iter(donor.driven.iter().filter(|route| model.is_plain || !route.visits.is_empty()));
    let most = ((offered.len() as f64 * DONATED_SHARE) as usize).min(MOST_DONATED);
    if most > 1 && sampler.random.chance(MATCHING_CHANCE) {
        let limit = 1 + sampler.random.below(most);
        let donated = matching([host, donor], limit, &mut sampler.random);
        if !donated.is_empty() {
            return donated;
        }
    }
    let centre = sampler.any_customer();
    let distance = |route: &Route| {
        route.customers().map(|customer| model.travel(centre, customer)).sum::<f32>()
            / route.customers().count().max(1) as f32
    };
    let mut by_distance = Vec::from_iter(offered.into_iter().map(|route| (distance(route), route)));
    by_distance.sort_by(|a, b| a.0.total_cmp(&b.0));
    by_distance.iter().take(1 + sampler.random.below(most)).map(|&(_, route)| route.clone()).collect()
}

/// Up to `limit` routes that together cover as many of the host's as nearly as can be, so that few customers are left
/// to insert. They grow from one that the host lacks, and are none if it lacks none.
fn matching([host, donor]: [&Routes; 2], limit: usize, random: &mut Random) -> Vec<Route> {
    let mut overlap = Overlap::new([host, donor]);
    let unlike = Vec::from_iter((0..donor.driven.len()).filter(|&route| overlap.is_new(route)));
    let (mut next, mut best) = (unlike.get(random.below(unlike.len())).copied(), (f64::INFINITY, 0));
    // With all of them, the child would be the donor.
    let limit = limit.min(unlike.len().max(2) - 1);
    while let Some(route) = next {
        overlap.give(route);
        let count = overlap.donated.len();
        let misfit = (overlap.homeless() + 1) as f64 / count as f64;
        if misfit < best.0 {
            best = (misfit, count);
        }
        next = if count < limit { overlap.draw_next(random) } else { None };
    }
    overlap.donated[..best.1].iter().map(|&route| donor.driven[route].clone()).collect()
}

/// How some routes of the donor lie on those of the host.
struct Overlap<'a> {
    host: &'a [Route],
    donor: &'a [Route],
    /// Each customer's route in the host, and in the donor.
    routes_of: [Vec<Option<usize>>; 2],
    donated: Vec<usize>,
    /// The host's routes that have customers on a donated route, with how many. The most covered come first.
    touched: Vec<(usize, usize)>,
}

impl<'a> Overlap<'a> {
    fn new(parents: [&'a Routes; 2]) -> Self {
        let routes_of = parents.map(|parent| {
            let mut routes = vec![None; 1 + parent.count()];
            for (at, route) in parent.driven.iter().enumerate() {
                route.customers().for_each(|customer| routes[customer as usize] = Some(at));
            }
            routes
        });
        let [host, donor] = parents.map(|parent| &parent.driven[..]);
        Self { host, donor, routes_of, donated: Vec::new(), touched: Vec::new() }
    }

    fn is_new(&self, route: usize) -> bool {
        let Route { kind, visits } = &self.donor[route];
        let differs = |own: usize| self.host[own].kind != *kind || self.host[own].visits != *visits;
        visits.first().is_some_and(|&first| self.routes_of[0][first as usize].is_none_or(differs))
    }

    fn cover(host: &[Route], &(route, taken): &(usize, usize)) -> f64 {
        taken as f64 / (host[route].visits.len() + 1) as f64
    }

    fn give(&mut self, route: usize) {
        self.donated.push(route);
        for own in self.donor[route].customers().filter_map(|customer| self.routes_of[0][customer as usize]) {
            match self.touched.iter_mut().find(|(route, _)| *route == own) {
                Some((_, taken)) => *taken += 1,
                None => self.touched.push((own, 1)),
            }
        }
        self.touched.sort_by(|a, b| Self::cover(self.host, b).total_cmp(&Self::cover(self.host, a)));
    }

    /// The customers that are left without a route, if the most covered ones make way for the donated ones.
    fn homeless(&self) -> usize {
        let displaced = self.touched.iter().take(self.donated.len());
        displaced.map(|&(route, taken)| self.host[route].visits.len() - taken).sum()
    }

    /// A further route of the donor, more likely the more of it lies on well covered routes of the host.
    fn draw_next(&self, random: &mut Random) -> Option<usize> {
        let mut votes = vec![0.0; self.donor.len()];
        for touched in &self.touched {
            let (customers, cover) = (self.host[touched.0].customers(), Self::cover(self.host, touched));
            for route in customers.filter_map(|customer| self.routes_of[1][customer as usize]) {
                votes[route] += cover / self.donor[route].visits.len() as f64;
            }
        }
        self.donated.iter().for_each(|&route| votes[route] = 0.0);
        let candidates = votes.into_iter().enumerate().filter(|&(_, votes)| votes > 0.0);
        let drawn = candidates.map(|(route, votes)| (votes * random.unit(), route));
        drawn.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, route)| route)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matching_routes_cover_whole_routes_of_the_host() {
        let host = Routes::plain([vec![1, 2], vec![3, 4], vec![5, 6], vec![7, 8], vec![9, 10]]);
        let donor = Routes::plain([vec![1, 4], vec![5, 8], vec![9, 10], vec![3, 2], vec![7, 6]]);
        let mut seen = std::collections::BTreeSet::new();
        for seed in 0..20 {
            let donated = matching([&host, &donor], 4, &mut Random::new(seed));
            let mut customers = Vec::from_iter(donated.into_iter().flat_map(|route| route.visits));
            customers.sort_unstable();
            seen.insert(customers);
        }
        assert_eq!(Vec::from_iter(seen), [[1, 2, 3, 4], [5, 6, 7, 8]]);
        assert!(matching([&host, &host], 4, &mut Random::new(1)).is_empty());
    }
}

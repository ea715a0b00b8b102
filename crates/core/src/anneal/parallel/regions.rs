//! Deals a solution's routes into regions that workers can change at the same time.

use crate::Random;
use crate::anneal::annealing::worker::NARROW;
use crate::anneal::solution::routes::{RELOAD, Route, Routes};
use crate::nearby::Neighbours;

/// To find which routes touch, so many customers of each look among so many nearest.
const BORDER_DRAWS: usize = 4;
const BORDER_NEAREST: usize = 20;

/// A route's centre is the mean of about this many of its customers.
const SAMPLE: usize = 8;

/// `count` groups of neighbouring routes. Each call cuts along other lines, so no border stays.
pub fn split(
    routes: Routes,
    count: usize,
    places: &[[f64; 2]],
    neighbours: &Neighbours,
    random: &mut Random,
) -> Vec<Routes> {
    let Routes { driven: routes, unvisited } = routes;
    let is_narrow = count > 1 && routes.len() <= NARROW * count;
    let centre = |route: &[u32]| {
        let sample = route.iter().step_by(route.len().div_ceil(SAMPLE).max(1));
        let size = sample.len().max(1) as f64;
        [0, 1].map(|axis| sample.clone().map(|&customer| places[customer as usize][axis]).sum::<f64>() / size)
    };
    let mut groups = Vec::new();
    bisect(
        routes.into_iter().map(|route| (centre(&route.visits), route)).collect(),
        count,
        random,
        &mut groups,
    );
    if is_narrow {
        follow_borders(&mut groups, places.len(), neighbours, random);
    }
    let mut regions =
        Vec::from_iter(groups.into_iter().map(|driven| Routes { driven, unvisited: Vec::new() }));
    if !unvisited.is_empty() {
        // Each goes with the nearest customer that has a region.
        let mut homes = vec![None; places.len()];
        for (at, region) in regions.iter().enumerate() {
            region.customers().for_each(|customer| homes[customer as usize] = Some(at));
        }
        for customer in unvisited {
            let home = neighbours.of_all(customer).iter().find_map(|&near| homes[near as usize]);
            let home = home.unwrap_or_else(|| random.below(count));
            homes[customer as usize] = Some(home);
            regions[home].unvisited.push(customer);
        }
    }
    regions
}

fn bisect(
    mut routes: Vec<([f64; 2], Route)>,
    count: usize,
    random: &mut Random,
    groups: &mut Vec<Vec<Route>>,
) {
    if count == 1 {
        return groups.push(routes.into_iter().map(|(_, route)| route).collect());
    }
    // Along the line through two of the routes, which more often runs lengthwise than across.
    let [from, to] = [(); 2].map(|()| routes[random.below(routes.len())].0);
    let along = |at: &[f64; 2]| at[0] * (to[0] - from[0]) + at[1] * (to[1] - from[1]);
    routes.sort_by(|a, b| along(&a.0).total_cmp(&along(&b.0)));
    let rest = routes.split_off(routes.len() * (count / 2) / count);
    bisect(routes, count / 2, random, groups);
    bisect(rest, count - count / 2, random, groups);
}

/// Trades routes between groups while that puts more of their borders inside one. Routes are long and thin, so near
/// centres say little about which ones touch. The borders are a small sample, so that each call finds other groups.
fn follow_borders(groups: &mut [Vec<Route>], vertices: usize, neighbours: &Neighbours, random: &mut Random) {
    let mut routes = Vec::new();
    let (mut members, mut homes) = (Vec::new(), Vec::new());
    for (home, group) in groups.iter_mut().enumerate() {
        members.push(Vec::from_iter(routes.len()..routes.len() + group.len()));
        routes.append(group);
        homes.resize(routes.len(), home);
    }
    let touching = sample_borders(&routes, vertices, neighbours, random);
    for (route, near) in
        touching.iter().enumerate().flat_map(|(route, all)| all.iter().map(move |&near| (route, near)))
    {
        let (from, to) = (homes[route], homes[near]);
        if from == to {
            continue;
        }
        let gain = |mover: usize, partner: usize, from: usize, to: usize| -> i32 {
            let pull = |&other: &usize| {
                i32::from(homes[other] == to && other != partner) - i32::from(homes[other] == from)
            };
            touching[mover].iter().map(pull).sum()
        };
        let trades = members[to]
            .iter()
            .map(|&other| (gain(route, other, from, to) + gain(other, route, to, from), other));
        if let Some((1.., other)) = trades.max() {
            for (home, leaving, coming) in [(from, route, other), (to, other, route)] {
                members[home]
                    .iter_mut()
                    .filter(|member| **member == leaving)
                    .for_each(|member| *member = coming);
            }
            homes.swap(route, other);
        }
    }
    routes.into_iter().zip(homes).for_each(|(route, home)| groups[home].push(route));
}

/// For each route, others that pass by some of its customers. A long border stands there several times.
fn sample_borders(
    routes: &[Route],
    vertices: usize,
    neighbours: &Neighbours,
    random: &mut Random,
) -> Vec<Vec<usize>> {
    let mut owners = vec![u32::MAX; vertices];
    (0..)
        .zip(routes)
        .for_each(|(owner, route)| route.customers().for_each(|customer| owners[customer as usize] = owner));
    let mut touching = vec![Vec::new(); routes.len()];
    for (own, route) in
        routes.iter().map(|route| &route.visits).enumerate().filter(|(_, route)| !route.is_empty())
    {
        for _ in 0..BORDER_DRAWS {
            let position = random.below(route.len());
            let customer = route[position - usize::from(route[position] == RELOAD)];
            let near = neighbours.of_all(customer).iter().take(BORDER_NEAREST);
            if let Some(other) = near
                .map(|&near| owners[near as usize] as usize)
                .find(|&other| other != own && other < routes.len())
            {
                touching[own].push(other);
                touching[other].push(own);
            }
        }
    }
    touching
}

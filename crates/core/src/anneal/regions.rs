//! Deals a solution's routes into regions that workers can change at the same time.

use super::state::Routes;
use crate::Random;

/// A route's centre is the mean of about this many of its customers.
const SAMPLE: usize = 8;

/// `count` groups of neighbouring routes. Each call cuts along other lines, so no border stays.
pub(super) fn split(routes: Routes, count: usize, places: &[[f64; 2]], random: &mut Random) -> Vec<Routes> {
    let centre = |route: &[u32]| {
        let sample = route.iter().step_by(route.len().div_ceil(SAMPLE).max(1));
        let size = sample.len().max(1) as f64;
        [0, 1].map(|axis| sample.clone().map(|&customer| places[customer as usize][axis]).sum::<f64>() / size)
    };
    let mut groups = Vec::new();
    bisect(routes.into_iter().map(|route| (centre(&route), route)).collect(), count, random, &mut groups);
    groups
}

fn bisect(
    mut routes: Vec<([f64; 2], Vec<u32>)>,
    count: usize,
    random: &mut Random,
    groups: &mut Vec<Routes>,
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

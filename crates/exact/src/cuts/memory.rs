//! Chooses the legs on which a cut remembers: those that keep its violation (Pecin, Pessoa, Poggi and Uchoa, 2017).

use crate::cuts::rows::{Count, Memory, Row, Set, members_of};
use crate::route::Support;

/// The subset-row cut on `members`. It also remembers on the `earlier` legs.
pub(crate) fn subset_row(members: &[u16], support: &Support, earlier: &[[u16; 2]]) -> Row {
    let mut paths = Vec::new();
    for (route, _) in support {
        let visits: Vec<usize> =
            (0..route.stops.len()).filter(|&at| members.contains(&route.stops[at])).collect();
        // Of an odd number of visits, any one at an even place may stay single.
        let pairs = |single: usize| {
            visits[..single].chunks_exact(2).chain(visits[visits.len().min(single + 1)..].chunks_exact(2))
        };
        let length = |&single: &usize| pairs(single).map(|pair| pair[1] - pair[0]).sum::<usize>();
        let single = (0..visits.len()).step_by(2).filter(|_| visits.len() % 2 == 1).min_by_key(length);
        paths.extend(pairs(single.unwrap_or(visits.len())).map(|pair| &route.stops[pair[0]..=pair[1]]));
    }
    let memory = Some(legs_of(&paths, members, earlier).collect());
    Row::at_most(Count::Pairs { members: members.into(), memory }, (members.len() / 2) as f64)
}

/// What counts each route of `support` once at most for `set`. It also remembers on the `earlier` legs.
pub(crate) fn first_entries(set: &Set, support: &Support, earlier: &[[u16; 2]]) -> Count {
    let (mut paths, is_inside) = (Vec::new(), |stop: u16| set[usize::from(stop)]);
    for (route, _) in support {
        let visits: Vec<usize> = (0..route.stops.len()).filter(|&at| is_inside(route.stops[at])).collect();
        paths.extend(
            visits
                .windows(2)
                .filter(|pair| pair[1] > pair[0] + 1)
                .map(|pair| &route.stops[pair[0]..=pair[1]]),
        );
    }
    let members: Vec<u16> = members_of(set).map(|member| member as u16).collect();
    let memory: Memory =
        legs_of(&paths, &members, earlier).filter(|leg| !leg.map(is_inside).iter().all(|&is| is)).collect();
    if memory.is_empty() {
        Count::Entries(set.clone())
    } else {
        Count::FirstEntries { set: set.clone(), memory }
    }
}

/// With the legs between any member and any stop of the `paths`, which the next solution would take instead.
fn legs_of(paths: &[&[u16]], members: &[u16], earlier: &[[u16; 2]]) -> impl Iterator<Item = [u16; 2]> {
    let mut stops = [members, &paths.concat()].concat();
    stops.sort_unstable();
    stops.dedup();
    let driven = paths.iter().flat_map(|path| path.windows(2)).map(|leg| [leg[0], leg[1]]);
    let spokes = members.iter().flat_map(|&member| stops.iter().map(move |&stop| [member, stop]));
    let mut legs: Vec<_> =
        driven.chain(spokes).filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    legs.extend(earlier);
    legs.sort_unstable();
    legs.dedup();
    legs.into_iter()
}

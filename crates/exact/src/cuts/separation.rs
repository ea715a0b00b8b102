//! Finds cuts that a fractional solution breaks.

use std::collections::BTreeSet;

use crate::cuts::rows::{Row, set_of};
use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::route::{Support, flows};

const LEAST_VIOLATION: f64 = 0.04;
const CAPACITY_CUTS_OF_A_ROUND: usize = 20;
/// Of one round's subset rows, a customer is in at most this many.
const SUBSET_ROWS_OF_A_CUSTOMER: usize = 3;

/// A set of customers, and how often a fractional solution enters it.
pub(crate) struct Cluster<'a> {
    pub members: &'a [usize],
    pub load: i64,
    pub entries: f64,
}

/// Grows a cluster from each customer, always by the one most tied to it. Returns the one that `score` rates
/// highest from each, if above 0: no two alike, and the best first.
pub(crate) fn best_clusters(
    network: &Network,
    support: &Support,
    meter: &mut Meter,
    score: impl Fn(&Cluster) -> f64,
) -> Result<Vec<(Vec<usize>, f64)>, Halt> {
    let flows = flows(network, support);
    let mut found = Vec::new();
    for seed in network.customers() {
        let (mut members, mut load, mut entries) = (Vec::new(), 0, 0.0);
        let (mut ties, mut joining, mut best) = (vec![0.0; network.size], Some(seed), (0.0, 0, 0.0));
        while let Some(customer) = joining {
            members.push(customer);
            load += network.demands[customer];
            entries += 1.0 - ties[customer];
            let score = score(&Cluster { members: &members, load, entries });
            if score > best.0 {
                best = (score, members.len(), entries);
            }
            ties[customer] = f64::NEG_INFINITY;
            ties.iter_mut().zip(&flows[customer]).for_each(|(tie, flow)| *tie += flow);
            joining = network
                .customers()
                .filter(|&other| ties[other] > 0.0)
                .max_by(|&a, &b| ties[a].total_cmp(&ties[b]));
            meter.spend(3 * network.size)?;
        }
        members.truncate(best.1);
        members.sort_unstable();
        found.extend((best.0 > 0.0).then_some((best.0, members, best.2)));
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen = BTreeSet::new();
    found.retain(|(_, members, _)| seen.insert(members.clone()));
    Ok(found.into_iter().map(|(_, members, entries)| (members, entries)).collect())
}

/// Rounded capacity cuts: routes enter a set at least as often as its demand needs vehicles.
pub(crate) fn capacity_cuts(
    network: &Network,
    support: &Support,
    meter: &mut Meter,
) -> Result<Vec<Row>, Halt> {
    let violation =
        |cluster: &Cluster| network.vehicles_for(cluster.load) - cluster.entries - LEAST_VIOLATION;
    let cut = |(members, _): (Vec<usize>, f64)| Row::Entries {
        count: network.vehicles_for(members.iter().map(|&member| network.demands[member]).sum()),
        set: set_of(network.size, members),
        sign: -1.0,
        is_branch: false,
    };
    let clusters = best_clusters(network, support, meter, violation)?;
    Ok(clusters.into_iter().take(CAPACITY_CUTS_OF_A_ROUND).map(cut).collect())
}

/// The most violated first, each with the least memory that keeps its violation (Pecin et al., 2017).
pub(crate) fn subset_row_cuts(
    network: &Network,
    support: &Support,
    meter: &mut Meter,
) -> Result<Vec<Row>, Halt> {
    let mut together = vec![vec![0.0; network.size]; network.size];
    let mut visits: Vec<Vec<usize>> = vec![Vec::new(); network.size];
    for (index, (route, share)) in support.iter().enumerate() {
        for a in route.stops() {
            visits[a].push(index);
            route.stops().for_each(|b| together[a][b] += share);
        }
    }
    let mut violated = Vec::new();
    let mut counts = vec![0u32; support.len()];
    for a in network.customers() {
        // In a violated triple, each two share a route.
        let partners: Vec<usize> = (a + 1..network.size).filter(|&b| together[a][b] > 0.0).collect();
        for (at, &b) in partners.iter().enumerate() {
            for &c in &partners[at + 1..] {
                if together[a][b] + together[a][c] + together[b][c] > 1.0 + LEAST_VIOLATION {
                    let routes = || [a, b, c].into_iter().flat_map(|member| &visits[member]);
                    routes().for_each(|&route| counts[route] += 1);
                    let pairs =
                        |&route: &usize| f64::from(std::mem::take(&mut counts[route]) / 2) * support[route].1;
                    let total: f64 = routes().map(pairs).sum();
                    violated.extend((total > 1.0 + LEAST_VIOLATION).then_some((total, [a, b, c])));
                }
            }
            meter.spend(30 * partners.len())?;
        }
    }
    // Among equals, close customers need less memory.
    let span = |&[a, b, c]: &[usize; 3]| network.leg(a, b) + network.leg(b, c) + network.leg(c, a);
    let rank = |total: f64| (-50.0 * total).round();
    violated.sort_by(|x, y| rank(x.0).total_cmp(&rank(y.0)).then(span(&x.1).total_cmp(&span(&y.1))));
    let mut uses = vec![0; network.size];
    violated.retain(|(_, members)| {
        let is_fresh = members.iter().all(|&member| uses[member] < SUBSET_ROWS_OF_A_CUSTOMER);
        members.iter().for_each(|&member| uses[member] += usize::from(is_fresh));
        is_fresh
    });
    Ok(violated.into_iter().map(|(_, members)| with_memory(network, support, members)).collect())
}

fn with_memory(network: &Network, support: &Support, members: [usize; 3]) -> Row {
    let mut memory = members.to_vec();
    for (route, _) in support {
        let at: Vec<usize> =
            (0..).zip(route.stops()).filter(|(_, stop)| members.contains(stop)).map(|(at, _)| at).collect();
        at.chunks_exact(2).for_each(|pair| memory.extend(route.stops().take(pair[1]).skip(pair[0])));
    }
    Row::SubsetRow { members, memory: set_of(network.size, memory) }
}

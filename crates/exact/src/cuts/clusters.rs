//! Sets of customers that a fractional solution keeps together, for capacity cuts and for branching.

use std::collections::BTreeSet;

use crate::cuts::rows::{Count, Row, set_of};
use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::route::Support;

const LEAST_VIOLATION: f64 = 0.03;
const CAPACITY_CUTS_OF_A_ROUND: usize = 20;

/// A set of customers, and how often a fractional solution enters or touches it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cluster {
    pub members: usize,
    /// Of those that must be visited, if there are any.
    pub load: Option<i64>,
    pub count: f64,
}

/// A fractional solution, by customer.
pub(crate) struct Flows<'a> {
    network: &'a Network,
    support: &'a Support,
    /// Whether sets count the routes that touch them, and not entries.
    by_touch: bool,
    /// The sum of the shares of its visits.
    pub visits: Vec<f64>,
    /// The other customers, each with the flow to it and from it.
    pub neighbours: Vec<Vec<(usize, f64)>>,
    /// The places in the support of its routes.
    routes: Vec<Vec<usize>>,
}

impl<'a> Flows<'a> {
    pub fn new(network: &'a Network, support: &'a Support, by_touch: bool) -> Self {
        let (mut visits, mut routes) = (vec![0.0; network.size], vec![Vec::new(); network.size]);
        let mut neighbours: Vec<Vec<(usize, f64)>> = vec![Vec::new(); network.size];
        for (index, (route, share)) in support.iter().enumerate() {
            for stop in route.stops() {
                visits[stop] += share;
                routes[stop].push(index);
            }
            for (a, b) in route.legs().skip(1).flat_map(|(from, to)| [(from, to), (to, from)]) {
                match neighbours[a].iter_mut().find(|(other, _)| *other == b) {
                    Some((_, flow)) => *flow += share,
                    None => neighbours[a].push((b, *share)),
                }
            }
        }
        Self { network, support, by_touch, visits, neighbours, routes }
    }

    /// Grows a cluster from each customer, always by the one most tied to it. Returns the one that `score` rates
    /// highest from each, if above 0: no two alike, and the best first.
    pub fn best_clusters(
        &self,
        meter: &mut Meter,
        score: impl Fn(&Cluster) -> f64 + Sync,
    ) -> Result<Vec<(Count, Cluster)>, Halt> {
        let size = self.network.size;
        let grow = |seeds: std::ops::Range<usize>, meter: &mut Meter| {
            seeds.map(|seed| meter.spend(size * size / 2).map(|()| self.grow(seed, &score))).collect()
        };
        let found: Vec<Vec<_>> =
            meter.share_range(self.network.customers(), (size as u64).pow(3) / 2, grow)?;
        let mut found: Vec<_> = found.into_iter().flatten().filter(|(score, ..)| *score > 0.0).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut seen = BTreeSet::new();
        found.retain(|(_, members, _)| seen.insert(members.clone()));
        let count = if self.by_touch { Count::Touch } else { Count::Entries };
        Ok(found.into_iter().map(|(_, members, cluster)| (count(set_of(size, members)), cluster)).collect())
    }

    fn grow(&self, seed: usize, score: impl Fn(&Cluster) -> f64) -> (f64, Vec<usize>, Cluster) {
        let network = self.network;
        let (mut members, mut cluster, mut best) =
            (Vec::new(), Cluster::default(), (0.0, Cluster::default()));
        // What each customer would not add to the count, and those for whom that is something.
        let (mut ties, mut frontier) = (vec![0.0; network.size], vec![seed]);
        let mut is_touched = vec![false; self.support.len()];
        while let Some(at) =
            (0..frontier.len()).max_by(|&a, &b| f64::total_cmp(&ties[frontier[a]], &ties[frontier[b]]))
        {
            let customer = frontier.swap_remove(at);
            members.push(customer);
            cluster.members += 1;
            cluster.count +=
                self.visits[customer] - std::mem::replace(&mut ties[customer], f64::NEG_INFINITY);
            if network.is_required(customer) {
                *cluster.load.get_or_insert(0) += network.demands[customer];
            }
            if score(&cluster) > best.0 {
                best = (score(&cluster), cluster);
            }
            let mut tie = |other: usize, flow: f64| {
                frontier.extend((ties[other] == 0.0).then_some(other));
                ties[other] += flow;
            };
            if self.by_touch {
                for &index in &self.routes[customer] {
                    if !std::mem::replace(&mut is_touched[index], true) {
                        let (route, share) = &self.support[index];
                        route.stops().for_each(|stop| tie(stop, *share));
                    }
                }
            } else {
                self.neighbours[customer].iter().for_each(|&(other, flow)| tie(other, flow));
            }
        }
        members.truncate(best.1.members);
        members.sort_unstable();
        (best.0, members, best.1)
    }

    /// Rounded capacity cuts: a set is visited at least as often as its demand needs vehicles.
    pub fn capacity_cuts(&self, meter: &mut Meter) -> Result<Vec<Row>, Halt> {
        let needed = |cluster: &Cluster| cluster.load.map_or(0.0, |load| self.network.vehicles_for(load));
        let clusters =
            self.best_clusters(meter, |cluster| needed(cluster) - cluster.count - LEAST_VIOLATION)?;
        let cut = |(count, cluster)| Row::at_least(count, needed(&cluster));
        Ok(clusters.into_iter().take(CAPACITY_CUTS_OF_A_ROUND).map(cut).collect())
    }
}

//! Finds subset-row cuts that a fractional solution breaks.
//!
//! Routes share no customer, so they hold at most one pair of any three customers, and two pairs of any five
//! (Jepsen, Petersen, Spoorendonk and Pisinger, 2008).

use cmtrp_core::Random;

use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::route::Support;

const LEAST_VIOLATION: f64 = 0.03;
const CUTS_OF_A_ROUND: usize = 50;
/// A customer is in at most so many of them.
const CROWDED: usize = 3;
/// Violations count in so many ranks, and equals are told apart by other means.
const RANKS: f64 = 50.0;
/// Sets of five need more memory, so their violation counts less.
const WORTH_OF_FIVE: f64 = 0.8;
/// The search for them begins so often from each customer, among so many of its companions.
const STARTS: usize = 6;
const COMPANIONS: usize = 30;

/// A score, and the members.
type Found = (f64, Vec<usize>);

/// How much of a fractional solution has each two customers on one route.
pub(crate) struct Company<'a> {
    network: &'a Network,
    support: &'a Support,
    together: Vec<Vec<f64>>,
    /// For each customer, a bit for each route of the support.
    routes: Vec<Vec<u64>>,
}

impl<'a> Company<'a> {
    pub fn new(network: &'a Network, support: &'a Support) -> Self {
        let mut together = vec![vec![0.0; network.size]; network.size];
        let mut routes = vec![vec![0; support.len().div_ceil(64)]; network.size];
        for (index, (route, share)) in support.iter().enumerate() {
            let mut stops: Vec<usize> = route.stops().collect();
            stops.sort_unstable();
            stops.dedup();
            for &a in &stops {
                routes[a][index / 64] |= 1 << (index % 64);
                stops.iter().for_each(|&b| together[a][b] += share);
            }
        }
        Self { network, support, together, routes }
    }

    pub fn together(&self, a: usize, b: usize) -> f64 {
        self.together[a][b]
    }

    /// The sum of the shares of the routes whose bits `word` gives.
    #[inline]
    fn shares(&self, word: impl Fn(usize) -> u64) -> f64 {
        let mut sum = 0.0;
        for at in 0..self.routes[0].len() {
            let mut bits = word(at);
            while bits != 0 {
                sum += self.support[64 * at + bits.trailing_zeros() as usize].1;
                bits &= bits - 1;
            }
        }
        sum
    }

    /// The members of some cuts, the most violated first.
    pub fn violated(&self, meter: &mut Meter) -> Result<Vec<Vec<u16>>, Halt> {
        let network = self.network;
        let search = |seeds: std::ops::Range<usize>, meter: &mut Meter| {
            seeds.map(|seed| Ok([self.triples(seed, meter)?, self.fives(seed, meter)?].concat())).collect()
        };
        let work = network.size * (network.size.pow(2) + 20_000);
        let found: Vec<Vec<Vec<_>>> = meter.share_range(network.customers(), work as u64, search)?;
        let mut found: Vec<_> = found.into_iter().flatten().flatten().collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
        found.dedup_by(|a, b| a.1 == b.1);
        let mut uses = vec![0; network.size];
        let is_fresh = |(_, members): &Found| {
            let is_fresh = members.iter().all(|&member| uses[member] < CROWDED);
            members.iter().for_each(|&member| uses[member] += usize::from(is_fresh));
            is_fresh
        };
        let chosen = found.into_iter().filter(is_fresh).take(CUTS_OF_A_ROUND);
        Ok(chosen.map(|(_, members)| members.into_iter().map(|member| member as u16).collect()).collect())
    }

    /// The best of the violated triples whose first is `a`.
    fn triples(&self, a: usize, meter: &mut Meter) -> Result<Vec<Found>, Halt> {
        let (network, together) = (self.network, &self.together);
        // In a violated triple, each two share a route.
        let partners: Vec<usize> = (a + 1..network.size).filter(|&b| together[a][b] > 0.0).collect();
        let mut found = Vec::new();
        for (at, &b) in partners.iter().enumerate() {
            for &c in &partners[at + 1..] {
                let pairs = together[a][b] + together[a][c] + together[b][c];
                if pairs > 1.0 + LEAST_VIOLATION {
                    let all = self.shares(|at| self.routes[a][at] & self.routes[b][at] & self.routes[c][at]);
                    let violation = pairs - 2.0 * all - 1.0;
                    if violation > LEAST_VIOLATION {
                        // Among equals, close customers need less memory.
                        let span = network.leg(a, b) + network.leg(b, c) + network.leg(c, a);
                        found.push(((RANKS * violation).round(), span, [a, b, c]));
                    }
                }
            }
            meter.spend(20 * (partners.len() - at))?;
        }
        found.sort_by(|x, y| y.0.total_cmp(&x.0).then(x.1.total_cmp(&y.1)));
        Ok(found
            .iter()
            .take(200)
            .map(|(rank, span, members)| (rank + 1.0 / (2.0 + span), members.to_vec()))
            .collect())
    }

    /// Violated sets of five, by local search among those who share most routes with `seed`.
    fn fives(&self, seed: usize, meter: &mut Meter) -> Result<Vec<Found>, Halt> {
        let together = &self.together;
        let mut near: Vec<usize> =
            self.network.customers().filter(|&other| together[seed][other] > 0.0).collect();
        near.sort_by(|&a, &b| together[seed][b].total_cmp(&together[seed][a]));
        near.truncate(COMPANIONS);
        let (mut random, mut found) = (Random::new(seed as u64), Vec::new());
        for _ in (0..STARTS).filter(|_| near.len() > 5) {
            let mut members = Vec::new();
            while members.len() < 5 {
                let reach = random.below(near.len()).max(5) + 1;
                let member = near[random.below(reach)];
                members.extend(Some(member).filter(|member| !members.contains(member)));
            }
            // Each member is visited once, so only the routes with an odd number of visits leave room in the cut.
            let violation = (1.0 - self.lessen_odd_routes(&mut members, &near, meter)?) / 2.0;
            // Two members on the same routes add nothing to the cut on the others.
            let has_twin = |&a: &usize| members.iter().any(|&b| a < b && together[a][b] > 0.98);
            if violation > LEAST_VIOLATION && !members.iter().any(has_twin) {
                members.sort_unstable();
                found.push((RANKS * WORTH_OF_FIVE * violation, members));
            }
        }
        Ok(found)
    }

    /// Swaps `members` for `others` while that lowers the share of the routes that have an odd number of them.
    /// Returns that share.
    fn lessen_odd_routes(
        &self,
        members: &mut [usize],
        others: &[usize],
        meter: &mut Meter,
    ) -> Result<f64, Halt> {
        let flip = |odd: &mut [u64], customer: usize| {
            odd.iter_mut().zip(&self.routes[customer]).for_each(|(word, bits)| *word ^= bits)
        };
        let mut odd = vec![0; self.routes[0].len()];
        members.iter().for_each(|&member| flip(&mut odd, member));
        let (mut least, mut settled, mut at) = (self.shares(|word| odd[word]), 0, 0);
        while settled < members.len() {
            flip(&mut odd, members[at]);
            settled += 1;
            for &other in others {
                let share = self.shares(|word| odd[word] ^ self.routes[other][word]);
                if share < least - 1e-6 && !members.contains(&other) {
                    (least, members[at], settled) = (share, other, 1);
                }
            }
            flip(&mut odd, members[at]);
            at = (at + 1) % members.len();
            meter.spend(60 * others.len())?;
        }
        Ok(least)
    }
}

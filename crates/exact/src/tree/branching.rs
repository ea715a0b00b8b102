//! Splits a node by how often routes enter a set. For two customers, that is whether a leg joins them.

use crate::cuts::rows::{Row, set_of};
use crate::cuts::separation::{Cluster, best_clusters};
use crate::master::node::Node;
use crate::master::program::{self, Proximal};
use crate::meter::Halt;
use crate::pricing::reduced_costs::ReducedCosts;
use crate::route::{Support, flows};
use crate::tree::prover::Prover;

/// This many pairs, and as many clusters, are tried in the linear program.
const CANDIDATES: usize = 4;
const LEAST_FRACTION: f64 = 1e-3;

impl Prover<'_> {
    /// `None` if every leg's flow is whole, or has been branched on.
    pub fn split(&mut self, node: &Node, support: &Support) -> Result<Option<[Node; 2]>, Halt> {
        let mut best: Option<(f64, [Node; 2])> = None;
        for rows in self.candidates(node, support)? {
            let children = rows.map(|row| node.with_row(row));
            let score = self.gain(&children[0])? * self.gain(&children[1])?;
            if best.as_ref().is_none_or(|&(most, _)| score > most) {
                best = Some((score, children));
            }
        }
        Ok(best.map(|(_, children)| children))
    }

    fn candidates(&mut self, node: &Node, support: &Support) -> Result<Vec<[Row; 2]>, Halt> {
        let network = self.network;
        let fraction = |entries: f64| (entries - entries.round()).abs();
        let flows = flows(network, support);
        let mut pairs: Vec<(f64, Vec<usize>, f64)> = Vec::new();
        for a in network.customers() {
            for b in (1..a).filter(|&b| flows[a][b] < 1.0 && fraction(flows[a][b]) > LEAST_FRACTION) {
                pairs.push((fraction(flows[a][b]), vec![a, b], 2.0 - flows[a][b]));
            }
        }
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        // A large set that few vehicles enter is a decision about a whole region.
        let promise = |cluster: &Cluster| {
            (fraction(cluster.entries) - 0.2) * (cluster.members.len() as f64 - 2.0).max(0.0).sqrt()
                / cluster.entries.max(1.0)
        };
        let clusters = best_clusters(network, support, &mut self.meter, promise)?;
        let sides = |(members, entries): (Vec<usize>, f64)| {
            let set = set_of(network.size, members);
            [(1.0, entries.floor()), (-1.0, entries.ceil())].map(|(sign, count)| Row::Entries {
                set: set.clone(),
                sign,
                count,
                is_branch: true,
            })
        };
        let is_new = |rows: &[Row; 2]| !rows.iter().any(|row| node.rows.contains(row));
        let pairs = pairs.into_iter().map(|(_, members, entries)| (members, entries));
        let of_pairs = pairs.map(sides).filter(is_new).take(CANDIDATES);
        Ok(of_pairs.chain(clusters.into_iter().map(sides).filter(is_new).take(CANDIDATES)).collect())
    }

    /// An estimate, without pricing, of how far a child's bound will rise.
    fn gain(&mut self, child: &Node) -> Result<f64, Halt> {
        let (scale, gap) = (self.scale(child.bound), self.incumbent.cutoff() - child.bound);
        let proximal = Proximal { scale, step_size: 1.0, accuracy: 0.005 * gap.min(scale) };
        let answer = program::solve(self.network, child, proximal, &mut self.meter)?;
        let costs = ReducedCosts::new(self.network, &child.rows, &answer.duals);
        Ok((costs.bound(costs.least(&child.routes)) - child.bound).max(proximal.accuracy).min(gap))
    }
}

//! The work on one node: relax, try to finish by enumeration, add cuts, and last of all branch.

use super::partition;
use crate::cuts::cut_set::MOST_SUBSET_ROWS;
use crate::cuts::rows::{Row, set_of};
use crate::cuts::separation;
use crate::master::node::Node;
use crate::meter::Halt;
use crate::pricing::completion::CompletionBounds;
use crate::pricing::enumeration;
use crate::pricing::labelling::Labelling;
use crate::route::{Route, Support};
use crate::tree::generation::{Precision, Relaxation};
use crate::tree::prover::Prover;

/// Cutting ends after `MOST_STALLS` rounds in a row that each close less than this share of the gap.
const STALL: f64 = 0.03;
const MOST_STALLS: usize = 3;
/// Enumeration is tried again when the gap has shrunk to this share.
const RETRY: f64 = 0.7;
/// The least work that an enumeration, or the search of a small pool, may take.
const ATTEMPT: u64 = 100_000_000;
/// Once an exact pricing takes this much work, nothing is added that makes it harder.
const HEAVY_PRICING: u64 = 1_500_000_000;
const LARGEST_NEIGHBOURHOOD: usize = 20;
/// A gap is measured as at most this share of the bound, or a poor incumbent would make every round look like a stall.
const WIDEST_GAP: f64 = 0.02;
/// Below this share of the bound, the gap is small enough for the program's own error to matter.
const NARROW_GAP: f64 = 1e-4;
/// A cut whose dual is below this share of a customer's is dropped.
const IDLE_DUAL: f64 = 1e-5;
const SUBSET_ROWS_OF_A_ROUND: usize = 50;

pub(crate) enum Fate {
    Closed,
    Split(Box<[Node; 2]>),
    /// Rounding leaves a gap, and nothing to branch on.
    Stuck,
}

impl Prover<'_> {
    pub fn explore(&mut self, node: &mut Node) -> Result<Fate, Halt> {
        let (began, mut precision) = (self.meter.work, Precision::Usual);
        let (mut stalls, mut tried_gap) = (0, f64::INFINITY);
        loop {
            let before = node.bound;
            let Some(relaxation) = self.relax(node, precision)? else { return Ok(Fate::Closed) };
            let support = &relaxation.support;
            let repair = self.tactics.repair * self.network.customers().len() as u64;
            self.incumbent.round(support, repair, &self.meter);
            let gap = self.incumbent.cutoff() - node.bound;
            if gap <= 0.0 {
                return Ok(Fate::Closed);
            }
            if node.pool.is_none() && gap < RETRY * tried_gap {
                tried_gap = gap;
                self.enumerate(node, &relaxation, ATTEMPT + (self.meter.work - began) / 2)?;
                stalls = if node.pool.is_some() { 0 } else { stalls };
            }
            if self.exhaust_pool(node, &relaxation)? {
                return Ok(Fate::Closed);
            }
            stalls =
                if node.bound - before <= STALL * gap.min(WIDEST_GAP * node.bound) { stalls + 1 } else { 0 };
            let may_refine = precision != Precision::Fine;
            if may_refine && gap < NARROW_GAP * node.bound {
                precision = Precision::Fine;
            } else if stalls < MOST_STALLS && self.tighten(node, support, stalls > 0)? {
                continue;
            } else if let Some(children) = self.split(node, support)? {
                return Ok(Fate::Split(Box::new(children)));
            } else if !self.neighbourhoods.forbid_cycles(support, usize::MAX) {
                if !may_refine {
                    return Ok(Fate::Stuck);
                }
                precision = Precision::Fine;
            }
        }
    }

    /// A route of this reduced cost or more is in no solution below the cutoff.
    fn threshold(&self, Relaxation { costs, floor, .. }: &Relaxation) -> f64 {
        floor + self.incumbent.cutoff() - costs.bound(*floor)
    }

    /// Gives the node a pool, if that takes no more than `work`.
    fn enumerate(&mut self, node: &mut Node, relaxation: &Relaxation, work: u64) -> Result<(), Halt> {
        let (network, costs, threshold) = (self.network, &relaxation.costs, self.threshold(relaxation));
        let completions = CompletionBounds::new(network, costs, &mut self.meter)?;
        let labelling = Labelling {
            network,
            neighbourhoods: &self.neighbourhoods,
            costs,
            completions: &completions,
            threshold,
        };
        let most = self.tactics.largest_pool;
        let Some(pool) =
            self.meter.attempt(work, |meter| enumeration::routes(labelling, &node.rows, most, meter))?
        else {
            return Ok(());
        };
        let cheapest = costs.below(&pool, threshold).into_iter().take(self.most_routes(node));
        node.routes = cheapest.map(|(_, route)| route.clone()).collect();
        self.meter.held += pool.iter().map(Route::bytes).sum::<usize>();
        node.pool = Some(pool.into());
        Ok(())
    }

    /// Drops the routes of the pool that have become too dear. Says whether the rest could be searched in full.
    fn exhaust_pool(&mut self, node: &mut Node, relaxation: &Relaxation) -> Result<bool, Halt> {
        let Some(pool) = node.pool.clone() else { return Ok(false) };
        let (Relaxation { costs, floor, .. }, threshold) = (relaxation, self.threshold(relaxation));
        let mut candidates = costs.below(&pool, threshold);
        node.pool = Some(candidates.iter().map(|&(_, route)| route.clone()).collect());
        node.routes.retain(|route| costs.reduced_cost(route) < threshold);
        if candidates.len() > self.tactics.small_pool {
            return Ok(false);
        }
        candidates.iter_mut().for_each(|(cost, _)| *cost -= floor);
        let (network, bound) = (self.network, costs.bound(*floor));
        let search =
            |meter: &mut _| partition::exhaust(network, &candidates, bound, &mut self.incumbent, meter);
        Ok(self.meter.attempt(ATTEMPT, search)?.is_some())
    }

    /// Forbids cycles and adds cuts. Says whether the fractional solution is now ruled out.
    fn tighten(&mut self, node: &mut Node, support: &Support, has_stalled: bool) -> Result<bool, Halt> {
        let network = self.network;
        let may_burden = node.pool.is_some() || self.pricing_work < HEAVY_PRICING;
        let has_grown = may_burden && self.neighbourhoods.forbid_cycles(support, LARGEST_NEIGHBOURHOOD);
        if !self.tactics.cuts {
            return Ok(has_grown);
        }
        let scale = self.scale(node.bound);
        node.retain_rows(|row, dual| row.branch().is_some() || dual > IDLE_DUAL * scale);
        let mut cuts = separation::capacity_cuts(network, support, &mut self.meter)?;
        // Subset rows make pricing harder, so they wait until the other means have little left to give.
        let cyclic: f64 = support
            .iter()
            .filter(|(route, _)| !self.neighbourhoods.allows(route))
            .map(|(_, share)| share)
            .sum();
        let held_rows = node.rows.iter().filter(|row| row.is_subset_row()).count();
        if may_burden
            && (node.pool.is_some() || has_stalled || held_rows > 0 || (cuts.len() < 5 && cyclic < 0.5))
        {
            let room = (MOST_SUBSET_ROWS - held_rows).min(SUBSET_ROWS_OF_A_ROUND);
            cuts.extend(
                separation::subset_row_cuts(network, support, &mut self.meter)?.into_iter().take(room),
            );
        }
        let (has_cut, subset_rows) =
            (!cuts.is_empty(), cuts.iter().filter(|cut| cut.is_subset_row()).count());
        self.cuts.subset_row += subset_rows;
        self.cuts.capacity += cuts.len() - subset_rows;
        cuts.into_iter().for_each(|cut| node.add_row(cut));
        if node.pool.is_some() {
            // Memory costs nothing when pricing only reads a pool.
            let everyone = set_of(network.size, network.customers());
            for row in &mut node.rows {
                if let Row::SubsetRow { memory, .. } = row {
                    *memory = everyone.clone();
                }
            }
        }
        Ok(has_grown || has_cut)
    }
}

//! Splits a node in two. Each candidate is tried first, which is strong branching.

use crate::cuts::rows::Row;
use crate::master::node::Node;
use crate::master::program::{Program, Proximal};
use crate::meter::{Halt, Meter};
use crate::route::Support;
use crate::tree::generation::Precision;
use crate::tree::prover::Prover;

/// A trial in the linear program takes one step of this size, in units of a typical dual, to this share of the gap.
const STEP_SIZE: f64 = 2.0;
const ACCURACY: f64 = 0.01;
/// Each side counts as closing this share of the gap more, so that a side that gains nothing hides no other.
const LEAST_GAIN: f64 = 0.005;
/// Trials with pricing go on while they have taken less than this share of the node's work.
const SHARE_OF_WORK: f64 = 0.3;

fn score(gains: &[f64], gap: f64) -> f64 {
    gains.iter().map(|gain| LEAST_GAIN + (gain / gap).clamp(0.0, 1.0)).product()
}

impl Prover<'_> {
    /// `None` if there is nothing to branch on.
    pub fn split(&mut self, node: &mut Node, support: &Support) -> Result<Option<[Node; 2]>, Halt> {
        let (scale, gap) = (self.scale(node.bound), self.gap(node));
        node.retain_rows(|row, dual| row.is_branch || dual > 0.0);
        let candidates = self.candidates(node, support)?;
        if candidates.is_empty() {
            return Ok(None);
        }
        let routes = node.routes.iter().take(self.most_routes(node)).cloned().collect();
        let mut program = Program::new(self.network, &node.rows, routes, &mut self.meter)?;
        let proximal = Proximal { step_size: STEP_SIZE * scale, accuracy: ACCURACY * gap.min(scale) };
        let (centre, _) = program.solve(&program.point(node.duals.clone()), proximal, &mut self.meter)?;
        let branches: Vec<[Row; 2]> =
            candidates.iter().map(|(count, value)| Row::around(count, *value)).collect();
        let gain =
            |at: usize, meter: &mut Meter| program.gain(&centre, &branches[at / 2][at % 2], proximal, meter);
        let gains = self.meter.share(2 * branches.len(), u64::MAX, gain)?;
        let scores: Vec<f64> = gains.chunks(2).map(|gains| score(gains, gap)).collect();
        self.findings.lessons.extend(candidates.into_iter().map(|(count, _)| count).zip(scores.clone()));

        let mut ranked: Vec<_> = scores.into_iter().zip(branches).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let work = self.meter.work();
        let mut splits = ranked.into_iter().map(|(_, rows)| rows.map(|row| node.child(row, work)));
        if work > self.tactics.hard_node {
            self.best_by_pricing(node, splits, centre.value)
        } else {
            Ok(splits.next())
        }
    }

    /// The two children whose linear programs rise most above `value`, of the first few `splits`.
    fn best_by_pricing(
        &mut self,
        node: &Node,
        splits: impl Iterator<Item = [Node; 2]>,
        value: f64,
    ) -> Result<Option<[Node; 2]>, Halt> {
        let (gap, mut trials, mut best) = (self.gap(node), self.meter.apart(), None);
        for (tried, children) in splits.enumerate() {
            if tried >= 2 && trials.work() as f64 > SHARE_OF_WORK * self.meter.work() as f64 {
                break;
            }
            let estimate = |side: usize, meter: &mut Meter| {
                let (mut child, mut prover) = (children[side].clone(), self.for_trial(node, meter.apart()));
                let relaxation = prover.relax(&mut child, Precision::Estimate)?;
                meter.spend(prover.meter.work() as usize)?;
                Ok((relaxation.map_or(gap, |relaxation| relaxation.value - value), child))
            };
            let (gains, children): (Vec<f64>, Vec<Node>) =
                trials.share(2, u64::MAX, estimate)?.into_iter().unzip();
            if best.as_ref().is_none_or(|(most, _)| score(&gains, gap) > *most) {
                best = Some((score(&gains, gap), children));
            }
        }
        self.meter.spend(trials.work() as usize)?;
        Ok(best.and_then(|(_, children)| children.try_into().ok()))
    }
}

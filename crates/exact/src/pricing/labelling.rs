//! Pricing: grows ng-routes backwards from their last stop, so that a leg costs its detour times a known weight.

use std::ops::Range;

use crate::cuts::cut_set::CutSet;
use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::pricing::completion::CompletionBounds;
use crate::pricing::neighbourhoods::{Memory, Neighbourhoods};
use crate::pricing::reduced_costs::ReducedCosts;
use crate::route::Route;

/// Of the routes with one first stop and one length, only so many are offered.
const ROUTES_OF_A_BUCKET: usize = 3;
const NO_LABEL: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effort {
    /// Compares labels by cost and resources alone, and keeps few.
    Heuristic,
    /// Compares them in full, but still keeps only so many.
    Truncated,
    Exact,
}

impl Effort {
    fn labels_of_a_bucket(self) -> usize {
        match self {
            Self::Heuristic => 10,
            Self::Truncated => 60,
            Self::Exact => usize::MAX,
        }
    }
}

/// The end of a route, from `vertex` on, as if `vertex` were reached soonest.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    /// Reduced.
    pub cost: f64,
    pub weight: f64,
    pub load: i64,
    pub memory: Memory,
    pub open_cuts: CutSet,
    /// Up to the return to the depot; 0 if there is no limit.
    duration: f64,
    next: u32,
    vertex: u16,
}

/// The labels of one vertex and one number of stops, by rising cost.
#[derive(Clone)]
pub(crate) struct Bucket {
    pub labels: Range<usize>,
    pub least_cost: f64,
    pub least_weight: f64,
}

pub(crate) struct BackwardLabels {
    pub labels: Vec<Label>,
    /// For each vertex, those that are not empty, by rising number of stops.
    pub buckets: Vec<Vec<Bucket>>,
    /// Whether the end of every true route below the threshold has a label that is at least as good.
    pub is_complete: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Labelling<'a> {
    pub network: &'a Network,
    pub neighbourhoods: &'a Neighbourhoods,
    pub costs: &'a ReducedCosts,
    pub completions: &'a CompletionBounds,
    /// Only routes of a lower reduced cost matter.
    pub threshold: f64,
}

impl Labelling<'_> {
    pub fn tails(&self, effort: Effort, meter: &mut Meter) -> Result<BackwardLabels, Halt> {
        let size = self.network.size;
        let mut tails = BackwardLabels {
            labels: Vec::new(),
            buckets: vec![Vec::new(); size],
            is_complete: effort != Effort::Heuristic,
        };
        let (mut shorter, mut candidates) = (Vec::<(usize, Bucket)>::new(), Vec::new());
        for stops in 1..=self.network.most_stops() {
            let mut layer = Vec::new();
            for vertex in self.network.customers() {
                let dearest = self.threshold - self.completions.to(vertex, stops);
                candidates.clear();
                if stops == 1 {
                    candidates.extend(self.last_stop(vertex).filter(|label| label.cost < dearest));
                }
                for (next, bucket) in &shorter {
                    let tried = self.extend(&tails.labels, bucket, [vertex, *next], dearest, &mut candidates);
                    meter.spend(4 + 30 * tried)?;
                    meter.fit((tails.labels.len() + candidates.len()) * size_of::<Label>())?;
                }
                if let Some(bucket) = self.sift(&candidates, vertex, effort, &mut tails, meter)? {
                    tails.buckets[vertex].push(bucket.clone());
                    layer.push((vertex, bucket));
                }
            }
            if layer.is_empty() {
                break;
            }
            shorter = layer;
        }
        Ok(tails)
    }

    fn last_stop(&self, vertex: usize) -> Option<Label> {
        let network = self.network;
        let duration = if network.max_duration.is_finite() { network.leg(vertex, 0) } else { 0.0 };
        (network.soonest[vertex] + duration <= network.max_duration).then(|| Label {
            cost: self.costs.visits[vertex] + network.ending_cost(network.soonest[vertex], vertex),
            weight: network.weights[vertex] + network.driving_weight,
            load: network.demands[vertex],
            memory: 1,
            open_cuts: self.costs.step(CutSet::default(), vertex).0,
            duration,
            next: NO_LABEL,
            vertex: vertex as u16,
        })
    }

    /// Puts `vertex` before the labels of a bucket at `next`. Returns how many it tried.
    #[inline]
    fn extend(
        &self,
        labels: &[Label],
        bucket: &Bucket,
        [vertex, next]: [usize; 2],
        dearest: f64,
        candidates: &mut Vec<Label>,
    ) -> usize {
        let Self { network, costs, neighbourhoods, .. } = *self;
        let (detour, visit) = (network.detour(vertex, next), costs.visits[vertex]);
        let is_timed = network.max_duration.is_finite();
        // A tail that costs more than ending here is worse, unless it is the quicker way back.
        let ending = network.ending_cost(network.soonest[vertex], vertex);
        let dearest_tail = if is_timed { dearest - visit } else { (dearest - visit).min(ending) };
        let room = dearest_tail - costs.arc_dual(vertex, next) - detour * bucket.least_weight;
        if detour.is_infinite() || bucket.least_cost >= room {
            return 0;
        }
        let (bit, leg) =
            (neighbourhoods.bit(next, vertex), if is_timed { network.leg(vertex, next) } else { 0.0 });
        let mut tried = 0;
        for index in bucket.labels.clone().take_while(|&index| labels[index].cost < room) {
            let tail = &labels[index];
            let (load, duration) = (tail.load + network.demands[vertex], tail.duration + leg);
            tried += 1;
            if tail.memory & bit != 0
                || load > network.capacity
                || network.soonest[vertex] + duration > network.max_duration
            {
                continue;
            }
            let (open_cuts, cut_dual) = costs.step(tail.open_cuts, vertex);
            let cost = tail.cost + detour * tail.weight + costs.arc_dual(vertex, next) + visit + cut_dual;
            if cost < dearest {
                candidates.push(Label {
                    cost,
                    weight: tail.weight + network.weights[vertex],
                    load,
                    memory: neighbourhoods.carry(tail.memory, next, vertex),
                    open_cuts,
                    duration,
                    next: index as u32,
                    vertex: vertex as u16,
                });
            }
        }
        tried
    }

    /// Makes a bucket of the candidates that no label at `vertex` dominates.
    fn sift(
        &self,
        candidates: &[Label],
        vertex: usize,
        effort: Effort,
        tails: &mut BackwardLabels,
        meter: &mut Meter,
    ) -> Result<Option<Bucket>, Halt> {
        let mut order: Vec<(f64, &Label)> = candidates.iter().map(|label| (label.cost, label)).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let first = tails.labels.len();
        for (cost, label) in order {
            let mut compared = 0;
            let mut beats = |rival: &Label| {
                compared += 1;
                self.dominates(rival, label, effort)
            };
            // The dearer rivals tend to be the lighter ones, so they come first.
            let is_dominated = tails.labels[first..].iter().rev().any(&mut beats)
                || tails.buckets[vertex].iter().rev().filter(|bucket| bucket.least_cost <= cost).any(
                    |bucket| {
                        let rivals = &tails.labels[bucket.labels.clone()];
                        rivals[..rivals.partition_point(|rival| rival.cost <= cost)]
                            .iter()
                            .rev()
                            .any(&mut beats)
                    },
                );
            meter.spend(30 + 2 * compared)?;
            if !is_dominated {
                if tails.labels.len() - first == effort.labels_of_a_bucket() {
                    tails.is_complete = false;
                    break;
                }
                tails.labels.push(*label);
            }
        }
        let kept = &tails.labels[first..];
        Ok(kept.first().map(|cheapest| Bucket {
            labels: first..tails.labels.len(),
            least_cost: cheapest.cost,
            least_weight: kept.iter().map(|label| label.weight).fold(f64::INFINITY, f64::min),
        }))
    }

    /// `rival` costs no more than `label`, and has no more stops.
    #[inline]
    fn dominates(&self, rival: &Label, label: &Label, effort: Effort) -> bool {
        let is_heuristic = effort == Effort::Heuristic;
        let lead = label.cost - rival.cost;
        (rival.load <= label.load) & (is_heuristic | (rival.memory & !label.memory == 0))
            && rival.weight <= label.weight
            && rival.duration <= label.duration
            && (is_heuristic
                || rival.open_cuts.without(label.open_cuts).sum_up_to(&self.costs.cut_duals, lead) <= lead)
    }

    /// Some routes below the threshold, the cheapest among them.
    pub fn routes(&self, tails: &BackwardLabels) -> Vec<Route> {
        let network = self.network;
        let mut routes = Vec::new();
        for first in network.customers().filter(|&first| network.detour(0, first).is_finite()) {
            let closed = |index: usize| {
                let label = &tails.labels[index];
                let cost =
                    label.cost + network.detour(0, first) * label.weight + self.costs.arc_dual(0, first);
                let is_in_time = network.leg(0, first) + label.duration <= network.max_duration;
                (is_in_time && cost < self.threshold).then_some((cost, index))
            };
            for bucket in &tails.buckets[first] {
                let mut cheap: Vec<_> = bucket.labels.clone().filter_map(closed).collect();
                cheap.sort_by(|a, b| a.0.total_cmp(&b.0));
                for &(_, index) in cheap.iter().take(ROUTES_OF_A_BUCKET) {
                    let after = |label: &&Label| tails.labels.get(label.next as usize);
                    let labels = std::iter::successors(tails.labels.get(index), after);
                    routes.push(Route::new(network, labels.map(|label| usize::from(label.vertex))));
                }
            }
        }
        routes
    }
}

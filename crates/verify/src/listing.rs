//! Lists every route whose reduced cost is below a threshold.
//!
//! A route's layer at a stop is the sum of the steps from there on, which tells the priority that still waits. So the
//! cost of a leg follows from its layer, and parts of routes, or labels, can be grown from either end. Each pass grows
//! them from the other end than the last, with more rules, and drops a label that none of the last pass's can complete.
//!
//! Every pass keeps this true: for each part of a route below the threshold, its bucket has a label that `beats` it.

use crate::Result;
use crate::certificate::{Certificate, Count, Step};
use crate::limits::Meter;
use crate::problem::Problem;
use crate::set::Set;

/// The sum of a few labels' costs and a threshold must fit into 128 bits.
const LARGEST_LABEL: i128 = 1 << 122;

#[derive(Clone, Copy)]
struct Label<const N: usize> {
    cost: i128,
    load: i128,
    /// Customers that it has visited, and has not forgotten.
    visited: Set<N>,
    /// Cuts for which its next visit to a member is charged.
    open: Set<N>,
}

/// What a pass heeds. Each heeds more than the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rules {
    Legs,
    Loads,
    Neighbourhoods,
    Cuts,
    /// Nothing is forgotten.
    All,
}

/// By customer and layer: the labels that arrive there, the cheapest first.
struct Side<const N: usize> {
    buckets: Vec<Vec<Label<N>>>,
    bytes: usize,
}

/// What a visit to one customer does to a label.
#[derive(Clone, Copy)]
struct Visit<const N: usize> {
    demand: i128,
    /// Its dual, and that of each `Touch` that it is a member of. A second visit to a `Touch` is charged that back.
    reward: i128,
    member_of: Set<N>,
    /// What a label that arrives remembers.
    customers: Set<N>,
    cuts: Set<N>,
}

pub struct Lister<'a, const N: usize> {
    problem: &'a Problem,
    certificate: &'a Certificate,
    step: &'a Step,
    threshold: i128,
    /// The dual of each of the step's cuts, and those that are `Pairs`.
    charges: Vec<i128>,
    pairs: Set<N>,
    /// A step is this many times a priority, or 1 for a priority of 0, so that each stop lowers the layer.
    unit: usize,
    /// For each layer, the least load of customers whose steps add up to it, if that fits into a vehicle.
    least_loads: Vec<Option<i128>>,
}

impl<'a, const N: usize> Lister<'a, N> {
    pub fn new(
        problem: &'a Problem,
        certificate: &'a Certificate,
        step: &'a Step,
        threshold: i128,
        meter: &mut Meter,
    ) -> Result<Self> {
        let is_pairs = |&at: &usize| certificate.cuts[step.cuts[at].0].count == Count::Pairs;
        let mut lister = Self {
            problem,
            certificate,
            step,
            threshold,
            charges: step.cuts.iter().map(|&(_, dual)| dual).collect(),
            pairs: Set::of((0..step.cuts.len()).filter(is_pairs)),
            unit: problem.priorities.iter().filter(|&&priority| priority == 0).count(),
            least_loads: vec![Some(0)],
        };
        for customer in 1..=problem.customers {
            let (steps, layers) = (lister.steps(customer), lister.least_loads.len());
            meter.allows((layers + steps) * (problem.customers + 1) * 3 * size_of::<Vec<u8>>())?;
            meter.spend(layers)?;
            let loads = &mut lister.least_loads;
            loads.resize(layers + steps, None);
            for layer in (0..layers).rev() {
                let load = loads[layer]
                    .map(|load| load + problem.demands[customer].low)
                    .filter(|&load| load <= problem.capacity.high);
                loads[layer + steps] = load.into_iter().chain(loads[layer + steps]).min();
            }
            loads.truncate(loads.iter().rposition(Option::is_some).map_or(1, |top| top + 1));
        }
        if lister.largest_label() > LARGEST_LABEL {
            return Err("its times, priorities and duals are too large for 128 bits".into());
        }
        Ok(lister)
    }

    /// A bound on the size of any label's cost. An early pass may visit a customer once in every layer.
    fn largest_label(&self) -> i128 {
        let layers = self.least_loads.len();
        let waiting = (layers / self.unit) as i128;
        let legs = self
            .problem
            .legs()
            .map(|leg| waiting.saturating_mul(leg.time.low).saturating_add(leg.driving.low));
        let rewards = self.step.customers.iter().map(|dual| dual.abs());
        let visit = rewards.max().unwrap_or(0) + 2 * self.charges.iter().sum::<i128>();
        legs.max().unwrap_or(0).saturating_add(visit).saturating_mul(layers as i128 + 1)
    }

    /// The depot counts as a priority of 0, so `unit` is one more than the customers that have it.
    fn steps(&self, customer: usize) -> usize {
        (self.unit * self.problem.priorities[customer]).max(1)
    }

    /// The least cost of the leg into `layer`.
    fn leg(&self, from: usize, to: usize, layer: usize) -> Option<i128> {
        self.problem.leg(from, to).map(|leg| (layer / self.unit) as i128 * leg.time.low + leg.driving.low)
    }

    fn bucket(&self, customer: usize, layer: usize) -> usize {
        layer * (self.problem.customers + 1) + customer
    }

    fn visits(&self, rules: Rules) -> Vec<Visit<N>> {
        let is_loose = rules == Rules::Legs
            || self.problem.demands.iter().map(|demand| demand.low).sum::<i128>()
                <= self.problem.capacity.high;
        let kept = if rules == Rules::All { !Set::EMPTY } else { Set::EMPTY };
        let mut visits =
            Vec::from_iter(self.step.customers.iter().zip(&self.problem.demands).map(|(&reward, demand)| {
                Visit {
                    demand: if is_loose { 0 } else { demand.low },
                    reward,
                    member_of: Set::EMPTY,
                    customers: kept,
                    cuts: kept,
                }
            }));
        for hint in self.certificate.neighbourhoods.iter().filter(|_| rules >= Rules::Neighbourhoods) {
            visits[hint[0]].customers = visits[hint[0]].customers | Set::of(hint.iter().copied());
        }
        for (at, &(cut, dual)) in self.step.cuts.iter().enumerate() {
            let cut = &self.certificate.cuts[cut];
            let members = Set::<N>::of(cut.members.iter().copied());
            let memory = if rules >= Rules::Cuts {
                members | Set::of(cut.memory.iter().copied())
            } else if cut.count == Count::Touch {
                members
            } else {
                Set::EMPTY
            };
            for (customer, visit) in visits.iter_mut().enumerate() {
                if members.has(customer) {
                    visit.member_of = visit.member_of.with(at);
                    visit.reward += if cut.count == Count::Touch { dual } else { 0 };
                }
                visit.cuts = if memory.has(customer) { visit.cuts.with(at) } else { visit.cuts };
            }
        }
        visits
    }

    fn after(&self, label: &Label<N>, customer: usize, visit: &Visit<N>) -> Label<N> {
        let charged = label.open & visit.member_of;
        Label {
            cost: label.cost - visit.reward + charged.sum(&self.charges),
            load: label.load + visit.demand,
            visited: label.visited.with(customer),
            open: (label.open | visit.member_of) & !(charged & self.pairs),
        }
    }

    /// Whether `label` can go on in every way that `other` can, at no more cost.
    fn beats(&self, label: &Label<N>, other: &Label<N>) -> bool {
        label.load <= other.load
            && (label.visited & !other.visited).is_empty()
            && label.cost + (label.open & !other.open).sum(&self.charges) <= other.cost
    }

    /// Whether one of `others`, which arrive from the other end, makes `label` a route below the threshold.
    fn can_be_completed(&self, label: &Label<N>, others: &[Label<N>], work: &mut usize) -> bool {
        let room = self.threshold - label.cost;
        others.iter().take_while(|other| other.cost < room).any(|other| {
            *work += 1;
            label.load + other.load <= self.problem.capacity.high
                && (label.visited & other.visited).is_empty()
                && other.cost + (label.open & other.open).sum(&self.charges) < room
        })
    }

    /// Each route below the threshold, as its customers and its reduced cost. A set may come several times.
    pub fn routes(&self, meter: &mut Meter) -> Result<Vec<(Set<N>, i128)>> {
        let (mut last, mut routes) = (None, Vec::new());
        let passes = [Rules::Legs, Rules::Loads, Rules::Neighbourhoods, Rules::Cuts, Rules::All];
        for (pass, rules) in passes.into_iter().enumerate() {
            let side = self.pass(rules, pass % 2 == 1, last.as_ref(), &mut routes, meter)?;
            meter.release(last.replace(side).map_or(0, |side| side.bytes));
        }
        meter.release(last.map_or(0, |side| side.bytes));
        Ok(routes)
    }

    fn pass(
        &self,
        rules: Rules,
        is_forward: bool,
        opposite: Option<&Side<N>>,
        routes: &mut Vec<(Set<N>, i128)>,
        meter: &mut Meter,
    ) -> Result<Side<N>> {
        let (visits, layers, customers) =
            (self.visits(rules), self.least_loads.len(), self.problem.customers);
        // The labels that arrive in each bucket, and the same once they have made their visit.
        let mut side = Side { buckets: vec![Vec::new(); self.bucket(0, layers)], bytes: 0 };
        let (mut leaving, mut found) = (side.buckets.clone(), Vec::new());
        for layer in (1..layers).map(|layer| if is_forward { layers - layer } else { layer }) {
            for (customer, visit) in visits.iter().enumerate().skip(1) {
                let (here, mut work) = (self.bucket(customer, layer), customers);
                let others = opposite.map(|side| &side.buckets[here][..]);
                let Some(rest) = layer.checked_sub(self.steps(customer)) else { continue };
                if self.least_loads[rest].is_none() || others.is_some_and(<[_]>::is_empty) {
                    continue;
                }
                // A visit takes off no more than its reward.
                let dearest =
                    others.map_or(i128::MAX, |others| self.threshold + visit.reward - others[0].cost);
                let room = self.problem.capacity.high
                    - visit.demand
                    - self.least_loads[rest].filter(|_| is_forward).unwrap_or(0);
                let depot = [Label { cost: 0, load: 0, visited: Set::EMPTY, open: Set::EMPTY }];
                found.clear();
                for source in (0..=customers).filter(|&source| source != customer) {
                    let (labels, leg) = match (source, is_forward) {
                        (0, true) => (&depot[..], self.leg(0, customer, layer)),
                        (0, false) => (&depot[..usize::from(rest == 0)], self.leg(customer, 0, 0)),
                        (_, true) => {
                            let labels = leaving.get(self.bucket(source, layer + self.steps(source)));
                            (labels.map_or(&[][..], Vec::as_slice), self.leg(source, customer, layer))
                        }
                        (_, false) => {
                            (&leaving[self.bucket(source, rest)][..], self.leg(customer, source, rest))
                        }
                    };
                    let Some(leg) = leg else { continue };
                    for label in labels.iter().take_while(|label| label.cost + leg < dearest) {
                        work += 1;
                        if label.load > room || label.visited.has(customer) {
                            continue;
                        }
                        let (visited, open) = (label.visited & visit.customers, label.open & visit.cuts);
                        let arrived = Label { cost: label.cost + leg, load: label.load, visited, open };
                        if others.is_none_or(|others| {
                            self.can_be_completed(&self.after(&arrived, customer, visit), others, &mut work)
                        }) {
                            found.push(arrived);
                        }
                    }
                    meter.spend(std::mem::take(&mut work))?;
                    meter.allows(3 * size_of_val(&found[..]))?;
                }
                let kept = self.unbeaten(&mut found, rules, meter)?;
                meter.hold(2 * size_of_val(&kept[..]))?;
                side.bytes += size_of_val(&kept[..]);
                leaving[here] = kept.iter().map(|label| self.after(label, customer, visit)).collect();
                leaving[here].sort_unstable_by_key(|label| label.cost);
                side.buckets[here] = kept;
                if let Some(first) = self.leg(0, customer, layer).filter(|_| rules == Rules::All) {
                    let whole = leaving[here].iter().map(|label| (label.visited, label.cost + first));
                    let before = routes.len();
                    routes.extend(whole.filter(|&(_, cost)| cost < self.threshold));
                    meter.hold(2 * size_of_val(&routes[before..]))?;
                }
            }
        }
        meter.release(side.bytes);
        Ok(side)
    }

    /// Where nothing is forgotten, a label gives way only to a cheaper one of the same customers.
    fn unbeaten(&self, found: &mut Vec<Label<N>>, rules: Rules, meter: &mut Meter) -> Result<Vec<Label<N>>> {
        if rules == Rules::All {
            found.sort_unstable_by_key(|label| (label.visited, label.cost));
            found.dedup_by_key(|label| label.visited);
            return Ok(found.clone());
        }
        found.sort_unstable_by_key(|label| label.cost);
        let mut kept: Vec<Label<N>> = Vec::new();
        for label in found.iter() {
            meter.spend(kept.len())?;
            if !kept.iter().any(|other| self.beats(other, label)) {
                kept.push(*label);
            }
        }
        kept.shrink_to_fit();
        Ok(kept)
    }
}

//! Problems that a search makes of the user's.

use std::sync::OnceLock;

use super::{Objective, Problem, VehicleType};
use crate::travel::Travel;

/// The vertices of a smaller problem: the first depot, the customers, and then other depots.
#[derive(Default)]
pub(crate) struct Merged {
    /// The vertices of the larger one that each stands for.
    pub groups: Vec<Vec<u32>>,
    pub service: Vec<f64>,
    pub windows: Vec<[f64; 2]>,
}

impl Merged {
    pub fn push(&mut self, group: Vec<u32>, service: f64, window: [f64; 2]) {
        self.groups.push(group);
        self.service.push(service);
        self.windows.push(window);
    }
}

impl Problem {
    /// The same rules, under which no weight × wait is above `longest`, and the cost is their sum.
    pub(crate) fn with_longest_wait(&self, longest: f64) -> Self {
        let narrowed = |vertex: usize| {
            let ([ready, due], weight) = (self.window(vertex), self.weights[vertex]);
            [ready, if weight > 0.0 { due.min(ready + longest / weight) } else { due }]
        };
        Self {
            windows: (0..self.weights.len()).map(narrowed).collect(),
            objective: Objective::Total,
            ..self.clone()
        }
    }

    /// The same limits, under which the best solution drives the least, since that leaves the most room. It serves
    /// no optional customer for its own sake. If it `may_fail`, it leaves out as few of the others as it can.
    pub(crate) fn for_least_driving(&self, may_fail: bool) -> Self {
        let required = if may_fail { self.cost_of_failing() } else { f64::INFINITY };
        let relaxed = |vertex| if self.penalty(vertex).is_some() { 0.0 } else { required };
        Self {
            penalties: (0..=self.customers).map(relaxed).collect(),
            weights: vec![0.0; self.weights.len()],
            driving_weight: 1.0,
            objective: if self.objective.lets_vehicles_leave_late() {
                Objective::Distance
            } else {
                Objective::Total
            },
            ..self.clone()
        }
    }

    /// What [`for_least_driving`](Self::for_least_driving) charges for leaving out a customer that must be visited. No
    /// solution drives so much.
    pub(crate) fn cost_of_failing(&self) -> f64 {
        2.0 * self.longest_route
    }

    /// Vehicles choose among these places of the depots only.
    pub(crate) fn with_open_depots(&self, open_depots: Vec<usize>) -> Self {
        Self { open_depots, max_depots: None, ..self.clone() }
    }

    pub(crate) fn with_all_required(self) -> Self {
        Self { penalties: Vec::new(), ..self }
    }

    /// The same limits, under which the best solution drives the least, and no wait that counts is longer than in
    /// `visits`. Each is a customer, and when its service begins.
    pub(crate) fn for_ties_with(&self, visits: impl Iterator<Item = (usize, f64)>) -> Self {
        let mut tied = self.for_least_driving(false);
        tied.windows = (0..self.weights.len()).map(|vertex| self.window(vertex)).collect();
        for (customer, begin) in visits {
            tied.penalties[customer] = f64::INFINITY;
            if self.weights[customer] > 0.0 {
                tied.windows[customer][1] = begin.min(self.window(customer)[1]);
            }
        }
        tied
    }

    /// The same rules for the `merged` vertices. With `kinds`, the fleet is one vehicle of each of those types, and only
    /// a single customer may be left out.
    pub(crate) fn merged(&self, merged: &Merged, travel: Travel, kinds: Option<&[usize]>) -> Self {
        let Merged { groups, service, windows } = merged;
        let customers = groups.iter().filter(|group| self.is_customer(group[0] as usize)).count();
        let weight = |group: &Vec<u32>| group.iter().map(|&vertex| self.weights[vertex as usize]).sum();
        let demand = |group: &Vec<u32>| group.iter().map(|&vertex| self.loads.demands[vertex as usize]).sum();
        let penalty =
            |group: &Vec<u32>| match self.penalties.is_empty() || (kinds.is_some() && group.len() > 1) {
                true => f64::INFINITY,
                false => group.iter().map(|&vertex| self.penalties[vertex as usize]).sum(),
            };
        let mut penalties = Vec::from_iter(groups[..=customers].iter().map(penalty));
        if penalties.iter().all(|penalty| penalty.is_infinite()) {
            penalties.clear();
        }
        let depot =
            |old: usize| groups.iter().rposition(|group| group[0] as usize == old).expect("it is kept");
        let counts = match kinds {
            Some(kinds) if self.types.len() == 1 => vec![(0, kinds.len())],
            Some(kinds) => kinds.iter().map(|&kind| (kind, 1)).collect(),
            None => self.types.iter().map(|kind| kind.count).enumerate().collect(),
        };
        let kind = |&(at, count): &(usize, usize)| {
            let [start, end] = self.types[at].depots().map(depot);
            VehicleType { count, start, end: Some(end), ..self.types[at] }
        };
        let rows = counts.iter().step_by(if kinds.is_none() { self.depot_choices() } else { 1 });
        let rows = Vec::from_iter(rows.map(|&(at, _)| self.fleet_row(at)));
        Self {
            is_symmetric: travel.is_symmetric(),
            travel,
            loads: self.loads.with_demands(groups.iter().map(demand).collect()),
            weights: groups.iter().map(weight).collect(),
            priorities: Vec::new(),
            service: service.clone(),
            vehicles: kinds.map_or(self.vehicles, <[_]>::len),
            customers,
            windows: windows.clone(),
            penalties,
            types: counts.iter().map(kind).collect(),
            capacities: counts.iter().map(|&(at, _)| self.capacities[at]).collect(),
            open_depots: if kinds.is_none() { self.open_depots.clone() } else { Vec::new() },
            access: self.access.merged(&groups[..=customers], &rows),
            table: OnceLock::new(),
            ..*self
        }
    }
}

//! Multipliers, the reduced costs that they give, and the bound that follows from them.

use crate::cut_set::{CutSet, MOST_TRIPLES};
use crate::network::Network;
use crate::route::Route;
use crate::rows::Row;

/// A bound is lowered by this share of its terms' sizes, for each vehicle, to cover rounding.
const ROUNDING: f64 = 1e-14;

/// Any values give a valid bound, so long as those of the rows are not negative.
#[derive(Clone, Debug)]
pub(crate) struct Duals {
    /// For each vertex; the depot's is 0.
    pub customers: Vec<f64>,
    pub rows: Vec<f64>,
}

pub(crate) struct Prices {
    /// What a visit adds to the reduced cost, apart from detours, tolls and penalties.
    pub visits: Vec<f64>,
    /// What each triple cut charges for a pair of visits.
    pub penalties: Box<[f64; MOST_TRIPLES]>,
    pub least_toll: f64,
    rewards: Vec<f64>,
    tolls: Vec<f64>,
    /// For each vertex, the triple cuts that it is a member of, and those that remember across it.
    triples: Vec<[CutSet; 2]>,
    base: f64,
    vehicles: f64,
}

impl Prices {
    pub fn new(network: &Network, rows: &[Row], duals: &Duals) -> Self {
        let size = network.size;
        let (mut tolls, mut triples) = (vec![0.0; size * size], vec![[CutSet::default(); 2]; size]);
        let (mut penalties, mut cuts) = (Box::new([0.0; MOST_TRIPLES]), 0);
        for (row, &dual) in rows.iter().zip(&duals.rows).filter(|&(_, &dual)| dual > 0.0) {
            match row {
                Row::Entries { set, sign, .. } => {
                    let (inside, outside): (Vec<usize>, Vec<usize>) =
                        (0..size).partition(|&vertex| set[vertex]);
                    for from in outside {
                        inside.iter().for_each(|to| tolls[from * size + to] += sign * dual);
                    }
                }
                Row::Triple { members, memory } => {
                    members.iter().for_each(|&member| triples[member][0].insert(cuts));
                    (0..size)
                        .filter(|&vertex| memory[vertex])
                        .for_each(|vertex| triples[vertex][1].insert(cuts));
                    penalties[cuts] = dual;
                    cuts += 1;
                }
            }
        }
        let of_rows = rows.iter().zip(&duals.rows).map(|(row, dual)| -row.limit() * dual);
        let terms = duals.customers.iter().copied().chain(of_rows);
        let vehicles = network.vehicles as f64;
        let visit =
            |vertex: usize| network.weights[vertex] * network.soonest[vertex] - duals.customers[vertex];
        Self {
            visits: (0..size).map(visit).collect(),
            least_toll: tolls.iter().copied().fold(0.0, f64::min),
            rewards: duals.customers.clone(),
            base: terms.map(|term| term - ROUNDING * (vehicles + 1.0) * term.abs()).sum(),
            penalties,
            tolls,
            triples,
            vehicles,
        }
    }

    /// The Lagrangian bound, if no route's reduced cost is below `least`. An unused vehicle's is 0.
    pub fn bound(&self, least: f64) -> f64 {
        self.base + self.vehicles * least.min(0.0)
    }

    /// What the rows on entries charge for a leg.
    #[inline]
    pub fn toll(&self, from: usize, to: usize) -> f64 {
        self.tolls[from * self.visits.len() + to]
    }

    /// Steps on to `vertex`, in either direction. `halves` are the cuts with one visit that is not yet paired.
    /// Returns those after the step, and its penalty.
    #[inline]
    pub fn step(&self, halves: CutSet, vertex: usize) -> (CutSet, f64) {
        let [member_of, remembering] = self.triples[vertex];
        (
            halves.both(remembering).toggled(member_of),
            halves.both(member_of).sum_up_to(&self.penalties, f64::MAX),
        )
    }

    pub fn reduced_cost(&self, route: &Route) -> f64 {
        let (mut halves, mut cost) = (CutSet::default(), route.cost);
        for (from, to) in route.legs() {
            let (after, penalty) = self.step(halves, to);
            halves = after;
            cost += self.toll(from, to) + penalty - self.rewards[to];
        }
        cost
    }

    /// The least reduced cost of `routes` and of an unused vehicle.
    pub fn least(&self, routes: &[Route]) -> f64 {
        routes.iter().map(|route| self.reduced_cost(route)).fold(0.0, f64::min)
    }

    /// The routes whose reduced cost is below `threshold`, each with it, cheapest first.
    pub fn below<'a>(&self, routes: &'a [Route], threshold: f64) -> Vec<(f64, &'a Route)> {
        let priced = routes.iter().map(|route| (self.reduced_cost(route), route));
        let mut cheap: Vec<_> = priced.filter(|&(cost, _)| cost < threshold).collect();
        cheap.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        cheap
    }
}

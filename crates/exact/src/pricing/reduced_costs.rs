//! Duals, the reduced costs that they give, and the bound that follows from them.

use crate::cuts::cut_set::{CutSet, MOST_SUBSET_ROWS};
use crate::cuts::rows::Row;
use crate::network::Network;
use crate::route::Route;

/// A bound is lowered by this share of its terms' sizes, for each vehicle, to cover rounding.
const ROUNDING: f64 = 1e-14;

/// Any values give a valid bound, so long as those of the rows are not negative.
#[derive(Clone, Debug)]
pub(crate) struct Duals {
    /// For each vertex; the depot's is 0.
    pub customers: Vec<f64>,
    pub rows: Vec<f64>,
}

pub(crate) struct ReducedCosts {
    /// What a visit adds to the reduced cost, apart from detours and the duals of rows.
    pub visits: Vec<f64>,
    /// What each subset-row cut charges for a pair of visits.
    pub cut_duals: Box<[f64; MOST_SUBSET_ROWS]>,
    pub least_arc_dual: f64,
    customer_duals: Vec<f64>,
    arc_duals: Vec<f64>,
    /// For each vertex, the subset-row cuts that it is a member of, and those that remember across it.
    triples: Vec<[CutSet; 2]>,
    base: f64,
    vehicles: f64,
}

impl ReducedCosts {
    pub fn new(network: &Network, rows: &[Row], duals: &Duals) -> Self {
        let size = network.size;
        let (mut arc_duals, mut triples) = (vec![0.0; size * size], vec![[CutSet::default(); 2]; size]);
        let (mut cut_duals, mut cuts) = (Box::new([0.0; MOST_SUBSET_ROWS]), 0);
        for (row, &dual) in rows.iter().zip(&duals.rows).filter(|&(_, &dual)| dual > 0.0) {
            match row {
                Row::Entries { set, sign, .. } => {
                    let (inside, outside): (Vec<usize>, Vec<usize>) =
                        (0..size).partition(|&vertex| set[vertex]);
                    for from in outside {
                        inside.iter().for_each(|to| arc_duals[from * size + to] += sign * dual);
                    }
                }
                Row::SubsetRow { members, memory } => {
                    members.iter().for_each(|&member| triples[member][0].insert(cuts));
                    (0..size)
                        .filter(|&vertex| memory[vertex])
                        .for_each(|vertex| triples[vertex][1].insert(cuts));
                    cut_duals[cuts] = dual;
                    cuts += 1;
                }
            }
        }
        let of_rows = rows.iter().zip(&duals.rows).map(|(row, dual)| -row.limit() * dual);
        let terms = duals.customers.iter().copied().chain(of_rows);
        let vehicles = network.vehicles as f64;
        let visit = |vertex: usize| network.visit_cost(vertex) - duals.customers[vertex];
        Self {
            visits: (0..size).map(visit).collect(),
            least_arc_dual: arc_duals.iter().copied().fold(0.0, f64::min),
            customer_duals: duals.customers.clone(),
            base: terms.map(|term| term - ROUNDING * (vehicles + 1.0) * term.abs()).sum(),
            cut_duals,
            arc_duals,
            triples,
            vehicles,
        }
    }

    /// The Lagrangian bound, if no route's reduced cost is below `least`. An unused vehicle's is 0.
    pub fn bound(&self, least: f64) -> f64 {
        self.base + self.vehicles * least.min(0.0)
    }

    /// The duals of the rows on entries that count this leg.
    #[inline]
    pub fn arc_dual(&self, from: usize, to: usize) -> f64 {
        self.arc_duals[from * self.visits.len() + to]
    }

    /// Steps on to `vertex`, in either direction. `open_cuts` are the cuts with one visit that is not yet paired.
    /// Returns those after the step, and the duals that it pays.
    #[inline]
    pub fn step(&self, open_cuts: CutSet, vertex: usize) -> (CutSet, f64) {
        let [member_of, remembering] = self.triples[vertex];
        (
            open_cuts.both(remembering).toggled(member_of),
            open_cuts.both(member_of).sum_up_to(&self.cut_duals, f64::MAX),
        )
    }

    pub fn reduced_cost(&self, route: &Route) -> f64 {
        let (mut open_cuts, mut cost) = (CutSet::default(), route.cost);
        for (from, to) in route.legs() {
            let (after, cut_dual) = self.step(open_cuts, to);
            open_cuts = after;
            cost += self.arc_dual(from, to) + cut_dual - self.customer_duals[to];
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

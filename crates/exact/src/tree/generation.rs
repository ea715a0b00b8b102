//! Column generation, as a proximal bundle method.
//!
//! Let L(u) be the Lagrangian bound at the duals u, and M(u) ≥ L(u) the same over the node's routes only. From the
//! centre c, each round solves
//!
//! ```text
//! u = argmax M(u) − |u − c|² / (2 t)
//! ```
//!
//! and prices at u. The step promised M(u) − M(c). If it gains a fair share of that, u becomes the centre: a
//! serious step. Otherwise the new routes only improve M: a null step. The step size t grows while M proves right,
//! and shrinks when a step loses.

use crate::master::node::Node;
use crate::master::program::{self, Proximal};
use crate::meter::Halt;
use crate::pricing::completion::CompletionBounds;
use crate::pricing::labelling::{Effort, Labelling};
use crate::pricing::reduced_costs::ReducedCosts;
use crate::route::Route;
use crate::tree::prover::Prover;

/// t at first, in units of a typical dual. It is small, because the first routes say little.
const FIRST_STEP_SIZE: f64 = 0.1;
/// The least t, which still makes progress, and the greatest, at which the proximal term no longer counts.
const STEP_SIZES: [f64; 2] = [0.003, 1e6];
/// The factors on t after a step that held its promise, and after one that lost. It recovers quicker than it falls.
const STEP_FACTORS: [f64; 2] = [3.0, 0.6];
/// The tolerance grows by this factor each round, so that rounding cannot keep the loop alive.
const PATIENCE: f64 = 1.005;
/// The program is solved to this share of what matters, since a finer answer only costs time.
const ACCURACY: f64 = 0.1;
/// Heuristic pricing is enough while its routes take this share off the promise.
const WORTHWHILE: f64 = 0.2;
/// A bound may end this share of the gap short of the program's value.
const GAP_SHARE: f64 = 0.02;
/// A step is taken if it gains this share of what the linear program promised, and the next is longer at the second.
const SERIOUS: f64 = 0.1;
const TRUSTED: f64 = 0.5;
/// A round adds a route only while its stops are, on average, in fewer new routes than this.
const CROWDED: usize = 12;
/// The program keeps this many routes for each row.
const ROUTES_OF_A_ROW: usize = 4;
/// Smaller shares are the interior-point method's dust.
const LEAST_SHARE: f64 = 1e-4;

/// How close to the linear program's value a bound must come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    /// For an early bound.
    Rough,
    Usual,
    /// For a gap that is nearly closed.
    Fine,
}

impl Precision {
    /// How far a bound may end below `value`. Its range is in shares of that value.
    fn slack(self, value: f64, cutoff: f64) -> f64 {
        let [least, most] = match self {
            Self::Rough => [5e-3, 5e-3],
            Self::Usual => [1e-5, 2e-4],
            Self::Fine => [1e-9, 1e-6],
        };
        (GAP_SHARE * (cutoff - value).abs()).clamp(least * value.abs(), most * value.abs())
    }

    /// By how much the last fractional solution may break a row.
    fn residual(self) -> f64 {
        match self {
            Self::Rough => 0.5,
            Self::Usual => 5e-3,
            Self::Fine => 1e-5,
        }
    }
}

pub(crate) struct Relaxation {
    pub costs: ReducedCosts,
    /// No route has a lower reduced cost. At most 0.
    pub floor: f64,
    /// By falling share.
    pub support: Vec<(Route, f64)>,
}

/// What one pricing found below a threshold.
struct Columns {
    routes: Vec<Route>,
    /// The least reduced cost that it saw, or the threshold.
    least: f64,
    is_exact: bool,
}

impl Prover<'_> {
    /// Raises the node's bound to that of its linear program. `None` if that closes it.
    pub fn relax(&mut self, node: &mut Node, precision: Precision) -> Result<Option<Relaxation>, Halt> {
        let (network, mut step_size, mut patience) = (self.network, FIRST_STEP_SIZE, 1.0);
        node.routes.retain(|route| self.neighbourhoods.allows(route));
        let mut promised = f64::INFINITY;
        while !self.is_closed(node) {
            let cutoff = self.incumbent.cutoff();
            let centre = ReducedCosts::new(network, &node.rows, &node.duals);
            let at_centre = centre.bound(centre.least(&node.routes));
            let scale = self.scale(at_centre.max(node.bound));
            patience *= PATIENCE;
            let slack = patience * precision.slack(at_centre.max(node.bound), cutoff).max(1e-10 * scale);
            let proximal =
                Proximal { scale, step_size, accuracy: ACCURACY * slack.max(ACCURACY * promised.min(scale)) };
            let answer = program::solve(network, node, proximal, &mut self.meter)?;

            let costs = ReducedCosts::new(network, &node.rows, &answer.duals);
            let threshold = costs.least(&node.routes);
            let hoped = costs.bound(threshold);
            promised = hoped - at_centre;
            let is_settled = promised <= slack
                && proximal.accuracy <= slack
                && (answer.residual <= patience * precision.residual() || step_size >= STEP_SIZES[1]);
            // Pricing works harder while it finds too little to matter.
            let worthwhile = if is_settled { slack } else { (WORTHWHILE * promised).max(0.0) };
            let may_end = is_settled || hoped >= cutoff;
            let columns = self.price(node, &costs, threshold, worthwhile, may_end)?;
            let shortfall = hoped - costs.bound(columns.least);

            if is_settled && columns.is_exact && shortfall <= slack && !self.is_closed(node) {
                let shares = node.routes.iter().cloned().zip(answer.shares);
                let mut support: Vec<_> = shares.filter(|&(_, share)| share > LEAST_SHARE).collect();
                support.sort_by(|a, b| b.1.total_cmp(&a.1));
                node.duals = answer.duals;
                return Ok(Some(Relaxation { costs, floor: columns.least, support }));
            }
            self.drop_dear_routes(node, &costs, &answer.shares);
            node.routes.extend(columns.routes);
            // The new routes may show that the centre was overrated.
            let gained = hoped - shortfall - centre.bound(centre.least(&node.routes)).min(at_centre);
            if gained >= SERIOUS * promised.max(0.0) {
                node.duals = answer.duals;
            }
            if shortfall <= (1.0 - TRUSTED) * promised || shortfall <= ACCURACY * slack {
                step_size = (STEP_FACTORS[0] * step_size).min(STEP_SIZES[1]);
            } else if gained < -promised {
                step_size = (STEP_FACTORS[1] * step_size).max(STEP_SIZES[0]);
            }
        }
        Ok(None)
    }

    /// Looks for routes that lower the bound by more than `worthwhile`, and raises the node's where it can.
    fn price(
        &mut self,
        node: &mut Node,
        costs: &ReducedCosts,
        threshold: f64,
        worthwhile: f64,
        may_be_exact: bool,
    ) -> Result<Columns, Halt> {
        let network = self.network;
        if let Some(pool) = node.pool.clone() {
            let columns = self.choose(&pool, costs, threshold, true);
            self.raise(node, costs.bound(columns.least));
            return self.meter.spend(100 * pool.len()).map(|()| columns);
        }
        let completions = CompletionBounds::new(network, costs, &mut self.meter)?;
        self.raise(node, costs.bound(completions.floor(costs)));
        let labelling = Labelling {
            network,
            neighbourhoods: &self.neighbourhoods,
            costs,
            completions: &completions,
            threshold,
        };
        let mut effort = Effort::Heuristic;
        loop {
            let before = self.meter.work;
            let tails = labelling.tails(effort, &mut self.meter)?;
            let columns = self.choose(&labelling.routes(&tails), costs, threshold, tails.is_complete);
            if columns.is_exact {
                self.pricing_work = self.meter.work - before;
                self.raise(node, costs.bound(columns.least));
            }
            let is_enough =
                columns.is_exact || costs.bound(threshold) - costs.bound(columns.least) > worthwhile;
            effort = match effort {
                Effort::Heuristic if !is_enough => Effort::Truncated,
                Effort::Truncated if !is_enough && may_be_exact => Effort::Exact,
                _ => return Ok(columns),
            };
        }
    }

    /// The cheapest routes tend to be alike, so it spreads its choice over the customers.
    fn choose(&self, routes: &[Route], costs: &ReducedCosts, threshold: f64, is_exact: bool) -> Columns {
        let cheap = costs.below(routes, threshold);
        let mut uses = vec![0; self.network.size];
        let is_fresh = |route: &&Route| {
            let is_fresh =
                route.stops().map(|stop| uses[stop]).sum::<usize>() < CROWDED * route.stops().len();
            route.stops().for_each(|stop| uses[stop] += usize::from(is_fresh));
            is_fresh
        };
        Columns {
            routes: cheap.iter().map(|&(_, route)| route).filter(is_fresh).cloned().collect(),
            least: cheap.first().map_or(threshold, |&(cost, _)| cost),
            is_exact,
        }
    }

    pub fn most_routes(&self, node: &Node) -> usize {
        100 + ROUTES_OF_A_ROW * (self.network.size + node.rows.len() / 2)
    }

    /// An interior-point method starts afresh each time, so the program is kept small.
    fn drop_dear_routes(&self, node: &mut Node, costs: &ReducedCosts, shares: &[f64]) {
        let most = self.most_routes(node);
        if node.routes.len() > most {
            let rank = |(route, &share): (Route, &f64)| {
                (if share > LEAST_SHARE { f64::MIN } else { costs.reduced_cost(&route) }, route)
            };
            let mut ranked: Vec<_> = node.routes.drain(..).zip(shares).map(rank).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            node.routes.extend(ranked.into_iter().take(most).map(|(_, route)| route));
        }
    }
}

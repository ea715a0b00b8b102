//! Column generation, as a proximal bundle method: the multipliers move only when a step pays.

use crate::heads::Heads;
use crate::labelling::{Care, Labelling};
use crate::master::{self, Pull};
use crate::meter::Halt;
use crate::node::Node;
use crate::prices::Prices;
use crate::prover::Prover;
use crate::route::Route;

const FIRST_REACH: f64 = 0.1;
const REACHES: [f64; 2] = [0.003, 1e6];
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
    fn slack(self, value: f64, cutoff: f64) -> f64 {
        let [least, most] = match self {
            Self::Rough => [5e-3, 5e-3],
            Self::Usual => [1e-5, 2e-4],
            Self::Fine => [1e-9, 1e-6],
        };
        (0.02 * (cutoff - value).abs()).clamp(least * value.abs(), most * value.abs())
    }

    fn residual(self) -> f64 {
        match self {
            Self::Rough => 0.5,
            Self::Usual => 5e-3,
            Self::Fine => 1e-5,
        }
    }
}

pub(crate) struct Relaxation {
    pub prices: Prices,
    /// No route has a lower reduced cost. At most 0.
    pub floor: f64,
    /// By falling share.
    pub support: Vec<(Route, f64)>,
}

/// What one pricing found below a threshold.
struct Offer {
    routes: Vec<Route>,
    /// The least reduced cost that it saw, or the threshold.
    least: f64,
    is_exact: bool,
}

impl Prover<'_> {
    /// Raises the node's bound to that of its linear program. `None` if that closes it.
    pub fn relax(&mut self, node: &mut Node, precision: Precision) -> Result<Option<Relaxation>, Halt> {
        let (network, mut reach, mut patience) = (self.network, FIRST_REACH, 1.0);
        node.routes.retain(|route| self.memories.allows(route));
        let mut promised = f64::INFINITY;
        while !self.is_closed(node) {
            let cutoff = self.incumbent.cutoff();
            let centre = Prices::new(network, &node.rows, &node.duals);
            let at_centre = centre.bound(centre.least(&node.routes));
            let scale = self.scale(at_centre.max(node.bound));
            // It grows, so that rounding cannot keep the loop alive.
            patience *= 1.005;
            let slack = patience * precision.slack(at_centre.max(node.bound), cutoff).max(1e-10 * scale);
            let pull = Pull { scale, reach, accuracy: 0.1 * slack.max(0.1 * promised.min(scale)) };
            let answer = master::solve(network, node, pull, &mut self.meter)?;

            let prices = Prices::new(network, &node.rows, &answer.duals);
            let threshold = prices.least(&node.routes);
            let hoped = prices.bound(threshold);
            promised = hoped - at_centre;
            let is_settled = promised <= slack
                && pull.accuracy <= slack
                && (answer.residual <= patience * precision.residual() || reach >= REACHES[1]);
            // Pricing takes more care while it finds too little to matter.
            let worthwhile = if is_settled { slack } else { (0.2 * promised).max(0.0) };
            let may_end = is_settled || hoped >= cutoff;
            let offer = self.price(node, &prices, threshold, worthwhile, may_end)?;
            let shortfall = hoped - prices.bound(offer.least);

            if is_settled && offer.is_exact && shortfall <= slack && !self.is_closed(node) {
                let shares = node.routes.iter().cloned().zip(answer.shares);
                let mut support: Vec<_> = shares.filter(|&(_, share)| share > LEAST_SHARE).collect();
                support.sort_by(|a, b| b.1.total_cmp(&a.1));
                node.duals = answer.duals;
                return Ok(Some(Relaxation { prices, floor: offer.least, support }));
            }
            self.drop_dear_routes(node, &prices, &answer.shares);
            node.routes.extend(offer.routes);
            // The new routes may show that the centre was overrated.
            let gained = hoped - shortfall - centre.bound(centre.least(&node.routes)).min(at_centre);
            if gained >= SERIOUS * promised.max(0.0) {
                node.duals = answer.duals;
            }
            if shortfall <= (1.0 - TRUSTED) * promised || shortfall <= 0.1 * slack {
                reach = (3.0 * reach).min(REACHES[1]);
            } else if gained < -promised {
                reach = (0.6 * reach).max(REACHES[0]);
            }
        }
        Ok(None)
    }

    /// Looks for routes that lower the bound by more than `worthwhile`, and raises the node's where it can.
    fn price(
        &mut self,
        node: &mut Node,
        prices: &Prices,
        threshold: f64,
        worthwhile: f64,
        may_be_exact: bool,
    ) -> Result<Offer, Halt> {
        let network = self.network;
        if let Some(pool) = node.pool.clone() {
            let offer = self.choose(&pool, prices, threshold, true);
            self.raise(node, prices.bound(offer.least));
            return self.meter.spend(100 * pool.len()).map(|()| offer);
        }
        let heads = Heads::new(network, prices, &mut self.meter)?;
        self.raise(node, prices.bound(heads.floor(prices)));
        let labelling = Labelling { network, memories: &self.memories, prices, heads: &heads, threshold };
        let mut care = Care::Hasty;
        loop {
            let before = self.meter.work;
            let tails = labelling.tails(care, &mut self.meter)?;
            let offer = self.choose(&labelling.routes(&tails), prices, threshold, tails.is_complete);
            if offer.is_exact {
                self.pricing_work = self.meter.work - before;
                self.raise(node, prices.bound(offer.least));
            }
            let is_enough =
                offer.is_exact || prices.bound(threshold) - prices.bound(offer.least) > worthwhile;
            care = match care {
                Care::Hasty if !is_enough => Care::Fair,
                Care::Fair if !is_enough && may_be_exact => Care::Exact,
                _ => return Ok(offer),
            };
        }
    }

    /// The cheapest routes tend to be alike, so it spreads its choice over the customers.
    fn choose(&self, routes: &[Route], prices: &Prices, threshold: f64, is_exact: bool) -> Offer {
        let cheap = prices.below(routes, threshold);
        let mut uses = vec![0; self.network.size];
        let is_fresh = |route: &&Route| {
            let is_fresh =
                route.stops().map(|stop| uses[stop]).sum::<usize>() < CROWDED * route.stops().len();
            route.stops().for_each(|stop| uses[stop] += usize::from(is_fresh));
            is_fresh
        };
        Offer {
            routes: cheap.iter().map(|&(_, route)| route).filter(is_fresh).cloned().collect(),
            least: cheap.first().map_or(threshold, |&(cost, _)| cost),
            is_exact,
        }
    }

    pub fn most_routes(&self, node: &Node) -> usize {
        100 + ROUTES_OF_A_ROW * (self.network.size + node.rows.len() / 2)
    }

    /// An interior-point method starts afresh each time, so the program is kept small.
    fn drop_dear_routes(&self, node: &mut Node, prices: &Prices, shares: &[f64]) {
        let most = self.most_routes(node);
        if node.routes.len() > most {
            let rank = |(route, &share): (Route, &f64)| {
                (if share > LEAST_SHARE { f64::MIN } else { prices.reduced_cost(&route) }, route)
            };
            let mut ranked: Vec<_> = node.routes.drain(..).zip(shares).map(rank).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            node.routes.extend(ranked.into_iter().take(most).map(|(_, route)| route));
        }
    }
}

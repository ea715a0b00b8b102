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

use crate::master::node::{Node, Source};
use crate::master::program::{Program, Proximal};
use crate::meter::Halt;
use crate::route::Route;
use crate::tree::columns::{Plan, Reach};
use crate::tree::prover::Prover;

/// t at first, in units of a typical dual: on graphs, and with a pool. It is small, because the first routes say little.
const FIRST_STEP_SIZES: [f64; 2] = [0.3, 0.1];
/// The least t, which still makes progress, and the greatest, at which the proximal term no longer counts.
const STEP_SIZES: [f64; 2] = [0.003, 1e3];
/// The factors on t after a step that held its promise, and after one that lost. It recovers quicker than it falls.
const STEP_FACTORS: [f64; 2] = [3.0, 0.6];
/// The tolerance grows by this factor each round, so that rounding cannot keep the loop alive.
const PATIENCE: f64 = 1.005;
/// The program is solved to this share of what matters, since a finer answer only costs time.
const ACCURACY: f64 = 0.1;
/// Heuristic pricing is enough while its routes take this share off the promise.
const WORTHWHILE: f64 = 0.4;
/// A step is taken if it gains this share of what the linear program promised, and the next is longer at the second.
const SERIOUS: f64 = 0.1;
const TRUSTED: f64 = 0.5;
/// After the short legs have failed so often in a row, pricing begins further out.
const MISSES: usize = 2;
/// The program keeps this many routes for each row.
const ROUTES_OF_A_ROW: usize = 6;

/// How close to the linear program's value a bound must come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    /// For an early bound.
    Rough,
    /// Without exact pricing, so that the value is no bound.
    Estimate,
    /// To this share of the gap.
    Usual(f64),
    /// For a gap that is nearly closed.
    Fine,
}

impl Precision {
    /// How far a bound may end below `value`. Its range is in shares of that value.
    fn slack(self, value: f64, cutoff: f64) -> f64 {
        let (share, [least, most]) = match self {
            Self::Rough => (1.0, [5e-3, 5e-3]),
            Self::Usual(share) => (share, [1e-6, 2e-3]),
            Self::Estimate => (0.02, [1e-6, 2e-3]),
            Self::Fine => (0.02, [1e-9, 1e-6]),
        };
        (share * (cutoff - value).abs()).clamp(least * value.abs(), most * value.abs())
    }

    /// By how much the last fractional solution may break a row.
    fn residual(self) -> f64 {
        match self {
            Self::Rough => 0.5,
            Self::Usual(share) => 0.5 * share,
            Self::Estimate => 0.05,
            Self::Fine => 1e-5,
        }
    }
}

pub(crate) struct Relaxation {
    /// For each fleet: at the node's duals, no route has a lower reduced cost. At most 0.
    pub floors: Vec<f64>,
    /// The bound that follows.
    pub value: f64,
    /// By falling share.
    pub support: Vec<(Route, f64)>,
}

impl Prover<'_> {
    /// Raises the node's bound to that of its linear program. `None` if that closes it.
    pub fn relax(&mut self, node: &mut Node, precision: Precision) -> Result<Option<Relaxation>, Halt> {
        let (mut step_size, mut patience) = (FIRST_STEP_SIZES[usize::from(node.has_pool())], 1.0);
        if let Source::Graphs(_, neighbourhoods) = &node.source {
            node.routes.retain(|(route, _)| neighbourhoods.allows(route));
        }
        let mut program =
            Program::new(self.network, &node.rows, std::mem::take(&mut node.routes), &mut self.meter)?;
        let (mut promised, mut centre) = (f64::INFINITY, program.point(node.duals.clone()));
        let mut misses = 0;
        while !self.is_closed(node) {
            let (cutoff, value) = (self.incumbent.cutoff(), centre.value.max(node.bound));
            let scale = self.scale(value);
            patience *= PATIENCE;
            let slack = patience * precision.slack(value, cutoff).max(1e-10 * scale);
            let accuracy = ACCURACY * slack.max(ACCURACY * promised.min(scale));
            let proximal = Proximal { step_size: step_size * scale, accuracy };
            let (point, residual) = program.solve(&centre, proximal, &mut self.meter)?;
            promised = point.value - centre.value;
            let is_settled = promised <= slack
                && accuracy <= slack
                && (residual <= patience * precision.residual() || step_size >= STEP_SIZES[1]);
            // Pricing works harder while it finds too little to matter.
            let worthwhile = if is_settled { slack } else { (WORTHWHILE * promised).max(0.0) };
            let wants_bound = precision != Precision::Estimate;
            let first = if misses < MISSES { Reach::ShortLegs } else { Reach::Shortlist };
            let last =
                if wants_bound && (is_settled || point.value >= cutoff) { Reach::Exact } else { Reach::Wide };
            let columns = self.price(node, &point, Plan { first, last, worthwhile, wants_bound })?;
            let reach = columns.reach;
            misses = if reach == Reach::ShortLegs { 0 } else { misses + 1 };
            let shortfall = point.value - columns.value;

            if is_settled
                && (columns.is_exact || reach == last)
                && shortfall <= slack
                && !self.is_closed(node)
            {
                node.routes = program.cheapest(&point, cutoff - columns.value + slack);
                node.duals = point.duals;
                return Ok(Some(Relaxation {
                    floors: columns.least,
                    value: columns.value,
                    support: program.support(),
                }));
            }
            if program.len() > self.most_routes(node) * 5 / 4 {
                program.trim(&point, self.most_routes(node));
            }
            program.extend(columns.routes.into_iter().map(|route| (route, 0.0)), &mut self.meter)?;
            // The new routes may show that the centre was overrated.
            let before = centre.value;
            centre = program.point(centre.duals);
            // A shortlist knows too few routes to judge a step.
            if reach == Reach::Shortlist {
                continue;
            }
            let gained = columns.value - centre.value.min(before);
            if gained >= SERIOUS * promised.max(0.0) {
                centre = program.point(point.duals);
            }
            if shortfall <= (1.0 - TRUSTED) * promised || shortfall <= ACCURACY * slack {
                step_size = (STEP_FACTORS[0] * step_size).min(STEP_SIZES[1]);
            } else if gained < -promised {
                step_size = (STEP_FACTORS[1] * step_size).max(STEP_SIZES[0]);
            }
        }
        Ok(None)
    }

    pub fn most_routes(&self, node: &Node) -> usize {
        100 + ROUTES_OF_A_ROW * (self.network.size + node.rows.len() / 2)
    }
}

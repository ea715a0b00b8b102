//! The sizes and temperatures that suit a problem and a number of iterations.

use super::coarse::Coarse;
use super::tuning::TUNING;
use crate::{Problem, Random};

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub customers: f64,
    pub routes: usize,
    /// Selects the tuning for one or two long routes.
    few_routes: usize,
    /// The factor on the size of the population.
    narrowing: f64,
    last_spacing: f64,
}

impl Schedule {
    pub fn new(problem: &Problem, last_spacing: f64) -> Self {
        let routes = problem.useful_vehicles();
        let narrowing = if Coarse::suits(problem) { TUNING.coarse.narrowing } else { 1.0 };
        Self {
            narrowing,
            customers: problem.customers() as f64,
            routes,
            few_routes: usize::from(routes <= 2),
            last_spacing,
        }
    }

    /// The share of legs in which members must differ, while the share `left` of the children's time remains.
    pub fn spacing(self, left: f64) -> f64 {
        (TUNING.evolution.spacing * left).max(self.last_spacing)
    }

    pub fn founders_share(self) -> f64 {
        TUNING.evolution.founders_shares[self.few_routes]
    }

    pub fn temperatures_for(self, iterations: f64) -> [f64; 2] {
        let (tuning, [factor, least]) = (&TUNING.cooling, TUNING.cooling.short);
        let hot = (factor * (iterations / self.customers).sqrt()).clamp(least, tuning.hot);
        [hot, hot * tuning.cold / tuning.hot]
    }

    pub fn population_size(self, iterations: f64) -> usize {
        let tuning = &TUNING.evolution;
        let regions = (self.customers / tuning.region).max(1.0);
        ((tuning.breadths[self.few_routes] * (iterations / self.customers / regions).sqrt() * self.narrowing)
            as usize)
            .min(tuning.sizes[1])
    }

    /// Whether a founder begins from nothing.
    pub fn draw_freshness(self, random: &mut Random) -> bool {
        let smallness = TUNING.evolution.fresh_customers / self.customers;
        random.chance(smallness * smallness)
    }

    pub fn draw_founder_temperatures(is_fresh: bool, random: &mut Random) -> [f64; 2] {
        let tuning = &TUNING.evolution;
        [
            random.between(if is_fresh { tuning.fresh_founder_hot } else { tuning.founder_hot }),
            TUNING.cooling.cold,
        ]
    }
}

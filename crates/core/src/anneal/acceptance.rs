//! The annealing test: how much a move may add and still be accepted.

use std::sync::LazyLock;

use super::lanes::BEHIND;
use super::model::Model;
use super::state::State;
use super::tuning::TUNING;
use crate::nearby::Neighbours;
use crate::{Problem, Random};

/// Quantiles of the exponential distribution, which spare each test a logarithm.
static EXPONENTIALS: LazyLock<[f64; 1024]> =
    LazyLock::new(|| std::array::from_fn(|rank| -libm::log((rank as f64 + 0.5) / 1024.0)));
/// A draw from them is hardly ever above this.
pub(super) const LARGEST_DRAW: f64 = 7.0;
/// A short leg is measured at about this many customers.
const SAMPLE: usize = 250;
/// A leg this many times the usual one stands for "no road", and must not set the scale.
const OUTLIER: f64 = 30.0;

#[derive(Clone, Copy)]
pub(super) struct Acceptance {
    /// The mean travel time to the third nearest customer.
    pub short_leg: f64,
    /// The mean weight behind a stop.
    pub weight_behind: f64,
    /// Their product, which is the natural size of a move. Temperatures are multiples of it.
    pub scale: f64,
    /// How far the temperature follows the weight behind a move.
    local_heat: f64,
    driving_weight: f32,
}

impl Acceptance {
    pub fn new(model: &Model, neighbours: &mut Neighbours) -> Self {
        let problem = model.problem;
        let total_weight: f64 = problem.weights.iter().sum();
        let is_longest = model.is_longest();
        let mean = match is_longest {
            true => TUNING.longest.heat * total_weight / problem.customers() as f64,
            false => total_weight / (2 * problem.useful_vehicles()) as f64 + problem.driving_weight(),
        };
        let weight_behind = if mean > 0.0 { mean } else { 1.0 };
        let short_leg =
            short_leg(problem, neighbours) * if model.has_windows() { TUNING.timed.heat } else { 1.0 };
        let local_heat = if is_longest { 0.0 } else { TUNING.cooling.local_heat };
        let driving_weight = problem.driving_weight() as f32;
        Self { short_leg, weight_behind, scale: short_leg * weight_behind, local_heat, driving_weight }
    }

    /// How much a move at `seed` may add.
    #[inline(always)]
    pub fn allowance(&self, state: &State, seed: u32, temperature: f64, random: &mut Random) -> f64 {
        self.heat(state, seed) * temperature * EXPONENTIALS[random.below(1024)]
    }

    /// The factor on the temperature at `seed`.
    #[inline(always)]
    pub fn heat(&self, state: &State, seed: u32) -> f64 {
        let behind =
            state.locate(seed).map_or(0.0, |(route, position)| match &state.lanes[route].timetable {
                Some(timetable) => timetable.weight_behind(position - 1) + self.driving_weight,
                None => state.lanes[route].get(BEHIND, position - 1),
            });
        1.0 + self.local_heat * (f64::from(behind) / self.weight_behind - 1.0)
    }
}

fn short_leg(problem: &Problem, neighbours: &mut Neighbours) -> f64 {
    let sample = (1..=problem.customers() as u32).step_by(problem.customers().div_ceil(SAMPLE));
    let time = |from: u32, to: u32| problem.travel.time(from as usize, to as usize);
    let mut legs: Vec<f64> = sample
        .filter_map(|customer| {
            // Customers on one spot would give 0, so look further, and last of all to the depot.
            let near = neighbours.of(customer);
            let others = near.iter().skip(2.min(near.len() / 2)).map(|&other| time(customer, other));
            others.chain([time(0, customer)]).find(|&leg| leg > 0.0 && leg.is_finite())
        })
        .collect();
    legs.sort_unstable_by(f64::total_cmp);
    let Some(&usual) = legs.get(legs.len() / 4) else { return 1.0 };
    legs.iter().map(|leg| leg.min(OUTLIER * usual)).sum::<f64>() / legs.len() as f64
}

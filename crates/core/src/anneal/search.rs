//! The state that the steps of one start share.

use super::budget::Budget;
use super::kernel::Kernel;
use super::model::Model;
use super::penalties::Penalties;
use super::state::{Routes, State};
use super::tour::Tour;
use crate::nearby::Neighbours;
use crate::{Problem, Random};

/// Ruin looks for routes among this many nearest customers.
const NEIGHBOURS: usize = 40;

pub(super) struct Search<'a, K> {
    pub kernel: K,
    pub model: Model<'a>,
    pub random: &'a mut Random,
    pub budget: Budget<'a>,
    pub neighbours: Neighbours<'a>,
    pub state: State,
    pub penalties: Penalties,
    /// The mean weight behind a stop.
    pub weight_behind: f64,
    /// The natural size of a move: a short leg times `weight_behind`. Temperatures are multiples of it.
    pub scale: f64,
    /// Most iterations work near these customers, if there are any.
    pub focus: Vec<u32>,
    pub focus_chance: f64,
    /// Where a large problem's focus is: a route, and how many of its customers it has passed.
    pub cursor: (usize, usize),
    /// The best feasible solution of the current cooling, and its cost.
    pub record: Routes,
    pub record_cost: f64,
    /// The least cost of the whole start.
    pub least_cost: f64,
    pub first_feasible: Option<Routes>,
    /// The customers that the trial has taken out, and their routes.
    pub removed: Vec<u32>,
    pub ruined: Vec<usize>,
    pub spare_tours: [Tour; 2],
}

impl<'a, K: Kernel> Search<'a, K> {
    pub fn new(kernel: K, problem: &'a Problem, random: &'a mut Random, budget: Budget<'a>) -> Self {
        let model = Model::new(problem);
        let mut neighbours = Neighbours::new(problem, NEIGHBOURS);
        let total_weight: f64 = problem.weights.iter().sum();
        let weight_behind =
            if total_weight > 0.0 { total_weight / (2 * problem.useful_vehicles()) as f64 } else { 1.0 };
        let leg = short_leg(problem, &mut neighbours);
        Self {
            kernel,
            state: State::new(&model),
            penalties: Penalties::new(problem, leg, weight_behind),
            model,
            random,
            budget,
            neighbours,
            weight_behind,
            scale: leg * weight_behind,
            focus: Vec::new(),
            focus_chance: 0.0,
            cursor: (0, 0),
            record: Routes::new(),
            record_cost: f64::INFINITY,
            least_cost: f64::INFINITY,
            first_feasible: None,
            removed: Vec::new(),
            ruined: Vec::new(),
            spare_tours: Default::default(),
        }
    }

    /// The mean number of customers on a route.
    #[inline(always)]
    pub fn route_length(&self) -> f64 {
        self.model.customers() as f64 / self.state.tours.len() as f64
    }

    #[inline(always)]
    pub fn any_customer(&mut self) -> u32 {
        1 + self.random.below(self.model.customers()) as u32
    }
}

/// The mean travel time to the third nearest customer, over a sample.
fn short_leg(problem: &Problem, neighbours: &mut Neighbours) -> f64 {
    let sample = (1..=problem.customers() as u32).step_by(problem.customers().div_ceil(250));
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
    // A number that stands for "no road" must not set the scale.
    let Some(&typical) = legs.get(legs.len() / 4) else { return 1.0 };
    legs.iter().map(|leg| leg.min(30.0 * typical)).sum::<f64>() / legs.len() as f64
}

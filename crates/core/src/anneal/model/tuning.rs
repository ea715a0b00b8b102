//! The tuned values that depend on the problem's rules. The rest of the search reads them, and names no rule.

use crate::anneal::model::timing::Timing;
use crate::{Objective, Problem};

#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The weight that a typical move delays.
    pub weight_behind: f64,
    /// The factor on a typical short leg, and so on all temperatures.
    pub heat: f64,
    /// How far the temperature follows the weight behind a move. Without this, the end of a long route still boils
    /// when its beginning has frozen.
    pub local_heat: f64,
    /// A cooling ends at this temperature, where hardly any worse solution is still accepted.
    pub cold: f64,
    /// The factor on the size of the population.
    pub breadth: f64,
    /// The factor on a founder's first temperature.
    pub founder_heat: f64,
    /// A cooling begins with at least this times its temperature, as a factor on the first price of overtime.
    pub strictness: f64,
    /// Any overload costs as much as this many mean demands more, or the last unit would linger.
    pub surcharge: f64,
    /// The factor on the penalties in a construction.
    pub first_strictness: f64,
    /// Customers that an iteration removes. Fewer cannot trade between three routes; more are seldom accepted.
    pub mean_removed: f64,
    /// Longer strings are the exchanges' job, which cost far less.
    pub longest_string: f64,
    /// Recreate tries the routes of so many nearest customers, and so many of those just ruined, which have room.
    pub nearest_routes: usize,
    pub trial_routes: usize,
    /// The least and the most exchanges that an iteration tries, so that neither kind of move starves.
    pub least_tries: f64,
    pub most_tries: f64,
    /// Between two subproblems, the whole routes get this many iterations over their length. Only these can turn a long
    /// segment round.
    pub whole_iterations: f64,
    /// Up to this many customers, every founder begins from nothing; beyond, fewer and fewer do. Heat alone seldom
    /// leaves the last founder's basin, but a large solution is too dear to throw away.
    pub fresh_customers: f64,
}

impl Tuning {
    pub fn of(problem: &Problem, timing: Option<&Timing>) -> Self {
        let (weight, routes) = (problem.weights.iter().sum::<f64>(), problem.useful_vehicles() as f64);
        let mut tuning = Self {
            weight_behind: weight / (2.0 * routes) + problem.driving_weight(),
            heat: 1.0,
            local_heat: 0.7,
            cold: 0.024,
            breadth: 1.0,
            founder_heat: 1.0,
            strictness: 0.0,
            // Beyond the plain problem a search is slow to mend a broken rule, so one is dearer than any wait.
            first_strictness: if problem.is_plain() { 1.0 } else { 1e12 },
            surcharge: 0.2,
            mean_removed: 9.5,
            longest_string: 6.5,
            nearest_routes: 10,
            trial_routes: 8,
            least_tries: 1.2,
            most_tries: 15.0,
            whole_iterations: 20_000.0,
            fresh_customers: 170.0,
        };
        if weight == 0.0 {
            // Only full vehicles drive little, and the way from one full packing to another leads through overloads.
            tuning.surcharge = 0.05;
        }
        let Some(timing) = timing else { return tuning };
        // Each try must drive its routes stop by stop.
        (tuning.most_tries, tuning.whole_iterations) = (1.5, 3000.0);
        let by_windows = |without: f64, with: f64| without + timing.windowed * (with - without);
        // A stop's neighbours in time are further off than its nearest.
        tuning.heat = by_windows(tuning.heat, 1.2);
        // Idling absorbs most delays, so the moves that count are small beside those of the plain problem.
        (tuning.cold, tuning.local_heat) =
            (by_windows(tuning.cold, 0.0144), by_windows(tuning.local_heat, 0.77));
        // Founders are slow to settle, so a few good ones beat many rough ones.
        tuning.breadth = by_windows(tuning.breadth, 0.55);
        // A solution that is late in many places is slow to come back, and so is one from nothing.
        tuning.strictness = by_windows(tuning.strictness, 15.0);
        tuning.fresh_customers = by_windows(tuning.fresh_customers, 70.0);
        // Shorter strings from more routes: the stops of a string are far apart in time.
        tuning.longest_string = by_windows(tuning.longest_string, 3.6);
        // A scan by the clock is dear beside an exchange.
        tuning.mean_removed = by_windows(tuning.mean_removed, 8.6);
        (tuning.nearest_routes, tuning.trial_routes) =
            (by_windows(10.0, 8.0) as usize, by_windows(8.0, 4.0) as usize);
        (tuning.least_tries, tuning.most_tries) =
            (by_windows(tuning.least_tries, 4.0), by_windows(tuning.most_tries, 4.0));
        if problem.objective() == Objective::Distance {
            // Windows force long legs, and a customer that fits nowhere near must look further.
            tuning.heat *= by_windows(1.0, 3.0);
            (tuning.nearest_routes, tuning.trial_routes) = (by_windows(10.0, 16.0) as usize, 8);
            (tuning.longest_string, tuning.most_tries) = (6.0, by_windows(1.5, 2.0));
        }
        if timing.counts_travel {
            // Idling absorbs no detour, so a move is as large as the long legs that windows force.
            tuning.heat *= by_windows(1.0, 2.5);
        }
        if timing.peaks.is_some() {
            // A move changes one wait, and the highest peak costs several times that.
            (tuning.weight_behind, tuning.local_heat) = (5.0 * weight / problem.customers() as f64, 0.0);
            // A founder must melt a route's whole shape, and no weight behind raises the temperatures of long ones.
            tuning.founder_heat = (problem.customers() as f64 / routes / 11.0).clamp(1.0, 4.0);
        }
        tuning
    }
}

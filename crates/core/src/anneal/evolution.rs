//! How a start spends its budget: quick rounds, then a population's founders, then their offspring.

use super::cooling::Until;
use super::kernel::Kernel;
use super::population::{Member, Population};
use super::search::Search;

/// Temperatures, in units of `Search::scale`. A pair is a range to draw from.
const HOT: f64 = 0.3;
const COLD: f64 = 0.03;
const FOUNDER_HOT: [f64; 2] = [0.22, 0.8];
const FRESH_FOUNDER_HOT: [f64; 2] = [0.13, 0.48];
const CHILD_HOT: [f64; 2] = [0.015, 0.09];

const LARGEST_POPULATION: usize = 60;
/// A smaller population does worse than one long cooling.
const SMALLEST_POPULATION: usize = 5;
/// The quick rounds stop at this share of the budget, or at a founder's length.
const QUICK_SHARE: f64 = 0.01;
/// The first of them has this many iterations for each customer, but at most `LONGEST_FIRST_COOLING`.
const FIRST_COOLING: f64 = 2.0;
const LONGEST_FIRST_COOLING: f64 = 4000.0;
/// After one that gains less than this share, the next starts `REHEAT` times hotter, to leave the basin.
const STALL: f64 = 0.005;
const REHEAT: f64 = 3.0;
/// A round needs this many iterations for each customer to be an evolution.
const SHORTEST_EVOLUTION: f64 = 200.0;
/// Up to this many customers, every founder begins from nothing; beyond, fewer and fewer do. Heat alone seldom
/// leaves the last founder's basin, but a large solution is too dear to throw away.
const FRESH_CUSTOMERS: f64 = 200.0;
/// Members differ in at least this share of their legs at first. It falls to 0 at the end.
const SPACING: f64 = 0.2;

impl<K: Kernel> Search<'_, K> {
    /// Spends the whole budget, and returns the best feasible solution.
    pub fn evolve(&mut self) -> Option<Member> {
        let mut population = Population::default();
        let iterations = self.search_quickly(&mut population);
        let size = self.population_size(iterations);
        if size < SMALLEST_POPULATION {
            self.cool(self.temperatures_for(iterations), Until::Spent(1.0));
            self.enrol(&mut population, 1, 0.0);
            return population.into_best();
        }
        self.raise_generations(&mut population, size, 1.0);
        population.into_best()
    }

    /// Founders and then children, until the share `end` of the budget is spent.
    fn raise_generations(&mut self, population: &mut Population, size: usize, end: f64) {
        let first = self.budget.spent();
        let last = first + self.founders_share() * (end - first);
        for founder in 1..=size {
            self.raise_founder(Until::Spent(first + (last - first) * founder as f64 / size as f64));
            self.enrol(population, size, SPACING);
        }
        while self.budget.spent() < end {
            match population.draw_parents(self.random) {
                Some(parents) => self.raise_child(parents),
                None => {
                    self.cool([FOUNDER_HOT[1], COLD], Until::Iterations(100 * self.model.customers() as u64))
                }
            }
            let left = (end - self.budget.spent()) / (end - last);
            self.enrol(population, size, SPACING * left);
        }
    }

    /// Rounds of doubling length give a good answer early, and measure how many iterations the budget holds.
    /// Returns that number. A round is one cooling, or a whole small evolution once it is long enough.
    fn search_quickly(&mut self, population: &mut Population) -> f64 {
        let customers = self.model.customers() as f64;
        let before = self.budget.spent();
        let mut length = (FIRST_COOLING * customers).min(LONGEST_FIRST_COOLING);
        let (mut stalled, mut total) = (false, f64::INFINITY);
        loop {
            let (least, size) = (self.least_cost, self.population_size(length));
            if size >= SMALLEST_POPULATION && length >= SHORTEST_EVOLUTION * customers {
                let end = (self.budget.spent() + length / total).min(1.0);
                self.raise_generations(population, size, end);
                population.keep_best();
            } else {
                let [hot, cold] = self.temperatures_for(length);
                self.cool([if stalled { REHEAT * hot } else { hot }, cold], Until::Iterations(length as u64));
                self.enrol(population, 1, 0.0);
            }
            stalled = self.least_cost > least * (1.0 - STALL);
            let spent = self.budget.spent();
            total = self.budget.iterations as f64 * (1.0 - before) / (spent - before).max(1e-12);
            length *= 2.0;
            if spent - before >= QUICK_SHARE
                || spent >= 1.0
                || length * self.population_size(total) as f64 >= self.founders_share() * total
            {
                return total;
            }
        }
    }

    /// A short cooling starts cooler, since it has no time to mend what heat breaks.
    fn temperatures_for(&self, iterations: f64) -> [f64; 2] {
        let hot = (0.02 * (iterations / self.model.customers() as f64).sqrt()).clamp(0.01, HOT);
        [hot, hot * COLD / HOT]
    }

    /// One or two long routes have many distant optima, and gain more from many members than from good ones.
    fn has_few_routes(&self) -> bool {
        self.state.tours.len() <= 2
    }

    fn founders_share(&self) -> f64 {
        if self.has_few_routes() { 0.25 } else { 0.45 }
    }

    fn population_size(&self, iterations: f64) -> usize {
        let breadth = if self.has_few_routes() { 1.0 } else { 0.4 };
        // A child changes one region, so a large problem needs more of them for each member.
        let dilution = (self.model.customers() as f64 / 400.0).max(1.0);
        ((breadth * (iterations / self.model.customers() as f64 / dilution).sqrt()) as usize)
            .min(LARGEST_POPULATION)
    }

    fn raise_founder(&mut self, until: Until) {
        let smallness = FRESH_CUSTOMERS / self.model.customers() as f64;
        let is_fresh = self.random.chance(smallness * smallness);
        if is_fresh {
            self.construct_in_random_order();
        }
        let hot = self.draw_temperature(if is_fresh { FRESH_FOUNDER_HOT } else { FOUNDER_HOT });
        self.cool([hot, COLD], until);
    }

    fn raise_child(&mut self, parents: [&Member; 2]) {
        self.breed(parents);
        // On long routes an iteration is dear, and tries many exchanges.
        let effort = 4.0 / (self.route_length() / 100.0).max(1.0);
        let iterations = effort * (self.focus.len() + self.model.customers().min(1000) / 10) as f64;
        let hot = self.draw_temperature(CHILD_HOT);
        self.cool([hot, hot / 2.0], Until::Iterations(32 + iterations as u64));
    }

    fn draw_temperature(&mut self, [low, high]: [f64; 2]) -> f64 {
        low * libm::pow(high / low, self.random.unit())
    }

    fn enrol(&self, population: &mut Population, size: usize, spacing: f64) {
        if population.has_room_for(self.record_cost, size) {
            population.add(Member::new(self.record.clone(), self.record_cost), size, spacing);
        }
    }
}

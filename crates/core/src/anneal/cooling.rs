//! Simulated annealing: one cooling of the current solution.

use super::kernel::Kernel;
use super::search::Search;

/// Iterations between two looks at the budget, the temperature and the prices.
const BATCH: u64 = 32;
/// With more customers, a batch stays around one of them, whose routes are then in the cache.
const MANY_CUSTOMERS: usize = 2000;
/// The next batch's customer is fewer than this many stops further along the routes.
const STRIDE: usize = 32;
/// The share of seeds drawn around the focus. The rest include those that mend violations, so it is higher only
/// where there are none and a distant seed would miss the cache.
const FOCUS_CHANCE: f64 = 0.85;
const ROAMING_FOCUS_CHANCE: f64 = 0.97;

/// When a cooling ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Until {
    Iterations(u64),
    /// This share of the start's budget is spent.
    Spent(f64),
}

impl<K: Kernel> Search<'_, K> {
    /// Cools geometrically between two temperatures, given in units of `scale`. The best feasible solution on
    /// the way is left in `record`, and `focus` is left empty.
    pub fn cool(&mut self, [hot, cold]: [f64; 2], until: Until) {
        let (first_iteration, spent_before) = (self.budget.iterations, self.budget.spent());
        let roams = self.focus.is_empty() && self.model.customers() > MANY_CUSTOMERS;
        self.record_cost = f64::INFINITY;
        self.keep_record();
        loop {
            if self.record_cost < self.least_cost {
                self.least_cost = self.record_cost;
                self.budget.observer.improved(self.least_cost);
            }
            let spent = self.budget.spent();
            let progress = match until {
                Until::Iterations(count) => (self.budget.iterations - first_iteration) as f64 / count as f64,
                Until::Spent(share) if spent >= share => 1.0,
                Until::Spent(share) => (spent - spent_before) / (share - spent_before),
            };
            if spent >= 1.0 || progress >= 1.0 {
                self.focus.clear();
                return;
            }
            if roams {
                self.move_focus();
            }
            self.focus_chance =
                if roams && self.state.violators.is_empty() { ROAMING_FOCUS_CHANCE } else { FOCUS_CHANCE };
            let temperature = self.scale * hot * libm::pow(cold / hot, progress);
            let batch = self.budget.take(BATCH);
            self.kernel.compiled(
                #[inline(always)]
                || {
                    for _ in 0..batch {
                        self.iterate(temperature);
                    }
                },
            );
            let urgent = self.first_feasible.is_none() || (self.record_cost.is_infinite() && progress > 0.85);
            self.penalties.adapt(&self.state, urgent);
        }
    }

    fn move_focus(&mut self) {
        let (tours, (route, passed)) = (&self.state.tours, &mut self.cursor);
        *passed += self.random.below(STRIDE);
        while *passed >= tours[*route].end() - 1 {
            *passed -= tours[*route].end() - 1;
            *route = (*route + 1) % tours.len();
        }
        self.focus.clear();
        self.focus.extend(self.neighbours.of(tours[*route].stops[1 + *passed].vertex));
    }

    #[inline(always)]
    pub fn keep_record(&mut self) {
        if self.state.violators.is_empty() && self.state.cost < self.record_cost * (1.0 - 1e-12) {
            self.record_cost = self.state.cost;
            self.state.snapshot(&mut self.record);
            if self.first_feasible.is_none() {
                self.first_feasible = Some(self.record.clone());
            }
        }
    }
}

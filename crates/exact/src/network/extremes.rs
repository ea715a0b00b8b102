//! What is known of all solutions' costs without a search.

use super::Network;

impl Network {
    /// The better of two bounds: everyone is reached soonest; or everyone is reached by the shortest leg, on
    /// routes of equal length that drive the short legs first.
    pub fn simple_bound(&self) -> f64 {
        let alone = |customer: usize| {
            let wait = self.weights[customer] * self.soonest[customer];
            // Of no number and a penalty, `min` takes the penalty.
            wait.min(self.penalties[customer])
        };
        let mut legs: Vec<f64> =
            self.required().map(|to| self.legs_into(to).fold(f64::MAX, f64::min)).collect();
        legs.sort_by(|a, b| b.total_cmp(a));
        let mut behind: Vec<f64> = self.required().map(|customer| self.weights[customer]).collect();
        behind.sort_by(f64::total_cmp);
        (1..behind.len()).for_each(|count| behind[count] += behind[count - 1]);
        let chained: f64 =
            legs.iter().enumerate().map(|(rank, leg)| leg * behind[rank / self.vehicles()]).sum();
        chained.max(self.customers().map(alone).sum()) * (1.0 - 1e-12)
    }

    /// No solution costs more.
    pub fn greatest_cost(&self) -> f64 {
        self.greatest_routes() + self.finite_penalties().sum::<f64>()
    }

    /// What rounding can add to a bound, however small the optimum is.
    pub fn rounding_error(&self) -> f64 {
        f64::EPSILON * self.greatest_routes()
    }

    fn greatest_routes(&self) -> f64 {
        let longest: f64 = self.customers().map(|to| self.legs_into(to).fold(0.0, f64::max)).sum();
        longest * self.weights.iter().sum::<f64>()
            + self.driving_weight() * (longest + self.last_legs().sum::<f64>())
    }

    /// Whether every solution costs a whole number.
    pub fn has_whole_costs(&self) -> bool {
        let legs = self.customers().flat_map(|to| self.legs_into(to));
        let service = self.customers().map(|customer| self.problem.service_time(customer));
        let driving = self
            .last_legs()
            .chain(service)
            .chain([self.driving_weight()])
            .filter(|_| self.driving_weight() > 0.0);
        legs.chain(self.weights.iter().copied()).chain(self.finite_penalties()).chain(driving).all(is_whole)
    }

    /// Whether durations add up without rounding.
    pub fn has_whole_times(&self) -> bool {
        let service = self.customers().map(|customer| self.problem.service_time(customer));
        let legs = self.customers().flat_map(|to| self.legs_into(to));
        self.max_duration < 1e15 && legs.chain(self.last_legs()).chain(service).all(is_whole)
    }

    fn legs_into(&self, to: usize) -> impl Iterator<Item = f64> {
        let first = self.classes.iter().map(move |class| class.first_legs[to]);
        self.customers().map(move |from| self.leg(from, to)).chain(first).filter(|leg| leg.is_finite())
    }

    fn last_legs(&self) -> impl Iterator<Item = f64> {
        self.classes.iter().flat_map(|class| &class.last_legs).copied().filter(|leg| leg.is_finite())
    }

    fn finite_penalties(&self) -> impl Iterator<Item = f64> {
        self.penalties.iter().copied().filter(|penalty| penalty.is_finite())
    }
}

fn is_whole(value: f64) -> bool {
    value.fract() == 0.0
}

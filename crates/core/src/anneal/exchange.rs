//! Moves of whole stretches, priced in O(1).
//!
//! With this objective it matters a great deal which end of a route comes first and which tail follows which
//! head, and no insertion of single customers changes that.

use super::kernel::Kernel;
use super::search::Search;
use super::tour::{Stretch, price};

/// Two stretches that do not overlap change places. Either may be empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange(pub Stretch, pub Stretch);

impl Exchange {
    /// How many customers move.
    #[inline(always)]
    pub fn size(self) -> usize {
        self.0.end - self.0.start + self.1.end - self.1.start
    }
}

impl<K: Kernel> Search<'_, K> {
    /// The one or two changed routes, each with the stretches that it is made of, and their number.
    #[inline(always)]
    fn rebuilt(&self, Exchange(first, second): Exchange) -> ([(usize, [Stretch; 5]); 2], usize) {
        let plain = |route, start, end| Stretch { route, start, end, reversed: false };
        let end = |route: usize| self.state.tours[route].end();
        let none = Stretch::default();
        if first.route != second.route {
            let around = |host: Stretch, guest| {
                (
                    host.route,
                    [
                        plain(host.route, 1, host.start),
                        guest,
                        plain(host.route, host.end, end(host.route)),
                        none,
                        none,
                    ],
                )
            };
            return ([around(first, second), around(second, first)], 2);
        }
        let (route, (early, late)) =
            (first.route, if first.end <= second.start { (first, second) } else { (second, first) });
        let between = plain(route, early.end, late.start);
        (
            [(
                route,
                [plain(route, 1, early.start), late, between, early, plain(route, late.end, end(route))],
            ); 2],
            1,
        )
    }

    /// What `exchange` adds to the cost and the priced excess.
    #[inline(always)]
    pub fn price_exchange(&self, exchange: Exchange) -> f64 {
        let (tours, prices) = (&self.state.tours, self.penalties.prices);
        let (routes, count) = self.rebuilt(exchange);
        let mut added = 0.0;
        for (route, stretches) in &routes[..count] {
            added += price(&self.model, tours, stretches, prices) - tours[*route].priced(prices);
        }
        added
    }

    /// Makes `exchange` part of the trial or, if `at_once`, of the solution. Returns what it adds to the cost.
    #[inline(always)]
    pub fn apply_exchange(&mut self, exchange: Exchange, at_once: bool) -> f64 {
        let (routes, count) = self.rebuilt(exchange);
        let mut added = 0.0;
        for ((route, stretches), tour) in routes[..count].iter().zip(&mut self.spare_tours) {
            self.removed.clear();
            stretches.iter().for_each(|stretch| stretch.append_to(&mut self.removed, &self.state.tours));
            tour.fill(&self.model, self.removed.iter().copied());
            added += tour.cost - self.state.tours[*route].cost;
        }
        for (&(route, _), tour) in routes[..count].iter().zip(&mut self.spare_tours) {
            if at_once {
                self.state.adopt(&self.model, route, tour);
            } else {
                self.state.edit(route).fill(&self.model, tour);
            }
        }
        added
    }
}

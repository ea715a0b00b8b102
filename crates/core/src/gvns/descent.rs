//! Algorithm 2: variable neighbourhood descent.
//!
//! Take the best move of the first neighbourhood that has an improving one, then go back to the first. Moves
//! within one route do not affect another, so settling the routes one by one ends where that rule does.

use super::moves::{Priced, Transfer};
use super::neighbourhoods::{between_routes, scan_between, scan_within, within_route};
use super::route::{Route, Score};
use super::search::Search;
use crate::legs::Legs;

/// With more routes than this, one pass over their pairs takes long enough to ask the observer on the way.
const MANY_ROUTES: usize = 48;

impl<L: Legs> Search<'_, L> {
    pub fn descend(&mut self, routes: &mut [Route]) {
        self.descend_until(routes, |_| false);
    }

    pub fn descend_until(&mut self, routes: &mut [Route], enough: impl Fn(&[Route]) -> bool) {
        while !enough(routes) && !self.observer.should_stop() {
            for route in routes.iter_mut().filter(|route| !route.settled) {
                self.settle(route);
            }
            let Some((pair, best)) =
                (0..between_routes::<L>().len()).find_map(|n| self.best_transfer(n, routes))
            else {
                return;
            };
            let [first, second] = routes.get_disjoint_mut(pair).expect("a pair is two different routes");
            let before = first.score + second.score;
            best.step.apply(self.model, first, second);
            if !confirms(before, first.score + second.score, best.change) {
                return;
            }
        }
    }

    /// Descends through neighbourhoods 1 to 8.
    fn settle(&mut self, route: &mut Route) {
        while !self.memo.is_settled(route) {
            let scan = |scan| scan_within(scan, self.model, route, self.observer);
            let Some(best) = within_route().into_iter().find_map(scan) else {
                self.memo.settle(route);
                break;
            };
            let before = route.score;
            best.step.apply(self.model, route);
            if !confirms(before, route.score, best.change) {
                break;
            }
        }
        route.settled = true;
    }

    fn best_transfer(
        &mut self,
        neighbourhood: usize,
        routes: &[Route],
    ) -> Option<([usize; 2], Priced<Transfer>)> {
        let scan = between_routes()[neighbourhood];
        let mut best: Option<([usize; 2], Priced<Transfer>)> = None;
        for (a, first) in routes.iter().enumerate() {
            if routes.len() > MANY_ROUTES && self.observer.should_stop() {
                break;
            }
            for (b, second) in routes.iter().enumerate().skip(a + 1) {
                let scan = || {
                    // The first neighbourhood swaps, and the second inserts.
                    let floors = self.floors.as_mut().filter(|_| (first.score + second.score).is_feasible());
                    let floors = floors.and_then(|floors| floors.of([first, second], 1 - neighbourhood));
                    scan_between(scan, self.model, [first, second], floors, self.observer)
                };
                if let Some(found) = self.memo.between(neighbourhood, first, second, scan)
                    && best.is_none_or(|(_, best)| found.change < best.change)
                {
                    best = Some(([a, b], found));
                }
            }
        }
        best
    }
}

/// Whether an applied move did improve. Where only rounding promised a gain, going on could cycle.
fn confirms(before: Score, after: Score, priced: Score) -> bool {
    let error = after - before - priced;
    debug_assert!(
        error.overload == 0
            && error.overtime.abs() <= 2
            && error.cost.abs() <= 1e-7 * (before.cost + after.cost + 1.0),
        "priced {priced:?}, but went from {before:?} to {after:?}"
    );
    after < before
}

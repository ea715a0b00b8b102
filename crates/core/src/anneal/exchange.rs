//! Moves of whole stretches, whose delta takes O(1).
//!
//! With this objective it matters a great deal which end of a route comes first and which tail follows which
//! head, and no insertion of single customers changes that.

use super::kernel::Kernel;
use super::routing::Routing;
use super::state::State;
use super::tour::{Stretch, Tour, penalised_cost};

/// Two stretches that do not overlap change places. Either may be empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange(Stretch, Stretch, Option<u32>);

/// A changed route, its kind of vehicle, and the stretches that it is made of.
type Recipe = (usize, u32, [Stretch; 5]);

impl Exchange {
    #[inline(always)]
    pub fn of(first: Stretch, second: Stretch) -> Self {
        Self(first, second, None)
    }

    /// The route of the first stretch also gets another kind of vehicle, if one is given.
    pub fn driven_by(self, kind: Option<u32>) -> Self {
        Self(self.0, self.1, kind)
    }

    /// `stretch` is driven the other way round.
    #[inline(always)]
    pub fn reversal(stretch: Stretch) -> Self {
        Self::of(stretch.backwards(), Stretch::of(stretch.route, stretch.end..stretch.end))
    }

    /// How many customers move.
    #[inline(always)]
    pub fn size(self) -> usize {
        self.0.end - self.0.start + self.1.end - self.1.start
    }

    /// The first and the last customer of a stretch that moves.
    #[inline(always)]
    pub fn ends(self, state: &State) -> [u32; 2] {
        let moved = if self.1.end > self.1.start { self.1 } else { self.0 };
        let stops = &state.tours[moved.route].stops;
        [stops[moved.start].vertex, stops[moved.end - 1].vertex]
    }

    /// What it adds to the cost and the penalties.
    #[inline(always)]
    pub fn delta<K>(self, routing: &Routing<K>) -> f64 {
        let (tours, rates) = (&routing.state.tours, routing.rates);
        let (recipes, count) = self.recipes(tours);
        let mut delta = 0.0;
        for (route, kind, stretches) in &recipes[..count] {
            delta += penalised_cost(&routing.model, *kind, tours, stretches, rates)
                - tours[*route].penalised(rates);
        }
        delta
    }

    /// The one or two changed routes, and their number.
    #[inline(always)]
    fn recipes(self, tours: &[Tour]) -> ([Recipe; 2], usize) {
        let (Self(first, second, kind), none) = (self, Stretch::default());
        let kind = kind.unwrap_or(tours[first.route].kind);
        let before = |stretch: Stretch| Stretch::of(stretch.route, 1..stretch.start);
        let after = |stretch: Stretch| Stretch::of(stretch.route, stretch.end..tours[stretch.route].end());
        if first.route != second.route {
            let replaced = |host: Stretch, kind, guest| {
                (host.route, kind, [before(host), guest, after(host), none, none])
            };
            return ([replaced(first, kind, second), replaced(second, tours[second.route].kind, first)], 2);
        }
        let (early, late) = if first.end <= second.start { (first, second) } else { (second, first) };
        let between = Stretch::of(first.route, early.end..late.start);
        ([(first.route, kind, [before(early), late, between, early, after(late)]); 2], 1)
    }
}

/// Carries out exchanges, in room that it keeps for that.
#[derive(Default)]
pub(super) struct Exchanger {
    customers: Vec<u32>,
    tours: [Tour; 2],
}

impl Exchanger {
    /// Makes `exchange` part of the solution.
    #[inline(always)]
    pub fn apply<K: Kernel>(&mut self, routing: &mut Routing<K>, exchange: Exchange) {
        let (recipes, count) = exchange.recipes(&routing.state.tours);
        self.build(routing, &recipes[..count]);
        for (&(route, ..), tour) in recipes[..count].iter().zip(&mut self.tours) {
            routing.state.adopt(&routing.model, route, tour);
        }
    }

    /// Makes `exchange` part of the trial, and returns what it adds to the cost.
    #[inline(always)]
    pub fn try_out<K: Kernel>(&mut self, routing: &mut Routing<K>, exchange: Exchange) -> f64 {
        let (recipes, count) = exchange.recipes(&routing.state.tours);
        self.build(routing, &recipes[..count]);
        let mut delta = 0.0;
        for (&(route, ..), tour) in recipes[..count].iter().zip(&self.tours) {
            delta += tour.cost - routing.state.tours[route].cost;
            routing.state.edit(route).fill(&routing.model, tour);
        }
        delta
    }

    #[inline(always)]
    fn build<K>(&mut self, routing: &Routing<K>, recipes: &[Recipe]) {
        for ((_, kind, stretches), tour) in recipes.iter().zip(&mut self.tours) {
            self.customers.clear();
            stretches.iter().for_each(|stretch| stretch.append_to(&mut self.customers, &routing.state.tours));
            tour.fill(&routing.model, *kind, self.customers.iter().copied());
        }
    }
}

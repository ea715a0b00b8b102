//! Moves of whole segments, whose delta takes O(1).
//!
//! With this objective it matters a great deal which end of a route comes first and which tail follows which
//! head, and no insertion of single customers changes that.

use crate::anneal::evaluate::Evaluator;
use crate::anneal::evaluate::routing::Routing;
use crate::anneal::solution::State;
use crate::anneal::solution::tour::{Segment, Tour};

/// Two segments that do not overlap change places. Either may be empty.
#[derive(Clone, Copy, Debug)]
pub struct Exchange(Segment, Segment, Option<u32>);

/// A changed route, its kind of vehicle, and the segments that it is made of.
type Recipe = (usize, u32, [Segment; 5]);

impl Exchange {
    #[inline(always)]
    pub fn of(first: Segment, second: Segment) -> Self {
        Self(first, second, None)
    }

    /// The route of the first segment also gets another kind of vehicle, if one is given.
    pub fn driven_by(self, kind: Option<u32>) -> Self {
        Self(self.0, self.1, kind)
    }

    /// `segment` is driven the other way round.
    #[inline(always)]
    pub fn reversal(segment: Segment) -> Self {
        Self::of(segment.backwards(), Segment::of(segment.route, segment.end..segment.end))
    }

    /// How many customers move.
    #[inline(always)]
    pub fn size(self) -> usize {
        self.0.end - self.0.start + self.1.end - self.1.start
    }

    /// The first and the last customer of a segment that moves.
    #[inline(always)]
    pub fn ends(self, state: &State) -> [u32; 2] {
        let moved = if self.1.end > self.1.start { self.1 } else { self.0 };
        let tour = &state.tours[moved.route];
        [tour.customer_at(moved.start), tour.customer_at(moved.end - 1)]
    }

    /// What it adds to the cost and the penalties.
    #[inline(always)]
    pub fn delta(self, evaluator: impl Evaluator, routing: &Routing) -> f64 {
        let (tours, rates) = (&routing.state.tours, routing.rates);
        let (recipes, count) = self.recipes(tours);
        let mut delta = 0.0;
        for (route, kind, segments) in &recipes[..count] {
            delta += evaluator.cost_of(&routing.model, *kind, tours, segments, rates)
                - tours[*route].penalised(rates);
        }
        delta
    }

    /// The one or two changed routes, and their number.
    #[inline(always)]
    fn recipes(self, tours: &[Tour]) -> ([Recipe; 2], usize) {
        let (Self(first, second, kind), none) = (self, Segment::default());
        let kind = kind.unwrap_or(tours[first.route].kind);
        let before = |segment: Segment| Segment::of(segment.route, 1..segment.start);
        let after = |segment: Segment| Segment::of(segment.route, segment.end..tours[segment.route].end());
        if first.route != second.route {
            let replaced = |host: Segment, kind, guest| {
                (host.route, kind, [before(host), guest, after(host), none, none])
            };
            return ([replaced(first, kind, second), replaced(second, tours[second.route].kind, first)], 2);
        }
        let (early, late) = if first.end <= second.start { (first, second) } else { (second, first) };
        let between = Segment::of(first.route, early.end..late.start);
        ([(first.route, kind, [before(early), late, between, early, after(late)]); 2], 1)
    }
}

/// Carries out exchanges, in room that it keeps for that.
#[derive(Default)]
pub struct Exchanger {
    visits: Vec<u32>,
    tours: [Tour; 2],
}

impl Exchanger {
    /// Makes `exchange` part of the solution.
    #[inline(always)]
    pub fn apply(&mut self, evaluator: impl Evaluator, routing: &mut Routing, exchange: Exchange) {
        let (recipes, count) = exchange.recipes(&routing.state.tours);
        self.build(evaluator, routing, &recipes[..count]);
        for (&(route, ..), tour) in recipes[..count].iter().zip(&mut self.tours) {
            routing.adopt(evaluator, route, tour);
        }
    }

    /// Makes `exchange` part of the trial, and returns what it adds to the cost.
    #[inline(always)]
    pub fn try_out(&mut self, evaluator: impl Evaluator, routing: &mut Routing, exchange: Exchange) -> f64 {
        let (recipes, count) = exchange.recipes(&routing.state.tours);
        self.build(evaluator, routing, &recipes[..count]);
        let mut delta = 0.0;
        for (&(route, ..), tour) in recipes[..count].iter().zip(&self.tours) {
            delta += routing.try_out(evaluator, route, tour);
        }
        delta
    }

    #[inline(always)]
    fn build(&mut self, evaluator: impl Evaluator, routing: &Routing, recipes: &[Recipe]) {
        for ((_, kind, segments), tour) in recipes.iter().zip(&mut self.tours) {
            self.visits.clear();
            segments.iter().for_each(|segment| segment.append_to(&mut self.visits, &routing.state.tours));
            evaluator.fill(&routing.model, tour, *kind, self.visits.iter().copied());
        }
    }
}

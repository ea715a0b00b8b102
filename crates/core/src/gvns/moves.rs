//! The moves that neighbourhoods propose, how the best is kept, and how one is applied.

use super::route::{Change, Model, Route, Score};
use crate::Observer;
use crate::legs::Legs;

/// Scans of routes longer than this take long enough to ask the observer on the way.
const LONG_ROUTE: usize = 48;

/// A move within one route, by positions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reorder {
    /// The stretches `b..c` and `d..e` change places. They touch if `c == d`.
    Exchange([usize; 4]),
    /// The stretch from the first position to the second, both included, is reversed.
    Reverse(usize, usize),
}

impl Reorder {
    pub fn apply<L: Legs>(self, model: Model<L>, route: &mut Route) {
        match self {
            Self::Exchange([b, c, d, e]) => {
                let span = &mut route.stops[b..e];
                span.rotate_left(d - b);
                span[e - d..].rotate_left(c - b);
            }
            Self::Reverse(first, last) => route.stops[first..=last].reverse(),
        }
        model.refresh(route);
    }
}

/// A move between two routes, by a position in each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Transfer {
    Swap(u32, u32),
    /// A customer leaves the first route and takes that position in the second.
    Give(u32, u32),
    /// A customer leaves the second route and takes that position in the first.
    Take(u32, u32),
}

impl Transfer {
    pub fn apply<L: Legs>(self, model: Model<L>, first: &mut Route, second: &mut Route) {
        match self {
            Self::Swap(i, j) => std::mem::swap(&mut first.stops[i as usize], &mut second.stops[j as usize]),
            Self::Give(i, j) => second.stops.insert(j as usize, first.stops.remove(i as usize)),
            Self::Take(i, j) => first.stops.insert(i as usize, second.stops.remove(j as usize)),
        }
        model.refresh(first);
        model.refresh(second);
    }
}

/// An improving move and what it adds to the score.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Priced<M> {
    pub change: Score,
    pub step: M,
}

/// Keeps the best improving move of one scan; the first wins a tie.
///
/// A move that adds overload or overtime scores worse than no move, so from a feasible solution this is the
/// best feasible move, and from an infeasible one the best repair.
pub(super) struct Best<'a, M> {
    pub found: Option<Priced<M>>,
    to_beat: Score,
    /// No move that costs this much or more can win. Infinite while less excess may make up for cost.
    pub bar: f64,
    observer: Option<&'a mut dyn Observer>,
}

impl<'a, M> Best<'a, M> {
    /// `prune` is false where a move may lessen the excess.
    pub fn new(noise: f64, prune: bool, length: usize, observer: &'a mut dyn Observer) -> Self {
        Self {
            found: None,
            to_beat: Score { cost: -noise, ..Score::default() },
            bar: if prune { -noise } else { f64::INFINITY },
            observer: (length > LONG_ROUTE).then_some(observer),
        }
    }

    #[inline]
    pub fn interrupted(&mut self) -> bool {
        self.observer.as_mut().is_some_and(|observer| observer.should_stop())
    }

    #[inline]
    pub fn offer(&mut self, change: Score, step: M) {
        if change < self.to_beat {
            self.to_beat = change;
            self.found = Some(Priced { change, step });
            if self.bar.is_finite() {
                self.bar = change.cost;
            }
        }
    }
}

impl Best<'_, Reorder> {
    #[inline(always)]
    pub fn consider<L: Legs>(&mut self, model: Model<L>, route: &Route, change: Change, step: Reorder) {
        if change.cost < self.bar {
            self.offer(model.score_change(route, change, 0), step);
        }
    }

    /// Considers exchanging the touching stretches `b..c` and `c..d`.
    #[inline(always)]
    pub fn consider_adjacent<L: Legs>(&mut self, model: Model<L>, route: &Route, [b, c, d]: [usize; 3]) {
        self.consider(
            model,
            route,
            model.exchange_adjacent(&route.stops, b, c, d),
            Reorder::Exchange([b, c, c, d]),
        );
    }

    /// Considers exchanging the stretches `b..c` and `d..e`, which have another between them.
    #[inline(always)]
    pub fn consider_apart<L: Legs>(&mut self, model: Model<L>, route: &Route, cuts: [usize; 4]) {
        self.consider(model, route, model.exchange_apart(&route.stops, cuts), Reorder::Exchange(cuts));
    }
}

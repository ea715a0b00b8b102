//! An accepted route, with the running sums that give the delta of a move of whole stretches in O(1).

use std::ops::Range;

use super::model::{Excess, Model};

/// Sums run from the depot up to and including this stop.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stop {
    pub vertex: u32,
    pub arrival: f64,
    /// The time from here back to the depot through the same stops.
    back: f64,
    pub weight: f64,
    cost: f64,
    /// The sum of weight × `back`.
    back_cost: f64,
    load: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tour {
    /// The depot, then the customers.
    pub stops: Vec<Stop>,
    pub cost: f64,
    pub load: i64,
    pub duration: f64,
    pub excess: Excess,
}

impl Tour {
    #[inline(always)]
    pub fn fill(&mut self, model: &Model, customers: impl ExactSizeIterator<Item = u32>) {
        let mut last = Stop::default();
        self.stops.resize(customers.len() + 1, last);
        for (stop, vertex) in self.stops[1..].iter_mut().zip(customers) {
            let weight = model.problem.weights[vertex as usize];
            let leg = model.leg(last.vertex, vertex);
            // The depot never moves, so no stretch is driven back to it.
            let back =
                if last.vertex == 0 { 0.0 } else { last.back + model.opposite_leg(last.vertex, vertex, leg) };
            let arrival = last.arrival + leg;
            last = Stop {
                vertex,
                arrival,
                back,
                weight: last.weight + weight,
                cost: last.cost + weight * arrival,
                back_cost: last.back_cost + weight * back,
                load: last.load + model.sites[vertex as usize].demand,
            };
            *stop = last;
        }
        self.duration = last.arrival + model.leg(last.vertex, 0);
        (self.cost, self.load) = (last.cost + model.driving_weight * self.duration, last.load);
        self.excess = model.excess(self.load, self.duration);
    }

    #[inline(always)]
    pub fn customers(&self) -> impl Iterator<Item = u32> + '_ {
        self.stops[1..].iter().map(|stop| stop.vertex)
    }

    /// One past the last customer's position.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.stops.len()
    }

    #[inline(always)]
    pub fn penalised(&self, rates: Excess) -> f64 {
        self.cost + self.excess.at(rates)
    }
}

/// The customers at `start..end` of a route, driven forwards or backwards.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stretch {
    pub route: usize,
    pub start: usize,
    pub end: usize,
    pub reversed: bool,
}

impl Stretch {
    #[inline(always)]
    pub fn of(route: usize, positions: Range<usize>) -> Self {
        Self { route, start: positions.start, end: positions.end, reversed: false }
    }

    #[inline(always)]
    pub fn backwards(self) -> Self {
        self.backwards_if(true)
    }

    #[inline(always)]
    pub fn backwards_if(self, reversed: bool) -> Self {
        Self { reversed, ..self }
    }

    pub fn append_to(self, customers: &mut Vec<u32>, tours: &[Tour]) {
        let vertices = tours[self.route].stops[self.start..self.end].iter().map(|stop| stop.vertex);
        if self.reversed { customers.extend(vertices.rev()) } else { customers.extend(vertices) }
    }
}

/// The cost, with its excess at `rates`, of the route made of `stretches`.
#[inline(always)]
pub(super) fn penalised_cost(model: &Model, tours: &[Tour], stretches: &[Stretch], rates: Excess) -> f64 {
    let (mut here, mut clock, mut cost, mut load) = (0, 0.0, 0.0, 0);
    for stretch in stretches {
        if stretch.start == stretch.end {
            continue;
        }
        let stops = &tours[stretch.route].stops;
        let (before, first, last) =
            (&stops[stretch.start - 1], &stops[stretch.start], &stops[stretch.end - 1]);
        let weight = last.weight - before.weight;
        load += last.load - before.load;
        if stretch.reversed {
            clock += model.leg(here, last.vertex);
            cost += weight * (clock + last.back) - (last.back_cost - before.back_cost);
            clock += last.back - first.back;
            here = first.vertex;
        } else {
            clock += model.leg(here, first.vertex);
            cost += weight * (clock - first.arrival) + (last.cost - before.cost);
            clock += last.arrival - first.arrival;
            here = last.vertex;
        }
    }
    let duration = if model.counts_way_back { clock + model.leg(here, 0) } else { 0.0 };
    cost + model.driving_weight * duration + model.excess(load, duration).at(rates)
}

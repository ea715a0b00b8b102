//! An accepted route, with the running sums that give the delta of a move of whole stretches in O(1).

use std::ops::Range;

use super::clock::{Clock, Timed};
use super::model::{Excess, Model};
use super::rules::{Timing, Vehicle};

/// Sums run from the depot up to and including this stop.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stop {
    pub vertex: u32,
    /// As if nobody had a window.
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
    /// Its vehicle's place in `Model::vehicles`.
    pub kind: u32,
    pub cost: f64,
    pub load: i64,
    /// Without idling.
    pub duration: f64,
    /// The largest weight × wait, if the model has a `Timing`.
    pub peak: f64,
    pub excess: Excess,
}

impl Tour {
    #[inline(always)]
    pub fn fill(&mut self, model: &Model, kind: u32, customers: impl ExactSizeIterator<Item = u32>) {
        let vehicle = &model.vehicles[kind as usize];
        let from = if model.timing.is_some() { 0.0 } else { vehicle.from };
        let mut last = Stop { vertex: vehicle.start, arrival: from, ..Stop::default() };
        self.stops.resize(customers.len() + 1, last);
        (self.stops[0], self.kind) = (last, kind);
        for (stop, vertex) in self.stops[1..].iter_mut().zip(customers) {
            let weight = model.problem.weights[vertex as usize];
            let leg = model.leg(last.vertex, vertex);
            // The depot never moves, so no stretch is driven back to it.
            let back = if last.vertex == vehicle.start {
                0.0
            } else {
                last.back + model.opposite_leg(last.vertex, vertex, leg)
            };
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
        // An unused vehicle does not drive.
        self.duration =
            if self.end() == 1 { 0.0 } else { last.arrival + model.leg(last.vertex, vehicle.end) - from };
        (self.cost, self.load) = (last.cost + model.driving_weight * self.duration, last.load);
        self.excess = model.excess(vehicle.limits, self.load, self.duration);
        if let Some(timing) = &model.timing {
            self.time(model, timing, vehicle);
        }
    }

    /// Puts the clock's cost and overtime in place of those of the running sums.
    #[inline(never)]
    fn time(&mut self, model: &Model, timing: &Timing, vehicle: &Vehicle) {
        let timed =
            drive(model, timing, vehicle, std::slice::from_ref(self), &[Stretch::of(0, 1..self.end())]);
        (self.cost, self.peak, self.excess.time) = (timed.full_cost(timing), timed.peak, timed.overtime);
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
pub(super) fn penalised_cost(
    model: &Model,
    kind: u32,
    tours: &[Tour],
    stretches: &[Stretch],
    rates: Excess,
) -> f64 {
    let vehicle = &model.vehicles[kind as usize];
    if let Some(timing) = &model.timing {
        return timed_cost(model, timing, vehicle, tours, stretches, rates);
    }
    let (mut here, mut clock, mut cost, mut load) = (vehicle.start, vehicle.from, 0.0, 0);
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
    let returns = model.counts_way_back && here != vehicle.start;
    let duration = if returns { clock + model.leg(here, vehicle.end) - vehicle.from } else { 0.0 };
    cost + model.driving_weight * duration + model.excess(vehicle.limits, load, duration).at(rates)
}

#[inline(never)]
fn timed_cost(
    model: &Model,
    timing: &Timing,
    vehicle: &Vehicle,
    tours: &[Tour],
    stretches: &[Stretch],
    rates: Excess,
) -> f64 {
    let load = |stretch: &Stretch| {
        let stops = &tours[stretch.route].stops;
        stops[stretch.end - 1].load - stops[stretch.start - 1].load
    };
    let load = stretches.iter().filter(|stretch| stretch.start < stretch.end).map(load).sum();
    let timed = drive(model, timing, vehicle, tours, stretches);
    timed.full_cost(timing)
        + Excess { load: model.overload(vehicle.limits, load), time: timed.overtime }.at(rates)
}

/// Stop by stop. Only the legs between the stretches are looked up.
fn drive(model: &Model, timing: &Timing, vehicle: &Vehicle, tours: &[Tour], stretches: &[Stretch]) -> Timed {
    let (mut clock, mut here) = (Clock::new(vehicle), vehicle.start);
    let mut visit = |leg: f64, stop: &Stop| _ = clock.visit(leg, &timing.terms[stop.vertex as usize]);
    for stretch in stretches.iter().filter(|stretch| stretch.start < stretch.end) {
        let stops = &tours[stretch.route].stops[stretch.start..stretch.end];
        let (first, last) = (&stops[0], &stops[stops.len() - 1]);
        if stretch.reversed {
            visit(model.leg(here, last.vertex), last);
            stops.windows(2).rev().for_each(|pair| visit(pair[1].back - pair[0].back, &pair[0]));
            here = first.vertex;
        } else {
            visit(model.leg(here, first.vertex), first);
            stops.windows(2).for_each(|pair| visit(pair[1].arrival - pair[0].arrival, &pair[1]));
            here = last.vertex;
        }
    }
    clock.finish(model.leg(here, vehicle.end), vehicle, timing)
}

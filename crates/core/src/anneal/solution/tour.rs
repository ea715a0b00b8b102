//! An accepted route, with the running sums that give the delta of a move of whole segments in O(1).

use std::ops::Range;

use crate::anneal::model::{Excess, Model};
use crate::anneal::solution::routes::RELOAD;

/// Sums run from the depot up to and including this stop.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stop {
    /// A customer, `RELOAD`, or the depot that the route leaves.
    pub vertex: u32,
    /// Without idling.
    pub arrival: f64,
    /// The time from here back to the depot through the same stops.
    pub back: f64,
    pub weight: f64,
    pub cost: f64,
    /// The sum of weight × `back`.
    pub back_cost: f64,
    pub load: i64,
}

impl Stop {
    /// The next stop, at `vertex`, of a vehicle whose depot is `depot`.
    #[inline(always)]
    fn followed_by(&self, model: &Model, depot: u32, vertex: u32) -> Self {
        let weight = model.problem.weights[vertex as usize];
        let leg = model.leg(self.vertex, vertex);
        // The depot never moves, so no segment is driven back to it.
        let back =
            if self.vertex == depot { 0.0 } else { self.back + model.opposite_leg(self.vertex, vertex, leg) };
        let arrival = self.arrival + leg;
        Self {
            vertex,
            arrival,
            back,
            weight: self.weight + weight,
            cost: self.cost + weight * arrival,
            back_cost: self.back_cost + weight * back,
            load: self.load + model.sites[vertex as usize].demand,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Tour {
    /// The depot, then the customers and reloads.
    pub stops: Vec<Stop>,
    /// The positions of the reloads.
    pub reloads: Vec<usize>,
    /// The customers that its vehicle may not serve, if the evaluator counts them.
    pub barred: u32,
    /// Its vehicle's place in `Model::vehicles`.
    pub kind: u32,
    pub cost: f64,
    pub load: i64,
    /// Without idling.
    pub duration: f64,
    /// The largest weight × wait, if the evaluator needs it.
    pub peak: f64,
    pub excess: Excess,
}

impl Tour {
    /// Its cost and excess are then those of a vehicle that never idles.
    #[inline(always)]
    pub fn sum_up(&mut self, model: &Model, kind: u32, customers: impl ExactSizeIterator<Item = u32>) {
        let vehicle = &model.vehicles[kind as usize];
        let mut last = Stop { vertex: vehicle.start, arrival: vehicle.head_start, ..Stop::default() };
        self.stops.resize(customers.len() + 1, last);
        (self.stops[0], self.kind) = (last, kind);
        for (stop, vertex) in self.stops[1..].iter_mut().zip(customers) {
            last = last.followed_by(model, vehicle.start, vertex);
            *stop = last;
        }
        self.close(model, &last);
    }

    /// [`sum_up_trips`](Self::sum_up_trips) if some vehicle reloads, and else [`sum_up`](Self::sum_up).
    #[inline(never)]
    pub fn sum_up_any(&mut self, model: &Model, kind: u32, visits: impl ExactSizeIterator<Item = u32>) {
        if model.has_reloads {
            self.sum_up_trips(model, kind, visits);
        } else {
            self.sum_up(model, kind, visits);
        }
    }

    /// As [`sum_up`](Self::sum_up), where each of `visits` that is no customer is a reload. It drops the reloads that would
    /// make an empty trip, and those beyond the vehicle's last.
    pub fn sum_up_trips(&mut self, model: &Model, kind: u32, visits: impl Iterator<Item = u32>) {
        let vehicle = &model.vehicles[kind as usize];
        let reload_time = model.problem.reload_time();
        let mut last = Stop { vertex: vehicle.start, arrival: vehicle.head_start, ..Stop::default() };
        self.kind = kind;
        self.reloads.clear();
        self.stops.clear();
        self.stops.push(last);
        let mut wants_reload = false;
        let mut earlier_load = 0;
        let mut overload = 0.0;
        for vertex in visits {
            if !model.problem.is_customer(vertex as usize) {
                wants_reload = self.end() > 1 && self.reloads.len() < vehicle.reloads as usize;
                continue;
            }
            if std::mem::take(&mut wants_reload) {
                last.arrival += model.leg_to_reload(last.vertex, vehicle.start);
                self.reloads.push(self.end());
                self.stops.push(Stop { vertex: RELOAD, ..last });
                overload += model.overload(vehicle.limits, last.load - earlier_load);
                earlier_load = last.load;
                last.vertex = vehicle.start;
                last.arrival += reload_time;
            }
            last = last.followed_by(model, vehicle.start, vertex);
            self.stops.push(last);
        }
        self.close(model, &last);
        self.cost -= model.driving_weight * reload_time * self.reloads.len() as f64;
        self.excess.load = overload + model.overload(vehicle.limits, last.load - earlier_load);
    }

    /// Drives home from the `last` stop.
    #[inline(always)]
    fn close(&mut self, model: &Model, last: &Stop) {
        let vehicle = &model.vehicles[self.kind as usize];
        let end = last.arrival + model.leg(last.vertex, vehicle.end);
        // An unused vehicle does not drive.
        self.duration = if self.end() == 1 { 0.0 } else { end - vehicle.head_start };
        self.cost = last.cost + model.driving_weight * self.duration;
        self.load = last.load;
        self.excess = model.excess(vehicle.limits, self.load, self.duration);
    }

    /// Its customers and its reloads.
    #[inline(always)]
    pub fn visits(&self) -> impl Iterator<Item = u32> + '_ {
        self.stops[1..].iter().map(|stop| stop.vertex)
    }

    #[inline(always)]
    pub fn customers(&self) -> impl Iterator<Item = u32> + '_ {
        self.visits().filter(|&visit| visit != RELOAD)
    }

    /// The customer at `position`, or the one before it if that is a reload.
    #[inline(always)]
    pub fn customer_at(&self, position: usize) -> u32 {
        match self.stops[position].vertex {
            RELOAD => self.stops[position - 1].vertex,
            customer => customer,
        }
    }

    #[inline(always)]
    pub fn reloads_within(&self, positions: Range<usize>) -> &[usize] {
        &self.reloads[self.trip_at(positions.start)..self.trip_at(positions.end)]
    }

    /// The index of the trip that `position` is on. A reload is on the trip that it ends.
    #[inline(always)]
    pub fn trip_at(&self, position: usize) -> usize {
        self.reloads.iter().take_while(|&&reload| reload < position).count()
    }

    /// The positions of the customers of the trip with this `index`.
    #[inline(always)]
    pub fn trip(&self, index: usize) -> Range<usize> {
        let depot = if index == 0 { 0 } else { self.reloads[index - 1] };
        depot + 1..self.reloads.get(index).copied().unwrap_or(self.end())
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

/// The stops at `start..end` of a route, driven forwards or backwards.
#[derive(Clone, Copy, Debug, Default)]
pub struct Segment {
    pub route: usize,
    pub start: usize,
    pub end: usize,
    pub reversed: bool,
    /// Whether the vehicle reloads before and after it. An empty segment is then just a reload.
    pub is_trip: bool,
}

impl Segment {
    #[inline(always)]
    pub fn of(route: usize, positions: Range<usize>) -> Self {
        Self { route, start: positions.start, end: positions.end, reversed: false, is_trip: false }
    }

    #[inline(always)]
    pub fn backwards(self) -> Self {
        self.backwards_if(true)
    }

    #[inline(always)]
    pub fn backwards_if(self, reversed: bool) -> Self {
        Self { reversed, ..self }
    }

    pub fn as_trip(self) -> Self {
        Self { is_trip: true, ..self }
    }

    pub fn append_to(self, visits: &mut Vec<u32>, tours: &[Tour]) {
        let vertices = tours[self.route].stops[self.start..self.end].iter().map(|stop| stop.vertex);
        if self.is_trip {
            visits.push(RELOAD);
        }
        if self.reversed {
            visits.extend(vertices.rev())
        } else {
            visits.extend(vertices)
        }
        if self.is_trip {
            visits.push(RELOAD);
        }
    }
}

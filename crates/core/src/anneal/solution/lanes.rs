//! A route as contiguous single-precision arrays, which ruin and recreate scan and edit.
//!
//! Slot 0 is the first depot, slots `1..=len` are the customers and reloads, and slot `len + 1` is the last depot.

use crate::anneal::model::vehicles::Limits;
use crate::anneal::model::{Model, Site};
use crate::anneal::solution::timetable::Timetable;
use crate::anneal::solution::tour::Tour;

pub const X: usize = 0;
pub const Y: usize = 1;
/// The time at which the vehicle leaves the slot.
pub const LEAVE: usize = 2;
/// The travel time to the next slot.
pub const LEG: usize = 3;
/// The weight of all later slots. The driving weight is that of the closing depot.
pub const BEHIND: usize = 4;
/// The vertex's bits, so that one loop moves all fields.
pub const VERTEX: usize = 5;
pub const FIELDS: usize = 6;

/// Slots in one vector.
pub const WIDTH: usize = 16;

#[derive(Debug, Default)]
pub struct Lanes {
    /// `FIELDS` arrays of `stride` slots. At least `WIDTH` spare slots follow the closing depot, so a
    /// kernel may run a whole vector past it.
    pub data: Vec<f32>,
    pub stride: usize,
    pub len: usize,
    pub load: i64,
    pub duration: f64,
    pub kind: u32,
    /// The vehicle's limits, which spares every scan a look-up.
    pub limits: Limits,
    /// Only the timed evaluator has one. `LEAVE` and `duration` leave out the idling.
    pub timetable: Option<Box<Timetable>>,
    /// Empty unless some vehicle of the problem reloads.
    pub trips: Vec<Trip>,
    /// The customers that its vehicle may not serve. Only the extended evaluator reads this and `rest`.
    pub barred: u32,
    pub rest: PlacedBreak,
}

#[derive(Clone, Copy, Debug)]
pub struct Trip {
    /// The slot of the depot at which it ends. The next trip begins there.
    pub end: usize,
    pub load: i64,
}

/// A route's break. `LEAVE` and `duration` leave it out.
#[derive(Clone, Copy, Debug, Default)]
pub struct PlacedBreak {
    /// It is taken on the leg from this slot, or would be if the route needed it.
    pub slot: usize,
    /// What it adds to the route's duration, and to the weighted waits.
    pub delay: f32,
    pub cost: f32,
}

impl Lanes {
    #[inline(always)]
    pub fn get(&self, field: usize, slot: usize) -> f32 {
        self.data[field * self.stride + slot]
    }

    #[inline(always)]
    pub fn set(&mut self, field: usize, slot: usize, value: f32) {
        self.data[field * self.stride + slot] = value;
    }

    #[inline(always)]
    pub fn vertex(&self, slot: usize) -> u32 {
        self.get(VERTEX, slot).to_bits()
    }

    /// The vertices of its customers and reloads.
    #[inline(always)]
    pub fn visits(&self) -> impl ExactSizeIterator<Item = u32> + '_ {
        self.data[VERTEX * self.stride + 1..][..self.len].iter().map(|bits| bits.to_bits())
    }

    #[inline(always)]
    pub fn put(&mut self, slot: usize, site: &Site, [leave, leg, behind]: [f32; 3]) {
        for (field, value) in
            [site.x, site.y, leave, leg, behind, f32::from_bits(site.vertex)].into_iter().enumerate()
        {
            self.set(field, slot, value);
        }
    }

    #[inline(always)]
    pub fn reserve(&mut self, customers: usize) {
        if customers + 2 + WIDTH > self.stride {
            self.grow(customers);
        }
    }

    #[cold]
    fn grow(&mut self, customers: usize) {
        let stride = (customers + 2 + WIDTH + customers / 8).next_multiple_of(WIDTH);
        let mut data = vec![0.0; FIELDS * stride];
        for field in 0..FIELDS {
            data[field * stride..][..self.stride]
                .copy_from_slice(&self.data[field * self.stride..][..self.stride]);
        }
        (self.data, self.stride) = (data, stride);
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.data.clone_from(&other.data);
        (self.stride, self.len, self.load, self.duration) =
            (other.stride, other.len, other.load, other.duration);
        (self.kind, self.limits) = (other.kind, other.limits);
        self.barred = other.barred;
        self.rest = other.rest;
        if !other.trips.is_empty() {
            self.trips.clone_from(&other.trips);
        }
        if let Some(timetable) = &other.timetable {
            Timetable::copy(timetable, &mut self.timetable);
        }
    }

    #[inline(always)]
    pub fn lay_out(&mut self, model: &Model, tour: &Tour) {
        self.reserve(tour.end() - 1);
        (self.len, self.load, self.duration) = (tour.end() - 1, tour.load, tour.duration);
        let total_weight = tour.stops[self.len].weight + model.driving_weight;
        let vehicle = &model.vehicles[tour.kind as usize];
        (self.kind, self.limits) = (tour.kind, vehicle.limits);
        self.barred = tour.barred;
        self.put(tour.end(), &model.sites[vehicle.end as usize], [0.0; 3]);
        let mut fields = self.data.chunks_exact_mut(self.stride);
        let [xs, ys, leaves, legs, behinds, vertices] =
            [(); FIELDS].map(|()| &mut fields.next().expect("six fields")[..tour.end()]);
        let mut next_arrival = tour.stops[0].arrival + tour.duration;
        for (slot, stop) in tour.stops.iter().enumerate().rev() {
            let site = &model.sites[stop.vertex as usize];
            let leave = stop.arrival + f64::from(site.service);
            (xs[slot], ys[slot], vertices[slot]) = (site.x, site.y, f32::from_bits(site.vertex));
            (leaves[slot], legs[slot]) = (leave as f32, (next_arrival - leave) as f32);
            behinds[slot] = (total_weight - stop.weight) as f32;
            next_arrival = stop.arrival;
        }
    }
}

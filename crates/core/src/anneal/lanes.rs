//! A route as contiguous single-precision arrays, which ruin and recreate scan and edit.
//!
//! Slot 0 is the first depot, slots `1..=len` are the customers, and slot `len + 1` is the last depot.

use super::model::{Excess, Model, Site};
use super::rules::{Limits, Timing};
use super::timetable::Timetable;
use super::tour::Tour;

pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;
/// The time at which the vehicle leaves the slot.
pub(super) const LEAVE: usize = 2;
/// The travel time to the next slot.
pub(super) const LEG: usize = 3;
/// The weight of all later slots. The driving weight is that of the closing depot.
pub(super) const BEHIND: usize = 4;
/// The vertex's bits, so that one loop moves all fields.
pub(super) const VERTEX: usize = 5;
pub(super) const FIELDS: usize = 6;

/// Slots in one vector.
pub(super) const WIDTH: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Lanes {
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
    /// If the model has a `Timing`. `LEAVE` and `duration` then leave out the idling.
    pub timetable: Option<Box<Timetable>>,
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

    #[inline(always)]
    pub fn customers(&self) -> impl ExactSizeIterator<Item = u32> + '_ {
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
        if let Some(timetable) = &other.timetable {
            Timetable::copy(timetable, &mut self.timetable);
        }
    }

    /// Follows a change, to which the kernel gave `delta`. Returns the true one.
    #[inline(always)]
    pub fn retime(&mut self, model: &Model, delta: f64) -> f64 {
        model.timing.as_ref().map_or(delta, |timing| self.fill_timetable(model, timing))
    }

    #[inline(never)]
    fn fill_timetable(&mut self, model: &Model, timing: &Timing) -> f64 {
        let fields = [VERTEX, LEG].map(|field| &self.data[field * self.stride..][..=self.len]);
        self.timetable.get_or_insert_default().fill(timing, &model.vehicles[self.kind as usize], fields)
    }

    #[inline(always)]
    pub fn excess(&self, model: &Model) -> Excess {
        let excess = model.excess(self.limits, self.load, self.duration);
        self.timetable
            .as_ref()
            .map_or(excess, |timetable| Excess { time: timetable.timed.overtime, ..excess })
    }

    #[inline(always)]
    pub fn fill(&mut self, model: &Model, tour: &Tour) {
        self.reserve(tour.end() - 1);
        (self.len, self.load, self.duration) = (tour.end() - 1, tour.load, tour.duration);
        let total_weight = tour.stops[self.len].weight + model.driving_weight;
        let vehicle = &model.vehicles[tour.kind as usize];
        (self.kind, self.limits) = (tour.kind, vehicle.limits);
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
        self.retime(model, 0.0);
    }
}

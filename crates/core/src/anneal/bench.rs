//! Opens the kernels to the benchmarks. This is no part of the public interface.

use fearless_simd::{Level, dispatch};

use crate::Problem;
use crate::anneal::evaluate::plain::kernel::{Kernel, Scalar, Terms};
use crate::anneal::evaluate::plain::vector::Vector;
use crate::anneal::model::Model;
use crate::anneal::solution::lanes::Lanes;
use crate::anneal::solution::tour::Tour;

/// One route of a problem's first customers, and the others to insert into it.
pub struct Scan<'a> {
    model: Model<'a>,
    lanes: Lanes,
}

impl<'a> Scan<'a> {
    pub fn new(problem: &'a Problem, stops: u32) -> Self {
        let (model, mut tour, mut lanes) = (Model::new(problem), Tour::default(), Lanes::default());
        tour.sum_up(&model, 0, 1..stops + 1);
        lanes.lay_out(&model, &tour);
        Self { model, lanes }
    }

    pub fn scalar(&self) -> usize {
        self.sum_of_best_slots(Scalar)
    }

    pub fn vector(&self) -> usize {
        dispatch!(Level::new(), simd => self.sum_of_best_slots(Vector(simd)))
    }

    #[inline(always)]
    fn sum_of_best_slots(&self, kernel: impl Kernel) -> usize {
        let mut sum = 0;
        for site in &self.model.sites[self.lanes.len + 1..] {
            let terms = Terms { slots: 0..self.lanes.len + 1, overtime: None, rest: None };
            sum += kernel
                .cheapest(&self.model, &self.lanes, site, terms, f32::INFINITY)
                .map_or(0, |(_, slot)| slot);
        }
        sum
    }
}

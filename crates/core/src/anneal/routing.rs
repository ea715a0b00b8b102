//! The two things that the moves work with: a solution under penalties, and a source of random customers.

use super::kernel::Kernel;
use super::model::{Excess, Model, Site};
use super::state::{Routes, State};
use crate::Random;
use crate::nearby::Neighbours;

/// The current solution, with all that is needed to cost a change to it.
pub(super) struct Routing<'a, K> {
    pub kernel: K,
    pub model: Model<'a>,
    pub state: State,
    /// The penalty for a unit of each excess.
    pub rates: Excess,
}

impl<K: Kernel> Routing<'_, K> {
    pub fn load(&mut self, routes: &Routes) {
        self.state.load(&self.model, routes);
    }

    /// The mean number of customers on a route.
    #[inline(always)]
    pub fn route_length(&self) -> f64 {
        self.model.customers() as f64 / self.model.problem.useful_vehicles() as f64
    }

    /// Puts `site` after a slot of the trial, and returns the delta.
    #[inline(always)]
    pub fn insert(&mut self, site: &Site, route: usize, slot: usize) -> f64 {
        self.kernel.insert(&self.model, self.state.edit(route), slot, site)
    }
}

/// Draws customers.
pub(super) struct Sampler<'a> {
    pub random: &'a mut Random,
    pub neighbours: Neighbours<'a>,
    pub customers: usize,
    /// Those of the region that is being searched, each as often as it should be drawn. Empty if that is the whole problem.
    pub region: Vec<u32>,
}

impl Sampler<'_> {
    #[inline(always)]
    pub fn any_customer(&mut self) -> u32 {
        match self.region.len() {
            0 => 1 + self.random.below(self.customers) as u32,
            count => self.region[self.random.below(count)],
        }
    }

    /// One of the `count` nearest to `customer`, or itself if it is the only one.
    #[inline(always)]
    pub fn near(&mut self, customer: u32, count: usize) -> u32 {
        let near = self.neighbours.of(customer);
        near.get(self.random.below(near.len().min(count))).copied().unwrap_or(customer)
    }
}

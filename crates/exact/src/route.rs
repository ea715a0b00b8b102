//! A column of the linear program.

use std::ops::Deref;
use std::sync::Arc;

use crate::network::Network;

/// One from pricing may visit a customer more than once. A pool lends its routes with `S` as a slice.
#[derive(Clone, Debug)]
pub(crate) struct Route<S = Arc<[u16]>> {
    pub stops: S,
    pub class: usize,
    pub cost: f64,
}

/// The routes that a fractional solution uses, each with its share.
pub(crate) type Support = [(Route, f64)];

impl Route {
    pub fn new(network: &Network, class: usize, stops: impl IntoIterator<Item = usize>) -> Self {
        let stops: Arc<[u16]> = stops.into_iter().map(|stop| stop as u16).collect();
        Self { cost: network.cost(&network.classes[class], &stops), class, stops }
    }

    pub fn bytes(&self) -> usize {
        // The counts of `Arc`, and the allocator's own.
        size_of::<Self>() + 32 + size_of_val(&*self.stops)
    }
}

impl<S: Deref<Target = [u16]>> Route<S> {
    #[inline]
    pub fn stops(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.stops.iter().map(|&stop| usize::from(stop))
    }

    /// From the depot on, which is 0, and without the way back.
    #[inline]
    pub fn legs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.stops().scan(0, |from, to| Some((std::mem::replace(from, to), to)))
    }

    /// Each stop with its layer, last to first.
    #[inline]
    pub fn layers(&self, steps: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        self.stops.iter().rev().map(|&stop| usize::from(stop)).scan(0, move |layer, stop| {
            *layer += steps[stop];
            Some((stop, *layer))
        })
    }

    pub fn kept(&self) -> Route {
        Route { stops: Arc::from(&*self.stops), class: self.class, cost: self.cost }
    }
}

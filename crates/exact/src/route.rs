//! A column of the linear program.

use std::rc::Rc;

use crate::network::Network;

/// One from pricing may visit a customer more than once.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    stops: Rc<[u16]>,
    pub cost: f64,
}

/// The routes that a fractional solution uses, each with its share.
pub(crate) type Support = [(Route, f64)];

impl Route {
    pub fn new(network: &Network, stops: impl IntoIterator<Item = usize>) -> Self {
        let mut route = Self { stops: stops.into_iter().map(|stop| stop as u16).collect(), cost: 0.0 };
        let mut clock = 0.0;
        let wait = |(from, to)| {
            clock += network.leg(from, to);
            network.weights[to] * clock + network.driving_cost(from, to)
        };
        route.cost =
            route.legs().map(wait).sum::<f64>() + network.driving_cost(route.stops().last().unwrap_or(0), 0);
        route
    }

    #[inline]
    pub fn stops(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.stops.iter().map(|&stop| usize::from(stop))
    }

    /// From the depot on, without the way back.
    #[inline]
    pub fn legs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.stops().scan(0, |from, to| Some((std::mem::replace(from, to), to)))
    }

    pub fn bytes(&self) -> usize {
        // The counts of `Rc`, and the allocator's own.
        size_of::<Self>() + 32 + size_of_val(&*self.stops)
    }
}

/// How much of a fractional solution drives between each two customers, in either direction.
pub(crate) fn flows(network: &Network, support: &Support) -> Vec<Vec<f64>> {
    let mut flows = vec![vec![0.0; network.size]; network.size];
    for (route, share) in support {
        for (from, to) in route.legs().skip(1) {
            flows[from][to] += share;
            flows[to][from] += share;
        }
    }
    flows
}

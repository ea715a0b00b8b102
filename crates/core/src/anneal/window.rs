//! A small problem that is exactly a part of a large one: the customers around one stay as they are, and each
//! stretch of their routes between them becomes a single stop. An iteration on it does not depend on the routes' length.

use super::model::Model;
use super::routes::Routes;
use super::state::State;
use crate::nearby::Neighbours;
use crate::{Problem, Travel};

pub(super) struct Window {
    pub problem: Problem,
    /// The current solution of `problem`, and which of the large one's routes these are.
    pub routes: Routes,
    pub indices: Vec<usize>,
    /// The stretch that each of its vertices stands for.
    stretches: Vec<Vec<u32>>,
}

impl Window {
    /// About `size` customers around `centre` are free to move. The problem must be plain.
    pub fn around(
        centre: u32,
        size: usize,
        model: &Model,
        state: &State,
        neighbours: &mut Neighbours,
    ) -> Self {
        let (mut free, mut next) = (vec![centre], 0);
        while free.len() < size && next < free.len() {
            for &near in neighbours.of(free[next]) {
                if free.len() < size && !free.contains(&near) {
                    free.push(near);
                }
            }
            next += 1;
        }
        let mut places: Vec<(usize, usize)> =
            free.iter().filter_map(|&customer| state.locate(customer)).collect();
        places.sort_unstable();

        let (mut stretches, mut service) = (vec![vec![0]], vec![0.0]);
        let (mut routes, mut indices) = (Vec::new(), Vec::new());
        for on_route in places.chunk_by(|a, b| a.0 == b.0) {
            let (stops, first) = (&state.tours[on_route[0].0].stops, stretches.len() as u32);
            let cuts = on_route.iter().flat_map(|&(_, position)| [position, position + 1]);
            let mut start = 1;
            for end in cuts.chain([stops.len()]) {
                if let stretch @ [head, ..] = &stops[start..end] {
                    let last = &stops[end - 1];
                    stretches.push(stretch.iter().map(|stop| stop.vertex).collect());
                    service.push(last.arrival - head.arrival + model.problem.service[last.vertex as usize]);
                }
                start = end;
            }
            routes.push((first..stretches.len() as u32).collect());
            indices.push(on_route[0].0);
        }
        let entries: Vec<u32> = stretches.iter().map(|stretch| stretch[0]).collect();
        let mut times = Vec::with_capacity(entries.len().pow(2));
        for (from, exit) in stretches.iter().map(|stretch| stretch[stretch.len() - 1]).enumerate() {
            let own = model.problem.service[exit as usize];
            times.extend(entries.iter().map(|&entry| model.leg(exit, entry) - own));
            times[from * entries.len() + from] = 0.0;
        }
        let problem =
            model.problem.merged(&stretches, Travel::matrix(entries.len(), times), service, routes.len());
        Self { problem, routes: Routes::plain(routes), indices, stretches }
    }

    /// Puts `routes`, a solution of the small problem, in place of those that it was cut from.
    pub fn put_back(&self, routes: &Routes, model: &Model, state: &mut State) {
        for (&index, route) in self.indices.iter().zip(&routes.driven) {
            let customers = route.customers.iter().flat_map(|&vertex| &self.stretches[vertex as usize]);
            state.replace(model, index, &Vec::from_iter(customers.copied()));
        }
    }
}

//! A small problem that is a part of a large one: the customers around one stay as they are, and each segment of their
//! routes between them becomes a single stop. An iteration on it does not depend on the routes' length.
//!
//! Without time windows it is exact, as long as a break moves by no more than a few stops. With windows, a delay is priced
//! exactly, and an earlier arrival may be underrated.

use crate::anneal::evaluate::routing::Routing;
use crate::anneal::model::Model;
use crate::anneal::parts::Part;
use crate::anneal::solution::routes::{RELOAD, Routes};
use crate::anneal::solution::tour::{Stop, Tour};
use crate::nearby::Neighbours;
use crate::problem::Merged;
use crate::{Problem, Travel};

/// On routes of more stops than this, most iterations are made in subproblems.
const LONG_ROUTE: f64 = 220.0;
/// The customers that are free to move in one.
pub const CUSTOMERS: usize = 65;
/// The iterations in one. Setting it up takes about as long as a hundred.
pub const ITERATIONS: u64 = 300;
/// With more stops than this for each free customer, it would be no quicker than the whole.
const MOST_STOPS: usize = 3;
/// The end of a segment's window is left out if it is further off than this share of the route's time.
const FAR: f64 = 0.1;
/// A break cannot fall inside a merged stop, so this many stops on either side of it stay apart.
const AROUND_BREAK: usize = 4;

pub struct Subproblem {
    pub problem: Problem,
    /// The current solution of `problem`, and which of the large one's routes these are.
    pub routes: Routes,
    indices: Vec<usize>,
    /// The segment that each of its vertices stands for.
    segments: Vec<Vec<u32>>,
}

impl Subproblem {
    pub fn suits(model: &Model) -> bool {
        model.without.keeps(Part::Subproblems) && model.merges_stops() && model.route_length > LONG_ROUTE
    }

    /// About `size` customers around `centre` are free to move.
    pub fn around(centre: u32, size: usize, routing: &Routing, neighbours: &mut Neighbours) -> Option<Self> {
        let (Routing { model, state, .. }, free) = (routing, neighbourhood(centre, size, neighbours));
        let mut places = Vec::from_iter(free.iter().filter_map(|&customer| state.locate(customer)));
        places.sort_unstable();
        let (mut merged, mut routes, mut indices) = (Merged::default(), Vec::new(), Vec::new());
        let alone = |merged: &mut Merged, vertex: usize| {
            merged.push(vec![vertex as u32], model.problem.service[vertex], model.problem.window(vertex))
        };
        alone(&mut merged, 0);
        for on_route in places.chunk_by(|a, b| a.0 == b.0) {
            let tour = &state.tours[on_route[0].0];
            let begins = begins(model, tour);
            let mut cuts =
                Vec::from_iter(on_route.iter().flat_map(|&(_, position)| [position, position + 1]));
            // A delay ends where the vehicle idles, so a segment must too.
            let idles = |&at: &usize| begins[at] == model.problem.window(tour.stops[at].vertex as usize)[0];
            cuts.extend((1..begins.len()).filter(idles).chain([1, tour.end()]));
            cuts.extend(tour.reloads.iter().flat_map(|&position| [position, position + 1]));
            if model.vehicles[tour.kind as usize].rest.is_some() {
                let slot = state.lanes[on_route[0].0].rest.slot;
                cuts.extend(
                    slot.saturating_sub(AROUND_BREAK).max(1)..tour.end().min(slot + AROUND_BREAK + 2),
                );
            }
            cuts.sort_unstable();
            cuts.dedup();
            (merged.groups.len() + cuts.len() <= MOST_STOPS * size + 2).then_some(())?;
            let mut visits = Vec::new();
            for (start, stops) in cuts.windows(2).map(|ends| (ends[0], &tour.stops[ends[0]..ends[1]])) {
                if stops[0].vertex == RELOAD {
                    visits.push(RELOAD);
                    continue;
                }
                visits.push(merged.groups.len() as u32);
                let (last, far) = (&stops[stops.len() - 1], FAR * tour.duration);
                let service = last.arrival - stops[0].arrival + model.problem.service[last.vertex as usize];
                let window = match begins.get(start).filter(|_| stops.len() > 1) {
                    Some(&begin) => window_of(model, stops, [begin - far, begin + far]),
                    None => model.problem.window(last.vertex as usize),
                };
                merged.push(stops.iter().map(|stop| stop.vertex).collect(), service, window);
            }
            routes.push(visits);
            indices.push(on_route[0].0);
        }
        let first = merged.groups.len() as u32;
        free.iter()
            .filter(|&&customer| state.locate(customer).is_none())
            .for_each(|&customer| alone(&mut merged, customer as usize));
        let unvisited = (first..merged.groups.len() as u32).collect();
        let kinds = Vec::from_iter(indices.iter().map(|&route| state.tours[route].kind as usize));
        let depots =
            Vec::from_iter(kinds.iter().flat_map(|&kind| model.problem.vehicle_types()[kind].depots()));
        model
            .problem
            .depots()
            .skip(1)
            .filter(|depot| depots.contains(depot))
            .for_each(|depot| alone(&mut merged, depot));

        let problem = model.problem.merged(&merged, travel(model, &merged.groups), Some(&kinds));
        let routes = Routes { unvisited, ..Routes::of(problem.useful_types().zip(routes)) };
        (!indices.is_empty()).then_some(Self { problem, routes, indices, segments: merged.groups })
    }

    /// Puts `routes`, a solution of the small problem, in place of those that it was cut from.
    pub fn put_back(&self, routes: &Routes, routing: &mut Routing) {
        let (Routing { model, state, .. }, customer) =
            (&mut *routing, |&vertex: &u32| self.segments[vertex as usize][0]);
        if !model.prizes.is_empty() {
            let all = Vec::from_iter(routes.customers().map(|vertex| customer(&vertex)));
            state.revived = all.into_iter().filter(|&customer| state.locate(customer).is_none()).collect();
            state.dropped = routes.unvisited.iter().map(customer).collect();
            state.settle_unvisited(model);
            state.undo();
        }
        for (&index, route) in self.indices.iter().zip(&routes.driven) {
            let segments = route.visits.iter().map(|&vertex| &self.segments[vertex as usize][..]);
            routing.replace(index, &Vec::from_iter(segments).concat());
        }
    }
}

/// `centre`, its neighbours, theirs, and so on.
fn neighbourhood(centre: u32, size: usize, neighbours: &mut Neighbours) -> Vec<u32> {
    let (mut found, mut next) = (vec![centre], 0);
    while found.len() < size && next < found.len() {
        for &near in neighbours.of(found[next]) {
            if found.len() < size && !found.contains(&near) {
                found.push(near);
            }
        }
        next += 1;
    }
    found
}

/// When the service at each stop begins. Empty if nobody can be early or late.
fn begins(model: &Model, tour: &Tour) -> Vec<f64> {
    let Some(timing) = &model.timing else { return Vec::new() };
    let mut ahead = model.vehicles[tour.kind as usize].from;
    let later = tour.stops[1..].iter().map(|stop| {
        let window = &timing.windows[stop.vertex as usize];
        let begin = (stop.arrival + ahead).clamp(window.ready, window.due);
        ahead = begin - stop.arrival;
        begin
    });
    [0.0].into_iter().chain(later).collect()
}

/// The times of arrival at which `stops` are driven through without idling or lateness, if they lie within `near`.
fn window_of(model: &Model, stops: &[Stop], near: [f64; 2]) -> [f64; 2] {
    let [ready, due] = stops.iter().fold([0.0, f64::INFINITY], |[ready, due], stop| {
        let own =
            model.problem.window(stop.vertex as usize).map(|time| time - (stop.arrival - stops[0].arrival));
        [own[0].max(ready), own[1].min(due)]
    });
    let ready = if ready < near[0] { 0.0 } else { ready };
    [ready, if due > near[1] { f64::INFINITY } else { due.max(ready) }]
}

/// From the last stop of each segment to the first of each.
fn travel(model: &Model, segments: &[Vec<u32>]) -> Travel {
    let entries = Vec::from_iter(segments.iter().map(|segment| segment[0]));
    let mut times = Vec::with_capacity(entries.len().pow(2));
    for (from, exit) in segments.iter().map(|segment| segment[segment.len() - 1]).enumerate() {
        let own = model.problem.service[exit as usize];
        times.extend(entries.iter().map(|&entry| model.leg(exit, entry) - own));
        times[from * entries.len() + from] = 0.0;
    }
    Travel::matrix(entries.len(), times)
}

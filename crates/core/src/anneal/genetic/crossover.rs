//! Makes a child of one parent or two, before it is mended.

use std::ops::Range;

use crate::Random;
use crate::anneal::annealing::cooling::Cooling;
use crate::anneal::annealing::worker::Worker;
use crate::anneal::budget::Budget;
use crate::anneal::construct;
use crate::anneal::genetic::srex;
use crate::anneal::solution::routes::{RELOAD, Route, Routes};

/// With one route, so few of the host's customers between those of the donor are not worth a visit of their own, and are
/// inserted one by one.
const STRAGGLERS: usize = 5;

/// Where vehicles reload, the share of children with two parents that take trips, and not whole routes.
const TRIPS_CHANCE: f64 = 0.8;

/// Where depots are chosen, the share of children that move a vehicle to another depot.
const TRANSFER_CHANCE: f64 = 0.035;
/// Their iterations for each customer of the two depots, and the range of their first temperatures.
const TRANSFER_EFFORT: f64 = 8.0;
const TRANSFER_HOT: Range<f64> = 0.1..0.4;

/// Now and then moves a vehicle to another depot. Returns the cooling that the child then needs, and its iterations.
pub fn transfer(worker: &mut Worker, host: &Routes, budget: &mut Budget) -> Option<(Cooling, f64)> {
    let is_due = !worker.routing.model.homes.is_empty() && worker.sampler.random.chance(TRANSFER_CHANCE);
    (is_due && transfer_vehicle(worker, host, budget)).then(|| {
        let hot = worker.sampler.random.between(TRANSFER_HOT);
        (
            Cooling::from(hot, &worker.routing.model.tuning),
            TRANSFER_EFFORT * worker.focus.customers.len() as f64,
        )
    })
}

/// Where depots are chosen: one route is dissolved, and its vehicle takes over half of a route from another depot.
/// That pays only once the routes of both depots have changed, so they all come into focus. Says whether it was done.
fn transfer_vehicle(
    Worker { routing, sampler, focus, .. }: &mut Worker,
    host: &Routes,
    budget: &mut Budget,
) -> bool {
    let (mut child, random) = (host.clone(), &mut sampler.random);
    let mut draws = (0..8).map(|_| [(); 2].map(|()| random.below(host.driven.len())));
    let moved =
        |from: usize, to: usize| routing.model.at_depot_of(host.driven[from].kind, host.driven[to].kind);
    let is_fit = |&[from, to]: &[usize; 2]| {
        moved(from, to) != host.driven[from].kind && host.driven[to].visits.len() > 1
    };
    let Some([from, to]) = draws.find(is_fit) else { return false };
    let (kind, half) = (moved(from, to), host.driven[to].visits.len() / 2);
    let visits = child.driven[to].visits.split_off(half);
    let mut homeless =
        Vec::from_iter(std::mem::replace(&mut child.driven[from], Route { kind, visits }).customers());
    routing.load(&child);
    random.shuffle(&mut homeless);
    construct::insert_all(routing, &homeless, None, budget);
    let touched = host.driven.iter().filter(|route| {
        [kind, host.driven[from].kind].contains(&routing.model.at_depot_of(kind, route.kind))
    });
    focus.customers.extend(touched.flat_map(Route::customers));
    true
}

/// For one vehicle: the donor's beginning, then the rest in the host's order.
pub fn cross_orders(worker: &mut Worker, [host, donor]: [&Routes; 2], budget: &mut Budget) {
    let mut route = donor.driven[0].clone();
    route.visits.truncate(worker.sampler.random.below(route.visits.len()));
    let (is_donated, mut stragglers) =
        (marked(std::slice::from_ref(&route), worker.sampler.customers), Vec::new());
    for run in host.driven[0].visits.split(|&customer| is_donated[customer as usize]) {
        if run.len() <= STRAGGLERS { stragglers.extend(run) } else { route.visits.extend(run) }
    }
    stragglers.retain(|&visit| visit != RELOAD);
    worker.routing.load(&Routes { driven: vec![route], unvisited: unmarked(&host.unvisited, &is_donated) });
    construct::insert_all(&mut worker.routing, &stragglers, None, budget);
}

/// Route exchange: the donor's routes in one region, and the host's elsewhere.
pub fn cross_routes(
    Worker { routing, sampler, .. }: &mut Worker,
    [host, donor]: [&Routes; 2],
    budget: &mut Budget,
) {
    let (model, donated) = (&routing.model, srex::choose(&routing.model, [host, donor], sampler));

    // The host's routes that lose the largest share of their customers make way, each for a donated one with a like vehicle.
    let is_donated = marked(&donated, sampler.customers);
    let rest = |whole: &Route| {
        let rest = Route { visits: unmarked(&whole.visits, &is_donated), kind: whole.kind };
        (share_kept(&rest, whole), rest)
    };
    let mut kept = Vec::from_iter(host.driven.iter().map(rest));
    kept.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut driven = Vec::from_iter(kept.into_iter().map(|(_, rest)| rest));
    let (class, mut homeless) = (|route: &Route| model.vehicles[route.kind as usize].class, Vec::new());
    for (placed, route) in donated.into_iter().enumerate() {
        let like = driven[placed..].iter().position(|own| class(own) == class(&route)).unwrap_or(0);
        driven[placed..=placed + like].rotate_right(1);
        let kind = model.at_depot_of(driven[placed].kind, route.kind);
        homeless.extend(std::mem::replace(&mut driven[placed], Route { kind, ..route }).customers());
    }
    routing.load(&Routes { driven, unvisited: unmarked(&host.unvisited, &is_donated) });
    sampler.random.shuffle(&mut homeless);
    construct::insert_all(routing, &homeless, None, budget);
}

/// Whether a child of `host` is to take trips from its donor, and not whole routes.
pub fn suits_trips(host: &Routes, random: &mut Random) -> bool {
    host.driven.iter().any(|route| route.visits.contains(&RELOAD)) && random.chance(TRIPS_CHANCE)
}

/// As [`cross_routes`], with each trip for a route. A donated trip takes the place of the host's that it covers most.
pub fn cross_trips(
    Worker { routing, sampler, .. }: &mut Worker,
    [host, donor]: [&Routes; 2],
    budget: &mut Budget,
) {
    let (host_trips, owners) = trips_of(host);
    let donated = srex::choose(&routing.model, [&host_trips, &trips_of(donor).0], sampler);
    let is_donated = marked(&donated, sampler.customers);
    let rest = |trip: &Route| Route { visits: unmarked(&trip.visits, &is_donated), kind: trip.kind };
    let mut trips: Vec<Route> = host_trips.driven.iter().map(rest).collect();

    let kept = |index: usize| share_kept(&trips[index], &host_trips.driven[index]);
    let mut displaced: Vec<usize> = (0..trips.len()).collect();
    displaced.sort_by(|&a, &b| kept(a).total_cmp(&kept(b)));
    displaced.truncate(donated.len());
    let mut homeless = Vec::new();
    for trip in donated {
        let is_on_trip = marked(std::slice::from_ref(&trip), sampler.customers);
        let shared = |&at: &usize| {
            host_trips.driven[displaced[at]]
                .customers()
                .filter(|&customer| is_on_trip[customer as usize])
                .count()
        };
        match (0..displaced.len()).max_by_key(shared) {
            Some(at) => {
                homeless.extend(std::mem::replace(&mut trips[displaced.swap_remove(at)], trip).visits)
            }
            None => homeless.extend(trip.visits),
        }
    }

    let mut child = Routes::of(host.driven.iter().map(|route| (route.kind as usize, Vec::new())));
    child.unvisited = unmarked(&host.unvisited, &is_donated);
    for (trip, owner) in trips.into_iter().zip(owners) {
        child.driven[owner].visits.extend(trip.visits.into_iter().chain([RELOAD]));
    }
    routing.load(&child);
    sampler.random.shuffle(&mut homeless);
    construct::insert_all(routing, &homeless, None, budget);
}

/// Each trip as a route of its own, and the index of the route that each is from. All have the same kind of vehicle.
fn trips_of(routes: &Routes) -> (Routes, Vec<usize>) {
    let mut trips = Routes { driven: Vec::new(), unvisited: routes.unvisited.clone() };
    let mut owners = Vec::new();
    for (owner, route) in routes.driven.iter().enumerate() {
        for trip in route.visits.split(|&visit| visit == RELOAD) {
            trips.driven.push(Route { kind: 0, visits: trip.to_vec() });
            owners.push(owner);
        }
    }
    (trips, owners)
}

/// How much of a `whole` route its `rest` is.
fn share_kept(rest: &Route, whole: &Route) -> f64 {
    (rest.visits.len() as f64 + 1.0) / (whole.visits.len() as f64 + 1.0)
}

/// Whether each vertex is on one of `routes`.
fn marked(routes: &[Route], customers: usize) -> Vec<bool> {
    let mut marks = vec![false; customers + 1];
    routes.iter().flat_map(Route::customers).for_each(|customer| marks[customer as usize] = true);
    marks
}

fn unmarked(customers: &[u32], marks: &[bool]) -> Vec<u32> {
    customers.iter().copied().filter(|&customer| !marks[customer as usize]).collect()
}

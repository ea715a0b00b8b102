//! Drives one route.

use super::verdict::{Fault, Trip, Verdict};
use crate::problem::tolerated;
use crate::{Break, Objective, Problem};

/// On a route of up to so many stops, a break is tried on every leg.
const LONG_ROUTE: usize = 200;

/// Where a vehicle takes its break.
#[derive(Clone, Copy, PartialEq)]
enum Rest {
    Nowhere,
    /// On its first leg, but before it leaves.
    AtStart,
    /// Counted from 0, with those to and from a reload.
    OnLeg(usize),
}

struct Route<'a> {
    problem: &'a Problem,
    number: usize,
    kind: usize,
    /// The customers, and the start's vertex for each reload.
    stops: Vec<usize>,
}

/// Adds the route's waits to the verdict's cost.
pub fn drive(problem: &Problem, number: usize, route: &[usize], kind: usize, verdict: &mut Verdict) -> Trip {
    let (vehicle, mut stops) = (&problem.vehicle_types()[kind], Vec::with_capacity(route.len()));
    for &stop in route {
        if problem.is_customer(stop) {
            stops.push(stop);
        } else if stop == 0
            && stops.last().is_some_and(|&last| last != vehicle.start)
            && problem.most_reloads() > 0
        {
            stops.push(vehicle.start);
        }
    }
    stops.pop_if(|last| *last == vehicle.start);
    let route = Route { problem, number, kind, stops };
    let rest =
        if vehicle.rest.is_some() && !route.stops.is_empty() { route.best_rest() } else { Rest::Nowhere };
    route.drive(rest, verdict).0
}

impl Route<'_> {
    fn best_rest(&self) -> Rest {
        let outcome = |rest: Rest| {
            let mut verdict = Verdict::default();
            let (trip, is_in_time) = self.drive(rest, &mut verdict);
            is_in_time.then_some((
                [verdict.faults.len() as f64, verdict.cost, verdict.total_wait, trip.duration],
                rest,
            ))
        };
        let on_legs = self.legs_for_break().into_iter().map_while(|leg| outcome(Rest::OnLeg(leg)));
        let all = [Rest::Nowhere, Rest::AtStart].into_iter().filter_map(outcome).chain(on_legs);
        all.reduce(|best, other| if other.0 < best.0 { other } else { best })
            .map_or(Rest::OnLeg(0), |best| best.1)
    }

    /// The legs on which the break is worth trying, in order. Each try drives the whole route, so on a long one the legs are
    /// left out that can do no better than the next: those after which the vehicle does not idle, and may still rest.
    fn legs_for_break(&self) -> Vec<usize> {
        let problem = self.problem;
        let vehicle = &problem.vehicle_types()[self.kind];
        let may_shorten_day =
            problem.objective().lets_vehicles_leave_late() && problem.max_duration().is_some();
        let Some(rest) = vehicle.rest.filter(|_| self.stops.len() > LONG_ROUTE && !may_shorten_day) else {
            return (0..=self.stops.len()).collect();
        };
        let mut legs = Vec::new();
        let mut here = vehicle.start;
        let mut leave = vehicle.shift()[0];
        for (leg, &stop) in self.stops.iter().enumerate() {
            let arrival = leave + problem.travel().time(here, stop);
            let [ready, _] = self.window(stop);
            here = stop;
            leave = arrival.max(ready) + self.time_at(stop);
            if leave > tolerated(rest.until) {
                legs.push(leg);
                return legs;
            }
            if leg == 0 || (arrival < ready && leave > rest.from) {
                legs.push(leg);
            }
        }
        legs.push(self.stops.len());
        legs
    }

    fn time_at(&self, vertex: usize) -> f64 {
        if self.problem.is_customer(vertex) {
            self.problem.service_time(vertex)
        } else {
            self.problem.reload_time()
        }
    }

    fn window(&self, vertex: usize) -> [f64; 2] {
        if self.problem.is_customer(vertex) { self.problem.window(vertex) } else { [0.0, f64::INFINITY] }
    }

    /// A later one would make some stop or the break late, or would save no more idling.
    fn latest_useful_departure(
        &self,
        [mut here, end]: [usize; 2],
        pause: impl Fn(usize) -> Option<Break>,
    ) -> f64 {
        let (mut busy, mut without_idling, mut in_time) = (0.0, 0.0f64, f64::INFINITY);
        for (leg, &stop) in self.stops.iter().chain([&end]).enumerate() {
            let time = self.problem.travel().time(here, stop);
            if let Some(pause) = pause(leg) {
                (without_idling, in_time) =
                    (without_idling.max(pause.from - busy - time), in_time.min(pause.until - busy));
                busy += pause.length;
            }
            busy += time;
            let [ready, due] = self.window(stop);
            (without_idling, in_time) = (without_idling.max(ready - busy), in_time.min(due - busy));
            (busy, here) = (busy + self.time_at(stop), stop);
        }
        without_idling.min(in_time)
    }

    /// Also says whether the vehicle may take its break there.
    fn drive(&self, rest: Rest, verdict: &mut Verdict) -> (Trip, bool) {
        let &Self { problem, number, kind, .. } = self;
        let (vehicle, leaves_late) =
            (&problem.vehicle_types()[kind], problem.objective().lets_vehicles_leave_late());
        let ([mut here, end], [mut clock, until]) = (vehicle.depots(), vehicle.shift());
        let pause = |leg: usize| vehicle.rest.filter(|_| rest == Rest::OnLeg(leg));
        let (mut trip, mut load, mut is_allowed) =
            (Trip { vehicle_type: kind, ..Trip::default() }, 0i64, true);
        if let Some(pause) = vehicle.rest.filter(|_| rest == Rest::AtStart) {
            // It must delay nobody more than a break on the way would.
            let reached = pause.from + pause.length + problem.travel().time(here, self.stops[0]);
            is_allowed = leaves_late || pause.from <= clock || reached <= self.window(self.stops[0])[0];
            trip.rest = Some(clock.max(pause.from));
            clock = clock.max(pause.from) + pause.length;
        }
        if leaves_late {
            clock = clock.max(self.latest_useful_departure([here, end], pause));
        }
        trip.departure = clock;
        let cross = |leg: usize, clock: f64, time: f64, trip: &mut Trip| {
            pause(leg).map_or(clock + time, |pause| {
                trip.rest = Some(clock.max(pause.from));
                (clock + time).max(pause.from) + pause.length
            })
        };
        let unload = |load: i64, verdict: &mut Verdict| {
            let capacity = vehicle.capacity.filter(|_| load > problem.capacities[kind]);
            verdict
                .faults
                .extend(capacity.map(|most| Fault::Overload(number, problem.loads.amount(load), most)));
        };
        let mut travelled = 0.0;
        for (leg, &stop) in self.stops.iter().enumerate() {
            let (time, [ready, due]) = (problem.travel().time(here, stop), self.window(stop));
            if time.is_finite() {
                verdict.driving += time;
                travelled += time;
            } else {
                verdict.faults.push(Fault::NoRoad(here, stop));
            }
            clock = cross(leg, clock, if time.is_finite() { time } else { 0.0 }, &mut trip);
            if leg == 0 && time.is_finite() && (clock < ready || pause(0).is_some()) {
                clock = clock.max(ready);
                trip.departure = clock - time - pause(0).map_or(0.0, |pause| pause.length);
            }
            if problem.is_customer(stop) {
                trip.arrivals.push(clock);
                clock = clock.max(ready);
                trip.begins.push(clock);
                verdict.faults.extend((clock > tolerated(due)).then_some(Fault::Late(stop, clock, due)));
                self.serve(stop, clock - ready, travelled, verdict);
                load = load.saturating_add(problem.demand_units(stop));
                trip.loads.push(problem.loads.amount(load));
            } else {
                trip.reloads.push(trip.arrivals.len());
                trip.reload_times.push(clock);
                unload(std::mem::take(&mut load), verdict);
            }
            (clock, here) = (clock + self.time_at(stop), stop);
        }
        // An unused vehicle does not drive.
        let way_back = if self.stops.is_empty() { 0.0 } else { problem.travel().time(here, end) };
        clock = cross(self.stops.len(), clock, way_back, &mut trip);
        trip.duration = clock - trip.departure;
        if way_back.is_finite() {
            verdict.driving += way_back;
        } else if problem.needs_way_home(kind) && problem.max_duration().is_none() {
            // With a longest duration, the route is over that instead.
            verdict.faults.push(Fault::NoRoad(here, end));
        }
        unload(load, verdict);
        if let Some(limit) = problem.max_duration().filter(|_| trip.duration > problem.latest_return()) {
            verdict.faults.push(Fault::Overtime(number, trip.duration, limit));
        }
        if way_back.is_finite() && clock > tolerated(until) {
            verdict.faults.push(Fault::PastShift(number, clock, until));
        }
        let most = vehicle.reloads.unwrap_or(0);
        verdict.faults.extend((trip.reloads.len() > most).then_some(Fault::TooManyReloads(
            number,
            trip.reloads.len(),
            most,
        )));
        let is_in_time =
            vehicle.rest.is_none_or(|pause| trip.rest.unwrap_or(clock) <= tolerated(pause.until));
        (trip, is_allowed && is_in_time)
    }

    /// The vehicle has `travelled` so long to reach `customer`.
    fn serve(&self, customer: usize, wait: f64, travelled: f64, verdict: &mut Verdict) {
        let (problem, wait) = (self.problem, self.problem.priority(customer) * wait);
        verdict.total_wait += wait;
        verdict.cost = match problem.objective() {
            Objective::Total => verdict.total_wait,
            Objective::Longest => verdict.cost.max(wait),
            Objective::Distance => 0.0,
            Objective::CumulativeDistance => verdict.cost + problem.priority(customer) * travelled,
        };
        if !problem.access.is_free() {
            let is_barred = !problem.may_serve(self.kind, customer);
            verdict.faults.extend(is_barred.then_some(Fault::NotAllowed(customer, self.kind)));
            verdict
                .moved
                .extend(problem.access.is_moved(customer, problem.fleet_row(self.kind)).then_some(customer));
        }
    }
}

//! The checker: it drives each route stop by stop, and shares no code with move pricing.

use crate::Problem;

/// A rule that a solution breaks. Routes count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The number is not that of a customer.
    #[error("{0} is not a customer")]
    Unknown(usize),
    /// The customer is on no route.
    #[error("customer {0} is not visited")]
    Missing(usize),
    /// The customer is visited again.
    #[error("customer {0} is visited more than once")]
    Repeated(usize),
    /// Routes used, and vehicles.
    #[error("{0} routes are used, but the fleet size is {1}")]
    TooManyRoutes(usize, usize),
    /// Route, load and capacity.
    #[error("route {0} carries {1}, over the capacity of {2}")]
    Overload(usize, f64, f64),
    /// Route, duration and limit.
    #[error("route {0} lasts {1}, over the limit of {2}")]
    Overtime(usize, f64, f64),
    /// There is no road from the first vertex to the second.
    #[error("there is no road from {0} to {1}")]
    NoRoad(usize, usize),
}

/// One route, driven.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// The arrival time at each customer.
    pub arrivals: Vec<f64>,
    /// The demand served up to each customer, that one included.
    pub loads: Vec<f64>,
    /// The time of the return to the depot.
    pub duration: f64,
}

/// What [`check`] found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The sum of weight × arrival time over the visits, plus the driving weight × `driving`.
    pub cost: f64,
    /// All travel time, with the ways back that have a road.
    pub driving: f64,
    /// One for each route, in their order.
    pub trips: Vec<Trip>,
    /// Every broken rule.
    pub faults: Vec<Fault>,
}

impl Verdict {
    /// Whether no rule is broken.
    pub fn is_feasible(&self) -> bool {
        self.faults.is_empty()
    }
}

/// Computes the cost of `routes` and finds every rule that they break.
pub fn check(problem: &Problem, routes: &[Vec<usize>]) -> Verdict {
    let mut verdict = Verdict::default();
    let mut visits = vec![0usize; problem.customers() + 1];
    for &customer in routes.iter().flatten() {
        match visits.get_mut(customer) {
            Some(count) if customer != 0 => *count += 1,
            _ => verdict.faults.push(Fault::Unknown(customer)),
        }
    }
    for (customer, &count) in visits.iter().enumerate().skip(1) {
        match count {
            0 => verdict.faults.push(Fault::Missing(customer)),
            1 => {}
            _ => verdict.faults.push(Fault::Repeated(customer)),
        }
    }
    let used = routes.iter().filter(|route| !route.is_empty()).count();
    if used > problem.vehicles() {
        verdict.faults.push(Fault::TooManyRoutes(used, problem.vehicles()));
    }
    for (index, route) in routes.iter().enumerate() {
        let trip = drive(problem, index + 1, route, &mut verdict);
        verdict.trips.push(trip);
    }
    verdict.cost += problem.driving_weight() * verdict.driving;
    verdict
}

fn drive(problem: &Problem, number: usize, route: &[usize], verdict: &mut Verdict) -> Trip {
    let mut trip = Trip::default();
    let (mut here, mut clock, mut load) = (0, 0.0, 0i64);
    for &customer in route.iter().filter(|customer| (1..=problem.customers()).contains(customer)) {
        let time = problem.travel().time(here, customer);
        if time.is_finite() {
            clock += time;
            verdict.driving += time;
        } else {
            verdict.faults.push(Fault::NoRoad(here, customer));
        }
        load = load.saturating_add(problem.demand_units(customer));
        verdict.cost += problem.weight(customer) * clock;
        trip.arrivals.push(clock);
        trip.loads.push(problem.loads.amount(load));
        clock += problem.service_time(customer);
        here = customer;
    }
    let way_back = problem.travel().time(here, 0);
    trip.duration = clock + way_back;
    if way_back.is_finite() {
        verdict.driving += way_back;
    } else if problem.driving_weight() > 0.0 {
        verdict.faults.push(Fault::NoRoad(here, 0));
    }
    if let Some(capacity) = problem.capacity()
        && load > problem.capacity_units()
    {
        verdict.faults.push(Fault::Overload(number, problem.loads.amount(load), capacity));
    }
    if let Some(limit) = problem.max_duration()
        && trip.duration > problem.latest_return()
    {
        verdict.faults.push(Fault::Overtime(number, trip.duration, limit));
    }
    trip
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Metric, ProblemBuilder, Travel};

    /// Customers at 1, 3 and 6 along a line, each with a demand of 2.
    fn line() -> ProblemBuilder {
        let points = [0.0, 1.0, 3.0, 6.0].map(|x| [x, 0.0]).to_vec();
        Problem::builder(Travel::plane(points, Metric::Euclidean), 2).demands(vec![2.0; 4])
    }

    #[test]
    fn the_way_back_costs_nothing() {
        let verdict = check(&line().build().unwrap(), &[vec![2, 1, 3]]);
        assert_eq!((verdict.cost, verdict.trips[0].duration), (3.0 + 5.0 + 10.0, 16.0));
        assert!(verdict.is_feasible());
    }

    #[test]
    fn service_delays_later_stops_and_weights_scale_waits() {
        let problem = line().service_times(vec![10.0; 4]).weights(vec![0.0, 1.0, 2.0, 3.0]).build().unwrap();
        assert_eq!(check(&problem, &[vec![1, 2, 3]]).cost, 1.0 + 2.0 * 13.0 + 3.0 * 26.0);
    }

    #[test]
    fn driving_counts_the_way_back_but_no_service() {
        let problem = line().service_times(vec![10.0; 4]).driving_weight(0.5).build().unwrap();
        let verdict = check(&problem, &[vec![1, 2], vec![], vec![3]]);
        assert_eq!((verdict.driving, verdict.cost), (18.0, 1.0 + 13.0 + 6.0 + 9.0));
        let one_way = Problem::builder(Travel::matrix(2, vec![0.0, 1.0, f64::INFINITY, 0.0]), 1);
        assert_eq!(
            check(&one_way.driving_weight(1.0).build().unwrap(), &[vec![1]]).faults,
            [Fault::NoRoad(1, 0)]
        );
    }

    #[test]
    fn every_broken_rule_is_named() {
        let problem = line().capacity(3.0).max_duration(5.0).build().unwrap();
        assert_eq!(
            check(&problem, &[vec![1, 2], vec![1], vec![], vec![0, 9]]).faults,
            [
                Fault::Unknown(0),
                Fault::Unknown(9),
                Fault::Repeated(1),
                Fault::Missing(3),
                Fault::TooManyRoutes(3, 2),
                Fault::Overload(1, 4.0, 3.0),
                Fault::Overtime(1, 6.0, 5.0),
            ]
        );
    }

    #[test]
    fn a_missing_road_is_a_fault_except_on_a_way_back_that_does_not_count() {
        let problem =
            Problem::builder(Travel::matrix(2, vec![0.0, 1.0, f64::INFINITY, 0.0]), 1).build().unwrap();
        assert!(check(&problem, &[vec![1]]).is_feasible());
        let problem =
            Problem::builder(Travel::matrix(2, vec![0.0, f64::INFINITY, 1.0, 0.0]), 1).build().unwrap();
        assert_eq!(check(&problem, &[vec![1]]).faults, [Fault::NoRoad(0, 1)]);
    }
}

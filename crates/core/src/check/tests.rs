use super::*;
use crate::{Break, Metric, Objective, ProblemBuilder, Travel, VehicleType};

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
fn a_wait_counts_from_its_window_and_a_vehicle_leaves_just_in_time() {
    let windows = vec![[2.0, 30.0], [10.0, 10.0], [20.0, 25.0], [5.0, 22.0]];
    let problem = line().windows(windows).max_duration(19.0).build().unwrap();
    let verdict = check(&problem, &[vec![1, 2, 3]]);
    let Trip { departure, arrivals, begins, duration, .. } = &verdict.trips[0];
    assert_eq!(
        (*departure, &arrivals[..], &begins[..]),
        (9.0, &[10.0, 12.0, 23.0][..], &[10.0, 20.0, 23.0][..])
    );
    assert_eq!((verdict.cost, *duration), (18.0, 20.0));
    assert_eq!(verdict.faults, [Fault::Late(3, 23.0, 22.0), Fault::Overtime(1, 20.0, 19.0)]);
    assert_eq!(check(&problem, &[vec![1], vec![2, 3]]).faults, [Fault::Late(3, 23.0, 22.0)]);
}

#[test]
fn a_penalty_stands_in_for_a_visit_and_the_longest_wait_is_weighted() {
    let problem = line().penalties(vec![None, None, Some(7.0), Some(0.0)]).build().unwrap();
    let verdict = check(&problem, &[vec![1]]);
    assert_eq!((verdict.cost, verdict.skipped, verdict.faults), (8.0, vec![2, 3], vec![]));
    assert_eq!(check(&problem, &[]).faults, [Fault::Missing(1)]);
    let problem = line().weights(vec![0.0, 1.0, 4.0, 1.0]).objective(Objective::Longest).build().unwrap();
    let verdict = check(&problem, &[vec![1, 2, 3]]);
    assert_eq!((verdict.cost, verdict.total_wait), (12.0, 19.0));
}

#[test]
fn each_route_has_its_own_vehicle_and_an_unused_one_stays() {
    // The vertex at 6 is a depot.
    let small = VehicleType { end: Some(3), capacity: Some(2.0), until: Some(5.0), ..VehicleType::new(1) };
    let late = VehicleType { start: 3, from: Some(10.0), ..VehicleType::new(1) };
    let problem = line().depots(2).fleet(vec![small, late]).driving_weight(1.0).build().unwrap();
    let chosen = check(&problem, &[vec![], vec![2, 1]]);
    assert_eq!((chosen.trips[1].vehicle_type, chosen.cost, chosen.faults), (1, 13.0 + 15.0 + 10.0, vec![]));
    assert_eq!(
        check_with(&problem, &[vec![1, 2]], Some(&[0])).faults,
        [Fault::Overload(1, 4.0, 2.0), Fault::PastShift(1, 6.0, 5.0)]
    );
    assert_eq!(
        check_with(&problem, &[vec![1], vec![2]], Some(&[1, 1])).faults,
        [Fault::TooManyOfType(1, 2, 1)]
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
    let problem = Problem::builder(Travel::matrix(2, vec![0.0, 1.0, f64::INFINITY, 0.0]), 1).build().unwrap();
    assert!(check(&problem, &[vec![1]]).is_feasible());
    let problem = Problem::builder(Travel::matrix(2, vec![0.0, f64::INFINITY, 1.0, 0.0]), 1).build().unwrap();
    assert_eq!(check(&problem, &[vec![1]]).faults, [Fault::NoRoad(0, 1)]);
}

#[test]
fn a_reload_empties_the_vehicle_and_delays_the_later_stops() {
    let problem = line().capacity(4.0).reloads(1, 10.0).build().unwrap();
    let verdict = check(&problem, &[vec![0, 1, 0, 0, 2, 3, 0]]);
    let Trip { reloads, reload_times, loads, .. } = &verdict.trips[0];
    assert_eq!((&reloads[..], &reload_times[..], &loads[..]), (&[1][..], &[2.0][..], &[2.0, 2.0, 4.0][..]));
    assert_eq!((verdict.cost, verdict.driving, verdict.faults), (1.0 + 15.0 + 18.0, 14.0, vec![]));
    assert_eq!(check(&problem, &[vec![1, 0, 2, 0, 3]]).faults, [Fault::TooManyReloads(1, 2, 1)]);
    assert_eq!(check(&problem, &[vec![1, 2, 3]]).faults, [Fault::Overload(1, 6.0, 4.0)]);
}

#[test]
fn a_break_is_taken_on_the_leg_that_costs_least() {
    // The legs begin at 0, 11, 23 and 36, and the route ends at 42.
    let outcome = |times: [f64; 2], ready: f64| {
        let vehicle = VehicleType { rest: Some(Break::new(5.0, times)), ..VehicleType::new(1) };
        let windows = [0.0, 0.0, ready, 0.0].map(|ready| [ready, f64::INFINITY]).to_vec();
        let problem =
            line().service_times(vec![10.0; 4]).windows(windows).fleet(vec![vehicle]).build().unwrap();
        let verdict = check(&problem, &[vec![1, 2, 3]]);
        (verdict.cost, verdict.trips[0].rest, verdict.trips[0].duration)
    };
    assert_eq!(outcome([0.0, 42.0], 0.0), (40.0, None, 42.0));
    assert_eq!(outcome([0.0, 41.0], 0.0), (40.0, Some(36.0), 47.0));
    assert_eq!(outcome([0.0, 35.0], 0.0), (45.0, Some(23.0), 47.0));
    // It may not begin during the service from 13 to 23.
    assert_eq!(outcome([20.0, 22.0], 0.0), (1.0 + 25.0 + 38.0, Some(20.0), 54.0));
    assert_eq!(outcome([0.0, 35.0], 18.0), (1.0 + 31.0, Some(11.0), 47.0));
    assert_eq!(outcome([0.0, 5.0], 0.0), (55.0, Some(0.0), 42.0));
}

#[test]
fn a_stop_keeps_to_its_allowed_vehicles_and_pays_for_a_change() {
    let allowed = vec![None, Some([1].into()), None, None];
    let problem =
        line().fleet(vec![VehicleType::new(2), VehicleType::new(1)]).allowed(allowed).build().unwrap();
    assert_eq!(check_with(&problem, &[vec![1, 2, 3]], Some(&[0])).faults, [Fault::NotAllowed(1, 0)]);
    assert_eq!(check(&problem, &[vec![1, 2, 3]]).trips[0].vehicle_type, 1);
    let again = problem.with_change_cost(&[None, Some(2), Some(1), None], 7.0).unwrap();
    let verdict = check_with(&again, &[vec![1], vec![2, 3]], Some(&[2, 0]));
    assert_eq!((verdict.cost, verdict.moved, verdict.faults), (17.0, vec![2], vec![]));
    assert_eq!(check(&again, &[vec![1], vec![2, 3]]).cost, 10.0);
}

#[test]
fn only_so_many_depots_are_used() {
    let problem = line().depots(2).max_depots(1).build().unwrap();
    assert_eq!(check_with(&problem, &[vec![1], vec![2]], Some(&[0, 1])).faults, [Fault::TooManyDepots(2, 1)]);
    let chosen = check(&problem, &[vec![1], vec![2]]);
    assert_eq!((chosen.cost, chosen.faults), (4.0, vec![]));
}

#[test]
fn the_cumulative_distance_counts_the_travel_before_each_stop_and_keeps_the_windows() {
    let windows = vec![[0.0, 99.0], [20.0, 30.0], [0.0, 99.0], [0.0, 60.0]];
    let parts = line().service_times(vec![10.0; 4]).weights(vec![0.0, 1.0, 2.0, 3.0]).windows(windows);
    let problem =
        parts.objective(Objective::CumulativeDistance).capacity(4.0).reloads(1, 5.0).build().unwrap();
    let verdict = check(&problem, &[vec![1, 2], vec![3]]);
    assert_eq!((verdict.cost, verdict.is_feasible()), (1.0 + 2.0 * 3.0 + 3.0 * 6.0, true));
    assert_eq!(check(&problem, &[vec![1, 2, 0, 3]]).cost, 1.0 + 2.0 * 3.0 + 3.0 * 12.0);
    assert!(matches!(check(&problem, &[vec![3, 2, 0, 1]]).faults[..], [Fault::Late(1, ..), ..]));
}

/// Stops at the depot with no service and no weight change no cost, but make a route long enough for the short cut.
#[test]
fn a_long_route_gets_the_break_that_a_short_one_does() {
    let mut random = crate::Random::new(1);
    for _ in 0..200 {
        let mut draw = |most: usize| random.below(most) as f64;
        let stops: Vec<[f64; 3]> = (0..8).map(|_| [draw(9), draw(9), draw(80)]).collect();
        let from = draw(70);
        let rest = Break::new(draw(20), [from, from + draw(40)]);
        let cost = |padding: usize| {
            let all = || std::iter::repeat_n([0.0; 3], 1 + padding).chain(stops.iter().copied());
            let problem = Problem::builder(
                Travel::plane(all().map(|[x, ..]| [x, 0.0]).collect(), Metric::Euclidean),
                1,
            )
            .service_times(Vec::from_iter(all().map(|[_, service, _]| service)))
            .windows(Vec::from_iter(all().map(|[.., ready]| [ready, f64::INFINITY])))
            .fleet(vec![VehicleType { rest: Some(rest), ..VehicleType::new(1) }]);
            check(&problem.build().unwrap(), &[(1..=padding + 8).collect()]).cost
        };
        assert_eq!(cost(300), cost(0));
    }
}

//! Small random problems and their optima by enumeration, for the searches' tests.

use crate::{Metric, Problem, Random, Travel, check};

/// A problem whose kind depends on `seed`: points or an asymmetric matrix, with or without weights, service
/// times, a capacity, a longest duration and a driving weight. With `whole`, every sum is exact, so ties are real ties.
pub(crate) fn random_problem(seed: u64, customers: usize, vehicles: usize, whole: bool) -> Problem {
    let mut random = Random::new(seed);
    let [matrix, weighted, serviced, capacitated, limited] =
        [2, 2, 2, 2, 4].map(|odds| random.below(odds) == 0);
    let mut values = |count: usize, most: f64| -> Vec<f64> {
        (0..count)
            .map(|_| most * random.unit())
            .map(|value| if whole { value.floor() } else { value })
            .collect()
    };
    let vertices = customers + 1;
    let travel = if matrix {
        Travel::matrix(vertices, values(vertices * vertices, 50.0))
    } else {
        let points = values(2 * vertices, 30.0).chunks(2).map(|xy| [xy[0], xy[1]]).collect();
        Travel::plane(points, if whole { Metric::Manhattan } else { Metric::Euclidean })
    };
    let demands: Vec<f64> = values(vertices, 9.0).iter().map(|demand| demand.floor()).collect();
    let capacity = (demands[1..].iter().sum::<f64>() / vehicles as f64).ceil() + 2.0;
    let mut builder = Problem::builder(travel, vehicles)
        .demands(demands)
        .capacity(capacitated.then_some(capacity))
        .max_duration(limited.then_some(40.0 + 16.0 * (customers / vehicles) as f64));
    if weighted {
        builder = builder.weights(values(vertices, 5.0));
    }
    if serviced {
        builder = builder.service_times(values(vertices, 6.0));
    }
    // Drawn last, so that the other parts do not depend on it.
    builder.driving_weight([0.0, 0.0, 1.0, 3.0][random.below(4)]).build().unwrap()
}

/// The customers dealt out to the vehicles at random, feasible or not.
pub(crate) fn random_routes(problem: &Problem, random: &mut Random) -> Vec<Vec<usize>> {
    let mut routes = vec![Vec::new(); problem.useful_vehicles()];
    for customer in 1..=problem.customers() {
        let route = &mut routes[random.below(problem.useful_vehicles())];
        route.insert(random.below(route.len() + 1), customer);
    }
    routes
}

/// The least cost of all feasible solutions, by the checker alone.
pub(crate) fn optimum(problem: &Problem) -> Option<f64> {
    fn place(problem: &Problem, customer: usize, routes: &mut [Vec<usize>]) -> f64 {
        if customer > problem.customers() {
            let verdict = check(problem, routes);
            return if verdict.is_feasible() { verdict.cost } else { f64::INFINITY };
        }
        let mut least = f64::INFINITY;
        // Vehicles are alike, so only the first empty one is tried.
        let tried = routes.iter().position(Vec::is_empty).map_or(routes.len(), |first_empty| first_empty + 1);
        for route in 0..tried {
            for at in 0..=routes[route].len() {
                routes[route].insert(at, customer);
                least = least.min(place(problem, customer + 1, routes));
                routes[route].remove(at);
            }
        }
        least
    }
    Some(place(problem, 1, &mut vec![Vec::new(); problem.useful_vehicles()])).filter(|cost| cost.is_finite())
}

/// Seeded, so that a failure repeats.
pub(crate) fn cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2026);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

//! Small random problems and their optima by enumeration, for the searches' tests.

use crate::{Break, Metric, Objective, Problem, ProblemBuilder, Random, Travel, VehicleType, check_with};

/// A problem whose kind depends on `seed`: points or an asymmetric matrix, with or without weights, service
/// times, a capacity, a longest duration and a driving weight. With `whole`, every sum is exact, so ties are real ties.
pub(crate) fn random_problem(seed: u64, customers: usize, vehicles: usize, whole: bool) -> Problem {
    random_parts(seed, customers, vehicles, whole).build().unwrap()
}

/// The same with any of the further rules: depots, windows, a fleet, optional stops or the longest wait.
pub(crate) fn random_wider_problem(seed: u64, customers: usize, vehicles: usize, whole: bool) -> Problem {
    random_wider_parts(seed, customers, vehicles, whole, None).build().unwrap()
}

/// The same with any of these too: allowed vehicles, a change cost, reloads, breaks or a limit on the depots.
pub(crate) fn random_day(seed: u64, customers: usize, vehicles: usize, whole: bool) -> Problem {
    let day = &mut Random::new(seed ^ 0x5eed);
    let problem = random_wider_parts(seed, customers, vehicles, whole, Some(day)).build().unwrap();
    if problem.objective() == Objective::Longest || day.chance(0.7) {
        return problem;
    }
    let rows = problem.listed_rows().count();
    let earlier = Vec::from_iter((0..=customers).map(|_| day.chance(0.8).then(|| day.below(rows))));
    problem.with_change_cost(&earlier, 1.0 + day.below(30) as f64).unwrap()
}

/// `day` draws the rules of [`random_day`].
fn random_wider_parts(
    seed: u64,
    customers: usize,
    vehicles: usize,
    whole: bool,
    mut day: Option<&mut Random>,
) -> ProblemBuilder {
    let random = &mut Random::new(!seed);
    let depots = 1 + random.below(3);
    let (vertices, horizon) = (customers + depots, 40 + 20 * customers / vehicles);
    let mut builder = random_parts(seed, vertices - 1, vehicles, whole).depots(depots);
    let time = |random: &mut Random, most: usize| {
        random.below(most) as f64 + if whole { 0.0 } else { random.unit() }
    };
    if random.chance(0.6) {
        let (all_ready, shared) = (random.chance(0.2), time(random, 5));
        let window = |vertex: usize| match (1..=customers).contains(&vertex) {
            true if all_ready => [shared, f64::INFINITY],
            true => {
                let ready = time(random, horizon);
                [ready, if random.chance(0.7) { ready + time(random, horizon) } else { f64::INFINITY }]
            }
            false => [shared + time(random, 3), 10.0 + horizon as f64 + time(random, 4 * horizon)],
        };
        builder = builder.windows(Vec::from_iter((0..vertices).map(window)));
    }
    if random.chance(0.5) {
        let mut fleet = Vec::new();
        while let left @ 1.. = vehicles - fleet.iter().map(|kind: &VehicleType| kind.count).sum::<usize>() {
            let [start, end] = [(); 2]
                .map(|()| Some(random.below(depots)).filter(|&at| at > 0).map_or(0, |at| customers + at));
            fleet.push(VehicleType {
                start,
                end: random.chance(0.5).then_some(end),
                capacity: random.chance(0.5).then(|| random.below(2 + 9 * customers / vehicles) as f64),
                from: random.chance(0.5).then(|| time(random, 30)),
                until: random.chance(0.4).then(|| horizon as f64 + time(random, 2 * horizon)),
                ..VehicleType::new(1 + random.below(left))
            });
        }
        if let Some(day) = &mut day {
            for kind in &mut fleet {
                let from = time(day, horizon);
                let until = (from + time(day, 30)).max(kind.from.unwrap_or(9.0));
                kind.rest = day.chance(0.6).then(|| Break::new(time(day, 20), [from, until]));
                kind.reloads = day.chance(0.4).then(|| day.below(3));
            }
            let some = |day: &mut Random| (0..fleet.len()).filter(|_| day.chance(0.75)).collect();
            builder =
                builder.allowed(Vec::from_iter((0..vertices).map(|_| day.chance(0.25).then(|| some(day)))));
        }
        builder = builder.fleet(fleet);
    }
    if let Some(day) = &mut day {
        if day.chance(0.6) {
            builder = builder
                .capacity(8.0 + day.below(5) as f64)
                .reloads([1, 2, usize::MAX][day.below(3)], time(day, 8));
        }
        builder = builder.max_depots(day.chance(0.5).then(|| 1 + day.below(2)));
    }
    if seed.is_multiple_of(5) {
        builder = builder.objective(Objective::Distance).driving_weight(0.0);
    } else if day.is_some() && seed.is_multiple_of(7) {
        builder = builder.objective(Objective::CumulativeDistance).driving_weight(0.0);
    }
    match random.below(4) {
        0 => builder.objective(Objective::Longest).driving_weight(0.0),
        1 | 2 => {
            let most = [60, 300, 1_000_000][random.below(3)];
            builder.penalties(Vec::from_iter(
                (0..vertices).map(|_| random.chance(0.7).then(|| time(random, most))),
            ))
        }
        _ => builder,
    }
}

fn random_parts(seed: u64, customers: usize, vehicles: usize, whole: bool) -> ProblemBuilder {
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
    builder.driving_weight([0.0, 0.0, 1.0, 3.0][random.below(4)])
}

/// The customers dealt out to the vehicles at random, feasible or not, with some reloads if any are allowed.
pub(crate) fn random_routes(problem: &Problem, random: &mut Random) -> Vec<Vec<usize>> {
    let mut routes = vec![Vec::new(); problem.useful_vehicles()];
    for customer in 1..=problem.customers() {
        let route = &mut routes[random.below(problem.useful_vehicles())];
        route.insert(random.below(route.len() + 1), customer);
        if problem.most_reloads() > 0 && random.chance(0.4) {
            route.insert(random.below(route.len() + 1), 0);
        }
    }
    routes
}

/// The least cost of all feasible solutions, by the checker alone.
pub(crate) fn optimum(problem: &Problem) -> Option<f64> {
    optimum_and_total(problem).map(|[cost, _]| cost)
}

/// The same, with the least total wait at that cost.
pub(crate) fn optimum_and_total(problem: &Problem) -> Option<[f64; 2]> {
    /// Tries each place for a reload, from this route and position on.
    fn reload(
        problem: &Problem,
        (route, at): (usize, usize),
        routes: &mut [Vec<usize>],
        types: &[usize],
        least: &mut [f64; 2],
    ) {
        let Some(stops) = routes.get(route) else {
            let verdict = check_with(problem, routes, Some(types));
            if verdict.is_feasible() && [verdict.cost, verdict.total_wait] < *least {
                *least = [verdict.cost, verdict.total_wait];
            }
            return;
        };
        let most = problem.vehicle_types()[types[route]].reloads.unwrap_or(0);
        if at >= stops.len() || stops.iter().filter(|&&stop| stop == 0).count() == most {
            return reload(problem, (route + 1, 1), routes, types, least);
        }
        reload(problem, (route, at + 1), routes, types, least);
        routes[route].insert(at, 0);
        reload(problem, (route, at + 2), routes, types, least);
        routes[route].remove(at);
    }
    fn place(
        problem: &Problem,
        customer: usize,
        routes: &mut [Vec<usize>],
        types: &[usize],
        least: &mut [f64; 2],
    ) {
        if customer > problem.customers() {
            return reload(problem, (0, 1), routes, types, least);
        }
        if problem.penalty(customer).is_some() {
            place(problem, customer + 1, routes, types, least);
        }
        for route in 0..routes.len() {
            // Of like vehicles, only the first empty one is tried.
            let is_spare = routes[route].is_empty()
                && (routes.iter().filter(|route| !route.is_empty()).count() == problem.vehicles()
                    || (0..route).any(|other| types[other] == types[route] && routes[other].is_empty()));
            for at in (0..=routes[route].len()).filter(|_| !is_spare) {
                routes[route].insert(at, customer);
                place(problem, customer + 1, routes, types, least);
                routes[route].remove(at);
            }
        }
    }
    let all = problem.vehicle_types().iter().enumerate();
    let types = Vec::from_iter(
        all.flat_map(|(at, kind)| std::iter::repeat_n(at, kind.count.min(problem.customers()))),
    );
    let mut least = [f64::INFINITY; 2];
    place(problem, 1, &mut vec![Vec::new(); types.len()], &types, &mut least);
    least[0].is_finite().then_some(least)
}

/// Seeded, so that a failure repeats.
pub(crate) fn cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2026);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

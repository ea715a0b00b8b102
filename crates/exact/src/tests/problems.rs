//! Seeded problems.

use cmtrp_core::{Metric, Problem, Random, Rounding, Travel, VehicleType, anneal, check};

/// Its kind depends on the seed: scattered or coincident points, or an asymmetric matrix that may lack roads;
/// with or without weights, service times, a tight capacity and a longest duration.
pub fn random_problem(seed: u64, customers: usize) -> Problem {
    let mut random = Random::new(seed);
    let (layout, vehicles, size) = (random.below(5), 1 + random.below(4), customers + 1);
    let [whole, weighted, serviced, capacitated, limited] =
        [2, 2, 3, 2, 5].map(|odds| random.below(odds) == 0);
    let mut values = |count: usize, most: f64, whole: bool| -> Vec<f64> {
        (0..count)
            .map(|_| most * random.unit())
            .map(|value| if whole { value.floor() } else { value })
            .collect()
    };
    let plane = |xy: Vec<f64>| {
        let travel =
            Travel::plane(xy.chunks(2).map(|xy| [10.0 * xy[0], 10.0 * xy[1]]).collect(), Metric::Euclidean);
        travel.rounded(if whole { Rounding::Nearest } else { Rounding::Exact })
    };
    let closed = |time: f64| if time > 40.0 { f64::INFINITY } else { time };
    let travel = match layout {
        0 => Travel::matrix(size, values(size * size, 50.0, whole)),
        1 => Travel::matrix(size, values(size * size, 60.0, whole).into_iter().map(closed).collect()),
        2 => plane(values(2 * size, 3.0, true)),
        _ => plane(values(2 * size, 3.0, false)),
    };
    let demands: Vec<f64> = values(size, 12.0, true).iter().map(|demand| demand / 10.0).collect();
    let capacity = (10.0 * demands[1..].iter().sum::<f64>() / vehicles as f64 + 0.5).ceil() / 10.0;
    let mut builder = Problem::builder(travel, vehicles)
        .demands(demands)
        .capacity(capacitated.then_some(capacity))
        .max_duration(limited.then_some(35.0 + 11.0 * (customers / vehicles) as f64));
    if weighted {
        builder = builder.weights(values(size, 4.0, whole));
    }
    if serviced {
        builder = builder.service_times(values(size, 3.0, whole));
    }
    builder.driving_weight([0.0, 0.0, 0.0, 1.0, 2.5][(seed % 5) as usize]).build().unwrap()
}

/// `problem` with other travel times, weights and limits.
fn rebuilt(
    problem: &Problem,
    travel: Travel,
    weight: impl FnMut(usize) -> f64,
    [capacity, max_duration]: [Option<f64>; 2],
) -> Problem {
    let vertices = || 0..=problem.customers();
    Problem::builder(travel, problem.vehicles())
        .driving_weight(problem.driving_weight())
        .demands(vertices().map(|vertex| problem.demand(vertex)).collect())
        .weights(vertices().map(weight).collect())
        .service_times(vertices().map(|vertex| problem.service_time(vertex)).collect())
        .capacity(capacity)
        .max_duration(max_duration)
        .build()
        .unwrap()
}

/// Some priorities are 0 and some roads are missing. Its limits are those of one of its plans: met exactly, one
/// floating-point step off, or with `to_the_tolerance` a step from where the checker begins to refuse.
pub fn edge_case(seed: u64, customers: usize, to_the_tolerance: bool) -> Problem {
    let (plain, mut random) = (random_problem(seed, customers), Random::new(!seed));
    let (size, closed) = (customers + 1, [0.0, 0.15, 0.3][random.below(3)]);
    let time = |at: usize| {
        if random.unit() < closed { f64::INFINITY } else { plain.travel().time(at / size, at % size) }
    };
    let travel = Travel::matrix(size, (0..size * size).map(time).collect());
    let weight = |vertex| if random.below(3) == 0 { 0.0 } else { plain.weight(vertex) };
    let free = rebuilt(&plain, travel.clone(), weight, [None; 2]);

    let mut params = anneal::Params::default();
    params.iterations = Some(300);
    let Some(plan) = anneal::solve(&free, &params, &mut random, &mut ()).solution else { return free };
    let trips = check(&free, plan.routes()).trips;
    let load = trips.iter().flat_map(|trip| trip.loads.iter().copied()).fold(0.0, f64::max);
    let duration = trips.iter().map(|trip| trip.duration).fold(0.0, f64::max);
    let duration = if to_the_tolerance { duration / (1.0 + 1e-9) } else { duration };
    let limits = [load, duration].map(|limit| {
        let near = [limit, limit.next_down(), limit.next_up(), 0.9 * limit, f64::INFINITY][random.below(5)];
        (limit.is_finite() && near.is_finite() && near > 0.0).then_some(near)
    });
    rebuilt(&free, travel, |vertex| free.weight(vertex), limits)
}

/// The last vertices of a plain problem become depots. It may have a fleet of unlike vehicles, and optional stops.
pub fn wider_problem(seed: u64, customers: usize) -> Problem {
    let mut random = Random::new(!seed);
    let (depots, has_fleet, has_options) = (1 + random.below(3), random.below(2) == 0, random.below(2) == 0);
    let plain = random_problem(seed, customers + depots - 1);
    let list = |value: &dyn Fn(usize) -> f64| {
        (0..customers + depots)
            .map(|at| if (1..=customers).contains(&at) { value(at) } else { 0.0 })
            .collect()
    };
    let demands: Vec<f64> = list(&|at| plain.demand(at));
    let share = demands.iter().sum::<f64>() / plain.vehicles() as f64;
    let mut kind = |count: usize| {
        let mut kind = VehicleType::new(count);
        let mut depot = || [0, customers + 1, customers + 2][random.below(depots)];
        (kind.start, kind.end) = (depot(), Some(depot()));
        kind.capacity = Some((share * (7 + random.below(10)) as f64).ceil() / 10.0 + 0.1);
        kind
    };
    let fleet = [1, plain.vehicles() / 2, (plain.vehicles() - 1) / 2].into_iter().filter(|&count| count > 0);
    let fleet: Vec<_> = fleet.map(&mut kind).collect();
    let penalty =
        |at| ((1..=customers).contains(&at) && random.below(3) > 0).then(|| random.below(90) as f64);
    let penalties: Vec<_> = (0..customers + depots).map(penalty).collect();
    Problem::builder(plain.travel().clone(), plain.vehicles())
        .depots(depots)
        .fleet(has_fleet.then_some(fleet))
        .penalties(has_options.then_some(penalties))
        .driving_weight(plain.driving_weight())
        .demands(demands)
        .weights(list(&|at| plain.weight(at)))
        .service_times(list(&|at| plain.service_time(at)))
        .capacity(plain.capacity())
        .max_duration(plain.max_duration())
        .build()
        .unwrap()
}

//! Optima by plain means, with the checker as the only judge of a route.

use cmtrp_core::{Fault, Problem, Solution, check, check_with};

/// The least cost and the dearest solution, by the checker on every plan.
pub fn extremes(problem: &Problem) -> Option<(f64, Solution)> {
    fn place(
        problem: &Problem,
        customer: usize,
        routes: &mut [Vec<usize>],
        visit: &mut dyn FnMut(&[Vec<usize>]),
    ) {
        if customer > problem.customers() {
            return visit(routes);
        }
        if problem.penalty(customer).is_some() {
            place(problem, customer + 1, routes, visit);
        }
        for route in 0..routes.iter().position(Vec::is_empty).map_or(routes.len(), |empty| empty + 1) {
            for at in 0..=routes[route].len() {
                routes[route].insert(at, customer);
                place(problem, customer + 1, routes, visit);
                routes[route].remove(at);
            }
        }
    }
    let (mut least, mut dearest) = (f64::INFINITY, (-1.0, None));
    place(problem, 1, &mut vec![Vec::new(); problem.vehicles()], &mut |routes| {
        let used: Vec<_> = routes.iter().filter(|route| !route.is_empty()).cloned().collect();
        let verdict = check(problem, &used);
        if verdict.is_feasible() {
            least = least.min(verdict.cost);
            if verdict.cost > dearest.0 {
                dearest = (verdict.cost, Some(Solution::new(used)));
            }
        }
    });
    Some((least, dearest.1?))
}

/// For each set of customers, the least cost of a route over it by a vehicle of this type.
fn best_routes(problem: &Problem, kind: usize) -> Vec<f64> {
    let (count, all) = (problem.customers(), (1usize << problem.customers()) - 1);
    let is_about_others = |fault: &Fault| matches!(fault, Fault::Missing(_));
    // For each set, the routes over it that no other with the same last stop beats on both cost and arrival.
    let mut routes: Vec<Vec<(f64, f64, Vec<usize>)>> = vec![Vec::new(); all + 1];
    routes[0].push((0.0, 0.0, Vec::new()));
    let mut single = vec![f64::INFINITY; all + 1];
    for set in 0..=all {
        for (cost, clock, route) in std::mem::take(&mut routes[set]) {
            if cost < single[set] {
                let verdict = check_with(problem, std::slice::from_ref(&route), Some(&[kind]));
                if verdict.faults.iter().all(is_about_others) {
                    single[set] =
                        single[set].min(verdict.total_wait + problem.driving_weight() * verdict.driving);
                }
            }
            let last = route.last().copied().unwrap_or(problem.vehicle_types()[kind].start);
            for next in (1..=count).filter(|next| set >> (next - 1) & 1 == 0) {
                let clock = clock + problem.service_time(last) + problem.travel().time(last, next);
                let (cost, rivals) =
                    (cost + problem.weight(next) * clock, &mut routes[set | 1 << (next - 1)]);
                let ends_there = |route: &[usize]| route.last() == Some(&next);
                if clock.is_finite()
                    && !rivals.iter().any(|r| ends_there(&r.2) && r.0 <= cost && r.1 <= clock)
                {
                    rivals.retain(|r| !(ends_there(&r.2) && cost <= r.0 && clock <= r.1));
                    rivals.push((cost, clock, [&route[..], &[next]].concat()));
                }
            }
        }
    }
    single
}

/// The best partition into routes and customers that are left out.
pub fn optimum_by_subsets(problem: &Problem) -> Option<f64> {
    let (all, types) = ((1usize << problem.customers()) - 1, problem.vehicle_types());
    let mut fleets: Vec<_> =
        (0..types.len()).map(|kind| (types[kind].count, best_routes(problem, kind))).collect();
    if problem.chooses_depots() {
        let from_any =
            |set: usize| fleets.iter().map(|(_, single)| single[set]).fold(f64::INFINITY, f64::min);
        fleets = vec![(problem.vehicles(), (0..=all).map(from_any).collect())];
    }
    let left_out = |set: usize| {
        let members = (1..=problem.customers()).filter(|customer| set >> (customer - 1) & 1 == 1);
        members.map(|customer| problem.penalty(customer).unwrap_or(f64::INFINITY)).sum()
    };
    let mut least: Vec<f64> = (0..=all).map(left_out).collect();
    for single in fleets.iter().flat_map(|(count, single)| std::iter::repeat_n(single, *count)) {
        let parts =
            |set: usize| std::iter::successors(Some(set), move |&part| Some(part.checked_sub(1)? & set));
        let split =
            |set| parts(set).map(|part| single[part] + least[set ^ part]).fold(f64::INFINITY, f64::min);
        least = (0..=all).map(split).collect();
    }
    Some(least[all]).filter(|cost| cost.is_finite())
}

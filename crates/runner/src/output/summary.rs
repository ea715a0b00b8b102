//! A plan for a person at a terminal.

use super::Plan;
use crate::console::count;
use crate::instance::Instance;
use crate::table::{Table, fixed, trimmed};

/// Beyond these, only a file is readable.
const MOST_VEHICLES: usize = 60;
const MOST_STOPS: usize = 60;

pub fn line(label: &str, value: impl std::fmt::Display) -> String {
    format!("{label:<14}{value}\n")
}

/// The problem that was solved.
pub fn problem(instance: &Instance) -> String {
    let problem = &instance.problem;
    let capacity =
        problem.capacity().map_or("no capacity limit".into(), |capacity| format!("capacity {capacity}"));
    let duration =
        problem.max_duration().map_or(String::new(), |limit| format!(", routes last at most {limit}"));
    let fleet = count(problem.vehicles(), "vehicle");
    line("Instance", format_args!("{}, {}", instance.name, count(problem.customers(), "customer")))
        + &line("Fleet", format_args!("{fleet} (from {}), {capacity}{duration}", instance.fleet_origin))
        + &line("Distances", &instance.distances)
}

pub fn waits(plan: &Plan) -> String {
    let arrivals = || plan.verdict.trips.iter().flat_map(|trip| trip.arrivals.iter().copied());
    line("Total wait", fixed(plan.verdict.cost, 2))
        + &line("Mean wait", fixed(arrivals().sum::<f64>() / arrivals().count() as f64, 2))
        + &line("Longest wait", fixed(arrivals().fold(0.0, f64::max), 2))
}

pub fn vehicles(plan: &Plan) -> String {
    let mut table = Table::new(["Vehicle", "Stops", "Load", "Last arrival", "Route"]);
    for (number, (route, trip)) in (1..=MOST_VEHICLES).zip(plan.routes.iter().zip(&plan.verdict.trips)) {
        let mut stops: Vec<String> = route.iter().take(MOST_STOPS).map(usize::to_string).collect();
        stops.extend((route.len() > MOST_STOPS).then(|| "…".into()));
        table.push([
            number.to_string(),
            route.len().to_string(),
            trimmed(trip.loads.last().copied().unwrap_or(0.0), 6),
            fixed(trip.arrivals.last().copied(), 2),
            stops.join(" "),
        ]);
    }
    match plan.routes.len().saturating_sub(MOST_VEHICLES) {
        0 => table.text(),
        more => format!("{}… and {more} more; --output writes them all\n", table.text()),
    }
}

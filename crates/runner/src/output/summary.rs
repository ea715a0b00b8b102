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
    problem_with_fleet(instance, &count(instance.problem.vehicles(), "vehicle"))
}

pub fn problem_with_fleet(instance: &Instance, fleet: &str) -> String {
    let problem = &instance.problem;
    let capacity =
        problem.capacity().map_or("no capacity limit".into(), |capacity| format!("capacity {capacity}"));
    let duration =
        problem.max_duration().map_or(String::new(), |limit| format!(", routes last at most {limit}"));
    let depot = instance.sheet.as_ref().map(|sheet| {
        line("Depot", format_args!("{} ({})", super::sol::word(instance.label(0)), sheet.depot_origin))
    });
    line("Instance", format_args!("{}, {}", instance.name, count(problem.customers(), "customer")))
        + &line("Fleet", format_args!("{fleet} (from {}), {capacity}{duration}", instance.fleet_origin))
        + &depot.unwrap_or_default()
        + &line("Distances", &instance.distances)
}

pub fn waits(plan: &Plan) -> String {
    let (problem, [mean, longest]) = (&plan.instance.problem, plan.waits());
    let weighted = (1..=problem.customers()).any(|customer| problem.weight(customer) != 1.0);
    line(
        "Total wait",
        fixed(plan.verdict.cost, 2) + if weighted { " (each wait times its priority)" } else { "" },
    ) + &line("Mean wait", fixed(mean, 2))
        + &line("Longest wait", fixed(longest, 2))
}

pub fn vehicles(plan: &Plan) -> String {
    let mut table = Table::new(["Vehicle", "Stops", "Load", "Last arrival", "Route"]);
    for (number, (route, trip)) in (1..=MOST_VEHICLES).zip(plan.routes.iter().zip(&plan.verdict.trips)) {
        let mut stops: Vec<String> =
            route.iter().take(MOST_STOPS).map(|&stop| super::sol::word(plan.instance.label(stop))).collect();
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

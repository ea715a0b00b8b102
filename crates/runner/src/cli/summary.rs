//! A plan for a person at a terminal, or for a program as JSON.

use anyhow::Result;
use cmtrp_formats::internal::{count, fixed, quoted_if_needed, trimmed};
use cmtrp_formats::{Instance, Plan, PlanFormat};
use serde_json::{Map, Value, json};

use super::console;
use crate::table::Table;

/// Beyond these, only a file is readable.
const MOST_VEHICLES: usize = 60;
const MOST_STOPS: usize = 60;

pub fn line(label: &str, value: impl std::fmt::Display) -> String {
    format!("{label:<14}{value}\n")
}

/// The problem that was solved, and how its file was read.
pub fn problem(instance: &Instance) -> String {
    problem_with_fleet(instance, &count(instance.problem.vehicles(), "vehicle"))
}

pub fn problem_with_fleet(instance: &Instance, fleet: &str) -> String {
    let (problem, origin) = (&instance.problem, instance.fleet_origin.unwrap_or("--vehicles"));
    let capacity =
        problem.capacity().map_or("no capacity limit".into(), |capacity| format!("capacity {capacity}"));
    let duration =
        problem.max_duration().map_or(String::new(), |limit| format!(", routes last at most {limit}"));
    let listed = |label: &str, items: Vec<String>| (!items.is_empty()).then(|| line(label, items.join(", ")));
    let header = |text: &str| quoted_if_needed(text.to_owned());
    let roles = instance.columns().map(|(role, name)| match name == role.name() {
        true => name.to_owned(),
        false => format!("{} = {}", role.name(), header(name)),
    });
    let unit = match instance.time_unit {
        Some(unit) => unit.to_string(),
        None if instance.distances.starts_with("great-circle") => {
            "none: waits are kilometres, unless --speed is given".into()
        }
        None => "none given: waits are in the unit of the distances".into(),
    };
    let depot = instance.depot_origin();
    let lines = [
        Some(line("Instance", format_args!("{}, {}", instance.name, count(problem.customers(), "customer")))),
        Some(line("Fleet", format_args!("{fleet} (from {origin}), {capacity}{duration}"))),
        listed("Columns", roles.collect()),
        listed("Not used", instance.unused_columns().map(header).collect()),
        depot.map(|origin| line("Depot", format_args!("{} ({origin})", header(&instance.label(0))))),
        Some(line("Distances", &instance.distances)),
        (depot.is_some() || instance.time_unit.is_some()).then(|| line("Unit of time", unit)),
    ];
    lines.into_iter().flatten().collect()
}

pub fn waits(plan: &Plan) -> String {
    let problem = &plan.instance.problem;
    let weighted = (1..=problem.customers()).any(|customer| problem.weight(customer) != 1.0);
    let (weight, driving) = (problem.driving_weight(), plan.verdict.driving);
    let total = fixed(plan.verdict.cost - weight * driving, 2)
        + if weighted { " (each wait times its priority)" } else { "" };
    let blend = line("Cost", format_args!("{:.2} (total wait + {weight} × driving)", plan.verdict.cost))
        + &line("Driving", fixed(driving, 2));
    (if weight > 0.0 { blend } else { String::new() })
        + &line("Total wait", total)
        + &line("Mean wait", fixed(plan.mean_wait(), 2))
        + &line("Longest wait", fixed(plan.longest_wait(), 2))
}

pub fn vehicles(plan: &Plan) -> String {
    let mut table = Table::new(["Vehicle", "Stops", "Load", "Last arrival", "Route"]);
    for (number, (route, trip)) in (1..=MOST_VEHICLES).zip(plan.routes.iter().zip(&plan.verdict.trips)) {
        let mut stops: Vec<String> =
            route.iter().take(MOST_STOPS).map(|&stop| quoted_if_needed(plan.instance.label(stop))).collect();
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

/// The fields of a `.json` plan, how the file was read, and the command's own.
pub fn json(instance: &Instance, plan: Option<&Plan>, own: Value) -> Result<Value> {
    let bytes = plan.map_or_else(|| Ok(instance.to_json().into()), |plan| plan.to_bytes(PlanFormat::Json))?;
    let mut fields: Map<String, Value> = serde_json::from_slice(&bytes)?;
    let reading = json!({
        "columns": Map::from_iter(instance.columns().map(|(role, header)| (role.name().into(), header.into()))),
        "unused_columns": Vec::from_iter(instance.unused_columns()),
        "time_unit": instance.time_unit.map(|unit| unit.symbol()),
        "notes": Vec::from_iter(instance.notes.iter().map(console::spelled)),
    });
    fields.extend([reading, own].iter().filter_map(Value::as_object).flat_map(Map::clone));
    Ok(fields.into())
}

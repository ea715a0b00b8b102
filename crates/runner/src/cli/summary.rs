//! A plan for a person at a terminal, or for a program as JSON.

use anyhow::Result;
use cmtrp_core::{Feature, Objective};
use cmtrp_formats::internal::{count, fixed, quoted_if_needed, trimmed};
use cmtrp_formats::{Change, Instance, Plan, PlanFormat};
use serde_json::{Map, Value, json};

use super::console;
use crate::table::Table;

/// Beyond these, only a file is readable.
const MOST_VEHICLES: usize = 60;
const MOST_STOPS: usize = 60;

pub fn line(label: &str, value: impl std::fmt::Display) -> String {
    format!("{label:<14}{value}\n")
}

/// The first few, as words.
fn some(mut names: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = names.by_ref().take(MOST_STOPS).map(quoted_if_needed).collect();
    shown.extend(names.next().map(|_| "…".into()));
    shown.join(" ")
}

/// The problem that was solved, and how its file was read.
pub fn problem(instance: &Instance) -> String {
    problem_with_fleet(instance, &count(instance.problem.vehicles(), "vehicle"))
}

pub fn problem_with_fleet(instance: &Instance, fleet: &str) -> String {
    let (problem, origin) = (&instance.problem, instance.fleet_origin.unwrap_or("--vehicles"));
    let limits = problem.vehicle_types().iter().filter_map(|kind| kind.capacity);
    let capacity = match (limits.reduce(f64::min), problem.capacity()) {
        (None, _) => "no capacity limit".into(),
        (Some(least), Some(most)) if least == most => format!("capacity {most}"),
        (Some(least), most) => {
            format!("capacities from {least} to {}", most.map_or("no limit".into(), |most| most.to_string()))
        }
    };
    let duration =
        problem.max_duration().map_or(String::new(), |limit| format!(", routes last at most {limit}"));
    let listed = |label: &str, items: Vec<String>| (!items.is_empty()).then(|| line(label, items.join(", ")));
    let header = |text: &str| quoted_if_needed(text.to_owned());
    let roles = instance.columns().map(|(role, name)| match name == role.name() {
        true => name.to_owned(),
        false => format!("{} = {}", role.name(), header(name)),
    });
    let unit = match instance.time_unit {
        Some(unit) if instance.has_clock() => format!("{unit}, with clock times"),
        Some(unit) => unit.to_string(),
        None if instance.distances.starts_with("great-circle") => {
            "none: waits are kilometres, unless --speed is given".into()
        }
        None => "none given: waits are in the unit of the distances".into(),
    };
    let depot = instance.depot_origin();
    let depots = some(problem.depots().map(|vertex| instance.depot_label(vertex).to_owned()));
    let choice = match problem.max_depots() {
        Some(most) => format!(" (each vehicle's is chosen, and at most {most} in all)"),
        None if problem.chooses_depots() => " (each vehicle's is chosen)".into(),
        None => String::new(),
    };
    let rules = [Feature::AllowedVehicles, Feature::Reloads, Feature::Breaks]
        .into_iter()
        .filter(|&rule| problem.has(rule));
    let lines = [
        Some(line("Instance", format_args!("{}, {}", instance.name, count(problem.customers(), "customer")))),
        Some(line("Fleet", format_args!("{fleet} (from {origin}), {capacity}{duration}"))),
        listed("Rules", rules.map(|rule| rule.to_string()).collect()),
        listed("Columns", roles.collect()),
        listed("Not used", instance.unused_columns().map(header).collect()),
        match problem.depots().len() {
            1 => depot.map(|origin| line("Depot", format_args!("{} ({origin})", header(&instance.label(0))))),
            _ => Some(line("Depots", format_args!("{depots}{choice}"))),
        },
        Some(line("Distances", &instance.distances)),
        (depot.is_some() || instance.time_unit.is_some()).then(|| line("Unit of time", unit)),
    ];
    lines.into_iter().flatten().collect()
}

pub fn waits(plan: &Plan) -> String {
    let problem = &plan.instance.problem;
    let weighted = (1..=problem.customers()).any(|customer| problem.priority(customer) != 1.0);
    let (verdict, weight) = (&plan.verdict, problem.driving_weight());
    let may_skip = (1..=problem.customers()).any(|customer| problem.penalty(customer).is_some());
    let moves = format!("{} × {}", trimmed(problem.change_cost(), 6), count(verdict.moved.len(), "move"));
    let counts_travel = problem.objective() == Objective::CumulativeDistance;
    let terms = [
        (true, if counts_travel { "the travel before each stop" } else { "total wait" }.into()),
        (may_skip, "penalties".into()),
        (weight > 0.0, format!("{weight} × driving")),
        (problem.change_cost() > 0.0, moves.clone()),
    ];
    let terms =
        Vec::from_iter(terms.into_iter().filter_map(|(counts, term): (bool, String)| counts.then_some(term)));
    let cost = match problem.objective() {
        Objective::Longest => {
            Some(if weighted { "the largest priority × wait" } else { "the longest wait" }.into())
        }
        Objective::Distance if problem.change_cost() > 0.0 => {
            Some(format!("driving{} + {moves}", if may_skip { " + penalties" } else { "" }))
        }
        Objective::Distance => Some(if may_skip { "driving + penalties" } else { "the driving" }.into()),
        _ => (terms.len() > 1 || counts_travel).then(|| terms.join(" + ")),
    };
    let skipped = match &verdict.skipped[..] {
        [] => "none".into(),
        stops => {
            let names = some(stops.iter().map(|&stop| plan.instance.label(stop)));
            format!("{}, with penalties of {:.2}: {names}", count(stops.len(), "stop"), verdict.penalties)
        }
    };
    let lines = [
        cost.map(|cost| line("Cost", format_args!("{:.2} ({cost})", verdict.cost))),
        may_skip.then(|| line("Left out", skipped)),
        Some(line(
            "Total wait",
            fixed(verdict.total_wait, 2) + if weighted { " (each wait times its priority)" } else { "" },
        )),
        Some(line("Mean wait", fixed(plan.mean_wait(), 2))),
        Some(line("Longest wait", fixed(plan.longest_wait(), 2))),
        Some(line("Driving", fixed(verdict.driving, 2))),
        plan.changes().map(|list| changes(&list)),
    ];
    lines.into_iter().flatten().collect()
}

fn changes(changes: &[Change]) -> String {
    let words = |change: &Change| format!("{} {}", quoted_if_needed(change.stop.clone()), change.words());
    let mut lines = Vec::from_iter(
        changes.iter().take(MOST_STOPS).map(|change| words(change).replace(char::is_control, " ")),
    );
    lines.extend(
        (changes.len() > MOST_STOPS)
            .then(|| format!("… and {} more; --json lists them all", changes.len() - MOST_STOPS)),
    );
    lines.extend(changes.is_empty().then(|| "none: every stop keeps its vehicle".into()));
    lines.iter().enumerate().map(|(at, words)| line(if at == 0 { "Changes" } else { "" }, words)).collect()
}

pub fn vehicles(plan: &Plan) -> String {
    let (instance, names) = (plan.instance, plan.vehicle_names());
    let (has_depots, is_timed) = (instance.problem.depots().len() > 1, plan.has_timetable());
    let is_shown =
        [true, has_depots, true, true, is_timed, instance.problem.has(Feature::Breaks), true, is_timed, true];
    let shown = |cells: [String; 9]| {
        cells.into_iter().zip(is_shown).filter_map(|(cell, is_shown)| is_shown.then_some(cell))
    };
    let headers = ["Vehicle", "Depot", "Stops", "Load", "Leaves", "Break", "Last arrival", "Back", "Route"];
    let mut table = Table::new(shown(headers.map(String::from)));
    for at in plan.in_fleet_order().into_iter().take(MOST_VEHICLES) {
        let (route, trip) = (&plan.routes[at], &plan.verdict.trips[at]);
        let time = |time: Option<f64>| {
            time.filter(|time| time.is_finite()).map_or(String::new(), |time| instance.time_of_day(time))
        };
        table.push(shown([
            names[at].replace(char::is_control, " "),
            quoted_if_needed(instance.depot_label(plan.depots(at)[0]).into()),
            trip.begins.len().to_string(),
            trimmed(plan.load(at), 6),
            time(Some(trip.departure)),
            time(trip.rest),
            time(trip.arrivals.last().copied()),
            time(Some(trip.departure + trip.duration)),
            some(route.iter().map(|&stop| if stop == 0 { "(reload)".into() } else { instance.label(stop) })),
        ]));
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
        "notes": console::notes(),
    });
    fields.extend([reading, own].iter().filter_map(Value::as_object).flat_map(Map::clone));
    Ok(fields.into())
}

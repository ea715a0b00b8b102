//! Lists of stops: one for each driver, and one of those that are left out.

use super::{Driver, length};
use crate::instance::Instance;
use crate::settings::Role;
use crate::words::{count, escape_xml, trimmed};
use crate::write::Plan;

pub fn driver(plan: &Plan, Driver { route, name, style }: &Driver) -> String {
    let (instance, problem, trip) = (plan.instance, &plan.instance.problem, &plan.verdict.trips[*route]);
    let row = |order: &str, time: f64, cell: String| {
        format!(
            "<tr><td>{order}</td><td><b>{}</b></td><td class=\"stop\">{cell}</td></tr>\n",
            instance.time_label(time)
        )
    };
    let depot = |verb: &str, vertex: usize| {
        let kind = if instance.sheet.is_some() { "" } else { "depot " };
        format!("{verb} {kind}{}{}", escape_xml(instance.depot_label(vertex)), link(instance, vertex))
    };
    let [start, end] = plan.depots(*route);
    let mut rows = row("", trip.departure, depot("Leave", start));
    for (at, &stop) in plan.routes[*route].iter().enumerate() {
        let (arrival, begin) = (trip.arrivals[at], trip.begins[at]);
        let early = (instance.time_label(arrival) != instance.time_label(begin))
            .then(|| format!("there at {}", instance.time_label(arrival)));
        rows += &row(&(at + 1).to_string(), begin, stop_cell(instance, stop, early));
    }
    if trip.duration.is_finite() {
        rows += &row("", trip.departure + trip.duration, depot("End at", end));
    }
    let vehicle = &problem.vehicle_types()[trip.vehicle_type];
    let load = trip.loads.last().filter(|&&load| load > 0.0).map(|&load| {
        format!(
            "load {}{}",
            trimmed(load, 6),
            vehicle.capacity.map_or(String::new(), |most| format!(" of {most}"))
        )
    });
    let until = vehicle.until.map(|until| format!("shift ends at {}", instance.time_label(until)));
    let facts = Vec::from_iter([Some(count(trip.begins.len(), "stop")), load, until].into_iter().flatten())
        .join(", ");
    let unit = instance
        .time_unit
        .filter(|_| !instance.has_clock())
        .map_or(String::new(), |unit| format!(" ({})", unit.symbol()));
    format!(
        "<section class=\"driver\" id=\"route-{route}\" {style}>\n<h2>{name}</h2>\n<p class=\"quiet\">{}: {facts}</p>\n\
         <table>\n<thead><tr><th>No.</th><th>Time{unit}</th><th class=\"stop\">Stop</th></tr></thead>\n<tbody>\n{rows}</tbody>\n</table>\n</section>\n",
        escape_xml(&instance.name)
    )
}

pub fn skipped(plan: &Plan) -> String {
    let instance = plan.instance;
    let row = |&stop: &usize| {
        let penalty = trimmed(instance.problem.penalty(stop).unwrap_or(0.0), 2);
        format!("<tr><td class=\"stop\">{}</td><td>{penalty}</td></tr>\n", stop_cell(instance, stop, None))
    };
    match &plan.verdict.skipped[..] {
        [] => String::new(),
        stops => format!(
            "<h2>Left out</h2>\n<table class=\"left-out\">\n<thead><tr><th class=\"stop\">Stop</th><th>Penalty</th></tr></thead>\n<tbody>\n{}</tbody>\n</table>\n",
            stops.iter().map(row).collect::<String>()
        ),
    }
}

/// Its name, its rules, and the spreadsheet's own words on it.
fn stop_cell(instance: &Instance, stop: usize, remark: Option<String>) -> String {
    let (problem, [ready, due]) = (&instance.problem, instance.problem.window(stop));
    let has_ready = instance
        .sheet
        .as_ref()
        .and_then(|sheet| Some(!sheet.cell(stop, sheet.column(Role::Ready)?).is_empty()));
    let window = match (ready > 0.0 && has_ready.unwrap_or(instance.sheet.is_none()), due.is_finite()) {
        (true, true) => {
            Some(format!("between {} and {}", instance.time_label(ready), instance.time_label(due)))
        }
        (true, false) => Some(format!("from {}", instance.time_label(ready))),
        (false, true) => Some(format!("by {}", instance.time_label(due))),
        (false, false) => None,
    };
    let service = (problem.service_time(stop) > 0.0)
        .then(|| format!("takes {}", length(instance, problem.service_time(stop))));
    let load = (problem.demand(stop) > 0.0).then(|| format!("load {}", trimmed(problem.demand(stop), 6)));
    let rules = Vec::from_iter([window, remark, service, load].into_iter().flatten()).join(", ");
    let own = instance.sheet.iter().flat_map(|sheet| {
        let is_shown =
            |&column: &usize| sheet.roles.iter().all(|&(role, at)| at != column || role == Role::Priority);
        let filled = sheet.carried().filter(is_shown).filter(|&column| !sheet.cell(stop, column).is_empty());
        filled.map(|column| format!("{}: {}", sheet.headers[column], sheet.cell(stop, column)))
    });
    let lines = [rules, Vec::from_iter(own).join(" · ")].into_iter().filter(|line| !line.is_empty());
    let lines: String = lines.map(|line| format!("<small>{}</small>", escape_xml(&line))).collect();
    format!("<b>{}</b>{}{lines}", escape_xml(&instance.label(stop)), link(instance, stop))
}

/// A phone opens it in its own map.
fn link(instance: &Instance, vertex: usize) -> String {
    let position = instance.positions.as_ref().filter(|_| instance.is_geographic).map(|all| all[vertex]);
    position.map_or(String::new(), |[east, north]| {
        format!(" <a href=\"geo:{north},{east}?q={north},{east}\">map</a>")
    })
}

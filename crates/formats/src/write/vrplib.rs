//! A problem as a VRPLIB file that states all of it, with the depots first.

use std::fmt::{Display, Write};

use cmtrp_core::{Feature, Objective, Problem, VehicleType};

use super::statement;
use crate::draft::{LARGEST_NUMBER, MOST_WITH_MATRIX};
use crate::error::Result;
use crate::instance::Instance;
use crate::settings::objective_name;

/// Stands for "no road", which the format cannot say.
pub(super) const NO_ROAD: f64 = 2_147_483_647.0;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Ours,
    /// For vrplib and PyVRP.
    Plain,
    /// For the checker of certificates.
    Statement,
}

impl Instance {
    /// A VRPLIB file that states the whole problem. The nodes count from 1, the depots first.
    pub fn to_vrplib(&self, comment: &str) -> String {
        render(self, comment, Form::Ours)
    }

    /// The same in the form that `cmtrp-verify` reads: `inf` where there is no road, and loads that add up exactly.
    pub fn to_statement(&self) -> String {
        render(self, &format!("problem {}", self.fingerprint), Form::Statement)
    }

    /// The same in the form that means the same to vrplib and PyVRP: a matrix of the travel times, and
    /// `VEHICLES_MAX_DURATION`. It refuses a fleet that they would read otherwise.
    pub fn to_plain_vrplib(&self, comment: &str) -> Result<String> {
        let (problem, types) = (&self.problem, self.problem.vehicle_types());
        let unsayable = [
            (problem.has(Feature::Breaks), "breaks"),
            (problem.most_reloads() > 0 && problem.reload_time() > 0.0, "a reload time"),
            (problem.chooses_depots(), "vehicles that choose their depots"),
            (
                types.iter().any(|kind| kind.end != Some(kind.start)),
                "a vehicle that ends away from its start",
            ),
            (
                types.iter().any(|kind| kind.shift() != problem.window(kind.start)),
                "a shift other than its depot's window",
            ),
        ];
        if let Some((_, rule)) = unsayable.into_iter().find(|rule| rule.0) {
            bail!(Unsupported, "the form that PyVRP reads cannot state {rule}");
        }
        ensure!(
            problem.customers() <= MOST_WITH_MATRIX,
            TooLarge,
            "a matrix holds at most {MOST_WITH_MATRIX} customers"
        );
        Ok(render(self, comment, Form::Plain))
    }
}

fn render(instance: &Instance, comment: &str, form: Form) -> String {
    let (problem, is_plain, is_statement) = (&instance.problem, form == Form::Plain, form == Form::Statement);
    let needs_matrix = is_plain || (is_statement && statement::needs_matrix(instance));
    let planar_type = instance.planar_type.filter(|_| !needs_matrix);
    let counts_units = is_statement && statement::needs_load_units(problem);
    let load = |own: f64, units: i64| if counts_units { format!("{units}e-1") } else { own.to_string() };
    let capacity = problem.capacity().map(|own| load(own, problem.capacity_units()));
    let (vertices, types) =
        (Vec::from_iter(problem.depots().chain(1..=problem.customers())), problem.vehicle_types());
    let node = |vertex: usize| if vertex == 0 { 1 } else { vertex + 1 - problem.customers() };
    let is_as_depot =
        |kind: &VehicleType| kind.shift() == problem.window(kind.start) && kind.end == Some(kind.start);
    let is_listed = [Feature::Fleet, Feature::AllowedVehicles, Feature::Reloads, Feature::Breaks]
        .into_iter()
        .any(|rule| problem.has(rule))
        || !types.iter().all(is_as_depot)
        || (problem.depots().len() > 1 && !problem.chooses_depots());
    let listed = Vec::from_iter(instance.listed_vehicles().filter(|_| is_listed).map(|kind| &types[kind]));

    let mut text = String::new();
    let mut key =
        |name: &str, value: &dyn Display| writeln!(text, "{name} : {value}").expect("writing to memory");
    key("NAME", &instance.name);
    key("COMMENT", &comment);
    // Readers ignore DISTANCE in a CCVRP file.
    key("TYPE", &problem.max_duration().map_or("CCVRP", |_| "DCVRP"));
    key("DIMENSION", &vertices.len());
    key("VEHICLES", &if is_listed { listed.len() } else { problem.vehicles() });
    let is_capacity_shared = types.iter().all(|kind| kind.capacity == types[0].capacity);
    capacity.filter(|_| is_capacity_shared).inspect(|capacity| key("CAPACITY", capacity));
    problem
        .max_duration()
        .inspect(|limit| key(if is_plain { "VEHICLES_MAX_DURATION" } else { "DISTANCE" }, limit));
    let choosable = (is_listed && problem.chooses_depots()).then(|| problem.depots().len());
    problem.max_depots().or(choosable).inspect(|most| key("MAX_DEPOTS", most));
    if problem.most_reloads() > 0 && problem.reload_time() > 0.0 {
        key("RELOAD_TIME", &problem.reload_time());
    }
    // The checker of certificates knows only weights, which can say "distance" too.
    let objective = if is_statement { Objective::Total } else { problem.objective() };
    if objective != Objective::Total {
        key("OBJECTIVE", &objective_name(objective).to_uppercase());
    } else if problem.driving_weight() > 0.0 {
        key("DRIVING_WEIGHT", &problem.driving_weight());
    }
    key("EDGE_WEIGHT_TYPE", &planar_type.unwrap_or("EXPLICIT"));

    let each = |row: &dyn Fn(usize) -> String| vertices.iter().map(|&vertex| row(vertex)).collect();
    if let (Some(_), Some(points)) = (planar_type, &instance.positions) {
        text += &section("NODE_COORD_SECTION", each(&|vertex| pair(points[vertex])));
    } else {
        text += "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n";
        for &from in &vertices {
            let times = vertices.iter().map(|&to| problem.travel().time(from, to));
            let row: Vec<_> = times
                .map(|time| if time.is_finite() || is_statement { time } else { NO_ROAD }.to_string())
                .collect();
            text += &(row.join(" ") + "\n");
        }
        if let Some(points) = instance.positions.as_ref().filter(|_| is_plain) {
            text += &section("NODE_COORD_SECTION", each(&|vertex| pair(points[vertex])));
        }
    }
    if (1..=problem.customers()).any(|vertex| problem.demand(vertex) != 0.0) {
        text += &section("DEMAND_SECTION", each(&|at| load(problem.demand(at), problem.demand_units(at))));
    }
    let amounts = [
        ("SERVICE_TIME_SECTION", 0.0, Problem::service_time as fn(&Problem, usize) -> f64),
        ("PRIORITY_SECTION", 1.0, if is_statement { Problem::weight } else { Problem::priority }),
    ];
    for (name, default, value) in amounts {
        if (1..=problem.customers()).any(|vertex| value(problem, vertex) != default) {
            text += &section(name, each(&|vertex| value(problem, vertex).to_string()));
        }
    }
    if vertices.iter().any(|&vertex| problem.window(vertex) != [0.0, f64::INFINITY]) {
        text += &section("TIME_WINDOW_SECTION", each(&|vertex| pair(problem.window(vertex))));
    }
    if instance.has_optional_stops() {
        // A prize of 0 would mean that the customer must be visited.
        let prize = |penalty: f64| if penalty == 0.0 { "1e-6".into() } else { penalty.to_string() };
        text += &section("PRIZE_SECTION", each(&|vertex| problem.penalty(vertex).map_or("0".into(), prize)));
    }
    let mut fleet = |name: &str, is_needed: bool, row: &dyn Fn(&VehicleType) -> String| {
        text.extend(
            (is_listed && is_needed).then(|| section(name, listed.iter().copied().map(row).collect())),
        );
    };
    fleet("CAPACITY_SECTION", !is_capacity_shared, &|kind| {
        kind.capacity.unwrap_or(LARGEST_NUMBER).to_string()
    });
    fleet("VEHICLES_DEPOT_SECTION", !problem.chooses_depots(), &|kind| node(kind.start).to_string());
    fleet("VEHICLES_END_DEPOT_SECTION", types.iter().any(|kind| kind.end != Some(kind.start)), &|kind| {
        node(kind.depots()[1]).to_string()
    });
    fleet(
        "VEHICLES_SHIFT_SECTION",
        types.iter().any(|kind| kind.shift() != problem.window(kind.start)),
        &|kind| pair(kind.shift()),
    );
    fleet("VEHICLES_BREAK_SECTION", problem.has(Feature::Breaks), &|kind| {
        kind.rest.map_or("0 0 0".into(), |rest| format!("{} {}", rest.length, pair([rest.from, rest.until])))
    });
    fleet("VEHICLES_RELOAD_DEPOT_SECTION", problem.most_reloads() > 0, &|kind| node(kind.start).to_string());
    fleet("VEHICLES_MAX_RELOADS_SECTION", problem.most_reloads() > 0, &|kind| {
        kind.reloads.unwrap_or(0).min(problem.customers()).to_string()
    });
    if problem.has(Feature::AllowedVehicles) {
        let clients = |kind: usize| {
            let allowed = (1..=problem.customers()).filter(|&stop| problem.may_serve(kind, stop));
            Vec::from_iter(allowed.map(|stop| (stop + problem.depots().len()).to_string())).join(" ")
        };
        text +=
            &section("VEHICLES_ALLOWED_CLIENTS_SECTION", instance.listed_vehicles().map(clients).collect());
    }
    let depots: String = problem.depots().map(|depot| format!("{}\n", node(depot))).collect();
    format!("{text}DEPOT_SECTION\n{depots}-1\nEOF\n")
}

/// Each row after its number from 1.
pub(super) fn section(name: &str, rows: Vec<String>) -> String {
    format!("{name}\n") + &(1..).zip(rows).map(|(id, row)| format!("{id} {row}\n")).collect::<String>()
}

pub(super) fn pair([first, second]: [f64; 2]) -> String {
    format!("{first} {}", second.min(LARGEST_NUMBER))
}

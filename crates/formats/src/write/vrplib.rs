//! A problem as a VRPLIB file that states all of it, with the depot first.

use std::fmt::{Display, Write};

use crate::instance::Instance;

/// Stands for "no road", which the format cannot say.
const NO_ROAD: f64 = 2_147_483_647.0;

impl Instance {
    /// A VRPLIB file that states the whole problem. The nodes count from 1, the depot first.
    pub fn to_vrplib(&self, comment: &str) -> String {
        render(self, comment)
    }
}

fn render(instance: &Instance, comment: &str) -> String {
    let problem = &instance.problem;
    let vertices = problem.customers() + 1;
    let mut text = String::new();
    let mut key =
        |name: &str, value: &dyn Display| writeln!(text, "{name} : {value}").expect("writing to memory");
    key("NAME", &instance.name);
    key("COMMENT", &comment);
    // Readers ignore DISTANCE in a CCVRP file.
    key("TYPE", &if problem.max_duration().is_some() { "DCVRP" } else { "CCVRP" });
    key("DIMENSION", &vertices);
    key("VEHICLES", &problem.vehicles());
    problem.capacity().inspect(|capacity| key("CAPACITY", capacity));
    problem.max_duration().inspect(|limit| key("DISTANCE", limit));
    if problem.driving_weight() > 0.0 {
        key("DRIVING_WEIGHT", &problem.driving_weight());
    }
    key("EDGE_WEIGHT_TYPE", &instance.planar_type.unwrap_or("EXPLICIT"));

    if let (Some(_), Some(points)) = (instance.planar_type, &instance.positions) {
        text += "NODE_COORD_SECTION\n";
        text.extend((1..).zip(points).map(|(id, [x, y])| format!("{id} {x} {y}\n")));
    } else {
        text += "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n";
        for from in 0..vertices {
            let times = (0..vertices).map(|to| problem.travel().time(from, to));
            let row: Vec<_> =
                times.map(|time| if time.is_finite() { time } else { NO_ROAD }.to_string()).collect();
            text += &(row.join(" ") + "\n");
        }
    }
    let mut section = |name: &str, default: f64, value: &dyn Fn(usize) -> f64| {
        if (1..vertices).any(|vertex| value(vertex) != default) {
            text += name;
            text.extend((0..vertices).map(|vertex| format!("{} {}\n", vertex + 1, value(vertex))));
        }
    };
    section("DEMAND_SECTION\n", 0.0, &|vertex| problem.demand(vertex));
    section("SERVICE_TIME_SECTION\n", 0.0, &|vertex| problem.service_time(vertex));
    section("PRIORITY_SECTION\n", 1.0, &|vertex| problem.weight(vertex));
    text + "DEPOT_SECTION\n1\n-1\nEOF\n"
}

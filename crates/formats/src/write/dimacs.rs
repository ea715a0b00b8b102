//! A problem as the DIMACS challenge states a CVRP. Its controller reads the keys in this order only.

use cmtrp_core::{Objective, Problem};

use super::vrplib::{NO_ROAD, pair, section};
use crate::error::Result;
use crate::instance::Instance;

/// The controller keeps the name in 64 bytes.
const LONGEST_NAME: usize = 60;

impl Instance {
    /// The file of the DIMACS challenge, with the number that it gives for the distances: 0 if they are unrounded, 1 if
    /// rounded, and 2 for a matrix. Loads are scaled to whole numbers. The file leaves out the fleet size, and any other
    /// rule is refused.
    pub fn to_dimacs(&self, comment: &str) -> Result<(String, u8)> {
        let problem = &self.problem;
        let distances = match self.planar_type {
            Some("EXACT_2D") => 0,
            Some("EUC_2D") => 1,
            _ => 2,
        };
        let has_matrix = distances == 2;
        if let Some(rule) = unstatable_rule(problem, has_matrix) {
            bail!(Unsupported, "the form of the DIMACS challenge cannot state {rule}");
        }
        let nodes = 0..=problem.customers();
        let is_plain = |character: char| character.is_ascii_graphic();
        let name: String =
            self.name.chars().map(|c| if is_plain(c) { c } else { '_' }).take(LONGEST_NAME).collect();

        let mut text = format!("NAME : {name}\nCOMMENT : {comment}\nTYPE : CVRP\n");
        text += &format!("DIMENSION : {}\n", problem.customers() + 1);
        text += match has_matrix {
            true => {
                "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW\nNODE_COORD_TYPE : TWOD_COORDS\n"
            }
            false => "EDGE_WEIGHT_TYPE : EUC_2D\n",
        };
        text += &format!("CAPACITY : {}\n", whole_capacity(problem).max(1));
        if has_matrix {
            text += &lower_rows(problem);
        }
        let position = |node: usize| pair(self.positions.as_ref().map_or([0.0; 2], |points| points[node]));
        text += &section("NODE_COORD_SECTION", nodes.clone().map(position).collect());
        text +=
            &section("DEMAND_SECTION", nodes.map(|node| problem.demand_units(node).to_string()).collect());
        Ok((text + "DEPOT_SECTION\n1\n-1\nEOF\n", distances))
    }
}

/// The capacity in the units in which the demands are whole. Without a capacity, it is the total demand.
fn whole_capacity(problem: &Problem) -> i64 {
    let is_unscaled =
        (1..=problem.customers()).all(|stop| problem.demand_units(stop) as f64 == problem.demand(stop));
    match problem.capacity() {
        Some(capacity) if is_unscaled && capacity <= f64::from(i32::MAX) => capacity as i64,
        _ => problem.capacity_units(),
    }
}

fn unstatable_rule(problem: &Problem, has_matrix: bool) -> Option<String> {
    let stops = || 1..=problem.customers();
    let travel = problem.travel();
    let is_one_way = |from: usize| (0..from).any(|to| travel.time(from, to) != travel.time(to, from));
    let rule = if let Some(feature) = problem.features().next() {
        return Some(feature.to_string());
    } else if problem.max_duration().is_some() {
        "a longest duration"
    } else if stops().any(|stop| problem.service_time(stop) > 0.0) {
        "service times"
    } else if stops().any(|stop| problem.priority(stop) != 1.0) {
        "priorities"
    } else if problem.objective() == Objective::Total && problem.driving_weight() > 0.0 {
        "a driving weight"
    } else if whole_capacity(problem) > i32::MAX.into() {
        "loads that need more than 31 bits as whole numbers"
    } else if has_matrix && stops().any(is_one_way) {
        "a road that takes longer one way than the other"
    } else {
        return None;
    };
    Some(rule.to_owned())
}

fn lower_rows(problem: &Problem) -> String {
    let mut text = "EDGE_WEIGHT_SECTION\n".to_owned();
    for from in 1..=problem.customers() {
        let times = (0..from).map(|to| problem.travel().time(from, to));
        let row: Vec<String> =
            times.map(|time| if time.is_finite() { time } else { NO_ROAD }.to_string()).collect();
        text += &(row.join(" ") + "\n");
    }
    text
}

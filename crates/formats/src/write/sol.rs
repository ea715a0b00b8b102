//! CVRPLIB's solution format.

use super::Plan;
use crate::words::{quoted_if_needed, trimmed};

pub fn render(plan: &Plan) -> String {
    let routes = plan.routes.iter().zip(1..).map(|(route, number)| {
        format!(
            "Route #{number}:{}\n",
            route
                .iter()
                .map(|customer| format!(" {}", quoted_if_needed(plan.instance.label(*customer))))
                .collect::<String>()
        )
    });
    let problem = &plan.instance.problem;
    let line = |key: &str, ids: Vec<String>| {
        format!("{key}: {}\n", Vec::from_iter(ids.into_iter().map(quoted_if_needed)).join(" "))
    };
    let depot = |route| plan.instance.depot_label(plan.depots(route)[0]).to_owned();
    let vehicles = match problem.vehicle_types().len() {
        1 => String::new(),
        _ if problem.chooses_depots() => line("DepotIds", (0..plan.routes.len()).map(depot).collect()),
        _ => line("VehicleIds", plan.vehicle_ids()),
    };
    format!("{}{vehicles}Cost {}\n", routes.collect::<String>(), trimmed(plan.verdict.cost, 6))
}

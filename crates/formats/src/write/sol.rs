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
    format!("{}Cost {}\n", routes.collect::<String>(), trimmed(plan.verdict.cost, 6))
}

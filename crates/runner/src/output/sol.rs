//! CVRPLIB's solution format.

use super::Plan;
use crate::table::trimmed;

pub fn render(plan: &Plan) -> String {
    let routes = plan.routes.iter().zip(1..).map(|(route, number)| {
        format!(
            "Route #{number}:{}\n",
            route
                .iter()
                .map(|customer| format!(" {}", word(plan.instance.label(*customer))))
                .collect::<String>()
        )
    });
    format!("{}Cost {}\n", routes.collect::<String>(), trimmed(plan.verdict.cost, 6))
}

/// An id that is more than one plain word stands in quotes.
pub fn word(id: String) -> String {
    let is_plain = !id.contains(|c: char| c.is_whitespace() || c.is_control() || c == '"');
    if is_plain { id } else { serde_json::Value::from(id).to_string() }
}

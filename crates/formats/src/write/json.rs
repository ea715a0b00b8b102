//! The object that `.json` files hold.

use serde_json::{Map, Value, json};

use super::Plan;
use crate::instance::Instance;

/// The fields that stand with or without a solution.
fn of_instance(instance: &Instance) -> Map<String, Value> {
    let problem = &instance.problem;
    object(json!({
        "instance": instance.name,
        "problem": instance.fingerprint,
        "customers": problem.customers(),
        "vehicles": problem.vehicles(),
        "capacity": problem.capacity(),
        "max_duration": problem.max_duration(),
        "driving_weight": problem.driving_weight(),
        "distances": instance.distances,
        "feasible": false,
        "cost": null,
        "routes": [],
    }))
}

fn of_plan(plan: &Plan) -> Map<String, Value> {
    let mut fields = of_instance(plan.instance);
    let stop = |&vertex: &usize| {
        if plan.instance.sheet.is_some() { json!(plan.instance.label(vertex)) } else { json!(vertex) }
    };
    let routes: Vec<Vec<Value>> = plan.routes.iter().map(|route| route.iter().map(stop).collect()).collect();
    let (mean_wait, longest_wait) = (plan.mean_wait(), plan.longest_wait());
    fields.extend(object(json!({
        "feasible": plan.verdict.is_feasible(),
        "cost": plan.verdict.cost,
        "routes": routes,
        "arrivals": plan.verdict.trips.iter().map(|trip| &trip.arrivals).collect::<Vec<_>>(),
        "driving": plan.verdict.driving,
        "mean_wait": mean_wait,
        "longest_wait": longest_wait,
    })));
    fields
}

impl Instance {
    /// The object of [`PlanFormat::Json`](crate::PlanFormat::Json), for when there is no plan.
    pub fn to_json(&self) -> String {
        format!("{}\n", Value::Object(of_instance(self)))
    }
}

pub fn render(plan: &Plan) -> String {
    format!("{}\n", Value::Object(of_plan(plan)))
}

pub fn object(value: Value) -> Map<String, Value> {
    match value {
        Value::Object(fields) => fields,
        _ => unreachable!("callers pass an object"),
    }
}

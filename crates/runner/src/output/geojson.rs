//! A line for each route and a point for each stop, for a map viewer.

use serde_json::{Value, json};

use super::Plan;
use super::csv::carried_headers;
use super::json::object;

pub fn render(plan: &Plan) -> String {
    let instance = plan.instance;
    let positions = instance.positions.as_deref().unwrap_or_default();
    let feature = |kind: &str, coordinates: Value, properties: Value| json!({ "type": "Feature", "geometry": { "type": kind, "coordinates": coordinates }, "properties": properties });
    let lines = (1..).zip(plan.routes.iter().zip(&plan.verdict.trips)).map(|(vehicle, (route, trip))| {
        let line: Vec<_> = [0].iter().chain(route).map(|&vertex| positions[vertex]).collect();
        feature(
            "LineString",
            json!(line),
            json!({ "vehicle": vehicle, "stops": route.len(), "load": trip.loads.last() }),
        )
    });
    let point = |vertex: usize, ours: Value| {
        let mut properties = object(ours);
        properties.insert("stop".into(), instance.label(vertex).into());
        for (header, cell) in carried_headers(plan).zip(instance.carried(vertex)) {
            properties.entry(header).or_insert(cell.into());
        }
        feature("Point", json!(positions[vertex]), properties.into())
    };
    let stops = plan.visits().map(|visit| {
        point(visit.vertex, json!({ "vehicle": visit.vehicle, "order": visit.order, "arrival": visit.arrival, "load": visit.load }))
    });
    let features: Vec<Value> = lines.chain([point(0, json!({ "depot": true }))]).chain(stops).collect();
    format!("{}\n", json!({ "type": "FeatureCollection", "features": features }))
}

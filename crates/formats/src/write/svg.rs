//! A map of the routes.

use super::Plan;
use super::route_map::RouteMap;

/// Of latitude, on the sphere that distances are measured on.
const KILOMETRES_IN_A_DEGREE: f64 = 111.195;

pub fn render(plan: &Plan) -> String {
    let title = format!("{}: {} {:.2}", plan.instance.name, plan.instance.cost_name(), plan.verdict.cost);
    draw(plan, &title, false)
}

pub fn draw(plan: &Plan, title: &str, has_scale: bool) -> String {
    let (instance, problem) = (plan.instance, &plan.instance.problem);
    let mut positions = instance.positions.clone().unwrap_or_default();
    if instance.is_geographic {
        // A degree of longitude is shorter away from the equator, and the date line is no edge.
        let [longitude, latitude] = positions[0];
        let east = |x: f64| {
            ((x - longitude + 180.0).rem_euclid(360.0) - 180.0) * latitude.to_radians().cos().max(0.1)
        };
        positions.iter_mut().for_each(|point| point[0] = east(point[0]));
    }
    let label = |vertex| match problem.is_customer(vertex) || problem.depots().len() == 1 {
        true => instance.label(vertex),
        false => instance.depot_label(vertex).to_owned(),
    };
    RouteMap {
        title,
        positions: &positions,
        paths: (0..plan.routes.len()).map(|route| plan.path(route)).collect(),
        depots: problem.depots().collect(),
        skipped: &plan.verdict.skipped,
        labels: (0..positions.len()).map(label).collect(),
        scale: has_scale.then_some(if instance.is_geographic {
            (KILOMETRES_IN_A_DEGREE, " km")
        } else {
            (1.0, "")
        }),
    }
    .svg()
    .unwrap_or_default()
}

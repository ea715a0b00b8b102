//! A map of the routes.

use super::Plan;
use super::route_map::route_map;

pub fn render(plan: &Plan) -> String {
    let instance = plan.instance;
    let mut positions = instance.positions.clone().unwrap_or_default();
    if instance.is_geographic {
        // A degree of longitude is shorter away from the equator, and the date line is no edge.
        let [longitude, latitude] = positions[0];
        let east = |x: f64| {
            ((x - longitude + 180.0).rem_euclid(360.0) - 180.0) * latitude.to_radians().cos().max(0.1)
        };
        positions.iter_mut().for_each(|point| point[0] = east(point[0]));
    }
    let labels: Vec<_> = (0..positions.len()).map(|vertex| instance.label(vertex)).collect();
    let title = format!("{}: {} {:.2}", instance.name, instance.cost_name(), plan.verdict.cost);
    route_map(&title, &positions, plan.routes, &labels).unwrap_or_default()
}

//! How many vehicles each depot gets at first, where they may choose. Once they are full, few moves change that.

use crate::anneal::model::Model;

/// For each depot, the vehicles that its nearest customers need: enough for their demand, and an even share of the rest.
fn quotas(model: &Model) -> Vec<f64> {
    let (vehicles, total) = (model.problem.useful_vehicles() as f64, model.problem.loads.total() as f64);
    let first = &model.vehicles[0];
    let capacity = first.limits.capacity.saturating_mul(1 + i64::from(first.reloads));
    let for_a_unit = (1.0 / capacity.max(1) as f64).min(vehicles / total.max(1.0));
    let spare = (vehicles - for_a_unit * total) / model.customers() as f64;
    let mut quotas = vec![0.0; model.problem.depot_choices()];
    for customer in 1..=model.customers() {
        quotas[model.homes[customer] as usize] += for_a_unit * model.sites[customer].demand as f64 + spare;
    }
    quotas
}

/// A construction gives a vehicle to each of its first customers. So each depot's quota of them comes to the front
/// of `order`. The quotas are rounded after each has been raised by `noise`, which is below 1.
pub fn share_out(model: &Model, order: &mut Vec<u32>, mut noise: impl FnMut() -> f64) {
    if model.homes.is_empty() {
        return;
    }
    let mut wanting = Vec::from_iter(quotas(model).into_iter().map(|quota| quota + noise()));
    let mut counts = vec![0usize; wanting.len()];
    for _ in 0..model.problem.useful_vehicles() {
        let neediest = model
            .problem
            .open_depots
            .iter()
            .copied()
            .max_by(|&a, &b| wanting[a].total_cmp(&wanting[b]))
            .unwrap_or(0);
        wanting[neediest] -= 1.0;
        counts[neediest] += 1;
    }
    let (first, rest): (Vec<u32>, Vec<u32>) = order.iter().partition(|&&customer| {
        let count = &mut counts[model.homes[customer as usize] as usize];
        std::mem::replace(count, count.saturating_sub(1)) > 0
    });
    *order = [first, rest].concat();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Metric, Problem, Travel};

    #[test]
    fn depots_get_vehicles_by_the_demand_around_them() {
        // Four light customers stand at the first depot, and three heavy ones at the second.
        let points = [0.0, 1.0, 2.0, 3.0, 4.0, 95.0, 94.0, 93.0, 100.0].map(|x| [x, 0.0]);
        let problem = Problem::builder(Travel::plane(points.to_vec(), Metric::Euclidean), 4)
            .depots(2)
            .demands(vec![0.0, 1.0, 1.0, 1.0, 1.0, 4.0, 4.0, 4.0, 0.0])
            .capacity(4.0)
            .build()
            .unwrap();
        let mut order = Vec::from_iter(1..=7);
        share_out(&Model::new(&problem), &mut order, || 0.0);
        assert_eq!(order, [1, 5, 6, 7, 2, 3, 4]);
    }
}

//! Seeded, made-up instances that always have a feasible solution.

use cmtrp_core::Random;
use cmtrp_formats::Draft;
use serde::Deserialize;

/// Customers lie in a square with this side.
const SIDE: f64 = 1000.0;
const CUSTOMERS_PER_CLUSTER: usize = 25;
const MEAN_DEMAND: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// Evenly over a square
    Uniform,
    /// In clusters of about 25
    Clustered,
}

#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub customers: usize,
    pub vehicles: usize,
    /// Total demand as a share of the fleet's capacity. `None` leaves demands and capacity out.
    pub fill: Option<f64>,
    pub layout: Layout,
    pub seed: u64,
}

impl Recipe {
    pub fn draft(&self) -> Draft {
        let mut random = Random::new(self.seed);
        let draft = Draft::plane(self.points(&mut random));
        let Some(fill) = self.fill else { return draft.with_fleet(self.vehicles, None, "the generator") };
        let load = MEAN_DEMAND * self.customers.div_ceil(self.vehicles);
        let capacity = Some((load as f64 / fill).round());
        draft.with_demands(self.demands(load, &mut random)).with_fleet(
            self.vehicles,
            capacity,
            "the generator",
        )
    }

    /// The depot in the middle, then the customers.
    fn points(&self, random: &mut Random) -> Vec<[f64; 2]> {
        let mut anywhere = || [SIDE * random.unit(), SIDE * random.unit()];
        let centres: Vec<_> =
            (0..self.customers.div_ceil(CUSTOMERS_PER_CLUSTER)).map(|_| anywhere()).collect();
        let spread = 0.25 * SIDE / (centres.len() as f64).sqrt();
        let customers = (0..self.customers).map(|_| {
            let point = match self.layout {
                Layout::Uniform => [(); 2].map(|()| SIDE * random.unit()),
                Layout::Clustered => centres[random.below(centres.len())]
                    .map(|centre| centre + spread * (random.unit() + random.unit() + random.unit() - 1.5)),
            };
            point.map(|x| (x * 100.0).round() / 100.0 + 0.0)
        });
        std::iter::once([SIDE / 2.0; 2]).chain(customers).collect()
    }

    /// Deals the customers out to the vehicles and splits `load` among each one's, so a packing exists.
    fn demands(&self, load: usize, random: &mut Random) -> Vec<f64> {
        let mut demands = vec![0.0; self.customers + 1];
        for vehicle in 1..=self.vehicles.min(self.customers) {
            let members: Vec<usize> = (vehicle..=self.customers).step_by(self.vehicles).collect();
            let shares: Vec<f64> = members.iter().map(|_| 0.1 + random.unit()).collect();
            let (spare, total) = ((load - members.len()) as f64, shares.iter().sum::<f64>());
            for (&member, share) in members.iter().zip(shares) {
                demands[member] = 1.0 + (spare * share / total).floor();
            }
            let short = load - members.iter().map(|&member| demands[member] as usize).sum::<usize>();
            members.iter().take(short).for_each(|&member| demands[member] += 1.0);
        }
        demands
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_fleet_still_packs() {
        let draft =
            Recipe { customers: 23, vehicles: 4, fill: Some(1.0), layout: Layout::Clustered, seed: 9 }
                .draft();
        let problem = cmtrp_formats::Instance::new("", draft, &Default::default()).unwrap().problem;
        let demands: Vec<f64> = (0..=23).map(|vertex| problem.demand(vertex)).collect();
        let loads = [1, 2, 3, 4].map(|first| demands[first..].iter().step_by(4).sum::<f64>());
        assert_eq!((loads, problem.capacity()), ([120.0; 4], Some(120.0)));
    }
}

//! Solutions from nothing, by cheapest insertion.

use super::kernel::Kernel;
use super::recreate::Choice;
use super::search::Search;
use super::state::Routes;
use super::sweep;

/// With more customers, trying every route for each takes too long, and a sweep chooses its route.
const MANY_CUSTOMERS: usize = 2000;

impl<K: Kernel> Search<'_, K> {
    /// Inserts from the depot outwards.
    pub fn construct(&mut self) {
        let sites = &self.model.sites;
        let mut order: Vec<u32> = (1..sites.len() as u32).collect();
        order.sort_by(|&a, &b| sites[a as usize].from_depot.total_cmp(&sites[b as usize].from_depot));
        let sectors = if order.len() > MANY_CUSTOMERS { sweep::sectors(self.model.problem) } else { None };
        if let Some(sectors) = &sectors {
            order.sort_by_key(|&customer| sectors[customer as usize]);
        }
        self.insert_all(&order, sectors.as_deref());
    }

    /// Replaces the current solution.
    pub fn construct_in_random_order(&mut self) {
        let mut order: Vec<u32> = (1..self.model.sites.len() as u32).collect();
        self.random.shuffle(&mut order);
        self.state.load(&self.model, &vec![Vec::new(); self.state.tours.len()]);
        self.insert_all(&order, None);
    }

    /// Inserts `customers` in order, each at its cheapest place in its sector's route, or in any route.
    pub fn insert_all(&mut self, customers: &[u32], sectors: Option<&[usize]>) {
        let mut placed = 0;
        self.kernel.compiled(
            #[inline(always)]
            || {
                for &customer in customers {
                    if placed % 256 == 255 && self.budget.is_out_of_time() {
                        break;
                    }
                    let site = self.model.sites[customer as usize];
                    let sector = sectors.map(|sectors| sectors[customer as usize]);
                    let mut choice = Choice::fallback(sector.unwrap_or(0));
                    for route in sector.map_or(0..self.state.lanes.len(), |route| route..route + 1) {
                        self.consider(&site, route, &mut choice);
                    }
                    self.state.lanes[choice.route].insert(self.kernel, &self.model, choice.slot, &site);
                    placed += 1;
                }
            },
        );
        let mut routes: Routes = self.state.lanes.iter().map(|lanes| lanes.customers().collect()).collect();
        // Out of time: the rest go to the end of their sector's route, or of the lightest.
        for &customer in &customers[placed..] {
            let lanes = &mut self.state.lanes;
            let lightest = || {
                (0..lanes.len()).min_by_key(|&route| (lanes[route].load, routes[route].len())).unwrap_or(0)
            };
            let route = sectors.map_or_else(lightest, |sectors| sectors[customer as usize]);
            lanes[route].load += self.model.sites[customer as usize].demand;
            routes[route].push(customer);
        }
        self.state.load(&self.model, &routes);
    }
}

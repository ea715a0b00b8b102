//! Makes a new solution from members of the population, and focuses the search on its new legs.

use super::kernel::Kernel;
use super::population::Member;
use super::search::Search;
use super::state::Routes;

const MUTATION_CHANCE: f64 = 0.25;
/// A mutation is the cheapest, for its size, of this many drawn exchanges that move over `SMALLEST_MUTATION`.
const MUTATION_DRAWS: usize = 8;
const SMALLEST_MUTATION: usize = 8;
/// The donor gives at most this share of its routes, and at most `MOST_GIFTS`.
const GIFT_SHARE: f64 = 0.45;
const MOST_GIFTS: usize = 16;

impl<K: Kernel> Search<'_, K> {
    /// Makes the child the current solution.
    pub fn breed(&mut self, [host, donor]: [&Member; 2]) {
        if std::ptr::eq(host, donor) || self.random.chance(MUTATION_CHANCE) {
            self.state.load(&self.model, &host.routes);
            (0..=self.random.below(2)).for_each(|_| self.mutate());
        } else if let ([host], [donor]) = (&host.routes[..], &donor.routes[..]) {
            self.cross_orders(host, donor);
        } else {
            self.cross_routes(&host.routes, &donor.routes);
        }
        for pair in self.state.tours.iter().flat_map(|tour| tour.stops.windows(2)) {
            let (from, to) = (pair[0].vertex, pair[1].vertex);
            if !host.joins(from, to) && !donor.joins(from, to) {
                self.focus.extend([from, to].into_iter().filter(|&vertex| vertex != 0));
            }
        }
    }

    fn mutate(&mut self) {
        let draw = |_| {
            let seed = self.any_customer();
            let exchange = self.draw_exchange(seed).filter(|exchange| exchange.size() > SMALLEST_MUTATION)?;
            Some((self.price_exchange(exchange) / exchange.size() as f64, exchange))
        };
        if let Some((_, exchange)) = (0..MUTATION_DRAWS).filter_map(draw).min_by(|a, b| a.0.total_cmp(&b.0)) {
            self.apply_exchange(exchange, true);
        }
    }

    /// For one vehicle: the donor's beginning, then the rest in the host's order.
    fn cross_orders(&mut self, host: &[u32], donor: &[u32]) {
        let gift = donor[..self.random.below(donor.len())].to_vec();
        let rest = self.without(&[host], &[&gift]).remove(0);
        self.state.load(&self.model, &vec![[gift, rest].concat()]);
    }

    /// Route exchange: the donor's routes in one region, and the host's elsewhere.
    fn cross_routes(&mut self, host: &Routes, donor: &Routes) {
        let centre = self.any_customer();
        let distance = |route: &Vec<u32>| {
            route.iter().map(|&customer| self.model.travel(centre, customer)).sum::<f32>()
                / route.len().max(1) as f32
        };
        let mut by_distance: Vec<(f32, &Vec<u32>)> =
            donor.iter().map(|route| (distance(route), route)).collect();
        by_distance.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = 1 + self.random.below(((donor.len() as f64 * GIFT_SHARE) as usize).min(MOST_GIFTS));
        let gifts: Routes = by_distance[..count].iter().map(|&(_, route)| route.clone()).collect();

        // The host's routes that lose the largest share of their customers make way.
        let mut kept: Vec<(f64, Vec<u32>)> = (self.without(host, &gifts).into_iter().zip(host))
            .map(|(rest, whole)| ((rest.len() as f64 + 1.0) / (whole.len() as f64 + 1.0), rest))
            .collect();
        kept.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut child: Routes = kept.into_iter().map(|(_, rest)| rest).collect();
        let mut homeless: Vec<u32> = child.splice(..count, gifts).flatten().collect();
        self.state.load(&self.model, &child);
        self.random.shuffle(&mut homeless);
        self.insert_all(&homeless, None);
    }

    fn without(&self, routes: &[impl AsRef<[u32]>], gifts: &[impl AsRef<[u32]>]) -> Routes {
        let mut is_gift = vec![false; self.model.customers() + 1];
        gifts.iter().flat_map(AsRef::as_ref).for_each(|&customer| is_gift[customer as usize] = true);
        let rest =
            |route: &[u32]| route.iter().copied().filter(|&customer| !is_gift[customer as usize]).collect();
        routes.iter().map(|route| rest(route.as_ref())).collect()
    }
}

//! Route-exchange crossover: a child has one parent's routes in a region, and the other's elsewhere.

use super::kernel::Kernel;
use super::search::Search;
use super::state::Routes;

impl<K: Kernel> Search<'_, K> {
    /// Makes the child the current solution.
    pub fn cross(&mut self, host: &Routes, donor: &Routes) {
        let gifts = self.draw_gifts(donor);
        let mut is_gift = vec![false; self.model.customers() + 1];
        gifts.iter().flatten().for_each(|&customer| is_gift[customer as usize] = true);
        let others = |route: &Vec<u32>| route.iter().copied().filter(|&c| !is_gift[c as usize]).collect::<Vec<u32>>();

        if let ([host], [gift]) = (&host[..], &gifts[..]) {
            return self.state.load(&self.model, &vec![[gift.clone(), others(host)].concat()]);
        }
        // The host's routes with the fewest customers left make way.
        let mut child: Routes = host.iter().map(others).collect();
        child.sort_by_key(Vec::len);
        let mut homeless: Vec<u32> = child.splice(..gifts.len(), gifts).flatten().collect();
        self.state.load(&self.model, &child);
        for last in (1..homeless.len()).rev() {
            homeless.swap(last, self.random.below(last + 1));
        }
        self.insert_anywhere(&homeless);
    }

    /// Forces a few large exchanges on the current solution.
    pub fn mutate(&mut self) {
        for _ in 0..1 + self.random.below(self.model.k.kicks as usize) {
            let mut best: Option<(f64, _)> = None;
            for _ in 0..self.model.k.mtries as usize {
                let seed = 1 + self.random.below(self.model.customers()) as u32;
                let Some(exchange) = self.draw_exchange(seed) else { continue };
                let size = exchange.0.end - exchange.0.start + exchange.1.end - exchange.1.start;
                let price = self.price_exchange(exchange) / size as f64;
                if size > 8 && price != 0.0 && best.is_none_or(|(least, _)| price < least) { best = Some((price, exchange)); }
            }
            if let Some((_, exchange)) = best { self.apply_exchange(exchange, true); }
        }
    }

    /// The donor's routes that pass nearest to a random customer; of a single route, its beginning.
    fn draw_gifts(&mut self, donor: &Routes) -> Routes {
        if let [route] = &donor[..] {
            return vec![route[..self.random.below(route.len())].to_vec()];
        }
        let centre = 1 + self.random.below(self.model.customers()) as u32;
        let distance = |route: &Vec<u32>| {
            route.iter().map(|&customer| self.model.travel(centre, customer)).sum::<f32>() / (route.len() as f32 + 1e-9)
        };
        let mut by_distance: Vec<(f32, &Vec<u32>)> = donor.iter().map(|route| (distance(route), route)).collect();
        by_distance.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = 1 + self.random.below((donor.len() as f64 * self.model.k.gift) as usize);
        by_distance[..count].iter().map(|(_, route)| (*route).clone()).collect()
    }
}

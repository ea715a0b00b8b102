//! Searches a small pool, depth first, for every way to serve each customer once at a lower cost.

use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::route::Route;
use crate::tree::incumbent::Incumbent;

/// A route, and the least that it adds to the bound.
pub(crate) type Candidate<'a> = (f64, &'a Route);

struct Partition<'a, 'p> {
    network: &'a Network,
    incumbent: &'a mut Incumbent<'p>,
    meter: &'a mut Meter,
    chosen: Vec<Vec<usize>>,
    is_served: Vec<bool>,
}

/// Afterwards no solution of `candidates`, which come cheapest first, beats the incumbent.
pub(crate) fn exhaust(
    network: &Network,
    candidates: &[Candidate],
    bound: f64,
    incumbent: &mut Incumbent,
    meter: &mut Meter,
) -> Result<(), Halt> {
    Partition { network, incumbent, meter, chosen: Vec::new(), is_served: vec![false; network.size] }
        .complete(candidates, bound)
}

impl Partition<'_, '_> {
    fn complete(&mut self, candidates: &[Candidate], bound: f64) -> Result<(), Halt> {
        // For each customer: its routes, and the least that one of them adds for each stop.
        let mut options = vec![(0usize, f64::INFINITY); self.network.size];
        for (excess, route) in candidates {
            let share = excess / route.stops().len() as f64;
            route.stops().for_each(|stop| options[stop] = (options[stop].0 + 1, options[stop].1.min(share)));
        }
        self.meter.spend(4 * self.network.size + 30 * candidates.len())?;
        let waiting = self.network.customers().filter(|&customer| !self.is_served[customer]);
        let Some(scarcest) = waiting.clone().min_by_key(|&customer| options[customer].0) else {
            // A refused solution may have displaced a feasible one from the pool, so the search proves nothing.
            return if self.incumbent.offer(self.chosen.clone()) { Ok(()) } else { Err(Halt::Abandoned) };
        };
        let to_come: f64 = waiting.map(|customer| options[customer].1).sum();
        if self.chosen.len() == self.network.vehicles || bound + to_come >= self.incumbent.cutoff() {
            return Ok(());
        }
        for (excess, route) in
            candidates.iter().filter(|(_, route)| route.stops().any(|stop| stop == scarcest))
        {
            let room = self.incumbent.cutoff() - bound - excess;
            if room <= 0.0 {
                break;
            }
            route.stops().for_each(|stop| self.is_served[stop] = true);
            self.chosen.push(route.stops().collect());
            let affordable = &candidates[..candidates.partition_point(|&(excess, _)| excess < room)];
            let is_apart = |(_, other): &&Candidate| !other.stops().any(|stop| self.is_served[stop]);
            let rest: Vec<Candidate> = affordable.iter().filter(is_apart).copied().collect();
            self.meter.spend(15 * affordable.len())?;
            self.complete(&rest, bound + excess)?;
            self.chosen.pop();
            route.stops().for_each(|stop| self.is_served[stop] = false);
        }
        Ok(())
    }
}

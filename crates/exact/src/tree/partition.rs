//! Searches a small pool, depth first, for every way to serve each customer once at a lower cost.

use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::pricing::duals::Duals;
use crate::route::Route;
use crate::tree::incumbent::Incumbent;

/// A route, or a customer left out.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    /// The least that it adds to the bound.
    excess: f64,
    stops: &'a [u16],
    fleet: Option<usize>,
}

impl Candidate<'_> {
    fn stops(&self) -> impl Iterator<Item = usize> {
        self.stops.iter().map(|&stop| usize::from(stop))
    }
}

struct Partition<'a, 'p, 'm> {
    network: &'a Network,
    incumbent: &'a mut Incumbent<'p>,
    meter: &'a mut Meter<'m>,
    chosen: Vec<Vec<usize>>,
    is_settled: Vec<bool>,
    /// For each fleet.
    idle: Vec<usize>,
}

/// Afterwards no solution of `routes` beats the incumbent. Each comes with what it adds to `bound`, which follows
/// from `duals`.
pub(crate) fn exhaust<'a>(
    network: &Network,
    routes: impl Iterator<Item = (f64, Route<&'a [u16]>)>,
    (duals, bound): (&Duals, f64),
    incumbent: &mut Incumbent,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let numbers: Vec<u16> = (0..network.size as u16).collect();
    let left_out =
        network.customers().filter(|&customer| !network.is_required(customer)).map(|customer| Candidate {
            excess: network.penalties[customer] - duals.customers[customer],
            stops: &numbers[customer..=customer],
            fleet: None,
        });
    let mut candidates: Vec<Candidate> = left_out.collect();
    for (excess, route) in routes {
        candidates.push(Candidate {
            excess,
            stops: route.stops,
            fleet: Some(network.classes[route.class].fleet),
        });
    }
    candidates.sort_by(|a, b| a.excess.total_cmp(&b.excess));
    let (is_settled, idle) = (vec![false; network.size], network.fleets.clone());
    Partition { network, incumbent, meter, chosen: Vec::new(), is_settled, idle }.complete(&candidates, bound)
}

impl Partition<'_, '_, '_> {
    fn complete(&mut self, candidates: &[Candidate], bound: f64) -> Result<(), Halt> {
        // For each customer: its candidates, and the least that one of them adds for each stop.
        let mut options = vec![(0usize, f64::INFINITY); self.network.size];
        for candidate in candidates {
            let share = candidate.excess / candidate.stops.len() as f64;
            candidate
                .stops()
                .for_each(|stop| options[stop] = (options[stop].0 + 1, options[stop].1.min(share)));
        }
        self.meter.spend(4 * self.network.size + 30 * candidates.len())?;
        let waiting = self.network.customers().filter(|&customer| !self.is_settled[customer]);
        let Some(scarcest) = waiting.clone().min_by_key(|&customer| options[customer].0) else {
            // A refused solution may have displaced a feasible one from the pool, so the search proves nothing.
            self.meter.spend(100 * self.network.size)?;
            return self.incumbent.offer(&self.chosen).map(drop).ok_or(Halt::Abandoned);
        };
        if bound + waiting.map(|customer| options[customer].1).sum::<f64>() >= self.incumbent.cutoff() {
            return Ok(());
        }
        for candidate in candidates.iter().filter(|candidate| candidate.stops().any(|stop| stop == scarcest))
        {
            let room = self.incumbent.cutoff() - bound - candidate.excess;
            if room <= 0.0 {
                break;
            }
            candidate.stops().for_each(|stop| self.is_settled[stop] = true);
            if let Some(fleet) = candidate.fleet {
                self.idle[fleet] -= 1;
                self.chosen.push(candidate.stops().collect());
            }
            let affordable = &candidates[..candidates.partition_point(|other| other.excess < room)];
            let is_free = |other: &&Candidate| {
                other.fleet.is_none_or(|fleet| self.idle[fleet] > 0)
                    && !other.stops().any(|stop| self.is_settled[stop])
            };
            let rest: Vec<Candidate> = affordable.iter().filter(is_free).copied().collect();
            self.meter.spend(15 * affordable.len())?;
            self.complete(&rest, bound + candidate.excess)?;
            if let Some(fleet) = candidate.fleet {
                self.idle[fleet] += 1;
                self.chosen.pop();
            }
            candidate.stops().for_each(|stop| self.is_settled[stop] = false);
        }
        Ok(())
    }
}

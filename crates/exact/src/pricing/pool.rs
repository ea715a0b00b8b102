//! Routes that were enumerated, in two flat lists.

use std::ops::Range;

use crate::cuts::counter::Counter;
use crate::cuts::rows::Row;
use crate::meter::{Halt, Lease, Meter};
use crate::network::Network;
use crate::pricing::duals::Duals;
use crate::route::Route;

struct Entry {
    cost: f64,
    start: u32,
    stops: u16,
    class: u16,
}

pub(crate) struct Pool {
    stops: Vec<u16>,
    entries: Vec<Entry>,
    lease: Lease,
}

impl Pool {
    pub fn new(meter: &Meter) -> Result<Self, Halt> {
        Ok(Self { stops: Vec::new(), entries: Vec::new(), lease: meter.lease(0)? })
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn route(&self, index: usize) -> Route<&[u16]> {
        let Entry { cost, start, stops, class } = self.entries[index];
        Route { stops: &self.stops[start as usize..][..usize::from(stops)], class: usize::from(class), cost }
    }

    pub fn extend<'a>(
        &mut self,
        routes: impl Iterator<Item = Route<&'a [u16]>> + Clone,
        meter: &Meter,
    ) -> Result<(), Halt> {
        let (count, stops) = routes.clone().fold((0, 0), |sum, route| (sum.0 + 1, sum.1 + route.stops.len()));
        u32::try_from(self.stops.len() + stops).map_err(|_| Halt::Memory)?;
        meter.extend(&mut self.lease, count * size_of::<Entry>() + stops * size_of::<u16>())?;
        self.entries.reserve_exact(count);
        self.stops.reserve_exact(stops);
        for Route { stops, class, cost } in routes {
            let start = self.stops.len() as u32;
            self.entries.push(Entry { cost, start, stops: stops.len() as u16, class: class as u16 });
            self.stops.extend(stops);
        }
        Ok(())
    }

    /// Of the first `count` routes, those below the threshold of their fleet: the reduced cost less that threshold,
    /// and the index. The cheapest come first.
    pub fn below(
        &self,
        count: usize,
        network: &Network,
        (rows, duals): (&[Row], &Duals),
        thresholds: &[f64],
        meter: &mut Meter,
    ) -> Result<Vec<(f64, usize)>, Halt> {
        let (active, charges): (Vec<Row>, Vec<f64>) = rows
            .iter()
            .zip(&duals.rows)
            .filter(|&(_, &dual)| dual > 0.0)
            .map(|(row, dual)| (row.clone(), row.sign * dual))
            .unzip();
        let counter = Counter::new(network, &active);
        let of_a_route = 40 + active.len();
        let task = |indices: Range<usize>, meter: &mut Meter| {
            let mut found = Vec::new();
            for index in indices {
                let route = self.route(index);
                let mut cost = route.cost - route.stops().map(|stop| duals.customers[stop]).sum::<f64>();
                counter.count(&route, |row| cost += charges[row]);
                let margin = cost - thresholds[network.classes[route.class].fleet];
                found.extend((margin < 0.0).then_some((margin, index)));
                meter.spend(of_a_route)?;
            }
            Ok(found)
        };
        let mut found = meter.share_range(0..count, (count * of_a_route) as u64, task)?.concat();
        found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Ok(found)
    }
}

//! The linear program over some routes of a node.
//!
//! It is posed in the duals, with a proximal term that draws them towards a centre. That steadies column
//! generation, and leaves a solution even where the routes cover nothing. No bound relies on its accuracy.

use crate::cuts::counter::Counter;
use crate::cuts::rows::Row;
use crate::master::projection::Projection;
use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::pricing::duals::Duals;
use crate::route::Route;

/// A fleet's row is this much heavier than a customer's, so that the proximal term holds its dual back less.
const FLEET_WEIGHT: f32 = 8.0;
/// Smaller shares are rounding.
const LEAST_SHARE: f64 = 1e-5;

/// The proximal term, and how accurately to solve.
#[derive(Clone, Copy)]
pub(crate) struct Proximal {
    /// A dual moves by this much for each unit by which its row is broken.
    pub step_size: f64,
    /// The error that the objective may have.
    pub accuracy: f64,
}

/// Duals, and what the program's routes say of them.
pub(crate) struct Point {
    pub duals: Duals,
    /// For each fleet, the least reduced cost of its routes and of an unused vehicle.
    pub least: Vec<f64>,
    /// The Lagrangian bound, if there were no other routes.
    pub value: f64,
    /// For each route, by how much its reduced cost exceeds the least of its fleet.
    excesses: Vec<f64>,
}

/// Its variables are the duals: of the customers, the fleets, and the rows. Its columns are the bounds on single
/// duals, and then the routes.
pub(crate) struct Program<'a> {
    network: &'a Network,
    rows: Vec<Row>,
    counter: Counter,
    routes: Vec<Route>,
    projection: Projection,
    first_route: usize,
}

impl<'a> Program<'a> {
    /// It goes on from the routes' shares.
    pub fn new(
        network: &'a Network,
        rows: &[Row],
        routes: Vec<(Route, f64)>,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let fleets = network.fleets.iter().map(|&count| -f64::from(FLEET_WEIGHT) * count as f64);
        let customers = (0..network.size).map(|customer| f64::from(customer > 0));
        let limits: Vec<f64> = customers.chain(fleets).chain(rows.iter().map(|row| -row.limit)).collect();
        let variables = limits.len();
        let mut projection = Projection::new(limits);
        let mut first_route = 0;
        for variable in 1..variables {
            let (limit, sign) =
                network.penalties.get(variable).map_or((0.0, -1.0), |&penalty| (penalty, 1.0));
            if limit.is_finite() {
                projection.push(limit, &[(variable, sign)], 0.0);
                first_route += 1;
            }
        }
        let counter = Counter::new(network, rows);
        let mut program =
            Self { network, rows: rows.to_vec(), counter, routes: Vec::new(), projection, first_route };
        program.extend(routes, meter).map(|()| program)
    }

    fn first_row(&self) -> usize {
        self.network.size + self.network.fleets.len()
    }

    pub fn len(&self) -> usize {
        self.routes.len()
    }

    /// Adds routes, each with a share to go on from.
    pub fn extend(
        &mut self,
        routes: impl IntoIterator<Item = (Route, f64)>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let first_row = self.first_row();
        let (mut sums, mut entries) = (vec![0.0; first_row + self.rows.len()], Vec::new());
        for (route, share) in routes {
            entries.clear();
            let mut add = |variable: usize, value: f32| {
                entries.extend((sums[variable] == 0.0).then_some((variable, 0.0)));
                sums[variable] += value;
            };
            route.stops().for_each(|stop| add(stop, 1.0));
            add(self.network.size + self.network.classes[route.class].fleet, -FLEET_WEIGHT);
            self.counter.count(&route, |row| add(first_row + row, -self.rows[row].sign as f32));
            entries.iter_mut().for_each(|(variable, value)| *value = std::mem::take(&mut sums[*variable]));
            self.projection.push(route.cost, &entries, share);
            self.routes.push(route);
            meter.spend(15 * entries.len() + if share > 0.0 { sums.len() * entries.len() / 2 } else { 0 })?;
        }
        meter.fit(self.projection.bytes())
    }

    /// Keeps the routes in use, and the cheapest others up to `most` in all.
    pub fn trim(&mut self, point: &Point, most: usize) {
        if self.routes.len() > most {
            let dearest = *point.excesses.clone().select_nth_unstable_by(most, f64::total_cmp).1;
            let is_kept = |at: usize| point.excesses[at] < dearest || self.share(at) > 0.0;
            let keeps: Vec<bool> =
                std::iter::repeat_n(true, self.first_route).chain((0..self.len()).map(is_kept)).collect();
            self.projection.retain(&keeps);
            let mut keeps = keeps[self.first_route..].iter();
            self.routes.retain(|_| keeps.next() == Some(&true));
        }
    }

    fn share(&self, route: usize) -> f64 {
        self.projection.share(self.first_route + route)
    }

    /// The routes with their shares, by rising reduced cost at `point`, as far as that is below `excess`.
    pub fn cheapest(&self, point: &Point, excess: f64) -> Vec<(Route, f64)> {
        let mut order: Vec<usize> = (0..self.len()).filter(|&at| point.excesses[at] < excess).collect();
        order.sort_by(|&a, &b| point.excesses[a].total_cmp(&point.excesses[b]));
        order.into_iter().map(|at| (self.routes[at].clone(), self.share(at))).collect()
    }

    /// By falling share.
    pub fn support(&self) -> Vec<(Route, f64)> {
        let used = (0..self.len()).filter(|&at| self.share(at) > LEAST_SHARE);
        let mut support: Vec<_> = used.map(|at| (self.routes[at].clone(), self.share(at))).collect();
        support.sort_by(|a, b| b.1.total_cmp(&a.1));
        support
    }

    fn variables(&self, duals: &Duals, least: &[f64]) -> Vec<f64> {
        let fleets = least.iter().map(|least| -least / f64::from(FLEET_WEIGHT));
        duals.customers.iter().copied().chain(fleets).chain(duals.rows.iter().copied()).collect()
    }

    pub fn point(&self, duals: Duals) -> Point {
        let (network, mut least) = (self.network, vec![0.0; self.network.fleets.len()]);
        let variables = self.variables(&duals, &least);
        let cost = |at: usize| self.projection.reduced_cost(self.first_route + at, &variables);
        let mut excesses: Vec<f64> = (0..self.len()).map(cost).collect();
        let fleets = || self.routes.iter().map(|route| network.classes[route.class].fleet);
        fleets().zip(&excesses).for_each(|(fleet, cost)| least[fleet] = cost.min(least[fleet]));
        fleets().zip(&mut excesses).for_each(|(fleet, cost)| *cost -= least[fleet]);
        Point { value: duals.bound(network, &self.rows, &least), duals, least, excesses }
    }

    /// Also returns the most by which the shares break a row.
    pub fn solve(
        &mut self,
        centre: &Point,
        proximal: Proximal,
        meter: &mut Meter,
    ) -> Result<(Point, f64), Halt> {
        let start = self.variables(&centre.duals, &centre.least);
        let tolerance = proximal.accuracy / self.network.vehicles() as f64;
        let mut found = self.projection.solve(&start, proximal.step_size, tolerance, meter)?;
        found
            .iter_mut()
            .zip(&start)
            .filter(|(dual, _)| !dual.is_finite())
            .for_each(|(dual, start)| *dual = *start);
        let moved =
            found.iter().zip(start).fold(0.0, |most: f64, (found, start)| most.max((found - start).abs()));
        meter.spend(2 * self.projection.size())?;
        let below_penalty = |(dual, penalty): (&f64, &f64)| dual.min(*penalty);
        let customers = found.iter().zip(&self.network.penalties).map(below_penalty).collect();
        let dust = 1e-2 * tolerance;
        let rows =
            found[self.first_row()..].iter().map(|&dual| if dual > dust { dual } else { 0.0 }).collect();
        Ok((self.point(Duals { customers, rows }), moved / proximal.step_size))
    }

    /// An estimate of how far the value rises from `centre`, which is optimal, with a further `row`.
    pub fn gain(
        &self,
        centre: &Point,
        row: &Row,
        proximal: Proximal,
        meter: &mut Meter,
    ) -> Result<f64, Halt> {
        let counter = Counter::new(self.network, std::slice::from_ref(row));
        let mut entries = vec![0.0; self.first_route + self.len()];
        for (route, entry) in self.routes.iter().zip(&mut entries[self.first_route..]) {
            counter.count(route, |_| *entry -= row.sign as f32);
        }
        let mut projection = self.projection.with_row(-row.limit, &entries);
        let mut start = self.variables(&centre.duals, &centre.least);
        start.push(0.0);
        meter.spend(4 * projection.size())?;
        let tolerance = proximal.accuracy / self.network.vehicles() as f64;
        let found = projection.solve(&start, proximal.step_size, tolerance, meter)?;
        Ok(projection.value(&found) - projection.value(&start))
    }
}

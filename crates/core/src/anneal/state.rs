//! The current solution, and the trial that one iteration makes of it.
//!
//! A trial edits the lanes of a few routes. It is then committed, which recomputes those routes exactly, or
//! undone. Neither touches any other route, so an iteration's cost does not depend on their number.

use super::lanes::Lanes;
use super::model::{Excess, Model};
use super::routes::{Route, Routes};
use super::tour::Tour;

/// The route of a customer that is left out. Its position is then that among the skipped.
pub(super) const NO_ROUTE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub route: u32,
    pub position: u32,
}

pub(super) struct State {
    pub tours: Vec<Tour>,
    pub lanes: Vec<Lanes>,
    /// Where each customer stands in `tours`.
    pub places: Vec<Place>,
    pub skipped: Vec<u32>,
    /// The skipped customers that the trial has taken up, and those that it leaves out. One may be in both.
    pub revived: Vec<u32>,
    pub dropped: Vec<u32>,
    /// A running sum of the tours' costs and the forfeits.
    pub cost: f64,
    is_longest: bool,
    /// The routes over a limit.
    pub violators: Vec<u32>,
    /// The routes that the trial has edited, and what they were.
    pub touched: Vec<u32>,
    is_touched: Vec<bool>,
    spare_lanes: Vec<Lanes>,
    spare_tours: Vec<Tour>,
    changed: Vec<usize>,
    /// The routes changed since the last snapshot.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

impl State {
    /// Every route empty.
    pub fn new(model: &Model) -> Self {
        let empty = Routes::of(model.problem.useful_types().map(|kind| (kind, Vec::new())));
        let routes = empty.driven.len();
        let mut state = Self {
            tours: vec![Tour::default(); routes],
            lanes: (0..routes).map(|_| Lanes::default()).collect(),
            places: vec![Place::default(); model.customers() + 1],
            skipped: Vec::new(),
            revived: Vec::new(),
            dropped: Vec::new(),
            cost: 0.0,
            is_longest: model.is_longest(),
            violators: Vec::new(),
            touched: Vec::new(),
            is_touched: vec![false; routes],
            spare_lanes: Vec::new(),
            spare_tours: Vec::new(),
            changed: Vec::new(),
            stale: Vec::new(),
            is_stale: vec![false; routes],
        };
        state.load(model, &empty);
        state
    }

    /// `routes` may be only some of a solution's. The places of the other customers then mean nothing.
    pub fn load(&mut self, model: &Model, routes: &Routes) {
        let count = routes.driven.len();
        if count != self.tours.len() {
            self.tours.resize(count, Tour::default());
            self.lanes.resize_with(count, Lanes::default);
            (self.is_touched, self.is_stale) = (vec![false; count], vec![false; count]);
            (self.violators, self.stale) = (Vec::new(), Vec::new());
        }
        for (route, Route { kind, customers }) in routes.driven.iter().enumerate() {
            self.tours[route].fill(model, *kind, customers.iter().copied());
            self.index(model, route);
        }
        self.skipped.clear();
        routes.skipped.iter().for_each(|&customer| self.skip(customer));
        self.resum(model);
    }

    pub fn replace(&mut self, model: &Model, route: usize, customers: &[u32]) {
        let mut tour = Tour::default();
        tour.fill(model, self.tours[route].kind, customers.iter().copied());
        self.adopt(model, route, &mut tour);
    }

    pub fn routes(&self) -> Routes {
        let driven =
            self.tours.iter().map(|tour| Route { kind: tour.kind, customers: tour.customers().collect() });
        Routes { driven: driven.collect(), skipped: self.skipped.clone() }
    }

    /// What the problem asks to be least. It differs from `cost` only for the longest wait.
    #[inline(always)]
    pub fn value(&self) -> f64 {
        if self.is_longest { self.tours.iter().map(|tour| tour.peak).fold(0.0, f64::max) } else { self.cost }
    }

    /// The cost, with every excess at `rates`.
    pub fn penalised(&self, model: &Model, rates: Excess) -> f64 {
        self.tours.iter().map(|tour| tour.penalised(rates)).sum::<f64>() + forfeits(model, &self.skipped)
    }

    pub fn resum(&mut self, model: &Model) {
        self.cost = self.tours.iter().map(|tour| tour.cost).sum::<f64>() + forfeits(model, &self.skipped);
    }

    fn skip(&mut self, customer: u32) {
        self.places[customer as usize] = Place { route: NO_ROUTE, position: self.skipped.len() as u32 };
        self.skipped.push(customer);
    }

    /// Makes the trial's choice of customers that of the solution. The tours must follow.
    #[cold]
    fn settle_skipped(&mut self, model: &Model) {
        for &customer in &self.revived {
            let at = self.places[customer as usize].position;
            self.skipped.swap_remove(at as usize);
            self.skipped.get(at as usize).inspect(|&&moved| self.places[moved as usize].position = at);
        }
        (0..self.dropped.len()).for_each(|at| self.skip(self.dropped[at]));
        let regained = forfeits(model, &self.revived);
        self.cost += forfeits(model, &self.dropped) - regained;
        // As in `adopt`.
        if regained > 2.0 * self.cost {
            self.resum(model);
        }
    }

    /// Brings everything else in step with a changed tour.
    #[inline(always)]
    fn index(&mut self, model: &Model, route: usize) {
        let tour = &self.tours[route];
        self.lanes[route].fill(model, tour);
        for (position, customer) in (1..).zip(tour.customers()) {
            self.places[customer as usize] = Place { route: route as u32, position };
        }
        match (
            self.violators.iter().position(|&other| other as usize == route),
            tour.excess != Excess::default(),
        ) {
            (None, true) => self.violators.push(route as u32),
            (Some(at), false) => drop(self.violators.swap_remove(at)),
            _ => {}
        }
        if !std::mem::replace(&mut self.is_stale[route], true) {
            self.stale.push(route as u32);
        }
    }

    /// Makes `snapshot`, which holds the last one taken, equal to the current solution.
    pub fn snapshot(&mut self, snapshot: &mut Routes) {
        snapshot.driven.resize(self.tours.len(), Route::default());
        snapshot.skipped.clone_from(&self.skipped);
        for route in self.stale.drain(..).map(|route| route as usize) {
            let (copy, tour) = (&mut snapshot.driven[route], &self.tours[route]);
            copy.kind = tour.kind;
            copy.customers.clear();
            copy.customers.extend(tour.customers());
            self.is_stale[route] = false;
        }
    }

    /// The route of `customer`, and its position there, unless it is skipped.
    #[inline(always)]
    pub fn locate(&self, customer: u32) -> Option<(usize, usize)> {
        let place = self.places[customer as usize];
        ((place.route as usize) < self.tours.len()).then_some((place.route as usize, place.position as usize))
    }

    #[inline(always)]
    pub fn is_touched(&self, route: usize) -> bool {
        self.is_touched[route]
    }

    /// The lanes of `route`, saved for an undo.
    #[inline(always)]
    pub fn edit(&mut self, route: usize) -> &mut Lanes {
        if !std::mem::replace(&mut self.is_touched[route], true) {
            if self.spare_lanes.len() == self.touched.len() {
                self.spare_lanes.push(Lanes::default());
                self.spare_tours.push(Tour::default());
            }
            self.spare_lanes[self.touched.len()].copy_from(&self.lanes[route]);
            self.touched.push(route as u32);
        }
        &mut self.lanes[route]
    }

    /// What the trial adds to the penalties.
    #[inline(always)]
    pub fn added_penalty(&self, model: &Model, rates: Excess) -> f64 {
        let mut added = 0.0;
        for &route in &self.touched {
            added += self.lanes[route as usize].excess(model).at(rates)
                - self.tours[route as usize].excess.at(rates);
        }
        added
    }

    #[inline(always)]
    pub fn undo(&mut self) {
        for (route, saved) in self.touched.drain(..).zip(&mut self.spare_lanes) {
            std::mem::swap(&mut self.lanes[route as usize], saved);
            self.is_touched[route as usize] = false;
        }
        self.revived.clear();
        self.dropped.clear();
    }

    /// Recomputes the trial exactly, and keeps it if it adds less than `allowance`. Says whether the
    /// solution changed.
    #[inline(always)]
    pub fn commit(&mut self, model: &Model, rates: Excess, allowance: f64) -> bool {
        let mut added = 0.0;
        self.changed.clear();
        for (at, &route) in self.touched.iter().enumerate() {
            let (lanes, saved) = (&self.lanes[route as usize], &self.spare_lanes[at]);
            // Recreate often puts everything back.
            if lanes.len != saved.len
                || lanes.kind != saved.kind
                || lanes.customers().zip(saved.customers()).fold(0, |bits, (a, b)| bits | (a ^ b)) != 0
            {
                let tour = &mut self.spare_tours[self.changed.len()];
                tour.fill(model, lanes.kind, lanes.customers());
                added += tour.penalised(rates) - self.tours[route as usize].penalised(rates);
                self.changed.push(route as usize);
            }
        }
        let chooses_anew = !(self.revived.is_empty() && self.dropped.is_empty());
        if chooses_anew {
            // One that stays out must not add and take away a huge forfeit.
            let (revived, dropped) = (&mut self.revived, &mut self.dropped);
            revived.retain(|customer| {
                dropped.iter().position(|other| other == customer).map(|at| dropped.swap_remove(at)).is_none()
            });
            added += forfeits(model, dropped) - forfeits(model, revived);
        }
        let kept = !self.changed.is_empty() && added < allowance;
        if kept && chooses_anew {
            self.settle_skipped(model);
        }
        self.undo();
        if kept {
            for at in 0..self.changed.len() {
                let mut tour = std::mem::take(&mut self.spare_tours[at]);
                self.adopt(model, self.changed[at], &mut tour);
                self.spare_tours[at] = tour;
            }
        }
        kept
    }

    /// Exchanges `tour` for the one of `route`, which no trial is editing.
    #[inline(always)]
    pub fn adopt(&mut self, model: &Model, route: usize, tour: &mut Tour) {
        self.cost += tour.cost - self.tours[route].cost;
        std::mem::swap(&mut self.tours[route], tour);
        self.index(model, route);
        // A huge leg that has left the sum took its small digits with it.
        if tour.cost > 2.0 * self.cost {
            self.resum(model);
        }
    }
}

fn forfeits(model: &Model, customers: &[u32]) -> f64 {
    customers.iter().map(|&customer| model.forfeit(customer)).sum()
}

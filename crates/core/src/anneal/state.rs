//! The current solution, and the trial that one iteration makes of it.
//!
//! A trial edits the lanes of a few routes. It is then committed, which recomputes those routes exactly, or
//! undone. Neither touches any other route, so an iteration's cost does not depend on their number.

use super::lanes::Lanes;
use super::model::{Excess, Model};
use super::tour::Tour;

pub(super) type Routes = Vec<Vec<u32>>;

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
    /// A running sum of the tours' costs.
    pub cost: f64,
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
        let routes = model.problem.useful_vehicles();
        let mut state = Self {
            tours: vec![Tour::default(); routes],
            lanes: (0..routes).map(|_| Lanes::default()).collect(),
            places: vec![Place::default(); model.customers() + 1],
            cost: 0.0,
            violators: Vec::new(),
            touched: Vec::new(),
            is_touched: vec![false; routes],
            spare_lanes: Vec::new(),
            spare_tours: Vec::new(),
            changed: Vec::new(),
            stale: Vec::new(),
            is_stale: vec![false; routes],
        };
        state.load(model, &vec![Vec::new(); routes]);
        state
    }

    /// `routes` may be only some of a solution's. The places of the other customers then mean nothing.
    pub fn load(&mut self, model: &Model, routes: &Routes) {
        let count = routes.len();
        if count != self.tours.len() {
            self.tours.resize(count, Tour::default());
            self.lanes.resize_with(count, Lanes::default);
            (self.is_touched, self.is_stale) = (vec![false; count], vec![false; count]);
            (self.violators, self.stale) = (Vec::new(), Vec::new());
        }
        for (route, customers) in routes.iter().enumerate() {
            self.tours[route].fill(model, customers.iter().copied());
            self.index(model, route);
        }
        self.resum();
    }

    pub fn replace(&mut self, model: &Model, route: usize, customers: &[u32]) {
        let mut tour = Tour::default();
        tour.fill(model, customers.iter().copied());
        self.adopt(model, route, &mut tour);
    }

    pub fn routes(&self) -> Routes {
        self.tours.iter().map(|tour| tour.customers().collect()).collect()
    }

    fn resum(&mut self) {
        self.cost = self.tours.iter().map(|tour| tour.cost).sum();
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
        snapshot.resize(self.tours.len(), Vec::new());
        for route in self.stale.drain(..).map(|route| route as usize) {
            snapshot[route].clear();
            snapshot[route].extend(self.tours[route].customers());
            self.is_stale[route] = false;
        }
    }

    /// The route of `customer`, and its position there.
    #[inline(always)]
    pub fn locate(&self, customer: u32) -> (usize, usize) {
        let place = self.places[customer as usize];
        (place.route as usize, place.position as usize)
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
            let lanes = &self.lanes[route as usize];
            added += model.excess(lanes.load, lanes.duration).at(rates)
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
                || lanes.customers().zip(saved.customers()).fold(0, |bits, (a, b)| bits | (a ^ b)) != 0
            {
                let tour = &mut self.spare_tours[self.changed.len()];
                tour.fill(model, lanes.customers());
                added += tour.penalised(rates) - self.tours[route as usize].penalised(rates);
                self.changed.push(route as usize);
            }
        }
        self.undo();
        let kept = !self.changed.is_empty() && added < allowance;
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
            self.resum();
        }
    }
}

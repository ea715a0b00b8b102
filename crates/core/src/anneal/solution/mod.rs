//! The current solution, and the trial that one iteration makes of it.
//!
//! A trial edits the lanes of a few routes. It is then committed, which recomputes those routes exactly, or
//! undone. Neither touches any other route, so an iteration's cost does not depend on their number.

pub mod lanes;
pub mod routes;
pub mod timetable;
pub mod tour;
mod trips;

use crate::anneal::model::{Excess, Model};
use crate::anneal::solution::lanes::Lanes;
use crate::anneal::solution::routes::{Route, Routes};
use crate::anneal::solution::tour::Tour;

/// The route of a customer that is left out. Its position is then that among the unvisited.
pub const NO_ROUTE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub route: u32,
    pub position: u32,
}

#[derive(Default)]
pub struct State {
    pub tours: Vec<Tour>,
    pub lanes: Vec<Lanes>,
    /// Where each customer stands in `tours`. The entry of `RELOAD` means nothing.
    pub places: Vec<Place>,
    pub unvisited: Vec<u32>,
    /// The unvisited customers that the trial has taken up, and those that it leaves out. One may be in both.
    pub revived: Vec<u32>,
    pub dropped: Vec<u32>,
    /// A running sum of the tours' costs and the prizes.
    pub cost: f64,
    takes_maximum: bool,
    /// The routes over a limit.
    pub violators: Vec<u32>,
    /// The routes that the trial has edited, and what they were.
    pub touched: Vec<u32>,
    is_touched: Vec<bool>,
    saved: Vec<Lanes>,
    /// The routes changed since the last snapshot.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

impl State {
    /// It has no routes yet.
    pub fn new(model: &Model) -> Self {
        Self {
            places: vec![Place::default(); model.customers() + 1],
            takes_maximum: model.takes_maximum(),
            ..Self::default()
        }
    }

    /// Makes room for `routes`, and takes the customers that they leave out. Their tours must follow.
    pub fn prepare_for(&mut self, routes: &Routes) {
        let count = routes.driven.len();
        if count != self.tours.len() {
            self.tours.resize(count, Tour::default());
            self.lanes.resize_with(count, Lanes::default);
            (self.is_touched, self.is_stale) = (vec![false; count], vec![false; count]);
            (self.violators, self.stale) = (Vec::new(), Vec::new());
        }
        self.unvisited.clear();
        routes.unvisited.iter().for_each(|&customer| self.skip(customer));
    }

    pub fn routes(&self) -> Routes {
        let driven = self.tours.iter().map(|tour| Route { kind: tour.kind, visits: tour.visits().collect() });
        Routes { driven: driven.collect(), unvisited: self.unvisited.clone() }
    }

    /// What the problem asks to be least.
    #[inline(always)]
    pub fn value(&self) -> f64 {
        if self.takes_maximum {
            self.tours.iter().map(|tour| tour.peak).fold(0.0, f64::max)
        } else {
            self.cost
        }
    }

    /// The cost, with every excess at `rates`.
    pub fn penalised(&self, model: &Model, rates: Excess) -> f64 {
        self.tours.iter().map(|tour| tour.penalised(rates)).sum::<f64>() + model.prizes_of(&self.unvisited)
    }

    pub fn resum(&mut self, model: &Model) {
        self.cost = self.tours.iter().map(|tour| tour.cost).sum::<f64>() + model.prizes_of(&self.unvisited);
    }

    fn skip(&mut self, customer: u32) {
        self.places[customer as usize] = Place { route: NO_ROUTE, position: self.unvisited.len() as u32 };
        self.unvisited.push(customer);
    }

    /// Makes the trial's choice of customers that of the solution. The tours must follow.
    #[cold]
    pub fn settle_unvisited(&mut self, model: &Model) {
        for &customer in &self.revived {
            let at = self.places[customer as usize].position;
            self.unvisited.swap_remove(at as usize);
            self.unvisited.get(at as usize).inspect(|&&moved| self.places[moved as usize].position = at);
        }
        (0..self.dropped.len()).for_each(|at| self.skip(self.dropped[at]));
        let regained = model.prizes_of(&self.revived);
        self.cost += model.prizes_of(&self.dropped) - regained;
        // A huge prize that has left the sum took its small digits with it.
        if regained > 2.0 * self.cost {
            self.resum(model);
        }
    }

    /// Brings all but the lanes in step with a changed tour.
    #[inline(always)]
    pub fn index(&mut self, route: usize) {
        let tour = &self.tours[route];
        for (position, customer) in (1..).zip(tour.visits()) {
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
        snapshot.unvisited.clone_from(&self.unvisited);
        for route in self.stale.drain(..).map(|route| route as usize) {
            let (copy, tour) = (&mut snapshot.driven[route], &self.tours[route]);
            copy.kind = tour.kind;
            copy.visits.clear();
            copy.visits.extend(tour.visits());
            self.is_stale[route] = false;
        }
    }

    /// The route of `customer`, and its position there, unless it is unvisited.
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
            if self.saved.len() == self.touched.len() {
                self.saved.push(Lanes::default());
            }
            self.saved[self.touched.len()].copy_from(&self.lanes[route]);
            self.touched.push(route as u32);
        }
        &mut self.lanes[route]
    }

    /// Whether the trial has really changed the route that it touched `at` this place. Recreate often puts all back.
    #[inline(always)]
    pub fn has_changed(&self, at: usize) -> bool {
        let (lanes, saved) = (&self.lanes[self.touched[at] as usize], &self.saved[at]);
        lanes.len != saved.len
            || lanes.kind != saved.kind
            || lanes.visits().zip(saved.visits()).fold(0, |bits, (a, b)| bits | (a ^ b)) != 0
    }

    /// What the trial's choice of customers adds to the cost.
    #[cold]
    pub fn added_prizes(&mut self, model: &Model) -> f64 {
        // One that stays out must not add and take away a huge prize.
        let (revived, dropped) = (&mut self.revived, &mut self.dropped);
        revived.retain(|customer| {
            dropped.iter().position(|other| other == customer).map(|at| dropped.swap_remove(at)).is_none()
        });
        model.prizes_of(dropped) - model.prizes_of(revived)
    }

    #[inline(always)]
    pub fn undo(&mut self) {
        for (route, saved) in self.touched.drain(..).zip(&mut self.saved) {
            std::mem::swap(&mut self.lanes[route as usize], saved);
            self.is_touched[route as usize] = false;
        }
        self.revived.clear();
        self.dropped.clear();
    }
}

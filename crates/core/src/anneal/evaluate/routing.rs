//! A solution under penalties. The moves change it, and ask it for every cost.

use std::ops::Range;

use crate::Solution;
use crate::anneal::evaluate::{Evaluator, Spot, editing, with_evaluator, with_scalar_evaluator};
use crate::anneal::model::timing::Peaks;
use crate::anneal::model::{Excess, Model, Site};
use crate::anneal::solution::State;
use crate::anneal::solution::lanes::Lanes;
use crate::anneal::solution::routes::{Route, Routes};
use crate::anneal::solution::tour::Tour;

pub struct Routing<'a> {
    pub model: Model<'a>,
    pub state: State,
    /// The penalty for a unit of each excess.
    pub rates: Excess,
    /// Where depots are chosen, an empty route from each.
    blanks: Vec<Lanes>,
    /// Room for a commit: the routes that have changed, and their new tours.
    changed: Vec<usize>,
    spare: Vec<Tour>,
}

impl<'a> Routing<'a> {
    /// Its routes are empty.
    pub fn new(model: Model<'a>, rates: Excess) -> Self {
        let blank = |kind: usize| {
            let (mut tour, mut lanes) = (Tour::default(), Lanes::default());
            with_scalar_evaluator!(model, evaluator => {
                evaluator.fill(&model, &mut tour, kind as u32, std::iter::empty());
                lay_out(evaluator, &model, &mut lanes, &tour);
            });
            lanes
        };
        let blanks = (0..model.vehicles.len()).filter(|_| !model.homes.is_empty()).map(blank).collect();
        let empty = Routes::of(model.problem.useful_types().map(|kind| (kind, Vec::new())));
        let mut routing =
            Self { state: State::new(&model), model, rates, blanks, changed: Vec::new(), spare: Vec::new() };
        routing.load(&empty);
        routing
    }

    /// `routes` may be only some of a solution's. The places of the other customers then mean nothing.
    pub fn load(&mut self, routes: &Routes) {
        let Self { model, state, .. } = self;
        state.prepare_for(routes);
        with_evaluator!(model, evaluator => for (route, Route { kind, visits }) in routes.driven.iter().enumerate() {
            evaluator.fill(model, &mut state.tours[route], *kind, visits.iter().copied());
            lay_out(evaluator, model, &mut state.lanes[route], &state.tours[route]);
            state.index(route);
        });
        state.resum(model);
    }

    /// Gives `route` these visits in place of its own.
    pub fn replace(&mut self, route: usize, visits: &[u32]) {
        let mut tour = self.spare.pop().unwrap_or_default();
        with_evaluator!(self.model, evaluator => {
            evaluator.fill(&self.model, &mut tour, self.state.tours[route].kind, visits.iter().copied());
            self.adopt(evaluator, route, &mut tour);
        });
        self.spare.push(tour);
    }

    /// `routes` as the checker takes them.
    pub fn solution_of(&self, routes: &Routes) -> Solution {
        let stops = |route: &Route| route.visits.iter().map(|&visit| visit as usize).collect();
        let routes = routes.driven.iter().map(|route| (stops(route), route.kind as usize));
        match self.model.vehicles.len() {
            1 => Solution::new(routes.map(|(route, _)| route)),
            _ => Solution::with_vehicle_types(routes),
        }
    }

    /// With the penalties.
    pub fn cost(&self) -> f64 {
        self.state.penalised(&self.model, self.rates)
    }

    /// The least cost of putting `site` into `route`, with its spot, if the cost is below `bar`.
    #[inline(always)]
    pub fn cheapest(
        &self,
        evaluator: impl Evaluator,
        site: &Site,
        route: usize,
        bar: f32,
    ) -> Option<(f32, Spot)> {
        let (model, rates, lanes) = (&self.model, self.rates, self.state.lanes.get(route)?);
        let lanes = blank_for(lanes, site, model, &self.blanks).unwrap_or(lanes);
        editing::cheapest(evaluator, model, lanes, site, rates, bar)
    }

    /// Puts `site` at a spot of the trial, and returns the delta.
    #[inline(always)]
    pub fn insert(&mut self, evaluator: impl Evaluator, site: &Site, route: usize, spot: Spot) -> f64 {
        self.state.edit(route);
        self.insert_for_good(evaluator, site, route, spot)
    }

    /// The same with no way to undo it. The tours must be loaded anew afterwards.
    #[inline(always)]
    pub fn insert_for_good(
        &mut self,
        evaluator: impl Evaluator,
        site: &Site,
        route: usize,
        spot: Spot,
    ) -> f64 {
        let (model, lanes) = (&self.model, &mut self.state.lanes[route]);
        if let Some(blank) = blank_for(lanes, site, model, &self.blanks) {
            lanes.copy_from(blank);
        }
        editing::insert(evaluator, model, lanes, site, spot)
    }

    /// Moves the customers in `slots` of the trial to `removed`, and returns the delta. They must be on one trip.
    #[inline(always)]
    pub fn remove(
        &mut self,
        evaluator: impl Evaluator,
        route: usize,
        slots: Range<usize>,
        removed: &mut Vec<u32>,
    ) -> f64 {
        editing::remove(evaluator, &self.model, self.state.edit(route), slots, removed)
    }

    /// Makes `tour` the trial's `route`, and returns the delta.
    #[inline(always)]
    pub fn try_out(&mut self, evaluator: impl Evaluator, route: usize, tour: &Tour) -> f64 {
        lay_out(evaluator, &self.model, self.state.edit(route), tour);
        tour.cost - self.state.tours[route].cost
    }

    /// What the trial adds to the penalties.
    #[inline(always)]
    pub fn added_penalty(&self, evaluator: impl Evaluator) -> f64 {
        let (state, mut added) = (&self.state, 0.0);
        for &route in &state.touched {
            added += evaluator.excess(&self.model, &state.lanes[route as usize]).at(self.rates)
                - state.tours[route as usize].excess.at(self.rates);
        }
        added
    }

    /// Recomputes the trial exactly, and keeps it if it adds less than `allowance`. Says whether the
    /// solution changed.
    #[inline(always)]
    pub fn commit(&mut self, evaluator: impl Evaluator, allowance: f64) -> bool {
        let (Self { model, state, rates, changed, spare, .. }, mut added) = (&mut *self, 0.0);
        changed.clear();
        if spare.len() < state.touched.len() {
            spare.resize_with(state.touched.len(), Tour::default);
        }
        for (at, &route) in state.touched.iter().enumerate() {
            if state.has_changed(at) {
                let (lanes, tour) = (&state.lanes[route as usize], &mut spare[changed.len()]);
                evaluator.fill(model, tour, lanes.kind, lanes.visits());
                added += tour.penalised(*rates) - state.tours[route as usize].penalised(*rates);
                changed.push(route as usize);
            }
        }
        let chooses_anew = !(state.revived.is_empty() && state.dropped.is_empty());
        if chooses_anew {
            added += state.added_prizes(model);
        }
        let is_kept = !changed.is_empty() && added < allowance;
        if is_kept && chooses_anew {
            state.settle_unvisited(model);
        }
        state.undo();
        for at in 0..if is_kept { changed.len() } else { 0 } {
            let mut tour = std::mem::take(&mut self.spare[at]);
            self.adopt(evaluator, self.changed[at], &mut tour);
            self.spare[at] = tour;
        }
        is_kept
    }

    /// Exchanges `tour` for the one of `route`, which no trial is editing.
    #[inline(always)]
    pub fn adopt(&mut self, evaluator: impl Evaluator, route: usize, tour: &mut Tour) {
        let Self { model, state, .. } = self;
        state.cost += tour.cost - state.tours[route].cost;
        std::mem::swap(&mut state.tours[route], tour);
        lay_out(evaluator, model, &mut state.lanes[route], &state.tours[route]);
        state.index(route);
        // A huge leg that has left the sum took its small digits with it.
        if tour.cost > 2.0 * state.cost {
            state.resum(model);
        }
    }

    /// The price of a peak depends on the temperature, and on the highest peak or the `best` so far.
    pub fn reprice(&mut self, temperature: f64, best: f64) {
        let Some(peaks) = self.model.timing.as_mut().and_then(|timing| timing.peaks.as_mut()) else { return };
        let (state, before) = (&mut self.state, *peaks);
        *peaks = Peaks::below(state.value().min(best), temperature, state.tours.len());
        state.tours.iter_mut().for_each(|tour| tour.cost += peaks.cost(tour.peak) - before.cost(tour.peak));
        state.resum(&self.model);
    }
}

#[inline(always)]
fn lay_out(evaluator: impl Evaluator, model: &Model, lanes: &mut Lanes, tour: &Tour) {
    lanes.lay_out(model, tour);
    if evaluator.has_reloads(model) {
        lanes.lay_out_trips(model, tour);
    }
    evaluator.follow(model, lanes, 0.0);
}

/// An unused vehicle that may choose its depot takes the one nearest to its first customer.
#[inline(always)]
fn blank_for<'b>(lanes: &Lanes, site: &Site, model: &Model, blanks: &'b [Lanes]) -> Option<&'b Lanes> {
    if lanes.len == 0 {
        blanks.get(model.at_depot_of(lanes.kind, *model.homes.get(site.vertex as usize)?) as usize)
    } else {
        None
    }
}

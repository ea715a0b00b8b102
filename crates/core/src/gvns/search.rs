//! The state that the steps of one start share.

use super::Params;
use super::double_bridge::DoubleBridge;
use super::floors::Floors;
use super::memo::Memo;
use super::route::{Model, Route, Score, to_solution};
use crate::legs::Legs;
use crate::nearby::Neighbours;
use crate::{Observer, Random, Solution};

/// A perturbation looks for routes to cut among this many nearest customers.
const NEIGHBOURS: usize = 10;

pub(super) struct Search<'a, L> {
    pub model: Model<'a, L>,
    pub params: &'a Params,
    pub random: &'a mut Random,
    pub observer: &'a mut dyn Observer,
    pub memo: Memo,
    pub floors: Option<Floors>,
    pub bridge: DoubleBridge,
    pub neighbours: Neighbours<'a>,
}

impl<'a, L: Legs> Search<'a, L> {
    pub fn new(
        model: Model<'a, L>,
        params: &'a Params,
        random: &'a mut Random,
        observer: &'a mut dyn Observer,
    ) -> Self {
        Self {
            model,
            params,
            random,
            observer,
            memo: Memo::new(model.problem.useful_vehicles()),
            floors: (model.problem.useful_vehicles() > 2).then(|| Floors::new(model.problem)).flatten(),
            bridge: DoubleBridge::default(),
            neighbours: Neighbours::new(model.problem, NEIGHBOURS),
        }
    }

    /// Reports `routes` as the best so far, unless they drive a missing road.
    pub fn keep(&mut self, routes: &[Route], best: &mut Option<Solution>) {
        if self.model.is_on_roads(routes) {
            *best = Some(to_solution(routes));
            self.observer.improved((Score::of(routes).cost - self.model.problem.idle_cost()).max(0.0));
        }
    }
}

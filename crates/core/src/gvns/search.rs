//! The state that the steps of one start share.

use super::Params;
use super::double_bridge::DoubleBridge;
use super::memo::Memo;
use super::route::Model;
use crate::legs::Legs;
use crate::nearby::Neighbours;
use crate::{Observer, Problem, Random};

/// A perturbation looks for routes to cut among this many nearest customers.
const NEIGHBOURS: usize = 10;

pub(super) struct Search<'a, L> {
    pub model: Model<'a, L>,
    pub params: &'a Params,
    pub random: &'a mut Random,
    pub observer: &'a mut dyn Observer,
    pub memo: Memo,
    pub bridge: DoubleBridge,
    pub neighbours: Neighbours<'a>,
}

impl<'a, L: Legs> Search<'a, L> {
    pub fn new(
        problem: &'a Problem,
        legs: L,
        params: &'a Params,
        random: &'a mut Random,
        observer: &'a mut dyn Observer,
    ) -> Self {
        Self {
            model: Model { problem, legs },
            params,
            random,
            observer,
            memo: Memo::new(problem.useful_vehicles()),
            bridge: DoubleBridge::default(),
            neighbours: Neighbours::new(problem, NEIGHBOURS),
        }
    }
}

//! Exchange two neighbours in a route.

use crate::gvns::moves::{Best, Reorder};
use crate::gvns::route::{Model, Route};
use crate::legs::Legs;

pub(in crate::gvns) fn scan<L: Legs>(model: Model<L>, route: &Route, best: &mut Best<Reorder>) {
    for at in 2..route.end() {
        best.consider_adjacent(model, route, [at - 1, at, at + 1]);
    }
}

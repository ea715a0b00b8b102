//! The ten neighbourhoods, in the order of the paper's section II-D.

mod four_opt;
mod insert_two_routes;
mod move_down;
mod move_up;
pub(super) mod remove_insert;
mod swap;
mod swap_adjacent;
mod swap_two_routes;
mod three_opt;
mod two_opt;

use super::moves::{Best, Priced, Reorder, Transfer};
use super::route::{Model, Route};
use crate::Observer;
use crate::legs::Legs;

pub(super) type WithinRoute<L> = fn(Model<L>, &Route, &mut Best<Reorder>);
pub(super) type BetweenRoutes<L> = fn(Model<L>, [&Route; 2], Bounds, &mut Best<Transfer>);
/// What `Floors` has for two routes.
pub(super) type Bounds<'a> = Option<[&'a [f32]; 2]>;

pub(super) fn within_route<L: Legs>() -> [WithinRoute<L>; 8] {
    [
        swap_adjacent::scan,
        move_up::scan,
        move_down::scan,
        remove_insert::scan,
        swap::scan,
        two_opt::scan,
        three_opt::scan,
        four_opt::scan,
    ]
}

pub(super) fn between_routes<L: Legs>() -> [BetweenRoutes<L>; 2] {
    [swap_two_routes::scan, insert_two_routes::scan]
}

/// The best improving move of one neighbourhood in `route`.
#[inline]
pub(super) fn scan_within<L: Legs>(
    scan: WithinRoute<L>,
    model: Model<L>,
    route: &Route,
    observer: &mut dyn Observer,
) -> Option<Priced<Reorder>> {
    let mut best = Best::new(route.noise(), route.score.overtime == 0, route.end(), observer);
    if !best.interrupted() {
        scan(model, route, &mut best);
    }
    best.found
}

/// The best improving move of one neighbourhood between two routes.
#[inline]
pub(super) fn scan_between<L: Legs>(
    scan: BetweenRoutes<L>,
    model: Model<L>,
    [first, second]: [&Route; 2],
    floors: Bounds,
    observer: &mut dyn Observer,
) -> Option<Priced<Transfer>> {
    let feasible = (first.score + second.score).is_feasible();
    let mut best =
        Best::new(first.noise() + second.noise(), feasible, first.end().max(second.end()), observer);
    scan(model, [first, second], floors, &mut best);
    best.found
}

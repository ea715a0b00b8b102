//! What a move costs. The moves are compiled once for each `Evaluator`, so the plain loop never asks for a clock.

mod editing;
pub mod extended;
pub mod plain;
pub mod routing;
mod runs;
pub mod timed;

use std::ops::Range;

use crate::anneal::evaluate::plain::kernel::Kernel;
use crate::anneal::model::{Excess, Model, Site};
use crate::anneal::solution::lanes::Lanes;
use crate::anneal::solution::tour::{Segment, Stop, Tour};

/// A place for a customer in a trial's route.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spot {
    /// The customer goes after this slot.
    pub slot: usize,
    /// Whether it gets a trip of its own there. The slot is then 0, or the last customer of a trip.
    pub opens_trip: bool,
}

/// A way to serve a customer between a slot and the next that is not the direct one.
#[derive(Clone, Copy, Debug)]
pub struct Detour {
    pub slot: usize,
    /// The time from leaving the slot to reaching the customer, and from leaving that to reaching the next slot.
    pub into: f32,
    pub onward: f32,
}

/// One way to price moves, with one set of processor instructions.
pub trait Evaluator: Copy {
    /// Its loops over a route's lanes.
    fn kernel(self) -> impl Kernel;

    /// Whether routes may have reloads. Where that is known to be false, the code for them is not even compiled.
    fn has_reloads(self, model: &Model) -> bool;

    /// Makes `tour` the route of `visits`, with its exact cost and excess.
    fn fill(self, model: &Model, tour: &mut Tour, kind: u32, visits: impl ExactSizeIterator<Item = u32>);

    /// The cost, with its excess at `rates`, of the route made of `segments`.
    fn cost_of(self, model: &Model, kind: u32, tours: &[Tour], segments: &[Segment], rates: Excess) -> f64;

    /// The least cost of putting `site` after one of `slots`, with that slot, if the cost is below `bar`. It leaves out
    /// any overload. The vehicle must admit the site.
    fn cheapest(
        self,
        model: &Model,
        lanes: &Lanes,
        site: &Site,
        slots: Range<usize>,
        rates: Excess,
        bar: f32,
    ) -> Option<(f32, usize)>;

    /// What it costs to serve `site` by `detour`, as `cheapest` would count it.
    fn cost_of_detour(self, model: &Model, lanes: &Lanes, site: &Site, detour: Detour, rates: Excess) -> f32;

    /// What `site` waits at least, if the vehicle leaves its depot for it no sooner than it leaves `slot`.
    #[inline(always)]
    fn least_wait(self, _lanes: &Lanes, site: &Site, _slot: usize) -> f32 {
        site.soonest
    }

    /// Whether `cheapest` is so much quicker under a low `bar` that recreate should work one out.
    #[inline(always)]
    fn gains_from_a_bar(self) -> bool {
        true
    }

    /// Whether the vehicle of `lanes` may serve `site`.
    fn admits(self, model: &Model, lanes: &Lanes, site: &Site) -> bool;

    /// Follows a change to `lanes`, to which the kernel gave `delta`. Returns the true one.
    fn follow(self, model: &Model, lanes: &mut Lanes, delta: f64) -> f64;

    fn excess(self, model: &Model, lanes: &Lanes) -> Excess;

    /// The weight that a small delay after `slot` reaches, with the driving weight.
    fn weight_behind(self, model: &Model, lanes: &Lanes, slot: usize) -> f32;

    /// What a removed customer will hardly wait less than. It was at `stop`.
    fn expected_wait(self, site: &Site, stop: &Stop) -> f64;
}

/// Runs `$work` with the evaluator that the model needs, compiled for the processor's instructions.
macro_rules! with_evaluator {
    ($model:expr, $evaluator:ident => $work:expr) => {{
        use $crate::anneal::evaluate::plain::{Plain, vector::Vector};
        use $crate::anneal::evaluate::{extended::Extended, timed::Timed};
        match ($model.level, $model.timing.is_some()) {
            (Some(level), false) if $model.is_extended() => fearless_simd::dispatch!(level, simd => { let $evaluator = Extended(Vector(simd)); $work }),
            (Some(level), false) => fearless_simd::dispatch!(level, simd => { let $evaluator = Plain(Vector(simd)); $work }),
            (Some(level), true) => fearless_simd::dispatch!(level, simd => { let $evaluator = Timed(Vector(simd)); $work }),
            #[cfg(test)]
            (None, _) => $crate::anneal::evaluate::with_scalar_evaluator!($model, $evaluator => $work),
            #[cfg(not(test))]
            (None, _) => unreachable!("only tests choose the scalar twins"),
        }
    }};
}

/// The same for work that scans no lanes, which is then compiled once for each evaluator.
macro_rules! with_scalar_evaluator {
    ($model:expr, $evaluator:ident => $work:expr) => {{
        use $crate::anneal::evaluate::plain::kernel::Scalar;
        if $model.timing.is_some() {
            let $evaluator = $crate::anneal::evaluate::timed::Timed(Scalar);
            $work
        } else if $model.is_extended() {
            let $evaluator = $crate::anneal::evaluate::extended::Extended(Scalar);
            $work
        } else {
            let $evaluator = $crate::anneal::evaluate::plain::Plain(Scalar);
            $work
        }
    }};
}

pub(crate) use {with_evaluator, with_scalar_evaluator};

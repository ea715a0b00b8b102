//! The two things that the moves work with: a solution under penalties, and a source of random customers.

use std::ops::Range;

use super::kernel::{Kernel, Overtime};
use super::lanes::Lanes;
use super::model::{Excess, Model, Site};
use super::routes::Routes;
use super::rules::Peaks;
use super::state::State;
use super::timed_scan::TimedScan;
use super::tour::Tour;
use super::tuning::TUNING;
use crate::Random;
use crate::nearby::Neighbours;

/// The current solution, with all that is needed to cost a change to it. The moves ask it for every cost, and it
/// asks the kernel in the fast case, and else the routes' timetables.
pub(super) struct Routing<'a, K> {
    pub kernel: K,
    pub model: Model<'a>,
    pub state: State,
    /// The penalty for a unit of each excess.
    pub rates: Excess,
    /// Where depots are chosen, an empty route from each.
    blanks: Vec<Lanes>,
}

impl<'a, K: Kernel> Routing<'a, K> {
    /// Its routes are empty.
    pub fn new(kernel: K, model: Model<'a>, rates: Excess) -> Self {
        let blank = |kind: usize| {
            let (mut tour, mut lanes) = (Tour::default(), Lanes::default());
            tour.fill(&model, kind as u32, std::iter::empty());
            lanes.fill(&model, &tour);
            lanes
        };
        let blanks = (0..model.vehicles.len()).filter(|_| !model.homes.is_empty()).map(blank).collect();
        Self { kernel, state: State::new(&model), model, rates, blanks }
    }

    pub fn load(&mut self, routes: &Routes) {
        self.state.load(&self.model, routes);
    }

    /// The least cost of putting `site` after a slot of `route`, with that slot, if the cost is below `bar`.
    #[inline(always)]
    pub fn cheapest(&self, site: &Site, route: usize, bar: f32) -> Option<(f32, usize)> {
        let (model, rates, lanes) = (&self.model, self.rates, self.state.lanes.get(route)?);
        let lanes = blank_for(lanes, site, model, &self.blanks).unwrap_or(lanes);
        let limits = lanes.limits;
        let overload = model.overload(limits, lanes.load + site.demand) - model.overload(limits, lanes.load);
        let penalty = (rates.load * overload) as f32;
        if penalty + site.weight * site.soonest >= bar {
            return None;
        }
        let found = match lanes.timetable.as_deref() {
            Some(timetable) => self.kernel.cheapest_timed(
                &TimedScan {
                    model,
                    timing: model.timing.as_ref()?,
                    lanes,
                    timetable,
                    site,
                    rate: rates.time as f32,
                },
                bar - penalty,
            ),
            None => {
                let overtime = limits.longest.is_finite().then(|| Overtime {
                    slack: (limits.longest - lanes.duration).max(0.0) as f32,
                    rate: rates.time as f32,
                });
                self.kernel.cheapest(model, lanes, site, overtime, bar - penalty)
            }
        };
        found.map(|(delta, slot)| (delta + penalty, slot))
    }

    /// Puts `site` after a slot of the trial, and returns the delta.
    #[inline(always)]
    pub fn insert(&mut self, site: &Site, route: usize, slot: usize) -> f64 {
        self.state.edit(route);
        self.insert_for_good(site, route, slot)
    }

    /// The same with no way to undo it. The tours must be loaded anew afterwards.
    #[inline(always)]
    pub fn insert_for_good(&mut self, site: &Site, route: usize, slot: usize) -> f64 {
        let (model, lanes) = (&self.model, &mut self.state.lanes[route]);
        if let Some(blank) = blank_for(lanes, site, model, &self.blanks) {
            lanes.copy_from(blank);
        }
        let delta = self.kernel.insert(model, lanes, slot, site);
        lanes.retime(model, delta)
    }

    /// Moves the customers in `slots` of the trial to `removed`, and returns the delta.
    #[inline(always)]
    pub fn remove(&mut self, route: usize, slots: Range<usize>, removed: &mut Vec<u32>) -> f64 {
        let lanes = self.state.edit(route);
        let delta = self.kernel.remove(&self.model, lanes, slots, removed);
        lanes.retime(&self.model, delta)
    }

    /// For the longest wait: puts the bar this far below the highest peak, or below `record` if that is lower.
    pub fn lower_bar(&mut self, depth: f64, record: f64) {
        let Some(peaks) = self.model.timing.as_mut().and_then(|timing| timing.peaks.as_mut()) else { return };
        let before = *peaks;
        let slope = TUNING.longest.steepness * (self.state.tours.len() as f64 - 1.0).sqrt();
        let top = self.state.value().min(record);
        *peaks = Peaks { bar: top - depth, curvature: slope / (2.0 * depth) };
        self.state
            .tours
            .iter_mut()
            .for_each(|tour| tour.cost += peaks.cost(tour.peak) - before.cost(tour.peak));
        self.state.resum(&self.model);
    }
}

/// An unused vehicle that may choose its depot takes the one nearest to its first customer.
#[inline(always)]
fn blank_for<'b>(lanes: &Lanes, site: &Site, model: &Model, blanks: &'b [Lanes]) -> Option<&'b Lanes> {
    if lanes.len == 0 { blanks.get(*model.homes.get(site.vertex as usize)? as usize) } else { None }
}

/// Draws customers.
pub(super) struct Sampler<'a> {
    pub random: &'a mut Random,
    pub neighbours: Neighbours<'a>,
    pub customers: usize,
    /// Those of the region that is being searched, each as often as it should be drawn. Empty if that is the whole problem.
    pub region: Vec<u32>,
}

impl Sampler<'_> {
    #[inline(always)]
    pub fn any_customer(&mut self) -> u32 {
        match self.region.len() {
            0 => 1 + self.random.below(self.customers) as u32,
            count => self.region[self.random.below(count)],
        }
    }

    /// One of the `count` nearest to `customer`, or itself if it is the only one.
    #[inline(always)]
    pub fn near(&mut self, customer: u32, count: usize) -> u32 {
        let near = self.neighbours.of(customer);
        near.get(self.random.below(near.len().min(count))).copied().unwrap_or(customer)
    }
}

//! One search by several workers. It follows `evolution.rs`, with the iterations of them all.
//!
//! Workers share a cooling by taking a region each. They share a population by raising children from copies of it.

use super::budget::Budget;
use super::cooling::Cooling;
use super::crew::Crew;
use super::kernel::Kernel;
use super::population::{Member, Population};
use super::routes::Routes;
use super::schedule::Schedule;
use super::tuning::TUNING;
use super::worker::{Until, Worker};
use super::{construction, evolution, regions};
use crate::Random;

pub(super) struct Teamwork<'a, 'b, 'o, 'w, K> {
    pub crew: &'w mut Crew<'a, 'o, K>,
    /// It counts the iterations of one worker.
    pub budget: &'w mut Budget<'b>,
    pub random: &'w mut Random,
    pub schedule: Schedule,
    pub places: Vec<[f64; 2]>,
    pub population: Population,
    /// The iterations of one worker in the whole budget, as far as they can be told yet.
    pub pace: f64,
}

/// A solution that is being cooled.
struct Melt {
    routes: Routes,
    cooling: Cooling,
    /// Whether it begins from nothing instead.
    is_fresh: bool,
    best: Option<Member>,
}

/// What a worker has made of its region.
struct Cooled {
    /// Where the search stands, and its cost with the penalties.
    current: (f64, Routes),
    best: Option<(f64, Routes)>,
}

impl<K: Kernel> Teamwork<'_, '_, '_, '_, K> {
    /// Spends the whole budget from `routes`, or from `shapes` if there are any.
    pub fn run(mut self, routes: Routes, shapes: Vec<Routes>) -> Population {
        let workers = self.crew.workers.len() as f64;
        // A short round shows how fast the workers are together, which is not known from one alone.
        let trial = TUNING.teamwork.trial.min(TUNING.evolution.quick_share * self.pace);
        let (before, done) = (self.budget.spent(), self.budget.iterations);
        let routes =
            self.cool_one(shapes.first().cloned().unwrap_or(routes), self.schedule.cooling_for(trial), trial);
        self.measure_pace(before, done);

        let iterations = workers * self.pace * (1.0 - self.budget.spent());
        match self.schedule.population_size(iterations) {
            size if size >= TUNING.evolution.sizes[0] => self.raise_generations(routes, size, &shapes),
            _ => drop(self.cool_one(routes, self.schedule.cooling_for(iterations), self.pace)),
        }
        self.population
    }

    fn measure_pace(&mut self, spent_before: f64, iterations_before: u64) {
        let (iterations, share) =
            (self.budget.iterations - iterations_before, self.budget.spent() - spent_before);
        if iterations > 0 && share > 0.0 {
            self.pace = iterations as f64 / share;
        }
    }

    fn cool_one(&mut self, routes: Routes, cooling: Cooling, length: f64) -> Routes {
        let end = (self.budget.spent() + length / self.pace).min(1.0);
        let mut melts = [Melt { routes, cooling, is_fresh: false, best: None }];
        self.cool(&mut melts, end);
        let [Melt { routes, best, .. }] = melts;
        best.into_iter().for_each(|best| self.population.add(best.into(), 1, 0.0));
        routes
    }

    /// The most regions that a solution is cut into.
    fn most_regions(&self) -> usize {
        let tuning = &TUNING.teamwork;
        (self.schedule.routes / tuning.region_routes).min(self.places.len() / tuning.region_customers).max(1)
    }

    /// Cools all `melts` at once until the share `end` of the budget is spent. They share the workers equally.
    fn cool(&mut self, melts: &mut [Melt], end: f64) {
        let hands = self.crew.workers.len() / melts.len();
        let (count, begin, done) =
            (hands.min(self.most_regions()), self.budget.spent(), self.budget.iterations);
        // Workers beyond the regions repeat one with other random numbers, and the best of them goes on.
        let (copies, is_longest) = (hands / count, self.crew.workers[0].routing.model.is_longest());
        let longest = TUNING.teamwork.round * self.places.len() as f64 / count as f64;
        loop {
            let spent = self.budget.spent();
            let left = (end - spent) * self.pace;
            if spent >= end || left < 0.5 {
                return;
            }
            let is_last = hands == 1 || left <= longest;
            let length = self.budget.take(if is_last { left.round() } else { longest } as u64);
            let reached = if is_last { end } else { spent + length as f64 / self.pace };
            let progress = [spent, reached].map(|share| (share - begin) / (end - begin));
            let (mut inputs, neighbours) = (Vec::new(), &self.crew.workers[0].sampler.neighbours);
            for melt in melts.iter_mut() {
                let cooling = melt.cooling.part(progress);
                let is_fresh = std::mem::take(&mut melt.is_fresh) && count == 1;
                for region in regions::split(
                    std::mem::take(&mut melt.routes),
                    count,
                    &self.places,
                    neighbours,
                    self.random,
                ) {
                    inputs.extend(std::iter::repeat_n((region, cooling, is_fresh), copies));
                }
            }
            let mut cooled =
                self.crew.round(inputs, length, |worker, (region, cooling, is_fresh), budget| {
                    cool_region(worker, &region, is_fresh, cooling, budget)
                });
            for (melt, parts) in melts.iter_mut().zip(cooled.chunks_mut(count * copies)) {
                melt.join(parts, copies, is_longest);
                melt.best.iter().for_each(|best| self.budget.report(best.cost));
            }
            self.measure_pace(begin, done);
            // By the clock, the last round may end early, and must not waste what is left of the whole.
            if is_last && end < 1.0 {
                return;
            }
        }
    }

    fn raise_generations(&mut self, mut routes: Routes, size: usize, shapes: &[Routes]) {
        let (workers, schedule) = (self.crew.workers.len(), self.schedule.with_members(size));
        let size = size.max(workers.min((TUNING.teamwork.widening * size as f64) as usize));
        // A founder that has a worker to itself loses nothing at borders or merges.
        let at_once = if workers <= size { workers } else { workers.div_ceil(self.most_regions()).min(size) };
        let (waves, first) = ((size + at_once / 2) / at_once, self.budget.spent());
        let last = first + schedule.founders_share() * (1.0 - first);
        let cooling = Cooling::from(TUNING.cooling.hot);
        let melt = |_| Melt { routes: routes.clone(), cooling, is_fresh: false, best: None };
        let mut melts: Vec<Melt> = (0..at_once).map(melt).collect();
        let mut shapes = shapes.iter().cycle();
        for wave in 1..=waves {
            for melt in &mut melts {
                let shape = shapes.next().inspect(|shape| melt.routes.clone_from(shape));
                (melt.is_fresh, melt.cooling) = schedule.draw_founder(shape.is_some(), self.random);
            }
            self.cool(&mut melts, first + (last - first) * wave as f64 / waves as f64);
            for founder in melts.iter_mut().filter_map(|melt| melt.best.take()) {
                self.population.add(founder.into(), size, schedule.spacing(1.0));
            }
        }

        let [rounds, least, most] = TUNING.teamwork.generations;
        while self.budget.spent() < 1.0 {
            if self.population.solutions().next().is_none() {
                let length = evolution::RESCUE as f64 * schedule.customers / workers as f64 + 1.0;
                routes = self.cool_one(routes, cooling, length);
                continue;
            }
            let spacing = schedule.spacing((1.0 - self.budget.spent()) / (1.0 - last));
            let length = self.budget.take((self.pace * (1.0 - last) / rounds).clamp(least, most) as u64);
            let (population, before) = (&self.population, self.crew.iterations);
            let broods = self.crew.round(0..workers, length, |worker, _, budget| {
                worker.take_on(&routes);
                let mut own = population.clone();
                while budget.spent() < TUNING.teamwork.last_child {
                    evolution::raise_child(worker, &own, schedule, budget);
                    evolution::enrol(worker, &mut own, size, spacing);
                }
                own.newer_than(population)
            });
            self.budget.iterations -=
                length.saturating_sub((self.crew.iterations - before).div_ceil(workers as u64));
            broods.into_iter().flatten().for_each(|child| self.population.add(child, size, spacing));
        }
    }
}

impl Melt {
    /// Each region has `copies` results in a row.
    fn join(&mut self, parts: &mut [Cooled], copies: usize, is_longest: bool) {
        let cost_of = |part: &&mut Cooled| part.best.as_ref().map_or(f64::INFINITY, |best| best.0);
        let (mut cost, mut best) = (0.0, Routes::default());
        for results in parts.chunks_mut(copies) {
            let cheapest = results.iter_mut().min_by(|a, b| cost_of(a).total_cmp(&cost_of(b)));
            let (part, mut routes) =
                cheapest.and_then(|part| part.best.take()).unwrap_or((f64::INFINITY, Routes::default()));
            cost = if is_longest { part.max(cost) } else { cost + part };
            best.append(&mut routes);
            let current = results.iter_mut().map(|part| &mut part.current).min_by(|a, b| a.0.total_cmp(&b.0));
            current.into_iter().for_each(|(_, routes)| self.routes.append(routes));
        }
        if cost < self.best.as_ref().map_or(f64::INFINITY, |best| best.cost) {
            self.best = Some(Member::new(best, cost));
        }
    }
}

fn cool_region<K: Kernel>(
    worker: &mut Worker<K>,
    region: &Routes,
    is_fresh: bool,
    cooling: Cooling,
    budget: &mut Budget,
) -> Cooled {
    worker.take_on(region);
    if is_fresh {
        construction::in_random_order(&mut worker.routing, worker.sampler.random, budget);
    }
    worker.cool(cooling, Until::Spent(1.0 - TUNING.teamwork.reserve), budget);
    worker.regain_feasibility(cooling.at(1.0), budget);
    let (state, record) = (&worker.routing.state, &worker.record);
    let best = record.cost.is_finite().then(|| (record.cost, record.routes.clone()));
    let current = match &best {
        Some(best) if !state.violators.is_empty() => best.clone(),
        _ => (state.penalised(&worker.routing.model, worker.routing.rates), state.routes()),
    };
    Cooled { current, best }
}

//! Works out a trial's timetable, and follows a delay through it.

use crate::Break;
use crate::anneal::evaluate::timed::breaks::BreakChoice;
use crate::anneal::evaluate::timed::clock::Clock;
use crate::anneal::model::timing::{Timing, Window, above};
use crate::anneal::model::vehicles::Vehicle;
use crate::anneal::solution::timetable::{BLOCK, Block, Driven, Timetable};

/// A trial's route, as the lanes have it.
struct Slots<'a> {
    timing: &'a Timing,
    vehicle: &'a Vehicle,
    vertices: &'a [f32],
    legs: &'a [f32],
}

impl Slots<'_> {
    #[inline(always)]
    fn window_after(&self, slot: usize) -> &Window {
        &self.timing.windows[self.vertices[slot + 1].to_bits() as usize]
    }

    /// The route with its best break, and the slot whose leg has that.
    fn choose_break(&self, rest: Break) -> (Driven, usize) {
        let last = self.legs.len() - 1;
        let mut choice = BreakChoice::new(self.timing, self.vehicle, rest);
        let mut service = 0.0;
        for slot in 0..last {
            let window = self.window_after(slot);
            choice.visit(service + f64::from(self.legs[slot]), window);
            service = window.service;
        }
        choice.finish(service + f64::from(self.legs[last]))
    }
}

impl Timetable {
    /// For each slot, `vertices` has the bits of its vertex, and `legs` the travel to the next.
    pub fn fill(&mut self, timing: &Timing, vehicle: &Vehicle, vertices: &[f32], legs: &[f32]) -> Driven {
        let route = Slots { timing, vehicle, vertices, legs };
        let mut driven = match vehicle.rest {
            None => self.fill_blocks(&route, None),
            Some(rest) => {
                let driven;
                (driven, self.break_slot) = route.choose_break(rest);
                self.fill_blocks(&route, Some((self.break_slot, rest)));
                self.leave_room_for_break(&route, rest);
                driven
            }
        };
        if timing.counts_travel {
            driven.cost += self.fill_travelled(&route);
        }
        driven
    }

    /// Returns the sum of each stop's weight times the travel before it.
    fn fill_travelled(&mut self, route: &Slots) -> f64 {
        let mut travelled = 0.0;
        let mut sum = 0.0;
        self.travelled.clear();
        self.travelled.push(0.0);
        for slot in 0..route.legs.len() - 1 {
            travelled += f64::from(route.legs[slot]);
            sum += route.window_after(slot).weight * travelled;
            self.travelled.push(travelled as f32);
        }
        sum
    }

    /// Lowers `latest` up to the break's slot, so that the break still fits there or on an earlier leg.
    fn leave_room_for_break(&mut self, route: &Slots, rest: Break) {
        let origin = route.timing.origin;
        // The latest arrival at the stop after the slot, with the break still to come.
        let mut owing = if self.break_slot + 1 == route.legs.len() { rest.until } else { f64::NEG_INFINITY };
        for slot in (0..=self.break_slot).rev() {
            let cell = &mut self.blocks[slot / BLOCK].latest[slot % BLOCK];
            let rested = f64::from(*cell) + origin;
            let fits_here = slot == self.break_slot || rest.from + rest.length <= rested;
            let latest = if fits_here { owing.max(rested - rest.length) } else { owing }.min(rested);
            *cell = (latest - origin) as f32;
            if slot > 0 {
                let leave = (latest - f64::from(route.legs[slot])).min(rest.until);
                owing = leave - route.window_after(slot - 1).service;
            }
        }
    }

    /// `rest` is a break with the slot whose leg has it. The result leaves out a break on the way home.
    #[inline(always)]
    fn fill_blocks(&mut self, route: &Slots, rest: Option<(usize, Break)>) -> Driven {
        let &Slots { timing, vehicle, legs, .. } = route;
        let (last, mut clock, mut service) = (legs.len() - 1, Clock::new(vehicle), 0.0);
        let window_after = |slot: usize| route.window_after(slot);
        self.blocks.resize(last / BLOCK + 1, Block::default());
        for (slot, &leg) in legs[..last].iter().enumerate() {
            let (block, window) = (&mut self.blocks[slot / BLOCK], window_after(slot));
            block.leave[slot % BLOCK] = (clock.now + service - timing.origin) as f32;
            let idle = match rest {
                Some((break_slot, rest)) if slot == break_slot => {
                    let early = above(rest.from, clock.now + service + f64::from(leg));
                    clock.rest(service, f64::from(leg), rest);
                    early + clock.visit(0.0, window)
                }
                _ => clock.visit(service + f64::from(leg), window),
            };
            block.idle[slot % BLOCK] = idle as f32;
            service = window.service;
        }
        let (block, at) = (&mut self.blocks[last / BLOCK], last % BLOCK);
        let (mut latest, mut leave) = (vehicle.until, (clock.now + service - timing.origin) as f32);
        (block.leave[at], block.latest[at]) = (leave, (latest - timing.origin) as f32);
        (block.idle[at], block.weight[at], block.next_idle[at]) = (0.0, 0.0, u32::MAX);
        block.peak.iter_mut().for_each(|part| part[at] = 0.0);

        let (mut weight, mut next_idle, mut peak) = (0.0, u32::MAX, [-1.0; 3]);
        for slot in (0..last).rev() {
            let (block, at, window) = (&mut self.blocks[slot / BLOCK], slot % BLOCK, window_after(slot));
            latest -= f64::from(legs[slot + 1]) + window.service;
            latest = if latest < window.due { latest } else { window.due };
            latest = window.ready + above(latest, window.ready);
            weight += window.weight as f32;
            (block.latest[at], block.weight[at], block.next_idle[at]) =
                ((latest - timing.origin) as f32, weight, next_idle);
            if timing.peaks.is_some() {
                let own =
                    window.weight as f32 * (leave - (window.service + window.ready - timing.origin) as f32);
                peak = if own > peak[0] { [own, window.weight as f32, 0.0] } else { peak };
                (peak[2], leave) = (peak[2] + block.idle[at], block.leave[at]);
                (0..3).for_each(|part| block.peak[part][at] = peak[part]);
            }
            (weight, next_idle) = if block.idle[at] > 0.0 { (0.0, slot as u32) } else { (weight, next_idle) };
        }
        clock.finish(service + f64::from(legs[last]), vehicle, timing)
    }

    /// Returns what the change adds to the cost.
    #[inline(always)]
    pub fn update(&mut self, timing: &Timing, driven: Driven) -> f64 {
        driven.full_cost(timing) - std::mem::replace(&mut self.driven, driven).full_cost(timing)
    }

    /// What `delay` after `slot` adds to the weighted waits beyond the first idling, and how much of it reaches the end.
    #[inline(always)]
    pub fn beyond_first_idling(&self, slot: usize, delay: f32) -> (f32, f32) {
        let (mut block, mut at, mut waits) = (&self.blocks[slot / BLOCK], slot % BLOCK, 0.0);
        let mut delay = delay - block.idle[at];
        while delay > 0.0 && block.next_idle[at] != u32::MAX {
            let next = block.next_idle[at] as usize;
            (block, at) = (&self.blocks[next / BLOCK], next % BLOCK);
            delay -= block.idle[at];
            waits += block.weight[at] * delay.max(0.0);
        }
        (waits, delay.max(0.0))
    }
}

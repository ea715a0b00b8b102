//! A trial's route with its times, for wherever a delay does not simply cost the weight behind it.

use super::clock::{Clock, Timed};
use super::rules::{Timing, Vehicle, above};

/// Slots in one block.
pub(super) const BLOCK: usize = 8;
type Floats = [f32; BLOCK];

/// For each slot: what a delay on its leg to the next stop does. Times count from `Timing::origin`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Block {
    pub leave: Floats,
    /// An arrival at the next stop after this time makes the route later than it is.
    pub latest: Floats,
    /// At the next stop. It takes up that much of a delay.
    pub idle: Floats,
    /// The rest reaches this much weight, up to the slot before the next idling.
    pub weight: Floats,
    next_idle: [u32; BLOCK],
    /// Of the later stops, the one with the largest weight × wait: that value, its weight, and the idling up to it.
    pub peak: [Floats; 3],
}

#[derive(Debug, Default)]
pub(super) struct Timetable {
    pub blocks: Vec<Block>,
    pub timed: Timed,
}

impl Timetable {
    #[inline(never)]
    pub fn copy(&self, copy: &mut Option<Box<Self>>) {
        let copy = copy.get_or_insert_default();
        copy.blocks.clone_from(&self.blocks);
        copy.timed = self.timed;
    }

    /// The weight that a small delay after `slot` reaches.
    pub fn weight_behind(&self, slot: usize) -> f32 {
        self.blocks[slot / BLOCK].weight[slot % BLOCK]
    }

    /// For each slot, the bits of its vertex and the travel to the next. Returns what the change adds to the cost.
    pub fn fill(&mut self, timing: &Timing, vehicle: &Vehicle, [vertices, legs]: [&[f32]; 2]) -> f64 {
        let (last, mut clock, mut service) = (legs.len() - 1, Clock::new(vehicle), 0.0);
        let terms_after = |slot: usize| &timing.terms[vertices[slot + 1].to_bits() as usize];
        self.blocks.resize(last / BLOCK + 1, Block::default());
        for (slot, &leg) in legs[..last].iter().enumerate() {
            let (block, terms) = (&mut self.blocks[slot / BLOCK], terms_after(slot));
            block.leave[slot % BLOCK] = (clock.now + service - timing.origin) as f32;
            block.idle[slot % BLOCK] = clock.visit(service + f64::from(leg), terms) as f32;
            service = terms.service;
        }
        let (block, at) = (&mut self.blocks[last / BLOCK], last % BLOCK);
        let (mut latest, mut leave) = (vehicle.until, (clock.now + service - timing.origin) as f32);
        (block.leave[at], block.latest[at]) = (leave, (latest - timing.origin) as f32);
        (block.idle[at], block.weight[at], block.next_idle[at]) = (0.0, 0.0, u32::MAX);
        block.peak.iter_mut().for_each(|part| part[at] = 0.0);

        let (mut weight, mut next_idle, mut peak) = (0.0, u32::MAX, [-1.0; 3]);
        for slot in (0..last).rev() {
            let (block, at, terms) = (&mut self.blocks[slot / BLOCK], slot % BLOCK, terms_after(slot));
            latest -= f64::from(legs[slot + 1]) + terms.service;
            latest = if latest < terms.due { latest } else { terms.due };
            latest = terms.ready + above(latest, terms.ready);
            weight += terms.weight as f32;
            (block.latest[at], block.weight[at], block.next_idle[at]) =
                ((latest - timing.origin) as f32, weight, next_idle);
            if timing.peaks.is_some() {
                let own =
                    terms.weight as f32 * (leave - (terms.service + terms.ready - timing.origin) as f32);
                peak = if own > peak[0] { [own, terms.weight as f32, 0.0] } else { peak };
                (peak[2], leave) = (peak[2] + block.idle[at], block.leave[at]);
                (0..3).for_each(|part| block.peak[part][at] = peak[part]);
            }
            (weight, next_idle) = if block.idle[at] > 0.0 { (0.0, slot as u32) } else { (weight, next_idle) };
        }
        let timed = clock.finish(service + f64::from(legs[last]), vehicle, timing);
        timed.full_cost(timing) - std::mem::replace(&mut self.timed, timed).full_cost(timing)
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

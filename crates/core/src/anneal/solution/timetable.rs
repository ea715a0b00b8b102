//! A trial's route with its times, for wherever a delay does not simply cost the weight behind it.

/// Slots in one block.
pub const BLOCK: usize = 8;
type Floats = [f32; BLOCK];

/// For each slot: what a delay on its leg to the next stop does. Times count from `Timing::origin`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Block {
    pub leave: Floats,
    /// An arrival at the next stop after this time makes the route later than it is.
    pub latest: Floats,
    /// At the next stop. It takes up that much of a delay.
    pub idle: Floats,
    /// The rest reaches this much weight, up to the slot before the next idling.
    pub weight: Floats,
    pub next_idle: [u32; BLOCK],
    /// Of the later stops, the one with the largest weight × wait: that value, its weight, and the idling up to it.
    pub peak: [Floats; 3],
}

#[derive(Debug, Default)]
pub struct Timetable {
    pub blocks: Vec<Block>,
    /// For the cumulative distance: the travel up to each slot.
    pub travelled: Vec<f32>,
    /// Where the vehicle has a break: the slot whose leg has it, or would if the route needed it.
    pub break_slot: usize,
    pub driven: Driven,
}

impl Timetable {
    #[inline(never)]
    pub fn copy(&self, copy: &mut Option<Box<Self>>) {
        let copy = copy.get_or_insert_default();
        copy.blocks.clone_from(&self.blocks);
        copy.travelled.clone_from(&self.travelled);
        copy.break_slot = self.break_slot;
        copy.driven = self.driven;
    }
}

/// What the clock makes of a route.
#[derive(Clone, Copy, Debug, Default)]
pub struct Driven {
    /// Of the waits, the driving and the fees, without that of the peak.
    pub cost: f64,
    /// The largest weight × wait.
    pub peak: f64,
    pub duration: f64,
    pub overtime: f64,
    /// It stands for the customers that the vehicle may not serve.
    pub overload: f64,
}

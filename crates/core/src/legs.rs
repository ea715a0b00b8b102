//! Leg look-up for the searches' inner loops, compiled once for each way of storing legs.

use crate::Problem;

pub(crate) trait Legs: Copy {
    /// The time from arriving at `from` to arriving at `to`: service, then travel.
    fn leg(self, from: u32, to: u32) -> f64;
}

/// Legs read from [`Problem::leg_table`].
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    legs: &'a [f64],
    vertices: usize,
}

impl<'a> Table<'a> {
    pub fn of(problem: &'a Problem) -> Option<Self> {
        problem.leg_table().map(|legs| Self { legs, vertices: problem.travel.vertices() })
    }
}

impl Legs for Table<'_> {
    #[inline(always)]
    fn leg(self, from: u32, to: u32) -> f64 {
        self.legs[from as usize * self.vertices + to as usize]
    }
}

/// Legs computed on demand.
impl Legs for &Problem {
    #[inline(always)]
    fn leg(self, from: u32, to: u32) -> f64 {
        Problem::leg(self, from as usize, to as usize)
    }
}

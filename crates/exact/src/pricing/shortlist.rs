//! The legs of the routes that were nearly the cheapest in the latest pricings.
//!
//! Duals move little from one pricing to the next, so most new routes drive only these, and are far quicker found
//! among them.

use std::sync::Arc;

use crate::meter::{Halt, Meter};
use crate::pricing::front::Effort;
use crate::pricing::graph::{Graph, Legs};
use crate::pricing::labelling::Labelling;
use crate::pricing::side::Sides;

/// The width adapts, so that a pricing gives about so many legs for each customer.
const LEGS_OF_A_CUSTOMER: f64 = 10.0;
const FIRST_WIDTH: f64 = 0.1;
const PRICINGS_KEPT: usize = 3;

/// That of one class of vehicles.
#[derive(Clone)]
pub(crate) struct Shortlist {
    pub graph: Option<Graph>,
    /// By how much a route's reduced cost may exceed the least, in units of a typical dual.
    pub width: f64,
    latest: Vec<Arc<Legs>>,
}

impl Shortlist {
    pub fn new() -> Self {
        Self { graph: None, width: FIRST_WIDTH, latest: Vec::new() }
    }

    /// Takes in the routes below the threshold, which is the width above the least reduced cost.
    pub fn renew(&mut self, labelling: Labelling, sides: Sides, meter: &mut Meter) -> Result<(), Halt> {
        let network = labelling.terrain.network;
        let (found, _) = Labelling { effort: Effort::Truncated, ..labelling }.fix(sides, meter)?;
        let shortage = LEGS_OF_A_CUSTOMER * network.size as f64 / found.len().max(1) as f64;
        self.width = (self.width * shortage.sqrt().sqrt().clamp(0.5, 2.0)).min(1.0);
        self.latest.insert(0, Arc::new(found));
        self.latest.truncate(PRICINGS_KEPT);
        let legs = Legs::union(&self.latest);
        meter.spend(100 * legs.len())?;
        self.graph = Some(Graph::new(network, &legs, meter)?);
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.latest.iter().map(|legs| size_of_val(&legs.between[..]) + size_of_val(&legs.firsts[..])).sum()
    }
}

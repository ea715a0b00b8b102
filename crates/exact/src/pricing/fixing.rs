//! Fixing by reduced cost: finds the legs, layer by layer, that some route below the threshold drives.
//!
//! Each side goes on past the middle, with only the labels that the other side completes.

use crate::meter::{Halt, Meter};
use crate::pricing::graph::{BACKWARD, FORWARD, Legs};
use crate::pricing::labelling::Labelling;
use crate::pricing::side::{Side, Sides};

impl Labelling<'_> {
    /// Those legs, and the heads of all layers. None is missing if the `sides` are complete for this threshold or a
    /// higher one, and the effort is exact.
    pub fn fix(&self, sides: Sides, meter: &mut Meter) -> Result<(Legs, Side), Halt> {
        let (network, top) = (self.terrain.network, self.terrain.graph.top());
        let Sides { mut heads, mut tails, middle } = sides;
        let (mut legs, mut lease) = (Vec::new(), meter.lease(0)?);
        for layer in (middle + 1..=top).chain((1..=middle).rev()) {
            let mut found;
            if layer > middle {
                found = self.fill::<BACKWARD>(&mut tails, layer, Some(&heads), meter)?;
            } else {
                found = self.fill::<FORWARD>(&mut heads, layer, Some(&tails), meter)?;
                // The tails have found those that cross the middle.
                found.retain(|leg| leg.layer as usize <= middle);
            }
            meter.extend(&mut lease, 2 * size_of_val(&found[..]))?;
            legs.extend(found);
        }
        let begins = |&(customer, layer): &(usize, usize)| {
            let others = tails.bucket(customer, layer);
            let seed = || self.seed::<FORWARD>(customer, layer, self.room::<FORWARD>(customer, layer));
            !others.is_empty()
                && seed().is_some_and(|seed| others.iter().any(|tail| self.is_whole(&seed, tail)))
        };
        let places = (1..=top).flat_map(|layer| network.customers().map(move |customer| (customer, layer)));
        Ok((Legs { between: legs, firsts: places.filter(begins).collect() }, heads))
    }
}

//! The sections that have a row for each vehicle.

use super::nodes::Nodes;
use super::outline::Outline;
use super::times::{limit, window};
use crate::error::Result;
use crate::fleet::{FleetRow, FleetTable};
use crate::read::text::whole;

/// The first two are PyVRP's, and the others our own.
pub const SECTIONS: [&str; 4] =
    ["CAPACITY_SECTION", "VEHICLES_DEPOT_SECTION", "VEHICLES_END_DEPOT_SECTION", "VEHICLES_SHIFT_SECTION"];

/// `size` is the fleet size that the file states.
pub fn read(outline: &Outline, size: Option<usize>, scale: f64) -> Result<Option<FleetTable>> {
    let sections = SECTIONS.map(|name| outline.section(name));
    let Some(first) = sections.iter().flatten().next() else { return Ok(None) };
    let found = first.rows().count();
    ensure!(
        found > 0 && size.is_none_or(|size| size == found),
        at first.last_line(),
        "{} ends after {found} rows, but needs one for each vehicle",
        first.name
    );
    let vehicles = Nodes::listed_in(first)?;
    let mut rows = vec![FleetRow::default(); found];
    if let Some(section) = sections[0] {
        let capacities = vehicles.values(section, 1, |words, _| limit(words[0], "capacity"))?;
        rows.iter_mut().zip(capacities).for_each(|(row, capacity)| row.capacity = capacity);
    }
    for (end, section) in
        sections[1..3].iter().enumerate().filter_map(|(end, section)| Some((end, (*section)?)))
    {
        let depots = vehicles.values(section, 1, |words, line| Ok((whole(words[0], "depot")?, line)))?;
        for (row, (depot, line)) in rows.iter_mut().zip(depots) {
            (row.depots[end], row.shift.line) = (Some(depot.to_string()), Some(line));
        }
    }
    if let Some(section) = sections[3] {
        let shifts = vehicles.values(section, 2, |words, line| window(words, line, scale))?;
        rows.iter_mut().zip(shifts).for_each(|(row, shift)| row.shift = shift);
    }
    Ok(Some(FleetTable::numbered(rows)))
}

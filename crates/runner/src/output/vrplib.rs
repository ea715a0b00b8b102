//! VRPLIB instances with unrounded distances in the plane.

use std::fmt::Write;

use crate::input::Draft;

/// # Panics
/// If the draft has no positions.
pub fn render(name: &str, comment: &str, draft: &Draft) -> String {
    let points = draft.positions.as_ref().expect("only instances with coordinates are written");
    let mut text =
        format!("NAME : {name}\nCOMMENT : {comment}\nTYPE : CCVRP\nDIMENSION : {}\n", points.len());
    let mut line = |content: std::fmt::Arguments| writeln!(text, "{content}").expect("writing to memory");
    if let Some(fleet) = &draft.fleet {
        line(format_args!("VEHICLES : {}", fleet.size));
    }
    if let Some(capacity) = draft.capacity {
        line(format_args!("CAPACITY : {capacity}"));
    }
    line(format_args!("EDGE_WEIGHT_TYPE : EXACT_2D\nNODE_COORD_SECTION"));
    (1..).zip(points).for_each(|(id, [x, y])| line(format_args!("{id} {x} {y}")));
    if let Some(demands) = &draft.demands {
        line(format_args!("DEMAND_SECTION"));
        (1..).zip(demands).for_each(|(id, demand)| line(format_args!("{id} {demand}")));
    }
    text + "DEPOT_SECTION\n1\n-1\nEOF\n"
}

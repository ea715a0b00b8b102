//! Routes from above. The way back is not drawn, since nobody waits for it.

use anyhow::{Result, ensure};
use plotters::prelude::*;

use super::{FONT, colour, extent, shortened, svg};

const SIDE: f64 = 760.0;
const MARGIN: f64 = 50.0;
/// With more stops, their names would hide the routes.
const MOST_LABELS: usize = 80;

/// `positions` has the depot first. `labels` has a name for each vertex, or is empty.
pub fn route_map(
    title: &str,
    positions: &[[f64; 2]],
    routes: &[Vec<usize>],
    labels: &[String],
) -> Result<String> {
    ensure!(
        routes.iter().flatten().all(|&stop| stop < positions.len()),
        "a route has a stop with no position"
    );
    let [[left, right], [bottom, top]] = [0, 1].map(|axis| extent(positions.iter().map(|point| point[axis])));
    let scale = SIDE / (right - left).max(top - bottom);
    let inset = (SIDE - (right - left) * scale) / 2.0;
    let pixel = |vertex: usize| {
        let [x, y] = positions[vertex];
        ((MARGIN + inset + (x - left) * scale) as i32, (MARGIN + 10.0 + (top - y) * scale) as i32)
    };
    let (dot, line) = if positions.len() > 600 { (1, 1) } else { (4, 2) };
    svg(((SIDE + 2.0 * MARGIN) as u32, ((top - bottom) * scale + 2.0 * MARGIN) as u32), |area| {
        area.draw(&Text::new(shortened(title, 80), (14, 12), (FONT, 22)))?;
        for (index, route) in routes.iter().enumerate() {
            let path: Vec<_> = [0].iter().chain(route).map(|&stop| pixel(stop)).collect();
            area.draw(&PathElement::new(path.clone(), colour(index).stroke_width(line)))?;
            path[1..].iter().try_for_each(|&at| area.draw(&Circle::new(at, dot, colour(index).filled())))?;
        }
        let (x, y) = pixel(0);
        area.draw(&Rectangle::new([(x - 6, y - 6), (x + 6, y + 6)], BLACK.filled()))?;
        for (vertex, label) in labels.iter().enumerate().filter(|_| labels.len() <= MOST_LABELS + 1) {
            let ((x, y), label) = (pixel(vertex), shortened(label, 24));
            // A name near the right edge goes to the left of its stop.
            let width = 7 * label.chars().count() as i32;
            let x = if f64::from(x + width) > SIDE + 1.5 * MARGIN { x - width - 6 } else { x + 8 };
            area.draw(&Text::new(label, (x, y - 14), (FONT, 14)))?;
        }
        Ok(())
    })
}

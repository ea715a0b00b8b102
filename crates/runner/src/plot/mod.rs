//! Figures as SVG text. `plotters` escapes every label.

mod chart;
mod heat_map;
mod route_map;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

pub use chart::{Chart, Mark, Series};
pub use heat_map::HeatMap;
pub use route_map::route_map;

const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which colour-blind readers can tell apart, then more.
const COLOURS: [RGBColor; 10] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
    RGBColor(136, 34, 85),
    RGBColor(153, 153, 51),
    RGBColor(51, 34, 136),
];

fn colour(index: usize) -> RGBColor {
    COLOURS[index % COLOURS.len()]
}

fn svg(size: (u32, u32), draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Result<()>) -> Result<String> {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
        area.fill(&WHITE)?;
        draw(&area)?;
        area.present()?;
    }
    Ok(text)
}

/// The least and the greatest of `values`, a little apart even if they are equal.
fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    match values.filter(|value| value.is_finite()).fold([f64::INFINITY, f64::NEG_INFINITY], widen) {
        [low, high] if low > high => [0.0, 1.0],
        [low, high] if high - low < 1e-9 * high.abs().max(1.0) => [low - 0.5, high + 0.5],
        both => both,
    }
}

fn shortened(label: &str, most: usize) -> String {
    let label = label.replace(char::is_control, " ");
    match label.chars().count().checked_sub(most + 1) {
        Some(extra) => format!("…{}", label.chars().skip(extra + 2).collect::<String>()),
        None => label,
    }
}

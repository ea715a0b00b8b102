//! Figures as SVG text. `plotters` escapes every label.

mod chart;
mod heat_map;

use anyhow::Result;
use cmtrp_formats::internal::{COLOURS, extent, shortened};
use plotters::coord::Shift;
use plotters::prelude::*;

pub use chart::{Chart, Mark, Series};
pub use heat_map::HeatMap;

const FONT: &str = "sans-serif";

fn colour(index: usize) -> RGBColor {
    let [red, green, blue] = COLOURS[index % COLOURS.len()];
    RGBColor(red, green, blue)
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

//! What all figures share.

use anyhow::Result;
use cmtrp_formats::internal::COLOURS;
use plotters::coord::Shift;
use plotters::prelude::*;

pub const FONT: &str = "sans-serif";

pub struct Figure {
    pub svg: String,
    /// A `tikzpicture` that needs only the package `pgfplots`, and fits the width of a plain `article`.
    pub pgf: String,
}

pub fn colour(index: usize) -> RGBColor {
    let [red, green, blue] = COLOURS[index % COLOURS.len()];
    RGBColor(red, green, blue)
}

pub fn pgf_colour(RGBColor(red, green, blue): RGBColor) -> String {
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

/// `plotters` escapes every label.
pub fn svg(
    size: (u32, u32),
    draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Result<()>,
) -> Result<String> {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
        area.fill(&WHITE)?;
        draw(&area)?;
        area.present()?;
    }
    Ok(text)
}

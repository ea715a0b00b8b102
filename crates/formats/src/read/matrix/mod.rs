//! Travel times between the stops: a square table, rows of pairs, or JSON.

mod grid;
mod json;
mod labels;
mod locations;
mod pairs;
mod square;
#[cfg(test)]
mod tests;

use super::delimited::Delimited;
use super::foreign;
use crate::draft::Draft;
use crate::error::Result;
pub use grid::Matrix;

pub fn read(text: &str, stops: &Draft) -> Result<Matrix> {
    if text.trim_start().starts_with(['{', '[']) {
        return json::read(text, stops);
    }
    if text.trim_start().starts_with('<') {
        foreign::screen(text)?;
    }
    // Decimal commas split rows too, so the comma is the last resort but for spaces.
    let splits =
        |reading: &Delimited| reading.rows().take(5).flatten().filter(|(_, row)| row.len() > 1).count() > 1;
    let readings = Delimited::readings(text);
    let reading = readings.iter().copied().rfind(splits).or(Some(readings[0].by_spaces()).filter(splits));
    let reading = reading.unwrap_or(readings[0]);
    pairs::read(reading, stops).unwrap_or_else(|| square::read(reading, stops))
}

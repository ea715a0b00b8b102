//! Limits and windows, of nodes and of vehicles.

use crate::clock::Span;
use crate::draft::LARGEST_NUMBER;
use crate::error::Result;
use crate::read::text::non_negative;

/// The format has no word for "no limit", so the largest number stands for it, in a window too.
pub fn limit(word: &str, what: &str) -> Result<Option<f64>> {
    Ok(Some(non_negative(word, what)?).filter(|&value| value < LARGEST_NUMBER))
}

pub fn window(words: &[&str], line: usize, scale: f64) -> Result<Span> {
    let ends = [non_negative(words[0], "time")?, non_negative(words[1], "time")?];
    Ok(Span::of_numbers(ends.map(|end| (end * scale).min(LARGEST_NUMBER)), Some(line)))
}

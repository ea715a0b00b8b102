//! Readers of the files that people bring. Every error names the line and the cause.

mod delimited;
mod draft;
pub mod matrix;
mod numbers;
mod sheet;
pub mod size;
pub mod solution;
pub mod text;
pub mod vrplib;

use std::path::Path;

use anyhow::Result;

pub use draft::{Draft, Fleet, Geometry, Sheet};

/// The most customers that a file with coordinates may have.
pub const MOST_WITH_COORDINATES: usize = 1_000_000;
/// The most customers that a matrix may have.
pub const MOST_WITH_MATRIX: usize = 20_000;
/// Larger numbers leave too few digits for the small ones beside them.
pub const LARGEST_NUMBER: f64 = 1e15;

#[derive(PartialEq)]
enum Kind {
    Vrplib,
    Sheet,
}

impl Kind {
    /// By the extension where that is telling, and else by the first lines.
    fn of(path: &Path, text: &str) -> Self {
        let is_keyword = |line: &str| {
            let word = line.trim().split([' ', '\t', ':']).next().unwrap_or("").to_ascii_uppercase();
            word.ends_with("_SECTION") || ["DIMENSION", "EDGE_WEIGHT_TYPE"].contains(&word.as_str())
        };
        match path.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if ["vrp", "tsp", "atsp"].iter().any(|known| extension == *known) => Self::Vrplib,
            Some(extension) if extension == "csv" || extension == "tsv" => Self::Sheet,
            _ if text.lines().take(200).any(is_keyword) => Self::Vrplib,
            _ => Self::Sheet,
        }
    }
}

/// `published` says that the text is, byte for byte, a public benchmark file.
pub fn read_instance(text: &str, path: &Path, published: bool) -> Result<Draft> {
    match Kind::of(path, text) {
        Kind::Vrplib => {
            vrplib::read(text, &path.file_stem().unwrap_or_default().to_string_lossy(), published)
        }
        Kind::Sheet => sheet::read(text),
    }
}

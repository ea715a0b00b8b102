//! `EDGE_WEIGHT_SECTION`, in each of TSPLIB's layouts.

use std::ops::Range;

use super::outline::{Outline, Section};
use crate::error::{AtLine, Result};
use crate::read::text::non_negative;
use crate::words::quoted;

/// The columns that a layout lists for a row, given the row and the dimension.
type Columns = fn(usize, usize) -> Range<usize>;

/// A triangle by columns is the opposite triangle by rows.
fn layout(name: &str) -> Result<Columns> {
    Ok(match name {
        "FULL_MATRIX" => |_, all| 0..all,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        "UPPER_ROW" | "LOWER_COL" => |row, all| row + 1..all,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, all| row..all,
        _ => bail!(
            "EDGE_WEIGHT_FORMAT {} is not a matrix layout such as FULL_MATRIX or LOWER_ROW",
            quoted(name)
        ),
    })
}

/// The full matrix, with the file's node `i` at row and column `place(i)`.
pub fn read(
    outline: &Outline,
    section: &Section,
    nodes: usize,
    place: impl Fn(usize) -> usize,
) -> Result<Vec<f64>> {
    let columns = outline
        .parse("EDGE_WEIGHT_FORMAT", |value, _| layout(&value.to_uppercase()))?
        .ok_or_else(|| {
            error!("EDGE_WEIGHT_FORMAT is missing; it says how the matrix is laid out, as FULL_MATRIX does")
        })
        .at_line(section.line)?;
    // Counted first, so that a huge DIMENSION over a few rows allocates nothing.
    let (expected, found) =
        ((0..nodes).map(|row| columns(row, nodes).len()).sum::<usize>(), section.words().count());
    if found != expected {
        bail!(
            at section.last_line(),
            "EDGE_WEIGHT_SECTION ends after {found} numbers, but DIMENSION {nodes} in this format needs {expected}"
        );
    }
    let mirrored = expected != nodes * nodes;
    let cells = (0..nodes).flat_map(|row| columns(row, nodes).map(move |column| (row, column)));
    let mut times = vec![0.0; nodes * nodes];
    // Files put anything on the diagonal, and no route uses it.
    for ((row, column), (line, word)) in cells.zip(section.words()).filter(|((row, column), _)| row != column)
    {
        let (from, to, time) = (place(row), place(column), non_negative(word, "travel time").at_line(line)?);
        times[from * nodes + to] = time;
        if mirrored {
            times[to * nodes + from] = time;
        }
    }
    Ok(times)
}

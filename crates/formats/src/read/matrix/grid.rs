//! Puts the times of a file in the order of the stops.

use crate::draft::Draft;
use crate::error::{Error, Message, Result};
use crate::read::numbers::Numbers;
use crate::time::{Time, TimeUnit};
use crate::words::{is_among, quoted};

#[derive(Debug, Default)]
pub struct Matrix {
    /// Row by row, in the order of the draft's vertices. Infinity means that there is no road.
    pub times: Vec<f64>,
    pub unit: Option<TimeUnit>,
    pub notes: Vec<Message>,
    pub choices: Vec<Message>,
    /// As in `Order`.
    pub id_column: Option<usize>,
}

/// Stands for a cell with no travel time in it.
pub const BLANK: f64 = f64::NAN;

/// A cell's travel time. One such as `0:10` becomes minutes, and sets `is_clock`.
pub fn travel_time(cell: &str, numbers: Numbers, is_clock: &mut bool) -> Result<f64> {
    ensure!(!cell.is_empty(), "a travel time is missing; write inf where there is no road");
    numbers.non_negative(cell, "travel time").or_else(|fault| {
        if is_among(&cell.to_lowercase(), "inf +inf infinity null ∞") {
            return Ok(f64::INFINITY);
        }
        let time = Time::with_unit(cell, TimeUnit::Hours).filter(|_| cell.contains(':')).ok_or(fault)?;
        *is_clock = true;
        Ok(time.in_unit(TimeUnit::Minutes))
    })
}

/// For each vertex, its row and its column in the file.
pub struct Order {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// The stops' column that holds the labels, if their ids were made up.
    pub id_column: Option<usize>,
}

/// The times of `grid` in `order`. A triangle holds for both directions. `fault` explains a blank cell.
pub fn arrange(
    mut grid: Vec<Vec<f64>>,
    order: &Order,
    notes: &mut Vec<Message>,
    fault: impl Fn([usize; 2]) -> Error,
) -> Result<Vec<f64>> {
    let size = order.rows.len();
    if has_zeros_off_diagonal(&grid, order) {
        notes.push(note!(
            "each row of the matrix has one 0, but not on the diagonal, which is ignored; the rows may not be in the \
             order of the columns"
        ));
    }
    // A short file must not claim the memory of a large matrix.
    let mut times =
        Vec::with_capacity((size * size).min(2 * grid.iter().map(Vec::len).sum::<usize>() + size));
    for (from, &row) in order.rows.iter().enumerate() {
        // Each row is freed once it is copied, so the matrix is never held twice.
        let cells = std::mem::take(&mut grid[row]);
        times.extend(order.columns.iter().map(|&column| cells.get(column).copied().unwrap_or(BLANK)));
        times[from * size + from] = 0.0;
    }
    let pairs = || {
        (0..size).flat_map(|a| (0..size).map(move |b| (a, b))).filter(|&(a, b)| order.rows[a] < order.rows[b])
    };
    let is_void = |upper: bool, times: &[f64]| {
        let mut half = pairs().map(|(a, b)| times[if upper { a * size + b } else { b * size + a }]);
        // Between just two places, a 0 may well be meant.
        half.all(|time| time.is_nan() || (time == 0.0 && size > 2))
    };
    if let (upper @ true, false) | (upper @ false, true) = (is_void(true, &times), is_void(false, &times)) {
        for (a, b) in pairs() {
            let (void, given) =
                if upper { (a * size + b, b * size + a) } else { (b * size + a, a * size + b) };
            times[void] = times[given];
        }
        notes.push(note!("the matrix has one time for each two stops, which is used in both directions"));
    }
    match times.iter().position(|time| time.is_nan()) {
        Some(at) => Err(fault([at / size, at % size])),
        None => Ok(times),
    }
}

/// Whether the zeros, one in each row, show that some rows have changed places.
fn has_zeros_off_diagonal(grid: &[Vec<f64>], order: &Order) -> bool {
    let diagonal = order.rows.iter().zip(&order.columns).filter_map(|(&row, &column)| grid[row].get(column));
    let has_one_zero = |&row: &usize| grid[row].iter().filter(|&&time| time == 0.0).count() == 1;
    diagonal.filter(|&&time| time > 0.0).count() >= 2 && order.rows.iter().all(has_one_zero)
}

pub fn missing_time(stops: &Draft, [from, to]: [usize; 2]) -> Error {
    let [from, to] = [from, to].map(|vertex| quoted(&stops.ids[vertex]));
    error!("there is no travel time from {from} to {to}; give one, or inf if there is no road")
}

//! A statement's travel times, each bounded from below and from above.

use crate::Result;
use crate::number::{DECIMALS, ONE, Range, non_negative, parse};
use crate::statement::Statement;

/// In double precision, a length may come out on the other side of a rounding boundary that is this near.
const NEAR_A_BOUNDARY: i128 = ONE / 1_000_000;
/// Double precision also moves each coordinate, by less than its size divided by this.
const COORDINATE_PRECISION: i128 = 1_000_000_000_000_000;

type Point = [Range; 2];

/// The times row by row, with `None` where there is no road.
pub fn times(statement: &Statement, nodes: usize) -> Result<Vec<Option<Range>>> {
    if statement.key("NODE_COORD_TYPE").is_some_and(|kind| !["TWOD_COORDS", "NO_COORDS"].contains(&kind)) {
        return Err("NODE_COORD_TYPE must be TWOD_COORDS or NO_COORDS".into());
    }
    let point = |row: &&[&str]| Ok([parse(row[0], DECIMALS)?, parse(row[1], DECIMALS)?]);
    let rows = statement.rows("NODE_COORD_SECTION", nodes, 2)?;
    let points = rows.map(|rows| rows.iter().map(point).collect::<Result<Vec<Point>>>()).transpose()?;
    let kind = statement.needed("EDGE_WEIGHT_TYPE")?;
    if let Some(words) = statement.words("EDGE_WEIGHT_SECTION") {
        let is_full = statement.key("EDGE_WEIGHT_FORMAT") == Some("FULL_MATRIX");
        if kind != "EXPLICIT" || !is_full || words.len() != nodes * nodes {
            return Err("a matrix must be EXPLICIT, and a FULL_MATRIX".into());
        }
        let time = |word: &str| (word != "inf").then(|| non_negative(word, DECIMALS)).transpose();
        return words.into_iter().map(time).collect();
    }

    let round: Option<fn(i128) -> i128> = match kind {
        "EXACT_2D" => None,
        "EUC_2D" => Some(|length| (length + ONE / 2) / ONE * ONE),
        "FLOOR_2D" => Some(|length| length / ONE * ONE),
        "CEIL_2D" => Some(|length| (length + ONE - 1) / ONE * ONE),
        _ => return Err(format!("certificates do not cover {kind:.40}; give the matrix")),
    };
    let points = points.ok_or("NODE_COORD_SECTION is missing")?;
    let mut times = Vec::with_capacity(nodes * nodes);
    for (from, &start) in (1..).zip(&points) {
        for (to, &end) in (1..).zip(&points) {
            let length = length(start, end).ok_or("the points are too far apart; give the matrix")?;
            let time = match round {
                Some(round) if from != to => rounded(length, [start, end], round).ok_or_else(|| {
                    format!(
                        "the length from node {from} to node {to} may round either way in double precision; give the \
                         matrix, as `cmtrp verify --statement` writes it"
                    )
                })?,
                _ => length,
            };
            times.push(Some(time));
        }
    }
    Ok(times)
}

/// The Euclidean distance. It is `None` if its square does not fit into 128 bits.
fn length(start: Point, end: Point) -> Option<Range> {
    let mut least_square: i128 = 0;
    let mut most_square: i128 = 0;
    for (a, b) in start.into_iter().zip(end) {
        let least = (a.low - b.high).max(b.low - a.high).max(0);
        let most = (a.high - b.low).max(b.high - a.low);
        least_square = least_square.checked_add(least.checked_mul(least)?)?;
        most_square = most_square.checked_add(most.checked_mul(most)?)?;
    }
    let root = most_square.isqrt();
    Some(Range { low: least_square.isqrt(), high: root + i128::from(root * root < most_square) })
}

/// The rounded `length` between `ends`. It is `None` if a program in double precision might round it otherwise.
fn rounded(length: Range, ends: [Point; 2], round: fn(i128) -> i128) -> Option<Range> {
    let coordinates = ends.as_flattened();
    // Multiples of a half, and the squares of their differences, are exact in double precision.
    let is_exact = coordinates.iter().all(|value| value.low == value.high && value.low % (ONE / 2) == 0);
    let largest = coordinates.iter().map(|value| value.low.abs()).max().unwrap_or(0);
    let doubt = if is_exact { 0 } else { NEAR_A_BOUNDARY + largest / COORDINATE_PRECISION };
    let low = round((length.low - doubt).max(0));
    let high = round(length.high + doubt);
    (low == high).then_some(Range { low, high })
}

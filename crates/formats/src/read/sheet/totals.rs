//! Rows that sum up the others, and are no stops.

use csv::StringRecord;

use super::places::Places;
use super::table::Table;
use crate::error::Message;
use crate::read::delimited::cell;
use crate::read::numbers::Numbers;
use crate::words::{is_among, words_of};

const TOTALS: &str = "total totals subtotal sum summe gesamt totale totaal suma somme";

fn says_total(row: &StringRecord) -> bool {
    let is_total = |text: &str| {
        let words = words_of(text);
        words.len() <= 3 && words.iter().any(|word| is_among(word, TOTALS))
    };
    // The cheap test first, since this sees every cell.
    let has_stem = |text: &str| {
        text.as_bytes().windows(3).any(|three| {
            [b"tot", b"sum", b"som", b"ges"].iter().any(|stem| three.eq_ignore_ascii_case(*stem))
        })
    };
    has_stem(row.as_slice()) && row.iter().find(|text| !text.is_empty()).is_some_and(is_total)
}

/// Which rows are totals. A name alone is not enough, since a filling station may be called Total: the row must
/// also lack a place, or hold the sum of the rows before it in one of `amounts`.
pub fn find(
    table: &Table,
    places: Option<Places>,
    amounts: &[usize],
    numbers: Numbers,
    notes: &mut Vec<Message>,
) -> Vec<usize> {
    let mut totals: Vec<usize> = Vec::new();
    for (index, (line, row)) in table.rows.iter().enumerate().skip(1) {
        let (is_last, is_named) = (index + 1 == table.rows.len(), says_total(row));
        if !is_last && !is_named {
            continue;
        }
        let value =
            |row: usize, column: usize| numbers.parse(cell(&table.rows[row].1, column), "").unwrap_or(0.0);
        let is_sum = |&column: &usize| {
            let earlier =
                (0..index).filter(|row| totals.binary_search(row).is_err()).map(|row| value(row, column));
            let (sum, terms) = earlier
                .fold((0.0, 0), |(sum, terms), value| (sum + value, terms + usize::from(value != 0.0)));
            (is_named || terms > 1) && sum != 0.0 && (value(index, column) - sum).abs() <= 1e-6 * sum.abs()
        };
        let lacks_place = places.map(|places| places.are_missing(row));
        let is_total = match is_named {
            true => {
                lacks_place == Some(true) || (index + 3 >= table.rows.len() && amounts.iter().any(is_sum))
            }
            false => lacks_place != Some(false) && cell(row, 0).is_empty() && amounts.iter().any(is_sum),
        };
        if is_total {
            totals.push(index);
            notes.push(note!("line {line} is a row of totals, and is left out"));
        } else if is_named && is_last {
            notes.push(note!("line {line} is read as a stop; if it is a row of totals, remove it"));
        }
    }
    totals
}

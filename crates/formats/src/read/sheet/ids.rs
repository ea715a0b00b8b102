//! What plans call the stops.

use std::hash::{BuildHasher, RandomState};

use super::columns::{Columns, is_certain};
use super::header::{Meaning, PLAIN};
use super::table::Table;
use crate::error::{Message, Result};
use crate::read::delimited::cell;
use crate::settings::Role;
use crate::words::quoted;

/// The best column that gives each row an id of its own. `taken` are the columns that have another role.
pub fn column(columns: &Columns, taken: &[usize], notes: &mut Vec<Message>) -> Result<Option<usize>> {
    let table = columns.table;
    if let Some(named) = columns.named(Role::Id) {
        return named.map(|(_, column)| ensure_distinct(table, column).map(|()| column)).transpose();
    }
    let mut candidates = columns.candidates(Meaning::Id, |_| true);
    candidates.retain(|(_, column)| !taken.contains(column));
    let (mut fault, mut usable) = (None, Vec::new());
    for &(fit, column) in &candidates {
        if usable.first().is_some_and(|&(best, _)| best < fit || best >= Some(PLAIN)) {
            break;
        }
        match ensure_distinct(table, column) {
            Ok(()) => usable.push((fit, column)),
            // A repeated id is more likely a repeated row than a column that was never meant as the id.
            Err(error) if fit == Some(0) => return Err(error),
            Err(error) => fault = fault.or(Some((error, (fit, column)))),
        }
    }
    let chosen = columns.single(Role::Id, &usable)?.map(|(_, column)| column);
    match fault {
        Some((error, choice)) if chosen.is_none() && is_certain(choice) => {
            return Err(error.advise("{} numbers the rows instead", "column", "id="));
        }
        Some((error, (_, column))) => {
            notes.push(
                error
                    .message()
                    .about(format_args!("the column {} is not the id", quoted(&table.titles[column]))),
            );
        }
        None => {}
    }
    Ok(chosen)
}

fn ensure_distinct(table: &Table, column: usize) -> Result<()> {
    // On a million rows, sorting hashes is kinder to the cache than a hash map.
    let hasher = RandomState::new();
    let mut sorted: Vec<(u64, &str, usize)> = Vec::with_capacity(table.rows.len());
    for (line, row) in &table.rows {
        let id = cell(row, column);
        ensure!(!id.is_empty(), at * line, "the id is missing; fill it in, or remove the row");
        sorted.push((hasher.hash_one(id), id, *line));
    }
    sorted.sort_unstable();
    let repeats = sorted.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
    match repeats.min_by_key(|pair| pair[1].2) {
        Some([(_, id, first), (.., line)]) => {
            bail!(
                at * line,
                "the id {} is repeated; it is on line {first} too, and each stop needs its own",
                quoted(id)
            )
        }
        _ => Ok(()),
    }
}

//! A table with a row for each kind of vehicle.

use std::collections::HashMap;

use csv::StringRecord;

use super::header::{Header, Meaning};
use super::table::first_rows;
use super::windows::SpanColumns;
use crate::clock::ClockTime;
use crate::error::{AtLine, Result};
use crate::fleet::{FleetRow, FleetTable};
use crate::read::delimited::{Delimited, SHEET_MARK, cell, filled_width};
use crate::read::numbers::Numbers;
use crate::words::{is_among, quoted, words_of};

const VEHICLES: &str = "vehicle van truck car driver technician tech engineer crew team fahrzeug fahrer";
const FLEETS: &str =
    "fleet vehicles vans trucks cars drivers technicians engineers crews flotte fuhrpark fahrzeuge";
const MOST_OF_A_KIND: f64 = 1e6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Id,
    Count,
    Start,
    End,
    Capacity,
    From,
    Until,
    /// Both of those in one cell.
    Shift,
}

/// With how well it fits: less is better.
fn part_of(header: &Header) -> Option<(Part, u8)> {
    let (times, places) = ("shift time work working available s sec min minutes h hours", "id name depot");
    let is_time = |keys: &str, paired: &str| {
        header.is_plainly(keys, &[VEHICLES, times, paired])
            || (header.is_plainly(paired, &[VEHICLES, times]) && header.has(times))
    };
    let fits = [
        (
            Part::Capacity,
            header.has("capacity payload kapazität capacité") || header.is("cap maxload maxweight"),
            0,
        ),
        (Part::From, is_time("from ready earliest open von", "start starts begin"), 0),
        (Part::Until, is_time("until till to due latest close bis", "end ends finish"), 0),
        (Part::Shift, header.is("shift workinghours schicht"), 0),
        (Part::End, header.is_plainly("end ends finish destination return ziel", &[VEHICLES, places]), 0),
        (Part::Start, header.is_plainly("start starts origin", &[VEHICLES, places]), 0),
        (Part::Start, header.is_plainly("depot home base", &[VEHICLES, places]), 1),
        (Part::Count, header.is_plainly("count quantity qty anzahl", &[VEHICLES, FLEETS]), 0),
        (Part::Count, header.is_plainly(FLEETS, &["number num no"]) && header.all_words().count() > 1, 0),
        (Part::Id, header.is_plainly("id", &[VEHICLES]), 0),
        (Part::Id, header.is_plainly("name", &[VEHICLES]), 1),
        (Part::Id, header.is_plainly(VEHICLES, &["no nr number"]), 2),
        (Part::Id, header.is_plainly("type", &[VEHICLES]), 3),
    ];
    fits.into_iter().find(|fit| fit.1).map(|(part, _, fit)| (part, fit))
}

/// The reading, the line and the cells of the row with the most known names.
fn find_header(text: &str) -> Option<(Delimited<'_>, usize, StringRecord)> {
    let known = |row: &StringRecord| {
        row.iter().take(100).filter(|title| part_of(&Header::new(title)).is_some()).count()
    };
    let readings = Delimited::readings(text).into_iter();
    let rows = readings.flat_map(|reading| first_rows(reading).map(move |(line, row)| (reading, line, row)));
    rows.filter(|(.., row)| known(row) > 0).min_by_key(|(_, line, row)| (usize::MAX - known(row), *line))
}

/// Whether a workbook's sheet lists vehicles, and no stops.
pub fn is_fleet(name: &str, text: &str) -> bool {
    let Some((.., titles)) = find_header(text) else { return false };
    let headers = Vec::from_iter(titles.iter().map(Header::new));
    let has = |wanted: &[Part]| headers.iter().filter_map(part_of).any(|(part, _)| wanted.contains(&part));
    let says_so = words_of(name).iter().any(|word| is_among(word, FLEETS) || is_among(word, VEHICLES));
    let has_places = headers
        .iter()
        .any(|header| [Meaning::X, Meaning::Lat].iter().any(|&axis| header.fit(axis).is_some()));
    let has_rules = has(&[Part::Start, Part::From, Part::Until, Part::Shift]);
    let is_sized = has(&[Part::Capacity, Part::Count]);
    (says_so && (is_sized || !has_places))
        || (!has_places && ((is_sized && has_rules) || (headers[0].has(VEHICLES) && (is_sized || has_rules))))
}

pub fn read(text: &str) -> Result<FleetTable> {
    let refusal = || {
        error!(
            Unsupported,
            "no header row was found; a fleet has columns such as id, count, start, end, capacity, from, until"
        )
    };
    let (reading, header_line, header) = find_header(text).ok_or_else(refusal)?;
    let mut rows = reading.rows().collect::<Result<Vec<_>>>()?;
    rows.retain(|&(line, _)| line > header_line);
    let titles = Vec::from_iter(header.iter().map(str::to_owned));
    let columns = choose_columns(&titles, &rows).at_line(header_line)?;
    let column = |part: Part| columns.get(&part).copied();
    let numeric = [Part::Capacity, Part::From, Part::Until].into_iter().filter_map(column);
    let numbers = Numbers::detect(
        numeric.flat_map(|at| rows.iter().map(move |(_, row)| cell(row, at))),
        reading.delimiter,
    );
    let shifts = SpanColumns::new(
        [Part::From, Part::Until].map(|end| column(end).or(column(Part::Shift))),
        &titles,
        numbers,
    );

    let (mut fleet, mut lines) = (Vec::new(), HashMap::new());
    for (number, (line, row)) in (1..).zip(&rows) {
        let get = |part: Part| column(part).map(|at| cell(row, at)).filter(|text| !text.is_empty());
        let amount = |part: Part, what: &str| {
            get(part).map(|text| numbers.non_negative(text, what)).transpose().at_line(*line)
        };
        let (found, named) = (filled_width(row), titles.len());
        ensure!(
            found <= named || text.starts_with(SHEET_MARK),
            at * line,
            "the row has {found} cells, but the header has {named}"
        );
        let id = get(Part::Id).map(str::to_owned).or(column(Part::Id).is_none().then(|| format!("{number}")));
        let id = id.ok_or_else(|| error!(at * line, "the id is missing; fill it in, or remove the row"))?;
        if is_among(&id.to_lowercase(), "total sum summe") {
            continue;
        }
        if let Some(first) = lines.insert(id.clone(), *line) {
            bail!(
                at * line,
                "the id {} is repeated; it is on line {first} too, and like vehicles share a row with a count",
                quoted(&id)
            );
        }
        let count = amount(Part::Count, "count")?.unwrap_or(1.0);
        ensure!(
            count.fract() == 0.0 && count <= MOST_OF_A_KIND,
            at * line,
            "the count {count} is not a whole number of vehicles"
        );
        fleet.push(FleetRow {
            id,
            count: count as usize,
            depots: [Part::Start, Part::End].map(|part| get(part).map(str::to_owned)),
            capacity: amount(Part::Capacity, "capacity")?,
            shift: shifts.read(*line, row)?,
        });
    }
    fleet.retain(|row| row.count > 0);
    ensure!(!fleet.is_empty(), at header_line, "below the header there must be at least one vehicle");
    let unused =
        (0..titles.len()).filter(|at| !titles[*at].is_empty() && !columns.values().any(|used| used == at));
    let note = |at: usize| note!("the fleet's column {} does not affect the plan", quoted(&titles[at]));
    Ok(FleetTable {
        rows: fleet,
        origin: "the fleet table",
        is_numbered: false,
        notes: unused.map(note).collect(),
    })
}

fn choose_columns(titles: &[String], rows: &[(usize, StringRecord)]) -> Result<HashMap<Part, usize>> {
    let mut chosen: HashMap<Part, (u8, usize)> = HashMap::new();
    for (at, title) in titles.iter().enumerate() {
        let has_clock = rows.iter().any(|(_, row)| {
            matches!(ClockTime::parse(cell(row, at)), Ok(Some(_))) && cell(row, at).contains(':')
        });
        let (part, fit) = match part_of(&Header::new(title)) {
            Some((Part::Start, fit)) if has_clock => (Part::From, fit),
            Some((Part::End, fit)) if has_clock => (Part::Until, fit),
            Some(found) => found,
            None => continue,
        };
        match chosen.get(&part) {
            Some(&(best, other)) if best == fit && part != Part::Id => {
                bail!(
                    Ambiguous,
                    "the columns {} and {} could mean the same; remove or rename one",
                    quoted(&titles[other]),
                    quoted(title)
                )
            }
            Some(&(best, _)) if best <= fit => {}
            _ => drop(chosen.insert(part, (fit, at))),
        }
    }
    Ok(chosen.into_iter().map(|(part, (_, at))| (part, at)).collect())
}

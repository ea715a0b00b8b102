//! A planner's spreadsheet: a CSV file with a row for each stop.

mod columns;
#[cfg(test)]
mod tests;

use std::hash::{BuildHasher, RandomState};

use anyhow::{Context, Result, anyhow, bail, ensure};
use cmtrp_core::{Metric, Rounding};
use csv::StringRecord;

use super::delimited::Delimited;
use super::draft::depot_first;
use super::numbers::Numbers;
use super::text::{AtLine, quoted};
use super::{Draft, Geometry, MOST_WITH_COORDINATES, Sheet};
use columns::{Columns, Role, known_names};

/// The header is looked for among this many rows, below any title.
const MOST_TITLE_ROWS: usize = 30;

struct Stops {
    columns: Columns,
    /// Each with its line.
    rows: Vec<(usize, StringRecord)>,
}

pub fn read(text: &str) -> Result<Draft> {
    let (header_line, delimiter, stops) = Stops::split(text)?;
    let columns = &stops.columns;
    let plane = columns.pair([Role::X, Role::Y], "x and y").at_line(header_line)?;
    let globe = columns.pair([Role::Latitude, Role::Longitude], "lat and lon").at_line(header_line)?;
    let numeric =
        [Role::X, Role::Y, Role::Latitude, Role::Longitude, Role::Demand, Role::Weight, Role::Service];
    let numeric = numeric.into_iter().filter_map(|role| columns.of(role));
    let numbers = Numbers::detect(
        numeric.flat_map(|column| stops.rows.iter().map(move |(_, row)| cell(row, column))),
        delimiter,
    );

    let id_column = columns.of(Role::Id).or(columns.of(Role::Name));
    let ids = stops.ids(id_column)?;
    let (depot, depot_origin) = stops.depot(&ids)?;
    let points = match (plane, globe) {
        (Some(_), Some(_)) => {
            bail!("line {header_line}: there are both x, y and lat, lon; rename the pair that is not meant")
        }
        (Some([x, y]), None) => Some((
            stops.each(|row| {
                Ok([coordinate(row, x, numbers, "x")?, coordinate(row, y, numbers, "y")?, 0.0])
            })?,
            Metric::Euclidean,
        )),
        (None, Some([lat, lon])) => Some((
            stops.each(|row| {
                Ok([degrees(row, lat, "latitude", 90.0)?, degrees(row, lon, "longitude", 360.0)?, 0.0])
            })?,
            Metric::GreatCircle,
        )),
        (None, None) => None,
    };
    let geometry = points
        .map_or(Geometry::Absent, |(points, metric)| Geometry::Points(depot_first(points, depot), metric));
    let amounts = |role: Role, what: &str, default: f64| {
        let parse = |text: &str| if text.is_empty() { Ok(default) } else { numbers.non_negative(text, what) };
        columns
            .of(role)
            .map(|column| Ok(depot_first(stops.each(|row| parse(cell(row, column)))?, depot)))
            .transpose()
    };
    let [demands, weights, service]: [Result<Option<Vec<f64>>>; 3] = [
        amounts(Role::Demand, "demand", 0.0),
        amounts(Role::Weight, "priority", 1.0),
        amounts(Role::Service, "service time", 0.0),
    ];
    Ok(Draft {
        ids: depot_first(ids, depot),
        depot_row: depot,
        positions: geometry.positions(),
        geometry,
        rounding: Rounding::Exact,
        demands: demands?,
        weights: weights?,
        service: service?,
        notes: columns.notes(),
        sheet: Some(Sheet {
            depot_origin,
            service_unit: columns.unit(Role::Service),
            carried: (0..columns.headers.len())
                .filter(|&column| Some(column) != id_column && !columns.headers[column].is_empty())
                .map(|column| (columns.headers[column].clone(), column))
                .collect(),
            rows: depot_first(stops.rows.into_iter().map(|(_, row)| row).collect(), depot),
        }),
        ..Draft::plane(Vec::new())
    })
}

fn cell(row: &StringRecord, column: usize) -> &str {
    row.get(column).unwrap_or("")
}

fn coordinate(row: &StringRecord, column: usize, numbers: Numbers, what: &str) -> Result<f64> {
    ensure!(!cell(row, column).is_empty(), "the {what} is missing; fill it in, or remove the row");
    numbers.parse(cell(row, column), what)
}

fn degrees(row: &StringRecord, column: usize, what: &str, most: f64) -> Result<f64> {
    let value = coordinate(row, column, Numbers::ungrouped(), what)?;
    ensure!(
        value.abs() <= most,
        "the {what} {value} is not within ±{most} degrees; are the columns swapped?"
    );
    Ok(value)
}

impl Stops {
    /// Finds the header and the delimiter, as those that give the most known names.
    fn split(text: &str) -> Result<(usize, u8, Self)> {
        let candidates = Delimited::readings(text).into_iter().flat_map(|reading| {
            let rows = reading.rows().take(MOST_TITLE_ROWS).map_while(Result::ok);
            rows.map(move |(line, row)| (known_names(&row), line, reading, row))
        });
        let best = candidates
            .filter(|(known, ..)| *known > 0)
            .min_by_key(|(known, line, _, row)| (usize::MAX - known, *line, usize::MAX - row.len()));
        let (_, header_line, reading, header) =
            best.context("no header row was found; name the columns, such as id, lat, lon, demand")?;
        let columns = Columns::new(&header).at_line(header_line)?;
        let mut rows = Vec::new();
        for row in reading.rows() {
            let (line, row) = row?;
            if line > header_line {
                let (found, named) = (row.len(), header.len());
                ensure!(
                    row.iter().skip(named).all(str::is_empty),
                    "line {line}: the row has {found} cells, but the header has {named}; put quotes around a cell that holds the delimiter"
                );
                ensure!(
                    rows.len() <= MOST_WITH_COORDINATES,
                    "line {line}: there are over {MOST_WITH_COORDINATES} stops, which is the limit"
                );
                ensure!(
                    !row.as_slice().contains('\n') || !swallows_rows(&row, reading.delimiter, named),
                    "line {line}: a quote is opened and not closed"
                );
                rows.push((line, row));
            }
        }
        ensure!(
            rows.len() >= 2,
            "line {header_line}: below the header there must be a depot and at least one stop"
        );
        Ok((header_line, reading.delimiter, Self { columns, rows }))
    }

    fn each<T>(&self, read: impl Fn(&StringRecord) -> Result<T>) -> Result<Vec<T>> {
        self.rows.iter().map(|(line, row)| read(row).at_line(*line)).collect()
    }

    fn ids(&self, column: Option<usize>) -> Result<Vec<String>> {
        let Some(column) = column else {
            return Ok((1..=self.rows.len()).map(|number| number.to_string()).collect());
        };
        let ids = self.each(|row| {
            ensure!(!cell(row, column).is_empty(), "the id is missing; fill it in, or remove the row");
            Ok(cell(row, column).to_owned())
        })?;
        // On a million rows, sorting hashes is kinder to the cache than a hash map.
        let hasher = RandomState::new();
        let mut sorted: Vec<(u64, &String, usize)> =
            ids.iter().zip(&self.rows).map(|(id, (line, _))| (hasher.hash_one(id), id, *line)).collect();
        sorted.sort_unstable();
        let repeats = sorted.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
        if let Some([(_, id, first), (.., line)]) = repeats.min_by_key(|pair| pair[1].2) {
            bail!(
                "line {line}: the id {} is repeated; it is on line {first} too, and each stop needs its own",
                quoted(id)
            );
        }
        Ok(ids)
    }

    /// The depot's row, and how it was found.
    fn depot(&self, ids: &[String]) -> Result<(usize, &'static str)> {
        let text = |row: &StringRecord, role| {
            self.columns.of(role).map_or(String::new(), |column| cell(row, column).to_lowercase())
        };
        let marked = self.each(|row| match text(row, Role::Depot).as_str() {
            "yes" | "y" | "true" | "1" | "1.0" | "x" | "depot" => Ok(true),
            "no" | "n" | "false" | "0" | "0.0" | "" => Ok(text(row, Role::Type) == "depot"),
            other => Err(anyhow!("the column depot has {}; write yes, no or nothing", quoted(other))),
        })?;
        let mut depots = (0..ids.len()).filter(|&row| marked[row]);
        match (depots.next(), depots.next()) {
            (Some(_), Some(second)) => {
                bail!("line {}: there are several depots, and cmtrp models only one", self.rows[second].0)
            }
            (Some(row), None) => Ok((row, "marked as the depot")),
            _ => Ok(ids
                .iter()
                .position(|id| id.eq_ignore_ascii_case("depot"))
                .map_or((0, "the first row"), |row| (row, "called depot"))),
        }
    }
}

/// Whether a cell holds what looks like further rows of the file.
fn swallows_rows(row: &StringRecord, delimiter: u8, columns: usize) -> bool {
    let is_row = |line: &str| columns > 2 && line.matches(char::from(delimiter)).count() + 1 >= columns;
    row.iter().any(|cell| cell.lines().skip(1).any(is_row))
}

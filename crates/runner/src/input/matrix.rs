//! `--matrix`: travel times from a square CSV file, or from the reply of OSRM's table service.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use csv::StringRecord;
use serde::Deserialize;

use super::delimited::Delimited;
use super::draft::place;
use super::numbers::Numbers;
use super::text::{AtLine, quoted};
use super::{Draft, LARGEST_NUMBER};

/// Row by row, in the order of the draft's vertices. Infinity means that there is no road.
pub fn read(text: &str, stops: &Draft) -> Result<Vec<f64>> {
    let mut matrix = Matrix { stops, rows: vec![Vec::new(); stops.ids.len()] };
    if text.trim_start().starts_with('{') { matrix.read_osrm(text) } else { matrix.read_csv(text) }?;
    let mut times = Vec::with_capacity(stops.ids.len().pow(2));
    matrix.rows.into_iter().for_each(|row| times.extend(row));
    Ok(times)
}

/// Rows are allocated as they are read, so a short file takes little memory.
struct Matrix<'a> {
    stops: &'a Draft,
    rows: Vec<Vec<f64>>,
}

/// Finds a stop by its id, in any letter case unless that is all that tells two stops apart.
struct Ids {
    vertices: HashMap<String, usize>,
    any_case: bool,
}

impl Ids {
    fn new(ids: &[String]) -> Self {
        let lowered: HashMap<_, _> = ids.iter().map(|id| id.to_lowercase()).zip(0..).collect();
        let any_case = lowered.len() == ids.len();
        Self { vertices: if any_case { lowered } else { ids.iter().cloned().zip(0..).collect() }, any_case }
    }

    fn find(&self, id: &str) -> Option<usize> {
        self.vertices.get(&if self.any_case { id.to_lowercase() } else { id.to_owned() }).copied()
    }
}

#[derive(Deserialize)]
struct OsrmReply {
    code: Option<String>,
    durations: Option<Vec<Vec<Time>>>,
}

#[derive(Deserialize)]
#[serde(from = "Option<f64>")]
struct Time(f64);

impl From<Option<f64>> for Time {
    fn from(time: Option<f64>) -> Self {
        Self(time.unwrap_or(f64::INFINITY))
    }
}

impl Matrix<'_> {
    fn read_osrm(&mut self, text: &str) -> Result<()> {
        let reply: OsrmReply =
            serde_json::from_str(text).context("this is no reply of OSRM's table service")?;
        if let Some(code) = reply.code.filter(|code| !code.trim().eq_ignore_ascii_case("ok")) {
            bail!("OSRM answered {}, not a table", quoted(&code));
        }
        let durations =
            reply.durations.context("there are no \"durations\"; ask OSRM for annotations=duration")?;
        let (count, depot) = (self.rows.len(), self.stops.depot_row);
        ensure!(
            durations.len() == count,
            "\"durations\" has {} rows, but there are {count} stops with the depot",
            durations.len()
        );
        for (from, row) in durations.into_iter().enumerate() {
            ensure!(
                row.len() == count,
                "row {} of \"durations\" has {} values, not {count}",
                from + 1,
                row.len()
            );
            let mut times = vec![0.0; count];
            for (to, Time(time)) in row.into_iter().enumerate().filter(|&(to, _)| to != from) {
                let valid = (0.0..=LARGEST_NUMBER).contains(&time) || time == f64::INFINITY;
                ensure!(
                    valid,
                    "row {} of \"durations\" has the time {time}; it must be from 0 to 1e15, or null",
                    from + 1
                );
                times[place(to, depot)] = time + 0.0;
            }
            self.rows[place(from, depot)] = times;
        }
        Ok(())
    }

    fn read_csv(&mut self, text: &str) -> Result<()> {
        let count = self.rows.len();
        // Decimal commas split rows too, so the comma is the last resort.
        let splits = |reading: &Delimited| {
            reading.rows().take(4).flatten().filter(|(_, row)| row.len() > 1).count() > 1
        };
        let readings = Delimited::readings(text);
        let reading = readings.iter().copied().rfind(splits).unwrap_or(readings[0]);
        let is_title = |row: &Result<(usize, StringRecord)>| {
            row.as_ref().is_ok_and(|(_, row)| {
                !row[0].is_empty() && row[0].parse::<f64>().is_err() && row.iter().skip(1).all(str::is_empty)
            })
        };
        let mut rows = reading.rows().skip_while(is_title).peekable();
        let Some((first_line, first)) = rows.peek().and_then(|row| row.as_ref().ok()).cloned() else {
            bail!("there are no rows of travel times")
        };
        let width = reading
            .rows()
            .flatten()
            .find(|(line, _)| *line > first_line)
            .map_or(0, |(_, row)| filled_width(&row));

        let labelled = width > count;
        let numbers =
            reading.rows().flatten().skip_while(|(line, _)| *line < first_line + usize::from(labelled));
        let marked = |(_, row): (usize, StringRecord)| -> Vec<String> {
            row.iter()
                .skip(usize::from(labelled))
                .filter(|cell| cell.contains(['.', ',']))
                .map(str::to_owned)
                .collect()
        };
        let numbers = Numbers::detect(numbers.flat_map(marked), reading.delimiter);
        let vertices = Ids::new(&self.stops.ids);
        let columns: Vec<Option<usize>> = if labelled {
            rows.next();
            self.labelled_columns(&first, width, &vertices).at_line(first_line)?
        } else {
            (0..count).map(|column| Some(place(column, self.stops.depot_row))).collect()
        };

        let mut last_line = first_line;
        for (index, row) in rows.enumerate() {
            let (line, row) = row?;
            ensure!(
                labelled || index < count,
                "line {line}: there are more rows than the {count} stops with the depot"
            );
            let from = if labelled { vertices.find(&row[0]) } else { columns[index] };
            // A matrix with ids may cover more stops than today's.
            from.map_or(Ok(()), |from| self.read_row(from, &row, &columns, numbers)).at_line(line)?;
            last_line = line;
        }
        match self.rows.iter().position(Vec::is_empty) {
            Some(absent) => bail!(
                "line {last_line}: the matrix ends with no row for the stop {}",
                quoted(&self.stops.ids[absent])
            ),
            None => Ok(()),
        }
    }

    /// The vertex of each column. The header may lack its corner cell.
    fn labelled_columns(
        &self,
        header: &StringRecord,
        width: usize,
        vertices: &Ids,
    ) -> Result<Vec<Option<usize>>> {
        let ids = header.iter().skip(usize::from(filled_width(header) >= width)).take(width - 1);
        let columns: Vec<_> = [None].into_iter().chain(ids.map(|id| vertices.find(id))).collect();
        let mut uses = vec![0; self.rows.len()];
        columns.iter().flatten().for_each(|&vertex| uses[vertex] += 1);
        match uses.iter().position(|&count| count != 1) {
            Some(vertex) => bail!(
                "the stop {} has {} columns; a matrix has ids along both edges, or else just {} rows and columns",
                quoted(&self.stops.ids[vertex]),
                uses[vertex],
                self.rows.len()
            ),
            None => Ok(columns),
        }
    }

    fn read_row(
        &mut self,
        from: usize,
        row: &StringRecord,
        columns: &[Option<usize>],
        numbers: Numbers,
    ) -> Result<()> {
        let (found, wanted) = (row.len(), columns.len());
        ensure!(
            found >= wanted && filled_width(row) <= wanted,
            "the row has {found} cells, but the stops need {wanted}"
        );
        ensure!(self.rows[from].is_empty(), "the stop {} has a row already", quoted(&self.stops.ids[from]));
        let mut times = vec![0.0; self.rows.len()];
        for (cell, to) in row.iter().zip(columns) {
            if let Some(to) = to.filter(|&to| to != from) {
                let no_road = ["inf", "infinity", "null"].iter().any(|word| cell.eq_ignore_ascii_case(word));
                ensure!(!cell.is_empty(), "a travel time is missing; write inf where there is no road");
                times[to] =
                    if no_road { f64::INFINITY } else { numbers.non_negative(cell, "travel time")? };
            }
        }
        self.rows[from] = times;
        Ok(())
    }
}

/// Without empty cells at the end.
fn filled_width(row: &StringRecord) -> usize {
    row.len() - row.iter().rev().take_while(|cell| cell.is_empty()).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The file order is a, depot, 7.
    fn times(text: &str) -> Result<Vec<f64>> {
        read(text, &crate::input::sheet::read("id\na\ndepot\n7\n").unwrap())
    }

    #[test]
    fn every_form_gives_the_same_matrix() {
        for text in [
            "0,1.5,2\n3,0,inf\n5,6,0",
            "Minutes\n0;1,5;2\n3;-;inf\n5;6;0",
            ",a,depot,7\na,0,1.5,2\ndepot,3,,inf\n7,5,6,0",
            "from\\to\t7\tother\tdepot\ta\ndepot\tnull\t9\t0\t3\nother\t9\t9\t9\t9\na\t2\t9\t1.5\t0\n7\t0\t9\t6\t5",
            "A,Depot,7\na,0,1.5,2\ndepot,3,0,inf\n7,5,6,0",
            r#"{"code": "Ok", "durations": [[0, 1.5, 2], [3, 0, null], [5, 6, 0]], "sources": []}"#,
        ] {
            assert_eq!(
                times(text).unwrap(),
                [0.0, 3.0, f64::INFINITY, 1.5, 0.0, 2.0, 6.0, 5.0, 0.0],
                "{text}"
            );
        }
    }

    #[test]
    fn a_matrix_that_does_not_fit_the_stops_is_refused() {
        for (text, start) in [
            ("0,1\n1,0", "line 1: the row has 2 cells, but the stops need 3"),
            ("0,1,2\n1,0,2", "line 2: the matrix ends with no row for the stop \"7\""),
            ("0,1,2\n1,0,-2\n1,2,0", "line 2: the travel time -2 is negative"),
            ("0,,2\n1,0,2\n1,2,0", "line 1: a travel time is missing"),
            (",a,b,7\na,0,1,2\nb,1,0,2\n7,1,2,0", "line 1: the stop \"depot\" has 0 columns"),
            (r#"{"code": "NoTable"}"#, "OSRM answered \"NoTable\""),
            (r#"{"durations": [[0, 1], [1, 0]]}"#, "\"durations\" has 2 rows, but there are 3 stops"),
        ] {
            let message = format!("{:#}", times(text).unwrap_err());
            assert!(message.starts_with(start), "{message}");
        }
    }
}

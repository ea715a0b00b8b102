//! Plans: CVRPLIB's `.sol`, LKH's tours, and the `.json`, `.csv` and `.xlsx` files that we write.

mod vehicles;

use std::collections::{BTreeMap, HashMap};

use cmtrp_core::{Solution, check_with};
use serde_json::Value;

use crate::error::{AtLine, Message, Result};
use crate::instance::Instance;
use crate::read::delimited::{Delimited, cell};
use crate::read::text::{decode, number, whole};
use crate::read::workbook;
use crate::settings::Role;
use crate::words::{count, from_text, quoted, words_of};

/// Stands for a stop that the instance no longer has.
const GONE: usize = usize::MAX;

/// The routes in a file, not yet checked.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlanFile {
    /// Each vehicle's customers, numbered as in the instance's problem.
    pub routes: Vec<Vec<usize>>,
    /// Each route's place in the problem's vehicle types, if there are several and the file says.
    pub vehicle_types: Option<Vec<usize>>,
    /// What the reader should know, such as that the file states another cost than its routes have.
    pub notes: Vec<Message>,
    /// What the file claims, and half a unit of the claim's last digit.
    stated_cost: Option<(f64, f64)>,
    /// What it calls each route's vehicle and depot, if anything.
    vehicles: Vec<String>,
    depots: Vec<String>,
}

impl PlanFile {
    /// Its routes, with their vehicles if it names them.
    pub fn solution(self) -> Solution {
        match self.vehicle_types {
            Some(types) => Solution::with_vehicle_types(self.routes.into_iter().zip(types)),
            None => Solution::new(self.routes),
        }
    }
}

/// How a file names the stops.
struct Names<'a> {
    /// The ids that a tour uses.
    vertices: HashMap<&'a str, usize>,
    /// Whether other plans use those ids too, as for a spreadsheet, or number the customers from 1.
    by_id: bool,
    vehicles: usize,
    /// The header of the spreadsheet's ids.
    id_header: Option<&'a str>,
    /// Whether an unknown id is a stop that is gone, rather than a fault.
    is_lenient: bool,
    /// Whether stops may be left out, even all.
    may_skip: bool,
}

impl<'a> Names<'a> {
    fn new(ids: &'a [String], by_id: bool, vehicles: usize) -> Self {
        Self {
            vertices: ids.iter().map(String::as_str).zip(0..).collect(),
            by_id,
            vehicles,
            id_header: None,
            is_lenient: false,
            may_skip: false,
        }
    }

    fn stop(&self, word: &str) -> Result<usize> {
        if !self.by_id {
            return whole(word, "customer");
        }
        let found = self.vertices.get(word).or_else(|| self.vertices.get(from_text(word)));
        found
            .copied()
            .or(self.is_lenient.then_some(GONE))
            .ok_or_else(|| error!("no stop has the id {}", quoted(word)))
    }
}

impl Instance {
    /// Reads a plan for this instance, in any format that [`PlanFormat`](crate::PlanFormat) marks as readable,
    /// or as a tour of LKH.
    pub fn read_plan(&self, bytes: Vec<u8>) -> Result<PlanFile> {
        let mut file = self.read_routes(bytes, false)?;
        if let Some((stated, cost)) = self.doubts(&file) {
            let note = note!("the file states a cost of {stated}, but the {} is {cost:.4}", self.cost_name());
            file.notes.push(note.advise("it may be for another objective, or for other {}", "distances", ""));
        }
        Ok(file)
    }

    /// The same for a plan to start from. With a fleet table it may be from earlier in the day, so the stops and the
    /// vehicles that are gone since are dropped, with a note.
    pub fn read_start(&self, bytes: Vec<u8>) -> Result<PlanFile> {
        let mut file = self.read_routes(bytes, self.names_vehicles() && self.sheet.is_some())?;
        let stops = |file: &PlanFile| file.routes.iter().map(Vec::len).sum::<usize>();
        let before = stops(&file);
        if self.names_vehicles() {
            file.routes.iter_mut().for_each(|route| route.retain(|&stop| self.problem.is_customer(stop)));
        }
        let gone = before - stops(&file);
        file.notes.extend(
            (gone > 0)
                .then(|| note!("the given plan has {} that the problem no longer has", count(gone, "stop"))),
        );
        Ok(file)
    }

    fn read_routes(&self, bytes: Vec<u8>, is_lenient: bool) -> Result<PlanFile> {
        let id_header =
            self.sheet.as_ref().and_then(|sheet| Some(sheet.headers[sheet.column(Role::Id)?].as_str()));
        let names = Names {
            id_header,
            is_lenient,
            may_skip: self.has_optional_stops(),
            ..Names::new(&self.ids, self.sheet.is_some(), self.problem.vehicles())
        };
        let mut file = if workbook::is_workbook(&bytes) {
            workbook::read(&bytes, None, |text| read(text, &names))?.0
        } else {
            let text = decode(bytes)?;
            match read(&text, &names) {
                Ok(file) if !self.problem.is_plain() || self.doubts(&file).is_none() => file,
                by_id => self.by_row_numbers(&text, by_id.is_ok()).map_or(by_id, Ok)?,
            }
        };
        self.find_vehicles(&mut file, is_lenient)?;
        Ok(file)
    }

    /// The stated cost and the true one, if they differ.
    fn doubts(&self, file: &PlanFile) -> Option<(f64, f64)> {
        let (stated, rounding) = file.stated_cost?;
        let cost = check_with(&self.problem, &file.routes, file.vehicle_types.as_deref()).cost;
        ((stated - cost).abs() > rounding + 1e-9 * cost).then_some((stated, cost))
    }

    /// Release 1 numbered a spreadsheet's rows where it did not know the header of the ids. Such a plan is told by
    /// its stated cost or, if the ids do not fit it, by visiting every row once.
    fn by_row_numbers(&self, text: &str, ids_fit: bool) -> Option<PlanFile> {
        let sheet = self.sheet.as_ref().filter(|sheet| !sheet.lacks_depot && self.problem.is_plain())?;
        let header = words_of(sheet.headers[sheet.column(Role::Id)?].split(['(', '[']).next()?);
        let mut numbers = vec![String::new(); self.ids.len()];
        (0..numbers.len())
            .for_each(|row| numbers[self.depot_rows.vertex(row, self.ids.len())] = (row + 1).to_string());
        let mut file = read(text, &Names::new(&numbers, true, self.problem.vehicles())).ok()?;
        let has_its_cost = file.stated_cost.is_some() && self.doubts(&file).is_none();
        let is_whole = !ids_fit && file.routes.iter().flatten().count() == self.problem.customers();
        file.notes.push(note!("the plan names the stops by their row numbers, not by their ids"));
        (!["id", "name"].contains(&header.concat().as_str()) && (has_its_cost || is_whole)).then_some(file)
    }
}

/// Reads the answer of a solver that knows the `vertices` by the numbers of [`Instance::to_vrplib`].
pub fn read_numbered(bytes: Vec<u8>, vertices: usize, vehicles: usize) -> Result<Vec<Vec<usize>>> {
    let numbers: Vec<String> = (1..=vertices).map(|id| id.to_string()).collect();
    Ok(read(&decode(bytes)?, &Names::new(&numbers, false, vehicles))?.routes)
}

fn read(text: &str, names: &Names) -> Result<PlanFile> {
    let mut file = PlanFile::default();
    if text.trim_start().starts_with('{') {
        file = read_json(text, names)?;
    } else if let Some(at) = text.lines().position(|line| line.trim_start().starts_with("TOUR_SECTION")) {
        file.routes = read_tour(text, at + 1, names)?;
    } else if let Some(table) = read_csv(text, names) {
        file = table?;
        if names.may_skip && file.routes.is_empty() {
            return Ok(file);
        }
    } else {
        (1..)
            .zip(text.lines())
            .try_for_each(|(line, content)| read_line(content.trim(), names, &mut file).at_line(line))?;
    }
    ensure!(
        !file.routes.is_empty() || (names.may_skip && file.stated_cost.is_some()),
        "no routes found; expected lines like \"Route #1: 21 31 19\""
    );
    // Some tools write the depot at both ends.
    for route in &mut file.routes {
        route.pop_if(|last| *last == 0);
        route.drain(..usize::from(route.first() == Some(&0)));
    }
    Ok(file)
}

fn read_line(content: &str, names: &Names, file: &mut PlanFile) -> Result<()> {
    let (word, rest) = content.split_at(content.find(|c: char| !c.is_alphabetic()).unwrap_or(content.len()));
    match word.to_ascii_lowercase().as_str() {
        "route" => {
            let Some((_, stops)) = rest.split_once(':') else {
                bail!("a route needs a colon before its customers")
            };
            file.routes.push(words(stops)?.iter().map(|word| names.stop(word)).collect::<Result<_>>()?);
        }
        "vehicleids" => file.vehicles = words(rest.trim_start_matches([' ', ':']))?,
        "depotids" => file.depots = words(rest.trim_start_matches([' ', ':']))?,
        "cost" => {
            let value = rest.trim_start_matches([' ', '\t', ':', '=']);
            let decimals = value.split_once('.').map_or(0, |(_, digits)| digits.len().min(20));
            file.stated_cost = Some((number(value, "cost")?, 0.5 * 0.1f64.powi(decimals as i32)));
        }
        "" if content.starts_with(|c: char| c.is_ascii_digit()) => {
            bail!("{} belongs to no route; expected a line like \"Route #1: 21 31 19\"", quoted(content))
        }
        _ => {}
    }
    Ok(())
}

/// An id with spaces stands in quotes, as a JSON string.
fn words(mut text: &str) -> Result<Vec<String>> {
    let mut words = Vec::new();
    loop {
        text = text.trim_start();
        let mut length = text.find(char::is_whitespace).unwrap_or(text.len());
        if text.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
            words.push(
                strings
                    .next()
                    .and_then(Result::ok)
                    .ok_or_else(|| error!("a quote is opened and not closed"))?,
            );
            length = strings.byte_offset();
        } else if length > 0 {
            words.push(text[..length].to_owned());
        } else {
            return Ok(words);
        }
        text = &text[length..];
    }
}

fn read_json(text: &str, names: &Names) -> Result<PlanFile> {
    let mut object: Value = serde_json::from_str(text).map_err(|cause| error!("{cause}"))?;
    let routes = object.get_mut("routes").map(Value::take).unwrap_or_default();
    let routes: Vec<Vec<Value>> =
        serde_json::from_value(routes).map_err(|_| error!("\"routes\" must be an array of arrays"))?;
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let stop = |value: &Value| names.stop(&word(value));
    let list = |key: &str| object[key].as_array().into_iter().flatten().map(word).collect();
    Ok(PlanFile {
        routes: routes.iter().map(|route| route.iter().map(stop).collect()).collect::<Result<_>>()?,
        stated_cost: object["cost"].as_f64().map(|cost| (cost, 0.005)),
        vehicles: list("route_vehicles"),
        depots: list("route_depots"),
        ..PlanFile::default()
    })
}

/// A tour lists the instance's own ids. LKH numbers the copies of the depot, one for each further route, after them.
fn read_tour(text: &str, first_line: usize, names: &Names) -> Result<Vec<Vec<usize>>> {
    let words = (1..)
        .zip(text.lines())
        .skip(first_line)
        .flat_map(|(line, row)| row.split_whitespace().map(move |word| (line, word)))
        .take_while(|(_, word)| !["-1", "EOF"].contains(word));
    let nodes = names.vertices.len();
    let last_copy = words.clone().count().max(nodes.saturating_add(names.vehicles - 1));
    let vertex = |(line, word): (usize, &str)| {
        let id = whole(word, "node").at_line(line)?;
        let copy = (nodes < id && id <= last_copy).then_some(0);
        names
            .vertices
            .get(id.to_string().as_str())
            .copied()
            .or(copy)
            .ok_or_else(|| error!(at line, "there is no node {id}, and the depot has no such copy"))
    };
    let mut tour = words.map(vertex).collect::<Result<Vec<_>>>()?;
    let depot = tour
        .iter()
        .position(|&vertex| vertex == 0)
        .ok_or_else(|| error!("the tour does not visit the depot"))?;
    tour.rotate_left(depot);
    Ok(tour[1..].split(|&vertex| vertex == 0).map(<[usize]>::to_vec).collect())
}

/// `None` unless the first row names the columns vehicle and stop. Rows are sorted by `order`, if it is there.
fn read_csv(text: &str, names: &Names) -> Option<Result<PlanFile>> {
    Delimited::readings(text).into_iter().find_map(|reading| {
        let mut rows = reading.rows();
        let (_, header) = rows.next()?.ok()?;
        let column = |name: &str| header.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        let (vehicle, stop, order) = (column("vehicle")?, column("stop")?, column("order"));
        // Release 1 wrote row numbers as the stops, and carried the ids along in their own column.
        let stop = names.id_header.and_then(column).filter(|&carried| carried > 4).unwrap_or(stop);
        let depot = column("depot");
        let mut routes: BTreeMap<String, (String, Vec<(f64, usize)>)> = BTreeMap::new();
        let read = rows.try_for_each(|row| {
            let (line, row) = row?;
            let cell = |column: usize| cell(&row, column);
            // A stop that is left out.
            if cell(vehicle).is_empty() && order.map_or(names.may_skip, |order| cell(order).is_empty()) {
                return Ok(());
            }
            let rank = order.map_or(Ok(0.0), |order| number(cell(order), "order")).at_line(line)?;
            // Padded, so that vehicle 10 comes after vehicle 9.
            routes
                .entry(format!("{:>9}", cell(vehicle)))
                .or_insert_with(|| (depot.map_or("", cell).to_owned(), Vec::new()))
                .1
                .push((rank, names.stop(cell(stop)).at_line(line)?));
            Ok(())
        });
        let in_order = |(_, mut stops): (String, Vec<(f64, usize)>)| {
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            stops.into_iter().map(|(_, stop)| stop).collect()
        };
        let vehicles = routes.keys().map(|name| name.trim_start().to_owned()).collect();
        let depots = routes.values().filter(|_| depot.is_some()).map(|(depot, _)| depot.clone()).collect();
        let routes = routes.into_values().map(in_order).collect();
        Some(read.map(|()| PlanFile { routes, vehicles, depots, ..PlanFile::default() }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_with(ids: [&str; 4], by_id: bool, text: &str) -> Result<PlanFile> {
        read(text, &Names::new(&ids.map(String::from), by_id, 2))
    }

    /// The depot is the file's last node, so customer 1 is node 1.
    #[test]
    fn every_form_gives_the_same_routes() {
        for text in [
            "Route #1: 2 1\nRoute #2: 3\nCost 784\n",
            "Route 1 : 0 2 1 0\nroute 2 :\t3 \nCost: 784\nTime 3.2",
            "NAME : t\nTYPE : TOUR\nDIMENSION : 5\nTOUR_SECTION\n3\n4\n2\n1\n5\n-1\nEOF",
            r#"{"cost": 1, "routes": [[2, 1], [3]]}"#,
            "Vehicle;Order;Stop\n10;1;3\n9;2;1\n9;1;2",
        ] {
            assert_eq!(
                read_with(["4", "1", "2", "3"], false, text).unwrap().routes,
                [vec![2, 1], vec![3]],
                "{text}"
            );
        }
    }

    #[test]
    fn a_spreadsheet_s_plan_uses_its_ids() {
        let ids = ["hub", "007", "Old Mill", "7"];
        let file = read_with(ids, true, "Route #1: \"Old Mill\" 007\nRoute #2: 7\nCost 12.5").unwrap();
        assert_eq!(
            file,
            PlanFile {
                routes: vec![vec![2, 1], vec![3]],
                stated_cost: Some((12.5, 0.05)),
                ..PlanFile::default()
            }
        );
        let error = read_with(ids, true, "Route #1: 7\nRoute #2: 07").unwrap_err();
        assert_eq!(format!("{error:#}"), "line 2: no stop has the id \"07\"");
    }
}

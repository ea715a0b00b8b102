//! The forms that a plan's text takes.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

use super::file::PlanFile;
use crate::error::{AtLine, Result};
use crate::read::delimited::{Delimited, cell};
use crate::read::text::{number, whole};
use crate::words::{from_text, quoted};

/// How a file names the stops.
pub struct Names<'a> {
    /// The ids that a tour uses.
    pub vertices: HashMap<&'a str, usize>,
    /// Those with a line break.
    pub broken: Vec<&'a str>,
    /// Whether other plans use those ids too, as for a spreadsheet, or number the customers from 1.
    pub by_id: bool,
    pub vehicles: usize,
    /// The header of the spreadsheet's ids.
    pub id_header: Option<&'a str>,
    /// Whether an unknown id is a stop that is gone, rather than a fault.
    pub is_lenient: bool,
    /// Whether stops may be left out, even all.
    pub may_skip: bool,
    pub may_reload: bool,
    /// See `PlanFile::gone`.
    pub gone: RefCell<Vec<String>>,
}

impl<'a> Names<'a> {
    pub fn new(ids: &'a [String], by_id: bool, vehicles: usize) -> Self {
        Self {
            vertices: ids.iter().map(String::as_str).zip(0..).collect(),
            broken: ids.iter().map(String::as_str).filter(|id| id.contains(['\n', '\r'])).collect(),
            by_id,
            vehicles,
            id_header: None,
            is_lenient: false,
            may_skip: false,
            may_reload: false,
            gone: RefCell::default(),
        }
    }

    fn stop(&self, word: &str) -> Result<usize> {
        if !self.by_id {
            return whole(word, "customer");
        }
        let found = self.vertices.get(word).or_else(|| self.vertices.get(from_text(word)));
        // A workbook's line breaks are read as spaces.
        let is_alike = |id: &&str| id.split_whitespace().eq(word.split_whitespace());
        found
            .or_else(|| self.broken.iter().find(|id| is_alike(id)).and_then(|id| self.vertices.get(id)))
            .copied()
            .or((self.may_reload && word == "0").then_some(0))
            .or_else(|| {
                let mut gone = self.is_lenient.then(|| self.gone.borrow_mut())?;
                gone.push(word.to_owned());
                Some(usize::MAX - (gone.len() - 1))
            })
            .ok_or_else(|| error!("no stop has the id {}", quoted(word)))
    }
}

pub fn read(text: &str, names: &Names) -> Result<PlanFile> {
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
        file.is_sol = true;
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
    Ok(PlanFile { gone: names.gone.take(), ..file })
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
        "firstcustomer" => {
            file.first_customer = Some(whole(rest.trim_start_matches([' ', ':']), "customer")?.max(1))
        }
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
    let mut routes: Vec<Vec<usize>> =
        routes.iter().map(|route| route.iter().map(stop).collect()).collect::<Result<_>>()?;
    let reloads = serde_json::from_value::<Option<Vec<Vec<usize>>>>(object["reloads"].clone());
    let reloads = reloads.map_err(|_| error!("\"reloads\" must be an array of arrays of whole numbers"))?;
    for (route, mut reloads) in routes.iter_mut().zip(reloads.unwrap_or_default()) {
        reloads.sort_unstable();
        ensure!(reloads.last() <= Some(&route.len()), "a reload comes after more stops than its route has");
        reloads.into_iter().rev().for_each(|served| route.insert(served, 0));
    }
    Ok(PlanFile {
        routes,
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

/// Its order, its stop and its trip.
type Row = (f64, usize, String);

/// A key by which van 10 comes after van 9.
fn natural_order(name: &str) -> (String, Option<u64>) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.to_lowercase(), name[stem.len()..].parse().ok())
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
        let (depot, trip) = (column("depot"), column("trip").filter(|_| names.may_reload));
        let mut routes = BTreeMap::<_, (String, Vec<Row>)>::new();
        let read = rows.try_for_each(|row| {
            let (line, row) = row?;
            let cell = |column: usize| cell(&row, column);
            // A stop that is left out.
            if cell(vehicle).is_empty() && order.map_or(names.may_skip, |order| cell(order).is_empty()) {
                return Ok(());
            }
            let rank = order.map_or(Ok(0.0), |order| number(cell(order), "order")).at_line(line)?;
            routes
                .entry((natural_order(cell(vehicle)), cell(vehicle).to_owned()))
                .or_insert_with(|| (depot.map_or("", cell).to_owned(), Vec::new()))
                .1
                .push((rank, names.stop(cell(stop)).at_line(line)?, trip.map_or("", cell).to_owned()));
            Ok(())
        });
        let in_order = |(_, mut stops): (String, Vec<Row>)| {
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            let trips =
                stops.chunk_by(|a, b| a.2 == b.2).map(|trip| Vec::from_iter(trip.iter().map(|row| row.1)));
            Vec::from_iter(trips).join(&0)
        };
        let vehicles = routes.keys().map(|(_, name)| name.clone()).collect();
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
    fn vehicles_are_in_the_order_of_their_names_and_numbers() {
        let text = "vehicle,stop\nlarge van 10,1\nZoe,2\nlarge van 9,3\nAnnika,1\n10,2\n9,3\n09,1";
        let vehicles = read_with(["4", "1", "2", "3"], false, text).unwrap().vehicles;
        assert_eq!(vehicles, ["09", "9", "10", "Annika", "large van 9", "large van 10", "Zoe"]);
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
                is_sol: true,
                ..PlanFile::default()
            }
        );
        let error = read_with(ids, true, "Route #1: 7\nRoute #2: 07").unwrap_err();
        assert_eq!(format!("{error:#}"), "line 2: no stop has the id \"07\"");
    }
}

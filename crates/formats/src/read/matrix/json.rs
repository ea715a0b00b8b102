//! A matrix as JSON: a bare array, or the reply of a routing engine. All engines give seconds.

use std::collections::HashMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;

use super::grid::{BLANK, Matrix, arrange, missing_time};
use super::{labels, locations};
use crate::draft::{Draft, LARGEST_NUMBER};
use crate::error::Result;
use crate::time::TimeUnit;
use crate::words::{quoted, some_of};

const LONGEST_MESSAGE: usize = 500;

type Fields<'a> = HashMap<String, &'a RawValue>;
type Grid = Vec<Vec<f64>>;

/// `null` means that there is no road.
#[derive(Deserialize)]
#[serde(from = "Option<f64>")]
struct Seconds(f64);

impl From<Option<f64>> for Seconds {
    fn from(time: Option<f64>) -> Self {
        Self(time.unwrap_or(f64::INFINITY))
    }
}

#[derive(Deserialize)]
struct ValhallaCell {
    #[serde(deserialize_with = "Seconds::deserialize")]
    time: Seconds,
}

/// Of Google's Distance Matrix API.
#[derive(Deserialize)]
struct GoogleRow {
    elements: Vec<GoogleCell>,
}

#[derive(Deserialize)]
struct GoogleCell {
    status: Option<String>,
    duration: Option<GoogleValue>,
    duration_in_traffic: Option<GoogleValue>,
}

#[derive(Deserialize)]
struct GoogleValue {
    value: f64,
}

/// Of Google's Routes API, which may leave out a field that is 0.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct RouteElement {
    #[serde(default)]
    origin_index: usize,
    #[serde(default)]
    destination_index: usize,
    duration: Option<String>,
    condition: Option<String>,
    /// It has a `code` above 0 and a `message` if this one pair has failed.
    #[serde(default)]
    status: Value,
    error: Option<Value>,
}

/// An engine's own words in quotes. They are kept whole, since the cause is often at their end.
fn words_of_engine(message: &str) -> String {
    let shown: String = message.chars().take(LONGEST_MESSAGE).collect();
    format!("\"{}\"", shown.replace(char::is_control, " "))
}

fn parse<T: DeserializeOwned>(json: &str, what: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|cause| error!("{what} cannot be read: {cause}"))
}

fn grid<T: DeserializeOwned>(json: &str, name: &str, time: impl Fn(T) -> f64) -> Result<Grid> {
    let rows: Vec<Vec<T>> = parse(json, name)?;
    Ok(rows.into_iter().map(|row| row.into_iter().map(&time).collect()).collect())
}

fn plain(json: &str, name: &str) -> Result<Grid> {
    grid(json, name, |Seconds(time)| time)
}

pub fn read(text: &str, stops: &Draft) -> Result<Matrix> {
    // Python's json module writes this word, which JSON does not have.
    let text: std::borrow::Cow<str> =
        if text.contains("Infinity") { text.replace("Infinity", "null").into() } else { text.into() };
    let (mut notes, mut edges) = (Vec::new(), [None, None]);
    let (grid, name, unit) = match text.trim_start().strip_prefix('[').map(str::trim_start) {
        Some(rest) if rest.starts_with('{') => {
            (route_elements(&text, stops)?, "the reply".into(), Some(TimeUnit::Seconds))
        }
        Some(_) => (plain(&text, "the array")?, "the array".into(), None),
        None => {
            let fields: Fields =
                serde_json::from_str(&text).map_err(|cause| error!("the JSON cannot be read: {cause}"))?;
            screen_failure(&fields)?;
            let (key, grid, unit) = of_object(&fields)?;
            notes.extend(locations::compare(&fields, stops)?);
            // pandas, with orient="split".
            edges = ["index", "columns"].map(|key| {
                let labels: Vec<Value> = parse(fields.get(key)?.get(), key).ok()?;
                Some(
                    labels
                        .iter()
                        .map(|label| label.as_str().map_or_else(|| label.to_string(), str::to_owned))
                        .collect::<Vec<_>>(),
                )
            });
            (grid, format!("\"{key}\""), unit)
        }
    };
    let (size, count) = (grid.len(), stops.ids.len());
    let edges = edges.each_ref().map(|labels| labels.as_deref().filter(|labels| labels.len() == size));
    ensure!(
        size == count || edges != [None; 2],
        "{name} has {size} rows, but there are {count} stops with the depot"
    );
    for (number, row) in (1..).zip(&grid) {
        ensure!(row.len() == size, "row {number} of {name} has {} values, not {size}", row.len());
        let is_invalid = |&(column, &time): &(usize, &f64)| {
            column + 1 != number && time.is_finite() && !(0.0..=LARGEST_NUMBER).contains(&time)
        };
        if let Some((_, time)) = row.iter().enumerate().find(is_invalid) {
            bail!("row {number} of {name} has the time {time}; it must be from 0 to 1e15, or null");
        }
    }
    let order = labels::order(size, edges, stops, &mut notes)?;
    let mut times = arrange(grid, &order, &mut notes, |pair| missing_time(stops, pair))?;
    times.iter_mut().for_each(|time| *time += 0.0);
    Ok(Matrix { times, unit, notes, ..Matrix::default() })
}

/// Refuses a reply in which the engine says that it failed.
fn screen_failure(fields: &Fields) -> Result<()> {
    let text = |key: &str| serde_json::from_str::<String>(fields.get(key)?.get()).ok();
    let detail = || {
        ["message", "error_message"]
            .into_iter()
            .find_map(text)
            .map_or(String::new(), |why| format!(": {}", words_of_engine(&why)))
    };
    if let Some(code) = text("code").filter(|code| !code.trim().eq_ignore_ascii_case("ok")) {
        bail!("OSRM answered {}, not a table{}", quoted(&code), detail());
    }
    if let Some(error) = fields.get("error").filter(|error| error.get() != "null") {
        let error: Value = parse(error.get(), "the error")?;
        let words = error.get("message").unwrap_or(&error);
        bail!(
            "the routing engine answered with an error, not a table: {}",
            words_of_engine(words.as_str().unwrap_or(""))
        );
    }
    if let Some(status) = text("status").filter(|status| status != "OK" && fields.contains_key("rows")) {
        bail!("Google answered {}, not a table{}", quoted(&status), detail());
    }
    Ok(())
}

fn of_object<'a>(fields: &'a Fields) -> Result<(&'a str, Grid, Option<TimeUnit>)> {
    let field = |keys: &[&str]| {
        keys.iter().find_map(|&key| fields.get_key_value(key)).map(|(key, json)| (key.as_str(), json.get()))
    };
    let seconds = Some(TimeUnit::Seconds);
    // OSRM and openrouteservice, then GraphHopper.
    if let Some((key, json)) = field(&["durations", "times"]) {
        return Ok((key, plain(json, &format!("\"{key}\""))?, seconds));
    }
    if let Some((key, json)) = field(&["sources_to_targets"]) {
        let name = "Valhalla's reply";
        // With verbose = false, it holds plain arrays.
        let grid = match serde_json::from_str::<Fields>(json) {
            Ok(inner) => plain(inner.get("durations").map_or("", |json| json.get()), name)?,
            Err(_) => grid(json, name, |cell: ValhallaCell| cell.time.0)?,
        };
        return Ok((key, grid, seconds));
    }
    if let Some((key, json)) = field(&["rows"]) {
        let time =
            |cell: GoogleCell| match (cell.duration_in_traffic.or(cell.duration), cell.status.as_deref()) {
                (Some(time), _) => time.value,
                (None, Some("ZERO_RESULTS")) => f64::INFINITY,
                (None, _) => BLANK,
            };
        let rows: Vec<GoogleRow> = parse(json, "Google's reply")?;
        return Ok((
            key,
            rows.into_iter().map(|row| row.elements.into_iter().map(time).collect()).collect(),
            seconds,
        ));
    }
    if let Some((key, json)) = field(&["time_matrix", "duration_matrix", "matrix", "distance_matrix", "data"])
    {
        return Ok((key, plain(json, &format!("\"{key}\""))?, None));
    }
    ensure!(
        field(&["distances", "weights"]).is_none(),
        "the reply has no \"durations\" or \"times\"; ask OSRM for annotations=duration, openrouteservice for the \
         metric duration, or GraphHopper for out_array=times"
    );
    let mut keys: Vec<&str> = fields.keys().map(String::as_str).collect();
    keys.sort_unstable();
    bail!(
        Unsupported,
        "this JSON, with {}, is not a format that cmtrp reads as a matrix; it reads an array of rows, and the \
         replies of OSRM, Valhalla, GraphHopper, openrouteservice and Google",
        some_of(keys.into_iter())
    )
}

fn route_elements(json: &str, stops: &Draft) -> Result<Grid> {
    let elements: Vec<RouteElement> = parse(json, "the array")?;
    if let Some(error) = elements.iter().find_map(|element| element.error.as_ref()) {
        bail!(
            "Google answered with an error, not a table: {}",
            words_of_engine(error["message"].as_str().unwrap_or(""))
        );
    }
    if let Some(failed) = elements.iter().find(|element| element.status["code"].as_i64() > Some(0)) {
        bail!(
            "Google has no time for the origin {} and the destination {}, but an error: {}",
            failed.origin_index,
            failed.destination_index,
            words_of_engine(failed.status["message"].as_str().unwrap_or(""))
        );
    }
    ensure!(
        elements.iter().any(|element| element.duration.is_some()),
        Unsupported,
        "this array has no \"duration\", so it is not a format that cmtrp reads as a matrix"
    );
    let size = stops.ids.len();
    ensure!(
        elements.len() >= size * (size - 1),
        "the reply has {} elements, too few for {size} stops",
        elements.len()
    );
    let mut grid = vec![vec![BLANK; size]; size];
    for RouteElement { origin_index: from, destination_index: to, duration, condition, .. } in elements {
        if from.max(to) >= size {
            return Err(labels::wrong_size(from.max(to).saturating_add(1), stops));
        }
        grid[from][to] = match duration {
            _ if condition.as_deref() == Some("ROUTE_NOT_FOUND") => f64::INFINITY,
            Some(duration) => duration.trim_end_matches('s').parse().unwrap_or(BLANK),
            None => BLANK,
        };
    }
    Ok(grid)
}

//! One job's row in `records*.csv`.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use cmtrp_core::{Feature, Problem, Solution, Verdict};
use serde::{Deserialize, Serialize};

use super::FORMAT;

pub const HEADER: &str = "format,instance,problem,config,run,start,seed,status,feasible,cost,initial_cost,attempts,\
                          iterations,cpu_seconds,wall_seconds,routes,stages,stage_seconds,cost_by_seconds,lower_bound,message,\
                          target_seconds,config_hash,build,machine,route_vehicles,route_depots,revision\n";
/// A trace keeps one point for each growth of the time by this factor.
const TRACE_STEP: f64 = 1.1;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// A solution that passed the checker.
    Ok,
    /// No solution, or one that the checker refused.
    Infeasible,
    /// Another solver ran past its time.
    Overrun,
    #[default]
    Failed,
}

impl Status {
    /// Whether another try might end otherwise.
    pub fn is_failure(self) -> bool {
        self >= Self::Overrun
    }
}

/// Lists stay JSON text until someone needs them, which keeps a million rows quick to read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    #[serde(with = "text_cell")]
    pub instance: String,
    pub problem: String,
    #[serde(with = "text_cell")]
    pub config: String,
    pub run: usize,
    pub start: usize,
    pub seed: u64,
    pub status: Status,
    pub feasible: bool,
    pub cost: Option<f64>,
    pub initial_cost: Option<f64>,
    pub attempts: u32,
    pub iterations: u64,
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    pub routes: String,
    pub stages: String,
    pub stage_seconds: String,
    /// `[cpu_seconds, cost]` at each improvement, thinned.
    #[serde(rename = "cost_by_seconds")]
    pub trace: String,
    /// From a proof. It equals the cost of an optimal solution.
    #[serde(default)]
    pub lower_bound: Option<f64>,
    #[serde(with = "text_cell")]
    pub message: String,
    /// The CPU time at which it came within its `target_gap`. Release 1 lacks this column and all after it.
    #[serde(default)]
    pub target_seconds: Option<f64>,
    /// Of the configuration's content.
    #[serde(default)]
    pub config_hash: String,
    /// The start of the hash of cmtrp, or of another solver.
    #[serde(default)]
    pub build: String,
    #[serde(default, with = "text_cell")]
    pub machine: String,
    /// For each route, its row of the fleet from 1, and the vertex of its depot. Empty where vehicles are alike.
    #[serde(default)]
    pub route_vehicles: String,
    #[serde(default)]
    pub route_depots: String,
    /// The revision of the search, if it is one of ours. Releases 1 to 3 lack this column.
    #[serde(default)]
    pub revision: Option<u32>,
}

impl Record {
    /// Stores feasible `routes`, which the checker has given `verdict`.
    pub fn keep(&mut self, problem: &Problem, routes: &[Vec<usize>], verdict: &Verdict) -> Result<()> {
        (self.feasible, self.cost, self.routes) = (true, Some(verdict.cost), serde_json::to_string(routes)?);
        let (types, used) = (problem.vehicle_types(), verdict.trips.iter().map(|trip| trip.vehicle_type));
        if problem.has(Feature::Fleet) {
            self.route_vehicles =
                serde_json::to_string(&Vec::from_iter(used.clone().map(|kind| problem.fleet_row(kind) + 1)))?;
        }
        if problem.depots().len() > 1 {
            self.route_depots = serde_json::to_string(&Vec::from_iter(used.map(|kind| types[kind].start)))?;
        }
        Ok(())
    }

    /// What [`keep`](Self::keep) stored.
    pub fn solution(&self, problem: &Problem) -> Result<Solution> {
        let (routes, kinds, choices) = (self.routes()?, problem.vehicle_types(), problem.depot_choices());
        if self.route_vehicles.is_empty() && self.route_depots.is_empty() {
            return Ok(Solution::new(routes));
        }
        let list = |json: &str, default: usize| match json {
            "" => Ok(vec![default; routes.len()]),
            _ => serde_json::from_str::<Vec<usize>>(json).context("its vehicles are damaged"),
        };
        let (rows, depots) = (list(&self.route_vehicles, 1)?, list(&self.route_depots, 0)?);
        let kind = |(row, depot): (usize, usize)| {
            let first = row.checked_sub(1)?.checked_mul(choices)?;
            Some(first + kinds.get(first..)?.iter().take(choices).position(|kind| kind.start == depot)?)
        };
        let types: Option<Vec<usize>> = rows.into_iter().zip(depots).map(kind).collect();
        let types = types
            .filter(|types| types.len() == routes.len())
            .context("its vehicles do not fit its routes")?;
        Ok(Solution::with_vehicle_types(routes.into_iter().zip(types)))
    }

    /// Each route, with the vertex of its depot first and for each reload.
    pub fn paths(routes: &str, depots: &str) -> Result<Vec<Vec<usize>>> {
        let depots: Vec<usize> = if depots.is_empty() { Vec::new() } else { serde_json::from_str(depots)? };
        let routes = parse_routes(routes)?.into_iter().zip(depots.into_iter().chain(std::iter::repeat(0)));
        Ok(routes
            .map(|(route, depot)| {
                [0].into_iter().chain(route).map(|stop| if stop == 0 { depot } else { stop }).collect()
            })
            .collect())
    }
}

/// A job's cost over its CPU time.
#[derive(Default)]
pub struct Trace {
    points: Vec<[f64; 2]>,
    target: Option<f64>,
    target_seconds: Option<f64>,
}

impl Trace {
    pub fn new(target: Option<f64>) -> Self {
        Self { target, ..Self::default() }
    }

    /// Keeps `cost` if it is the least so far.
    pub fn add(&mut self, seconds: f64, cost: f64) {
        // To the microsecond, which keeps rows short.
        let seconds = (seconds * 1e6).floor() / 1e6;
        if self.points.last().is_none_or(|&[_, least]| cost < least) {
            if let [.., [earlier, _], _] = self.points[..]
                && seconds < earlier * TRACE_STEP
            {
                self.points.pop();
            }
            self.points.push([seconds, cost]);
            self.target_seconds =
                self.target_seconds.or(self.target.filter(|&target| cost <= target).map(|_| seconds));
        }
    }

    pub fn has_reached_target(&self) -> bool {
        self.target_seconds.is_some()
    }

    pub fn store_in(self, record: &mut Record) -> Result<()> {
        (record.trace, record.target_seconds) = (serde_json::to_string(&self.points)?, self.target_seconds);
        Ok(())
    }
}

/// Where a start stood when it first reached a checkpoint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    pub level: u32,
    pub cost: f64,
    /// In a column of its own, so that only columns with "seconds" in their name depend on the clock.
    #[serde(skip)]
    pub cpu_seconds: f64,
    pub routes: Vec<Vec<usize>>,
}

/// Reads the `routes` column.
pub fn parse_routes(json: &str) -> Result<Vec<Vec<usize>>> {
    serde_json::from_str(json).context("a record's routes are damaged")
}

impl Record {
    pub fn routes(&self) -> Result<Vec<Vec<usize>>> {
        parse_routes(&self.routes)
    }

    pub fn stages(&self) -> Result<Vec<Stage>> {
        let read = || {
            let (stages, seconds): (Vec<Stage>, Vec<f64>) =
                (serde_json::from_str(&self.stages)?, serde_json::from_str(&self.stage_seconds)?);
            serde_json::Result::Ok(
                stages
                    .into_iter()
                    .zip(seconds)
                    .map(|(stage, cpu_seconds)| Stage { cpu_seconds, ..stage })
                    .collect(),
            )
        };
        read().context("a record's stages are damaged")
    }

    /// Always one line, so that a torn row is whatever follows the last line end.
    pub fn to_line(&self) -> Vec<u8> {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        writer.serialize(self).expect("writing to memory");
        writer.into_inner().expect("writing to memory")
    }
}

mod text_cell {
    use serde::{Deserialize, Deserializer, Serializer};

    use cmtrp_formats::internal::{as_text, from_text};

    pub fn serialize<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&as_text(&text.replace(char::is_control, " ")))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
        <&str>::deserialize(deserializer).map(|cell| from_text(cell).to_owned())
    }
}

/// Hands each whole row of `path` to `take`. A torn last row is passed over.
pub fn read_each(path: &Path, mut take: impl FnMut(Record) -> Result<()>) -> Result<()> {
    let mut read = || {
        let mut file = File::open(path)?;
        let length = whole_length(&mut file)?;
        file.rewind()?;
        let mut reader = csv::ReaderBuilder::new().buffer_capacity(1 << 16).from_reader(file.take(length));
        let header = reader.headers()?.clone();
        // Splitting the rows takes about as long as all the rest, so another thread does it.
        std::thread::scope(|scope| {
            let (sender, batches) = crossbeam_channel::bounded(4);
            let mut rows = reader.into_records();
            let batch = move || Some(Vec::from_iter(rows.by_ref().take(64))).filter(|rows| !rows.is_empty());
            let split = move || std::iter::from_fn(batch).all(|rows| sender.send(rows).is_ok());
            std::thread::Builder::new().spawn_scoped(scope, split)?;
            for (line, row) in (2..).zip(batches.into_iter().flatten()) {
                let record: Record = (row.and_then(|row| row.deserialize(Some(&header))))
                    .with_context(|| format!("line {line} is damaged"))?;
                ensure!(
                    record.format <= FORMAT,
                    "line {line} has format {}; it needs a newer cmtrp",
                    record.format
                );
                take(record).with_context(|| format!("line {line}"))?;
            }
            Ok(())
        })
    };
    read().with_context(|| path.display().to_string())
}

/// The length up to and including the last line end.
pub fn whole_length(file: &mut File) -> Result<u64> {
    let mut end = file.metadata()?.len();
    let mut block = [0; 8192];
    while end > 0 {
        let start = end.saturating_sub(block.len() as u64);
        let block = &mut block[..(end - start) as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(block)?;
        if let Some(at) = block.iter().rposition(|&byte| byte == b'\n') {
            return Ok(start + at as u64 + 1);
        }
        end = start;
    }
    Ok(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_read_back_whole_wherever_the_file_was_torn() {
        let record = Record {
            format: FORMAT,
            instance: "=1+1, \"é\"".into(),
            cost: Some(0.1 + 0.2),
            routes: "[[1,2],[3]]".into(),
            ..Record::default()
        };
        let line = record.to_line();
        let whole = [HEADER.as_bytes(), &line, &line].concat();
        let file = tempfile::NamedTempFile::new().unwrap();
        for length in 0..=whole.len() {
            std::fs::write(&file, &whole[..length]).unwrap();
            let mut records = Vec::new();
            read_each(file.path(), |record| {
                records.push(record);
                Ok(())
            })
            .unwrap();
            assert_eq!(records, vec![record.clone(); length.saturating_sub(HEADER.len()) / line.len()]);
        }
    }
}

//! Expands a grid of parameter values into configurations.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use toml::Value;

use super::command::{self, ExternalCommand};
use super::config::{Config, Solver};
use super::function::{Function, Inline};
use super::grid::ConfigGrid;
use super::sampling::{self, Range};
use super::solver_files;
use super::values::text;
use crate::solve::algorithm::Algorithm;
use crate::solve::parameters::{AlgorithmName, PARAMETERS, Parameters, names};
use crate::solve::searching::ensure_time_limit;

const MOST_COMBINATIONS: usize = 100_000;

/// What a grid takes from its experiment.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub folder: &'a Path,
    pub seed: u64,
    pub solvers: Solvers<'a>,
}

/// Whether the experiment's commands and functions must be on this machine.
#[derive(Clone, Copy)]
pub enum Solvers<'a> {
    /// They must. Any functions come with the experiment.
    Needed(Option<&'a Arc<Inline>>),
    Unneeded,
}

#[derive(Clone, Default)]
struct Point {
    label: String,
    parameters: Parameters,
    /// Those of a command or a function.
    own: BTreeMap<String, Value>,
    starts: Option<usize>,
    time_limit: Option<f64>,
    time_per_customer: Option<f64>,
}

fn vary<T: Copy + Display>(
    points: &mut Vec<Point>,
    key: &str,
    values: &[T],
    set: impl Fn(&mut Point, T),
) -> Result<()> {
    ensure!(
        points.len() * values.len() <= MOST_COMBINATIONS,
        "the grid has over {MOST_COMBINATIONS} combinations"
    );
    if !values.is_empty() {
        let with = |point: &Point, value: T| {
            let mut point = point.clone();
            set(&mut point, value);
            if values.len() > 1 {
                point.label += &format!(" {key}={value}");
            }
            point
        };
        *points = points.iter().flat_map(|point| values.iter().map(|&value| with(point, value))).collect();
    }
    Ok(())
}

fn solver(grid: &ConfigGrid, point: &Point, Setting { folder, solvers, .. }: Setting) -> Result<Solver> {
    for (key, is_given) in [
        ("grace", grid.grace.is_some()),
        ("optional", grid.optional),
        ("include", !grid.include.is_empty()),
        ("parameters", !grid.parameters.is_empty()),
    ] {
        let is_for_function = grid.solver.is_some() && key != "optional";
        ensure!(!is_given || grid.command.is_some() || is_for_function, "{key} goes only with a command");
    }
    ensure!(
        grid.target_gap.is_none_or(|gap| gap >= 0.0 && gap.is_finite()),
        "target_gap is a percentage, 0 or more"
    );
    ensure!(grid.target_gap.is_none() || !grid.prove, "a proof takes no target_gap");
    ensure!(grid.prove || !grid.certify, "certify goes only with `prove = true`");
    if let Some(name) = &grid.solver {
        ensure!(
            grid.algorithm.is_none() && grid.command.is_none() && !grid.prove,
            "`solver` is in place of `algorithm`, `command` and `prove`"
        );
        ensure!(point.parameters == Parameters::default(), "a function's own values go into `parameters`");
        let inline = match solvers {
            Solvers::Needed(inline) => inline
                .filter(|inline| inline.builds.contains_key(name))
                .with_context(|| format!("{name} is a Python function; give it to cmtrp.run in a dict"))?
                .clone(),
            Solvers::Unneeded => Arc::default(),
        };
        let (name, parameters, grace) = (name.clone(), point.own.clone(), command::grace(grid.grace)?);
        return Ok(Solver::Function(Function { name, parameters, grace, inline }));
    }
    match (grid.algorithm, &grid.command, grid.prove) {
        (Some(name), None, false) => Ok(Solver::Ours(Algorithm::new(name, &point.parameters)?)),
        (None, None, true) => {
            if let Some(name) = point.parameters.only_of(AlgorithmName::Gvns) {
                bail!("{name} is a parameter of gvns, not of a proof");
            }
            ensure!(point.parameters.without.is_none(), "a proof has no parts to do without");
            let workers = Algorithm::new(AlgorithmName::Anneal, &point.parameters)?.workers();
            Ok(Solver::Prover { iterations: point.parameters.iterations, workers, certifies: grid.certify })
        }
        (None, Some(words), false) => {
            ensure!(point.parameters == Parameters::default(), "a command's own values go into `parameters`");
            let own = point.own.iter().map(|(key, value)| (key.clone(), text(value))).collect();
            let command = ExternalCommand::new(words, own, grid.grace, folder)?;
            ensure!(
                point.time_limit.or(point.time_per_customer).is_some() || !command.uses("time"),
                "{{time}} needs a time_limit"
            );
            ensure!(grid.target_gap.is_some() || !command.uses("target"), "{{target}} needs a target_gap");
            Ok(Solver::External(command))
        }
        _ => bail!("a configuration needs one of `algorithm`, `command` and `prove = true`"),
    }
}

/// `point`, and then the same without each of its parts.
fn ablated(grid: &ConfigGrid, point: &Point) -> Result<Vec<Point>> {
    let Some(name) = grid.algorithm else { bail!("ablate goes only with an algorithm") };
    let without = |part: &'static str| {
        let list = Vec::from_iter(names(point.parameters.without.as_ref()).chain([part])).join(",");
        let parameters = Parameters { without: Some(list), ..point.parameters.clone() };
        Point { label: format!("{} without {part}", point.label), parameters, ..point.clone() }
    };
    Ok([point.clone()]
        .into_iter()
        .chain(Algorithm::new(name, &point.parameters)?.parts().into_iter().map(without))
        .collect())
}

/// A point for each sample of the grid's ranges, or just one if it has none.
fn sampled(grid: &ConfigGrid, seed: u64) -> Result<Vec<Point>> {
    let mut ranges = Vec::new();
    for (parameter, range) in
        PARAMETERS.iter().filter_map(|parameter| Some((parameter, grid.ranges.get(parameter.name)?)))
    {
        let put = |value: f64| (parameter.put)(&mut Parameters::default(), &value.to_string());
        range.ends().into_iter().try_for_each(put)?;
        ranges.push((parameter.name, range.clone(), put(range.ends()[0] + 1e-9).is_err(), Some(parameter)));
    }
    for (key, table) in grid.parameters.iter().filter(|(_, value)| value.is_table()) {
        let range = Range::of(key, table.clone())?;
        ranges.push((key, range.clone(), range.has_whole_ends(), None));
    }
    let count = match (grid.samples, ranges.first()) {
        (None, None) => return Ok(vec![Point::default()]),
        (None, Some((key, ..))) => bail!("{key} is a range, so `samples` must say how many points to try"),
        (Some(_), None) => bail!("samples needs a range, such as rho = {{ from = 0.05, to = 1 }}"),
        (Some(count), _) => count,
    };
    ensure!((1..=MOST_COMBINATIONS).contains(&count), "samples must be from 1 to {MOST_COMBINATIONS}");
    let point = |values: Vec<Value>| {
        let mut point = Point::default();
        for (&(key, _, _, parameter), value) in ranges.iter().zip(values) {
            point.label += &format!(" {key}={value}");
            match parameter {
                Some(parameter) => (parameter.put)(&mut point.parameters, &text(&value))?,
                None => drop(point.own.insert(key.to_owned(), value)),
            }
        }
        Ok(point)
    };
    let design =
        sampling::sample(&Vec::from_iter(ranges.iter().map(|range| (&range.1, range.2))), count, seed)?;
    design.into_iter().map(point).collect()
}

/// The hash of the code of a solver that is not ours. `known` has those of the grid so far, by the files that they cover.
fn build_of(
    solver: &Solver,
    grid: &ConfigGrid,
    folder: &Path,
    known: &mut HashMap<Vec<PathBuf>, String>,
) -> Result<Option<String>> {
    let (code, mut paths) = match solver {
        Solver::External(command) => ("", [vec![command.program()?], command.scripts()?].concat()),
        Solver::Function(function) => (function.inline.builds[&function.name].as_str(), Vec::new()),
        Solver::Ours(_) | Solver::Prover { .. } => return Ok(None),
    };
    paths.extend(solver_files::included(folder, &grid.include)?);
    if paths.is_empty() {
        return Ok(Some(code.to_owned()));
    }
    if !known.contains_key(&paths) {
        known.insert(paths.clone(), solver_files::build_of(code, &paths)?);
    }
    Ok(Some(known[&paths].clone()))
}

pub fn expand(grid: &ConfigGrid, setting: Setting) -> Result<Vec<Config>> {
    let mut points = sampled(grid, setting.seed)?;
    for parameter in PARAMETERS {
        let words = Vec::from_iter(grid.values.get(parameter.name).into_iter().flatten());
        vary(&mut points, parameter.name, &words, |point, word| {
            (parameter.put)(&mut point.parameters, word).expect("it was read so")
        })?;
    }
    for (key, values) in grid.parameters.iter().filter(|(_, value)| !value.is_table()) {
        let values = values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice);
        ensure!(!values.is_empty(), "the list of {key} is empty");
        ensure!(
            values.iter().all(|value| !value.is_array() && !value.is_table()),
            "{key} must be a value or a list of values"
        );
        let words: Vec<String> = values.iter().map(text).collect();
        ensure!(
            words.iter().chain([key]).all(|word| !word.contains(char::is_control)),
            "{key} must be one line of text"
        );
        vary(&mut points, key, &Vec::from_iter(&words), |point, word| {
            point.own.extend(
                values.iter().find(|value| text(value) == *word).map(|value| (key.clone(), value.clone())),
            )
        })?;
    }
    vary(&mut points, "time_limit", &grid.time_limit, |point, value| point.time_limit = Some(value))?;
    vary(&mut points, "time_per_customer", &grid.time_per_customer, |point, value| {
        point.time_per_customer = Some(value)
    })?;
    vary(&mut points, "starts", &grid.starts, |point, value| point.starts = Some(value))?;
    ensure!(
        grid.time_limit.is_empty() || grid.time_per_customer.is_empty(),
        "time_limit and time_per_customer exclude each other"
    );
    if grid.ablate {
        points = points.iter().map(|point| ablated(grid, point)).collect::<Result<Vec<_>>>()?.concat();
    }

    let name = grid.name();
    ensure!(!grid.starts.contains(&0), "starts must be at least 1");
    ensure!(!name.is_empty() && !name.contains(char::is_control), "a name must be one line of text");
    let mut builds = HashMap::new();
    let config = |point: Point| {
        let solver = solver(grid, &point, setting)?;
        let build = match setting.solvers {
            Solvers::Needed(_) => build_of(&solver, grid, setting.folder, &mut builds)?,
            Solvers::Unneeded => None,
        };
        if let Some(limit) = point.time_limit.or(point.time_per_customer) {
            ensure!(
                point.time_per_customer.is_none() || limit > 0.0,
                "time_per_customer must be above 0 seconds"
            );
            ensure_time_limit(limit)?;
            ensure!(
                grid.starts.len() <= 1,
                "a run with a time limit has as many starts as fit, so `starts` cannot vary"
            );
            ensure!(
                grid.checkpoints.is_empty(),
                "checkpoints follow one start, so they do not go with a time_limit"
            );
        }
        let levels = 1..=if let Solver::Ours(Algorithm::Gvns(params)) = &solver { params.nloop } else { 0 };
        ensure!(
            grid.checkpoints.iter().all(|level| levels.contains(level)),
            "checkpoints must be from 1 to nloop"
        );
        Ok(Config {
            name: format!("{name}{}", point.label),
            grid: name.clone(),
            solver,
            starts: point.starts,
            varies_starts: grid.starts.len() > 1,
            time_per_customer: point.time_per_customer,
            time_limit: point.time_limit,
            target_gap: grid.target_gap,
            include: grid.include.clone(),
            is_optional: grid.optional,
            build,
            checkpoints: grid.checkpoints.clone(),
        })
    };
    points.into_iter().map(config).collect()
}

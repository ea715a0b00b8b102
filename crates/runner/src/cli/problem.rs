//! The flags that say what the problem is.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use cmtrp_core::Objective;
use cmtrp_formats::internal::objective;
use cmtrp_formats::{Distances, Instance, Role, Rule, Time, TimeUnit};

use super::args::{at_least_one, positive};
use super::console;
use crate::control::Control;
use crate::load::ReadOptions;

const MOST_FLEET_SIZES: usize = 200;
const SHEETS: &str = "Reading a spreadsheet";

#[derive(clap::Args)]
pub struct InstanceArgs {
    /// A CSV file, a workbook, a TSPLIB, VRPLIB, Solomon or Cordeau file, `-` for standard input, or a benchmark's name such as CMT1
    pub file: PathBuf,
    #[command(flatten)]
    flags: ProblemFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
struct ProblemFlags {
    /// The number of vehicles; `solve` also takes a range such as 3..8 [default: the file's]
    #[arg(long, short = 'k', value_name = "K", value_parser = fleet_sizes)]
    vehicles: Option<RangeInclusive<usize>>,
    /// A table of vehicles that differ: id, count, start, end, capacity, from, until [default: a workbook's own]
    #[arg(long, value_name = "FILE", conflicts_with = "vehicles")]
    fleet: Option<PathBuf>,
    /// The most that a vehicle carries [default: the file's, or no limit]
    #[arg(long, value_name = "Q", value_parser = positive, allow_negative_numbers = true)]
    capacity: Option<f64>,
    /// The same as --ignore capacity
    #[arg(long, conflicts_with = "capacity")]
    no_capacity: bool,
    /// How distances are rounded [default: as the file says]
    #[arg(long, value_parser = roundings())]
    distances: Option<Distances>,
    /// The longest that a route lasts, with service and the way back: 4h, 90min, or a number in the travel times' unit
    #[arg(long, value_name = "T", value_parser = duration, allow_negative_numbers = true)]
    max_duration: Option<Time>,
    /// What a unit of driving costs, the way back included, beside the waits [default: 0, or 1 for TYPE MLP]
    #[arg(long, value_name = "W", value_parser = |word: &str| cmtrp_formats::internal::non_negative(word, "weight"), allow_negative_numbers = true)]
    driving_weight: Option<f64>,
    /// What to make least [default: total]
    #[arg(long, value_parser = objectives())]
    objective: Option<Objective>,
    /// Travel times from row to column: a table, rows of from, to and time, or a routing engine's JSON reply
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,
    /// The unit of a matrix that does not state one
    #[arg(long, value_name = "s|min|h")]
    matrix_unit: Option<TimeUnit>,
    /// Turns the kilometres between latitudes and longitudes into minutes
    #[arg(long, value_name = "KMH", value_parser = positive, allow_negative_numbers = true, conflicts_with = "matrix")]
    speed: Option<f64>,
    /// Drop the file's capacity, duration, service, windows or penalties
    #[arg(long, value_name = "RULE,...", value_delimiter = ',')]
    ignore: Vec<Rule>,
    /// The column for id, x, y, lat, lon, demand, priority, service, depot, ready, due or penalty; `ROLE=` switches one off; may be repeated
    #[arg(long, value_name = "ROLE=HEADER", value_parser = crate::load::column, help_heading = SHEETS)]
    column: Vec<(Role, String)>,
    /// The row with this id is the only depot
    #[arg(long, value_name = "ID", allow_negative_numbers = true, help_heading = SHEETS)]
    depot: Option<String>,
    /// The depot is in no row, but at this latitude and longitude, or x and y
    #[arg(long, value_name = "A,B", value_parser = crate::load::point, allow_hyphen_values = true, conflicts_with = "depot", help_heading = SHEETS)]
    depot_at: Option<[f64; 2]>,
    /// A workbook's sheet, by its name or its number [default: the first with stops]
    #[arg(long, value_name = "NAME", help_heading = SHEETS)]
    sheet: Option<String>,
}

impl InstanceArgs {
    /// With the least fleet of a range.
    pub fn options(&self) -> ReadOptions {
        let flags = &self.flags;
        let mut options = ReadOptions {
            matrix: flags.matrix.clone(),
            fleet: flags.fleet.clone(),
            ..ReadOptions::default()
        };
        let settings = &mut options.settings;
        settings.vehicles = flags.vehicles.as_ref().map(|sizes| *sizes.start());
        (settings.capacity, settings.distances) = (flags.capacity, flags.distances);
        (settings.max_duration, settings.speed) = (flags.max_duration, flags.speed);
        (settings.matrix_unit, settings.depot_at) = (flags.matrix_unit, flags.depot_at);
        (settings.column, settings.depot, settings.sheet) =
            (flags.column.clone(), flags.depot.clone(), flags.sheet.clone());
        (settings.driving_weight, settings.objective) = (flags.driving_weight, flags.objective);
        settings.ignore =
            flags.ignore.iter().copied().chain(flags.no_capacity.then_some(Rule::Capacity)).collect();
        options
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.file].into_iter().chain(&self.flags.matrix).chain(&self.flags.fleet)
    }

    /// The range of `--vehicles`, if it is more than one size.
    pub fn fleet_sizes(&self) -> Option<RangeInclusive<usize>> {
        self.flags.vehicles.clone().filter(|sizes| sizes.start() != sizes.end())
    }

    /// Also prints the notes.
    pub fn load(&self, control: &Control) -> Result<Instance> {
        ensure!(self.fleet_sizes().is_none(), "only `solve` takes a range of --vehicles");
        let instance = crate::load::read(&self.file, &self.options(), control)?;
        instance.notes.iter().for_each(console::note);
        Ok(instance)
    }
}

fn fleet_sizes(word: &str) -> Result<RangeInclusive<usize>> {
    let (least, most) = word.split_once("..").unwrap_or((word, word));
    let sizes = at_least_one(least)?..=at_least_one(most.trim_start_matches('='))?;
    ensure!(
        (1..=MOST_FLEET_SIZES).contains(&sizes.size_hint().0),
        "a range rises, over at most {MOST_FLEET_SIZES} sizes"
    );
    Ok(sizes)
}

fn roundings() -> impl TypedValueParser<Value = Distances> {
    let values = [
        ("exact", "Unrounded"),
        ("rounded", "To the nearest whole number, halves upwards"),
        ("floor", "Down to a whole number"),
    ];
    PossibleValuesParser::new(values.map(|(name, help)| PossibleValue::new(name).help(help)))
        .try_map(|word| word.parse())
}

fn objectives() -> impl TypedValueParser<Value = Objective> {
    let values = [
        ("total", "The sum of priority × wait"),
        ("longest", "The largest priority × wait, and then their sum"),
    ];
    PossibleValuesParser::new(values.map(|(name, help)| PossibleValue::new(name).help(help)))
        .try_map(|word| objective(&word))
}

fn duration(word: &str) -> Result<Time> {
    if word.parse::<f64>().is_ok() {
        return positive(word).map(Time::from);
    }
    Ok(word.parse()?)
}

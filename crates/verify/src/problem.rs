//! The problem that a statement describes, in integers.

use crate::number::{DECIMALS, LARGEST, ONE, Range, non_negative, whole};
use crate::statement::Statement;
use crate::{Result, travel};

pub const MOST_CUSTOMERS: usize = 1500;
const MOST_TOTAL_PRIORITY: usize = 1_000_000;
const LOAD_DECIMALS: u32 = 18;
/// Double precision holds fractional loads exactly enough if they add up to at most so many of their last decimal.
const MOST_LOAD_UNITS: i128 = 100_000_000_000_000;

/// One depot, like vehicles, and customers that count from 1.
#[derive(PartialEq)]
pub struct Problem {
    pub(crate) customers: usize,
    /// No more than there are customers.
    pub(crate) vehicles: usize,
    pub(crate) capacity: Range,
    /// Each list begins with the depot's, which is 0.
    pub(crate) demands: Vec<Range>,
    pub(crate) priorities: Vec<usize>,
    /// Row by row. `None` where there is no road.
    legs: Vec<Option<Leg>>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Leg {
    /// The service before it, and the travel.
    pub time: Range,
    /// The travel times the driving weight.
    pub driving: Range,
}

impl Problem {
    /// Each of `changes` is a key with a value that replaces the file's. An empty value removes a key or a section.
    pub fn parse(text: &str, changes: &[(&str, &str)]) -> Result<Self> {
        let statement = Statement::parse(text, changes)?;
        if statement.words("DEPOT_SECTION").is_some_and(|words| !matches!(words[..], ["1"] | ["1", "-1"])) {
            return Err("node 1 must be the only depot".into());
        }
        let nodes = whole(statement.needed("DIMENSION")?)?;
        if !(2..=MOST_CUSTOMERS + 1).contains(&nodes) {
            return Err(format!("there must be from 1 to {MOST_CUSTOMERS} customers"));
        }
        let vehicles = whole(statement.needed("VEHICLES")?)?;
        if vehicles == 0 {
            return Err("VEHICLES must be at least 1".into());
        }
        let (demands, capacity) = loads(&statement, nodes)?;
        Ok(Self {
            customers: nodes - 1,
            vehicles: vehicles.min(nodes - 1),
            capacity,
            demands,
            priorities: priorities(&statement, nodes)?,
            legs: legs(&statement, nodes)?,
        })
    }

    pub(crate) fn leg(&self, from: usize, to: usize) -> Option<Leg> {
        self.legs[from * (self.customers + 1) + to]
    }

    pub(crate) fn legs(&self) -> impl Iterator<Item = &Leg> {
        self.legs.iter().flatten()
    }

    /// Whether every plan costs a whole number.
    pub(crate) fn has_whole_costs(&self) -> bool {
        let is_whole = |range: Range| range.low == range.high && range.low % ONE == 0;
        let nodes = self.customers + 1;
        // Nobody waits for the way home.
        let is_fit =
            |at: usize, leg: &Leg| is_whole(leg.driving) && (at.is_multiple_of(nodes) || is_whole(leg.time));
        self.legs.iter().enumerate().all(|(at, leg)| leg.is_none_or(|leg| is_fit(at, &leg)))
    }
}

/// The word of each node in `section`, or else `default`. The depot's own word must be a number, and becomes 0.
fn column<'a>(
    statement: &Statement<'a>,
    section: &str,
    nodes: usize,
    default: &'a str,
) -> Result<Vec<&'a str>> {
    let mut words = statement.rows(section, nodes, 1)?.map_or(vec![default; nodes], |rows| rows.concat());
    non_negative(words[0], DECIMALS)?;
    words[0] = "0";
    Ok(words)
}

fn amounts(words: &[&str], decimals: u32) -> Result<Vec<Range>> {
    words.iter().map(|word| non_negative(word, decimals)).collect()
}

/// Each node's demand, and the capacity. Without a capacity, that is the total demand.
fn loads(statement: &Statement, nodes: usize) -> Result<(Vec<Range>, Range)> {
    let words = column(statement, "DEMAND_SECTION", nodes, "0")?;
    let demands = amounts(&words, LOAD_DECIMALS)?;
    let total: i128 = demands.iter().map(|demand| demand.high).sum();
    let whole_unit = 10i128.pow(LOAD_DECIMALS);
    if total > LARGEST * whole_unit {
        return Err("the demands add up to over 10^15".into());
    }
    let stated = statement.key("CAPACITY").map(|word| non_negative(word, LOAD_DECIMALS)).transpose()?;
    if stated.is_some_and(|capacity| capacity.high == 0) {
        return Err("CAPACITY must be above 0; leave it out for no limit".into());
    }

    // `cmtrp` counts loads in units of their last decimal. A capacity far above the total demand has no say in that.
    let deciding: Vec<Range> =
        demands.iter().copied().chain(stated.filter(|stated| stated.low < 2 * total)).collect();
    let divides_all = |unit: &i128| deciding.iter().all(|load| load.low == load.high && load.low % unit == 0);
    let unit = (0..=LOAD_DECIMALS).rev().map(|power| 10i128.pow(power)).find(divides_all);
    let is_short = unit.is_some_and(|unit| unit == whole_unit || total / unit <= MOST_LOAD_UNITS);
    let is_in_units = words[1..].iter().all(|word| word.ends_with("e-1"));
    if !is_short && !is_in_units {
        return Err(
            "the loads have too many digits; use the statement that `cmtrp verify --statement` writes".into(),
        );
    }
    Ok((demands, stated.unwrap_or(Range { low: total, high: total })))
}

fn priorities(statement: &Statement, nodes: usize) -> Result<Vec<usize>> {
    let words = column(statement, "PRIORITY_SECTION", nodes, "1")?;
    let priorities = words.into_iter().map(whole).collect::<Result<Vec<_>>>()?;
    if priorities.iter().fold(0, |sum: usize, &priority| sum.saturating_add(priority)) > MOST_TOTAL_PRIORITY {
        return Err(format!("the priorities add up to over {MOST_TOTAL_PRIORITY}"));
    }
    Ok(priorities)
}

fn driving_weight(statement: &Statement) -> Result<Range> {
    // For this type `cmtrp` counts the way home, unless the file gives a weight.
    let mut words = statement.key("TYPE").unwrap_or("").split(|c: char| !c.is_alphanumeric() && c != '_');
    let is_circuit = words.find(|word| !word.is_empty()).is_some_and(|word| word.eq_ignore_ascii_case("MLP"));
    match statement.key("DRIVING_WEIGHT") {
        None if is_circuit => Err("TYPE MLP needs a DRIVING_WEIGHT".into()),
        word => non_negative(word.unwrap_or("0"), DECIMALS),
    }
}

fn legs(statement: &Statement, nodes: usize) -> Result<Vec<Option<Leg>>> {
    let usual_service = statement.key("SERVICE_TIME").unwrap_or("0");
    non_negative(usual_service, DECIMALS)?;
    let services = amounts(&column(statement, "SERVICE_TIME_SECTION", nodes, usual_service)?, DECIMALS)?;
    let weight = driving_weight(statement)?;
    let leg = |(at, travel): (usize, Option<Range>)| {
        let (from, to) = (at / nodes, at % nodes);
        let travel = match travel {
            _ if from == to => return Ok(None),
            // With no driving weight, a route needs no road home.
            _ if to == 0 && weight.high == 0 => Range::default(),
            Some(travel) => travel,
            None => return Ok(None),
        };
        let product = |a: i128, b| a.checked_mul(b).ok_or("the driving costs too much");
        let driving = Range {
            low: product(weight.low, travel.low)? / ONE,
            high: -(-product(weight.high, travel.high)?).div_euclid(ONE),
        };
        let service = services[from];
        Ok(Some(Leg {
            time: Range { low: service.low + travel.low, high: service.high + travel.high },
            driving,
        }))
    };
    travel::times(statement, nodes)?.into_iter().enumerate().map(leg).collect()
}

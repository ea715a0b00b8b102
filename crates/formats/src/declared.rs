//! Each setting, declared once. The command's flags, an experiment's keys and Python's keywords come from here.

use crate::error::Result;
use crate::settings::{Settings, objective, reloads};
use crate::words::quoted;

/// A field of [`Settings`] that is given as text.
pub struct Setting {
    /// The field's name.
    pub name: &'static str,
    /// What stands for its value in a help text.
    pub value: &'static str,
    /// One line.
    pub help: &'static str,
    /// Its values with their help, if there are only a few.
    pub choices: &'static [(&'static str, &'static str)],
    /// Whether it may be given several times.
    pub repeats: bool,
    /// Whether it says how to read a table, rather than what the problem is.
    pub is_for_reading: bool,
    put: Put,
}

type Put = fn(&mut Settings, &str) -> Result<()>;

impl Setting {
    const fn new(name: &'static str, value: &'static str, help: &'static str, put: Put) -> Self {
        Self { name, value, help, choices: &[], repeats: false, is_for_reading: false, put }
    }

    const fn among(self, choices: &'static [(&'static str, &'static str)]) -> Self {
        Self { choices, ..self }
    }

    const fn repeated(self) -> Self {
        Self { repeats: true, ..self }
    }

    const fn for_reading(self) -> Self {
        Self { is_for_reading: true, ..self }
    }

    /// Gives `settings` the value that `word` spells.
    pub fn put(&self, settings: &mut Settings, word: &str) -> Result<()> {
        (self.put)(settings, word)?;
        settings.validate()
    }
}

/// In the order of the help. The fleet and the matrix are not here, since each front end has its own kinds of them.
pub const SETTINGS: &[Setting] = &[
    Setting::new("capacity", "Q", "The most that a vehicle carries [default: the file's, or no limit]", |to, word| {
        set(&mut to.capacity, number(word)?)
    }),
    Setting::new("distances", "DISTANCES", "How distances are rounded [default: as the file says]", |to, word| {
        set(&mut to.distances, word.parse()?)
    })
    .among(&[
        ("exact", "Unrounded"),
        ("rounded", "To the nearest whole number, halves upwards"),
        ("floor", "Down to a whole number"),
    ]),
    Setting::new(
        "max_duration",
        "T",
        "The longest that a route lasts, with service and the way back: 4h, 90min, or a number in the travel times' unit",
        |to, word| set(&mut to.max_duration, word.parse()?),
    ),
    Setting::new(
        "driving_weight",
        "W",
        "What a unit of driving costs, the way back included, beside the waits [default: 0, or 1 for TYPE MLP]",
        |to, word| set(&mut to.driving_weight, number(word)?),
    ),
    Setting::new("objective", "OBJECTIVE", "What to make least [default: total]", |to, word| {
        set(&mut to.objective, objective(word)?)
    })
    .among(&[
        ("total", "The sum of priority × wait"),
        ("longest", "The largest priority × wait, and then their sum"),
        ("distance", "All travel time, as in the ordinary CVRP; waiting is free"),
        ("cumulative-distance", "The sum of priority × the travel before each stop; service and idling are free"),
    ]),
    Setting::new("reloads", "N|any", "How often a vehicle may drive back for another load [default: 0]", |to, word| {
        set(&mut to.reloads, reloads(word)?)
    }),
    Setting::new("reload_time", "T", "How long a reload takes [default: 0]", |to, word| {
        set(&mut to.reload_time, word.parse()?)
    }),
    Setting::new("max_depots", "N", "Vehicles choose their depots, and at most so many are used", |to, word| {
        set(&mut to.max_depots, word.trim().parse().map_err(|_| error!("{} is not a whole number", quoted(word)))?)
    }),
    Setting::new("matrix_unit", "s|min|h", "The unit of a matrix that does not state one", |to, word| {
        set(&mut to.matrix_unit, word.parse()?)
    }),
    Setting::new("speed", "KMH", "Turns the kilometres between latitudes and longitudes into minutes", |to, word| {
        set(&mut to.speed, number(word)?)
    }),
    Setting::new(
        "ignore",
        "RULE,...",
        "Drop the file's capacity, duration, service, windows, penalties, skills, reloads, breaks or release",
        |to, word| word.split(',').try_for_each(|rule| rule.parse().map(|rule| to.ignore.push(rule))),
    )
    .repeated(),
    Setting::new(
        "column",
        "ROLE=HEADER",
        "The column for id, x, y, lat, lon, demand, priority, service, depot, ready, due, window, penalty, skills or assigned; \
         `ROLE=` switches a role off, and `unused=HEADER` a column; may be repeated",
        |to, word| {
            let (role, header) = pair(word)?;
            role.parse().map(|role| to.column.push((role, header)))
        },
    )
    .repeated()
    .for_reading(),
    Setting::new("depot", "ID", "The row with this id is the only depot", |to, word| set(&mut to.depot, word.into()))
        .for_reading(),
    Setting::new(
        "depot_at",
        "A,B",
        "The depot is in no row, but at this latitude and longitude, or x and y",
        |to, word| set(&mut to.depot_at, point(word)?),
    )
    .for_reading(),
    Setting::new(
        "sheet",
        "NAME",
        "A workbook's sheet, by its name or its number [default: the first with stops]",
        |to, word| set(&mut to.sheet, word.into()),
    )
    .for_reading(),
    Setting::new(
        "fleet_column",
        "ROLE=HEADER",
        "The same as --column for the fleet: id, count, start, end, capacity, from, until, shift, x, y, lat, lon, \
         skills, reloads, break, break_from or break_until",
        |to, word| pair(word).map(|named| to.fleet_column.push(named)),
    )
    .repeated()
    .for_reading(),
    Setting::new("fleet_sheet", "NAME", "The sheet that lists the vehicles", |to, word| {
        set(&mut to.fleet_sheet, word.into())
    })
    .for_reading(),
    Setting::new("matrix_sheet", "NAME", "The sheet that holds the matrix", |to, word| {
        set(&mut to.matrix_sheet, word.into())
    })
    .for_reading(),
    Setting::new("matrix_column", "HEADER", "The column of travel times, in a matrix with a row for each pair", |to, word| {
        set(&mut to.matrix_column, word.into())
    })
    .for_reading(),
];

fn set<T>(field: &mut Option<T>, value: T) -> Result<()> {
    *field = Some(value);
    Ok(())
}

fn number(word: &str) -> Result<f64> {
    let value = word.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| error!("{} is not a number", quoted(word)))
}

fn pair(word: &str) -> Result<(String, String)> {
    let halves = word.split_once('=').ok_or_else(|| error!("expected ROLE=HEADER, such as id=Name"))?;
    Ok((halves.0.trim().to_lowercase(), halves.1.trim().to_owned()))
}

fn point(word: &str) -> Result<[f64; 2]> {
    match Vec::from_iter(word.split(','))[..] {
        [first, second] => Ok([number(first)?, number(second)?]),
        _ => bail!("expected two numbers with decimal points, such as 48.2,11.4"),
    }
}

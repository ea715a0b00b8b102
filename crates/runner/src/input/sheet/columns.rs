//! Finds a spreadsheet's columns by name.

use anyhow::{Result, bail};
use csv::StringRecord;

use crate::input::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Id,
    Name,
    X,
    Y,
    Latitude,
    Longitude,
    Demand,
    Weight,
    Service,
    Depot,
    Type,
}

const NAMES: &[(Role, &[&str])] = &[
    (Role::Id, &["id"]),
    (Role::Name, &["name"]),
    (Role::X, &["x"]),
    (Role::Y, &["y"]),
    (Role::Latitude, &["lat", "latitude"]),
    (Role::Longitude, &["lon", "lng", "long", "longitude"]),
    (Role::Demand, &["demand"]),
    (Role::Weight, &["weight", "priority"]),
    (Role::Service, &["service", "servicetime"]),
    (Role::Depot, &["depot"]),
    (Role::Type, &["type"]),
];
/// A column whose name has one of these looks meant to count, so passing it over gets a note.
const MEANINGFUL: &[&str] = &[
    "demand", "priorit", "service", "weight", "depot", "load", "quantity", "capacity", "window", "earliest",
    "latest", "deadline",
];

/// "Service time (min)" gives "servicetime" and "min".
fn name_and_unit(header: &str) -> (String, String) {
    let (name, unit) = header.split_once(['(', '[', '{', '（', '［', '【']).unwrap_or((header, ""));
    let letters =
        |text: &str| text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    (letters(name), letters(unit))
}

fn role_of(header: &str) -> Option<Role> {
    let name = name_and_unit(header).0;
    NAMES.iter().find(|(_, names)| names.contains(&name.as_str())).map(|&(role, _)| role)
}

/// How much a row looks like a header.
pub fn known_names(row: &StringRecord) -> usize {
    row.iter().filter_map(role_of).count()
}

pub struct Columns {
    pub headers: Vec<String>,
    roles: Vec<Option<Role>>,
}

impl Columns {
    pub fn new(row: &StringRecord) -> Result<Self> {
        let roles: Vec<_> = row.iter().map(role_of).collect();
        for (role, _) in NAMES {
            let mut same = row.iter().zip(&roles).filter(|(_, other)| **other == Some(*role));
            if let (Some((first, _)), Some((second, _))) = (same.next(), same.next()) {
                bail!("the columns {} and {} mean the same; rename one", quoted(first), quoted(second));
            }
        }
        Ok(Self { headers: row.iter().map(str::to_owned).collect(), roles })
    }

    pub fn of(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&other| other == Some(role))
    }

    /// Both columns or neither.
    pub fn pair(&self, roles: [Role; 2], names: &str) -> Result<Option<[usize; 2]>> {
        match roles.map(|role| self.of(role)) {
            [Some(first), Some(second)] => Ok(Some([first, second])),
            [None, None] => Ok(None),
            _ => bail!("only one of the columns {names} is there; add the other"),
        }
    }

    pub fn unit(&self, role: Role) -> String {
        self.of(role).map_or(String::new(), |column| name_and_unit(&self.headers[column]).1)
    }

    pub fn notes(&self) -> Vec<String> {
        let looks_meant = |header: &str| MEANINGFUL.iter().any(|part| name_and_unit(header).0.contains(part));
        let passed_over = self
            .headers
            .iter()
            .zip(&self.roles)
            .filter(|(header, role)| role.is_none() && looks_meant(header));
        let note = |(header, _): (&String, _)| {
            format!(
                "the column {} does not affect the plan; those that do are demand, priority, service and depot",
                quoted(header)
            )
        };
        let mut notes: Vec<String> = passed_over.map(note).collect();
        if ["kg", "g", "t", "lb", "lbs"].contains(&self.unit(Role::Weight).as_str()) {
            notes.push("the column weight is read as a priority; if it is a load, rename it demand".into());
        }
        notes
    }
}

//! Splits a statement into its keys and sections. It is a strict part of the VRPLIB format: whatever `cmtrp` might read
//! in another way is refused.

use std::collections::BTreeMap;

use crate::Result;
use crate::number::whole;

/// Keys whose value is free text.
const TEXT_KEYS: [&str; 4] = ["NAME", "COMMENT", "TYPE", "DISPLAY_DATA_TYPE"];
/// Keys whose value is one word.
const WORD_KEYS: [&str; 8] = [
    "DIMENSION",
    "VEHICLES",
    "CAPACITY",
    "SERVICE_TIME",
    "DRIVING_WEIGHT",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
];
const SECTIONS: [&str; 6] = [
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "SERVICE_TIME_SECTION",
    "PRIORITY_SECTION",
    "DEPOT_SECTION",
];

/// The words of one line.
pub type Row<'a> = Vec<&'a str>;

#[derive(Default)]
pub struct Statement<'a> {
    keys: BTreeMap<&'a str, &'a str>,
    sections: BTreeMap<&'a str, Vec<Row<'a>>>,
}

impl<'a> Statement<'a> {
    /// Each of `changes` is a key with a value that replaces the file's. An empty value removes a key or a section.
    pub fn parse(text: &'a str, changes: &[(&'a str, &'a str)]) -> Result<Self> {
        let mut statement = Self::split(text)?;
        for &(name, value) in changes {
            statement.keys.remove(name);
            statement.sections.remove(name);
            if !value.is_empty() {
                statement.keys.insert(name, value);
            }
        }
        for (name, value) in statement.keys.iter().filter(|(name, _)| !TEXT_KEYS.contains(name)) {
            if !WORD_KEYS.contains(name) {
                return Err(format!("certificates do not cover {name:.40}"));
            }
            if value.split_whitespace().count() != 1 {
                return Err(format!("{name} must have one word as its value"));
            }
        }
        match statement.sections.keys().find(|name| !SECTIONS.contains(name)) {
            Some(name) => Err(format!("certificates do not cover {name:.40}")),
            None => Ok(statement),
        }
    }

    fn split(text: &'a str) -> Result<Self> {
        if text.contains('\0') {
            return Err("this is not a text file".into());
        }
        let mut statement = Self::default();
        let mut section = None;
        for (number, line) in (1..).zip(text.lines()) {
            // Other readers take a lone carriage return for the end of a line.
            if line.contains(|character: char| character.is_control() && character != '\t') {
                return Err(format!("line {number} has a control character, such as a lone carriage return"));
            }
            let line = line.trim();
            if line == "EOF" {
                break;
            }
            let row: Row = line.split_whitespace().collect();
            if line.starts_with(char::is_alphabetic) && row[0] != "inf" {
                section = statement.add_keyword(line)?;
            } else if !row.is_empty() {
                let name = section.ok_or_else(|| format!("line {number} stands in no section"))?;
                statement.sections.entry(name).or_default().push(row);
            }
        }
        Ok(statement)
    }

    /// Returns the name of the section that `line` begins, if it begins one.
    fn add_keyword(&mut self, line: &'a str) -> Result<Option<&'a str>> {
        let (name, value) = line.split_once(':').unwrap_or((line, ""));
        let name = name.trim();
        let is_section = name.ends_with("_SECTION");
        if is_section && !value.is_empty() {
            return Err(format!("the rows of {name:.40} must begin on the next line"));
        }
        let is_repeated = match is_section {
            true => self.sections.insert(name, Vec::new()).is_some(),
            false => self.keys.insert(name, value.trim()).is_some() && name != "COMMENT",
        };
        if is_repeated { Err(format!("{name:.40} stands twice")) } else { Ok(is_section.then_some(name)) }
    }

    pub fn key(&self, name: &str) -> Option<&'a str> {
        self.keys.get(name).copied()
    }

    pub fn needed(&self, name: &str) -> Result<&'a str> {
        self.key(name).ok_or_else(|| format!("{name} is missing"))
    }

    /// The words of a section, wherever its lines end.
    pub fn words(&self, name: &str) -> Option<Vec<&'a str>> {
        Some(self.sections.get(name)?.concat())
    }

    /// The rows of a section that has a line for each of `nodes`: the node's number, then `width` words.
    pub fn rows(&self, name: &str, nodes: usize, width: usize) -> Result<Option<Vec<&[&'a str]>>> {
        let Some(rows) = self.sections.get(name) else { return Ok(None) };
        let is_in_order =
            (1..).zip(rows).all(|(node, row)| row.len() == 1 + width && whole(row[0]) == Ok(node));
        if rows.len() != nodes || !is_in_order {
            return Err(format!("{name} must have a line for each node, in order from 1"));
        }
        Ok(Some(rows.iter().map(|row| &row[1..]).collect()))
    }
}

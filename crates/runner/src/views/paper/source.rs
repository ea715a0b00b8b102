//! A paper: its description, its printed tables and its experiments, read from its folder and checked.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::de::DeserializeOwned;

use super::description::{Claim, Condition, Departure, Description, Erratum, FORMAT, Figure, TableSpec};
use super::folder::Folder;
use super::printed::Printed;
use crate::benchmarks::Library;
use crate::experiment::definition::{Experiment, parse_toml};
use crate::files;
use crate::solve::AlgorithmName;

const EXPERIMENT: &str = "experiment.toml";
/// We write these files beside our tables.
const TAKEN_NAMES: [&str; 4] = ["claims.csv", "comparison.csv", "errata.csv", "tables.csv"];

pub struct Paper {
    pub folder: Folder,
    pub description: Description,
    pub errata: Vec<Erratum>,
    pub departures: Vec<Departure>,
}

impl Paper {
    pub const DESCRIPTION: &str = "paper.toml";

    /// Reads the paper in `path`, or else Nguyen and Ban's.
    pub fn read(path: Option<&Path>) -> Result<Self> {
        let folder = path.map_or(Folder::BuiltIn, |path| Folder::OnDisk(path.to_owned()));
        let mut description = folder.parse(Self::DESCRIPTION, parse_description)?;
        for table in &mut description.tables {
            table.printed = folder.parse(&table.file, |text| {
                Printed::parse(text, table.footer.as_deref(), &table.numeric_titles())
            })?;
        }
        let errata = read_rows(&folder, description.errata.as_deref())?;
        let departures = read_rows(&folder, description.departures.as_deref())?;
        Ok(Self { folder, description, errata, departures })
    }

    pub fn is_built_in(&self) -> bool {
        matches!(self.folder, Folder::BuiltIn)
    }

    /// The experiment behind the tables.
    pub fn experiment(&self, library: &mut Library) -> Result<Experiment> {
        self.load("paper", EXPERIMENT, library)
    }

    /// The experiment in the paper's file `file`. Its records call it `name`.
    pub fn load(&self, name: &str, file: &str, library: &mut Library) -> Result<Experiment> {
        self.folder.parse(file, |text| Experiment::from_text(name, text, self.folder.path(), library))
    }

    pub fn table(&self, id: &str) -> Result<&TableSpec> {
        let found = self.description.tables.iter().find(|table| table.id == id);
        found.with_context(|| format!("the paper has no table with the id \"{id}\""))
    }

    /// The name of the folder in `results/` for the tables of `algorithm`.
    pub fn tables_folder(&self, algorithm: Option<AlgorithmName>) -> String {
        match algorithm {
            Some(other) if algorithm != self.description.algorithm => self.study_folder(other.as_str()),
            _ => self.name().unwrap_or("tables".into()),
        }
    }

    /// The name of the folder in `results/` for one of the paper's studies.
    pub fn study_folder(&self, study: &str) -> String {
        self.name().map_or(study.to_owned(), |name| format!("{name}-{study}"))
    }

    /// The name of a user's folder.
    fn name(&self) -> Option<String> {
        let Folder::OnDisk(path) = &self.folder else { return None };
        Some(path.canonicalize().ok()?.file_name()?.to_string_lossy().into_owned())
    }
}

fn parse_description(text: &str) -> Result<Description> {
    // A newer format may have keys that this one refuses, so the version is read first.
    let format = parse_toml::<toml::Table>(text)?.get("format").and_then(toml::Value::as_integer);
    ensure!(format.is_none_or(|format| format <= FORMAT.into()), "its format needs a newer cmtrp");
    let description: Description = parse_toml(text)?;
    ensure!(description.format == FORMAT, "format must be {FORMAT}");

    let mut ids = HashSet::new();
    let mut names = HashSet::from(TAKEN_NAMES);
    for TableSpec { id, file, .. } in &description.tables {
        ensure!(ids.insert(id), "two tables have the id \"{id}\"");
        ensure!(
            is_plain_name(file, "csv"),
            "table {id}: file must be a name like table_01.csv, with no folder"
        );
        ensure!(names.insert(file), "table {id}: the name {file} is taken; rename the file");
    }
    for template in &description.article {
        ensure!(is_plain_name(template, "tex"), "article must list names like article.tex, with no folder");
    }
    let mut ids = HashSet::new();
    for claim in &description.claims {
        ensure!(ids.insert(&claim.id), "two claims have the id \"{}\"", claim.id);
        check_claim(claim).with_context(|| format!("the claim \"{}\"", claim.id))?;
    }
    if let Some(starts) = &description.starts {
        ensure!(starts.runs > 0 && !starts.counts.contains(&0), "starts: runs and counts must be at least 1");
        ensure!(starts.counts.is_sorted(), "starts: counts must rise");
    }
    Ok(description)
}

fn is_plain_name(name: &str, extension: &str) -> bool {
    !name.contains(['/', '\\', ':']) && Path::new(name).extension().is_some_and(|found| found == extension)
}

fn check_claim(claim: &Claim) -> Result<()> {
    match (&claim.test, &claim.untestable) {
        (Some(test), None) => {
            let is_count = matches!(test.figure, Figure::Count { .. } | Figure::Solved { .. });
            ensure!(
                is_count || test.holds_if != Condition::All,
                "holds_if = \"all\" needs a figure that counts"
            );
            ensure!(test.margin >= 0.0, "margin must be 0 or more");
            Ok(())
        }
        (None, Some(_)) => Ok(()),
        _ => Err(anyhow!("it needs one of `test` and `untestable`")),
    }
}

fn read_rows<T: DeserializeOwned>(folder: &Folder, file: Option<&str>) -> Result<Vec<T>> {
    file.map_or(Ok(Vec::new()), |file| folder.parse(file, files::csv_rows))
}

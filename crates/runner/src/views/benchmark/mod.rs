//! The benchmark's page, from its records and from a description that holds its targets.

// Each module imports only from those listed after it.
mod blocks;
mod results;

mod description;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use anyhow::Result;
use cmtrp_formats::internal::listed;
use serde::Deserialize;

use crate::control::Control;
use crate::experiment::definition::parse_toml;
use crate::files;
use crate::views::document::Document;
use description::{Description, Section};
use results::Reader;

#[derive(Deserialize)]
struct Published {
    problem: String,
    value: Option<f64>,
}

/// The page for the results in `folder`. It leaves out what has not been measured.
pub fn page(description: &Path, folder: &Path, note: Option<&str>, control: &Control) -> Result<Document> {
    let Description { title, introduction, method, published, sections } =
        files::parse_text(description, parse_toml)?;
    let rows: Vec<Published> = files::parse_text(&description.with_file_name(published), files::csv_rows)?;
    let published: HashMap<String, f64> =
        rows.into_iter().filter_map(|row| Some((row.problem, row.value?))).collect();

    let mut document = Document::new(title);
    document.text(&introduction);
    document.links("The method:", [method]);
    note.iter().for_each(|note| document.warning(note));
    for section in &sections {
        let mut reader = Reader {
            folder,
            published: &published,
            control,
            origins: BTreeSet::new(),
            warnings: BTreeSet::new(),
        };
        add_section(&mut document, section, &mut reader)?;
    }
    Ok(document)
}

fn add_section(document: &mut Document, section: &Section, reader: &mut Reader) -> Result<()> {
    document.section(&section.title);
    blocks::add_sets(document, &section.sets, reader)?;
    for solver in &section.feasible {
        blocks::add_feasibility(document, solver, reader)?;
    }
    for contest in &section.contests {
        blocks::add_contest(document, contest, reader)?;
    }
    for duel in &section.duels {
        blocks::add_duel(document, duel, reader)?;
    }
    if let Some(file) = &section.measured {
        blocks::add_measures(document, file, &section.measures, reader)?;
    }
    reader.warnings.iter().for_each(|warning| document.warning(warning));
    if reader.origins.is_empty() {
        document.text("Not measured.");
    } else {
        let origins = reader.origins.iter().map(|(day, processor)| format!("on {day} on {processor}"));
        document.text(&format!("Measured {}.", listed(origins)));
    }
    Ok(())
}

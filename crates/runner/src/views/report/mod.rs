//! One HTML page that opens offline and the same as a LaTeX document, with each table and figure also as a file of its own.

mod ablation;
mod evolution;
mod figures;
mod findings;
mod maps;
mod overview;
mod races;
mod results;
mod sweeps;
mod tuning;

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::views::analysis::Study;
use crate::views::analysis::comparison::{Comparison, MOST_FOR_ALL_PAIRS};
use crate::views::analysis::sweep::Sweep;
use crate::views::analysis::tuning::Tuning;
use crate::views::document::Document;

#[derive(Clone, Copy)]
pub struct Options {
    /// In percent.
    pub target_gap: f64,
    pub maps: usize,
    /// The configuration that all others are tested against.
    pub against: Option<usize>,
}

/// Returns the page's path.
pub fn write(study: &Study, options: Options, out: &Path) -> Result<PathBuf> {
    let mut document = Document::new("cmtrp report");
    match Sweep::of_whole(study) {
        Some(sweep) if sweep.combinations.len() > MOST_FOR_ALL_PAIRS && options.against.is_none() => {
            add_large_sweep(&mut document, study, &sweep, options)?;
        }
        _ => add_everything(&mut document, study, options)?,
    }
    document.write_report(out)
}

fn add_everything(document: &mut Document, study: &Study, options: Options) -> Result<()> {
    let comparison = Comparison::of(study, options.against);
    findings::add_warnings(document, study);
    findings::add_ranking(document, study, &comparison);
    findings::add_details(document, study);
    overview::add_sources(document, study);
    overview::add_configs(document, study);
    ablation::add(document, study)?;
    races::add(document, study, &comparison, options.target_gap, options.against)?;
    evolution::add(document, study)?;
    for sweep in Sweep::all(study) {
        sweeps::add_effects(document, &sweep)?;
        sweeps::add_combinations(document, &sweep)?;
    }
    maps::add(document, study, options.maps)?;
    overview::add_instances(document, study);
    Ok(())
}

/// A study that is one large grid asks which parameters are best. Its pages answer that, and the rest goes to files.
fn add_large_sweep(document: &mut Document, study: &Study, sweep: &Sweep, options: Options) -> Result<()> {
    let comparison = Comparison::of(study, None);
    let tuning = Tuning::of(study, sweep);
    findings::add_warnings(document, study);
    match &tuning {
        Some(tuning) => tuning::add_answer(document, tuning),
        None => findings::add_ranking(document, study, &comparison),
    }
    findings::add_details(document, study);
    overview::add_sources(document, study);
    if let Some(tuning) = &tuning {
        tuning::add_table(document, tuning);
    }
    sweeps::add_effects(document, sweep)?;
    maps::add(document, study, options.maps)?;
    document.section("Further results");
    document.text(
        "Beside this report, `tables/sweep-combinations.csv` has every combination, `tables/comparison.csv` every test \
         and `tables/instances.csv` every instance. Curves over time are in `figures/`.",
    );
    document.attach(|document| {
        overview::add_configs(document, study);
        ablation::add(document, study)?;
        races::add(document, study, &comparison, options.target_gap, None)?;
        evolution::add(document, study)?;
        sweeps::add_combinations(document, sweep)?;
        overview::add_instances(document, study);
        Ok(())
    })
}

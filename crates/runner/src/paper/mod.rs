//! The paper's Tables I to X, built from the records of `experiments/paper.toml`.

mod comparison;
mod printed;
mod readme;
mod results;
mod tables;

use std::path::Path;

use anyhow::Result;

use crate::benchmarks::Library;
use crate::experiment::Experiment;
use crate::output::{Plan, sol};
use crate::records::manifest::Manifest;
use crate::{console, files};
use comparison::Line;
use results::Results;
use tables::TABLES;

pub fn experiment(library: &mut Library) -> Result<Experiment> {
    Experiment::from_text("paper", include_str!("../../experiments/paper.toml"), Path::new(""), library)
}

/// Writes the tables to `out`, and returns a summary. Nothing is written until every table is built.
pub fn write(experiment: &Experiment, library: &Library, records: &Path, out: &Path) -> Result<String> {
    let (results, manifest) = (Results::read(records, library)?, Manifest::read(records)?);
    let lines = comparison::lines(&results)?;
    let mut pages = vec![("README.md".to_owned(), readme::render(&results, &lines, &manifest)?)];
    pages.push(("comparison.csv".into(), comparison::full(&lines).csv()));
    for spec in &TABLES {
        pages.push((format!("table_{:02}.csv", spec.number), spec.build(&results)?.csv()));
    }
    for line in lines.iter().filter(|line| is_worth_keeping(line)) {
        let instance = experiment.instances.iter().find(|(instance, _)| instance.name == line.ours.name);
        let plan = Plan::checked(&instance.expect("records come from this experiment").0, &line.ours.routes);
        pages.push((format!("solutions/{}.sol", line.ours.name), sol::render(&plan)));
    }
    files::create_folder(&out.join("solutions"))?;
    pages.iter().try_for_each(|(name, content)| files::write(&out.join(name), content))?;
    manifest.write(out)?;

    for Line { ours, .. } in lines.iter().filter(|line| beats_best_known(line)) {
        console::note(format_args!(
            "{} at {:.4} is below the best known; see solutions/",
            ours.name, ours.best
        ));
    }
    let feasible = results.records().filter(|record| record.feasible).count();
    let seconds: f64 = results.records().map(|record| record.cpu_seconds).sum();
    Ok(format!(
        "{}\n{feasible} of {} starts ended feasible, in {seconds:.0} CPU seconds.\n",
        comparison::summary(&lines).text(),
        results.records().count()
    ))
}

fn beats_best_known(line: &Line) -> bool {
    line.ours.gap(line.ours.best).is_some_and(|gap| gap < 0.0)
}

/// The stand-ins' 150 solutions stay in the records, unless one is news.
fn is_worth_keeping(line: &Line) -> bool {
    !(6..=8).contains(&line.spec.number) || beats_best_known(line)
}

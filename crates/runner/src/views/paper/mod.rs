//! The paper's Tables I to X, built from the records of `data/paper.toml`.

mod comparison;
mod printed;
mod readme;
mod results;
mod tables;

use std::path::Path;

use anyhow::Result;

use crate::benchmarks::Library;
use crate::control::Control;
use crate::experiment::definition::Experiment;
use crate::experiment::records::manifest::Manifest;
use crate::files;
use crate::solve::algorithm::AlgorithmName;
use crate::table::latex;
use cmtrp_formats::{Plan, PlanFormat};
use comparison::Line;
use results::Results;

pub fn experiment(library: &mut Library) -> Result<Experiment> {
    Experiment::from_text("paper", include_str!("../../../data/paper.toml"), Path::new(""), library)
}

/// Where an algorithm's tables go in `results/`.
pub fn folder_of(algorithm: AlgorithmName) -> &'static str {
    if algorithm == AlgorithmName::Gvns { "tables" } else { algorithm.as_str() }
}

/// Writes the tables to `out`, and returns a summary. Nothing is written until every table is built.
pub fn write(
    experiment: &Experiment,
    algorithm: AlgorithmName,
    library: &Library,
    records: &Path,
    out: &Path,
    control: &Control,
) -> Result<String> {
    let (results, manifest) = (Results::read(records, algorithm, library)?, Manifest::read(records)?);
    let other = if algorithm == AlgorithmName::Gvns { AlgorithmName::Anneal } else { AlgorithmName::Gvns };
    let beside = [out.with_file_name(folder_of(other)), Path::new("results").join(folder_of(other))];
    let theirs =
        beside.iter().find_map(|folder| comparison::stored_bests(&folder.join("comparison.csv"), other));
    let lines = comparison::lines(&results, &theirs.unwrap_or_default())?;
    let mut pages = vec![("README.md".to_owned(), readme::render(&results, &lines, &manifest)?)];
    pages.push(("comparison.csv".into(), comparison::full(&lines).csv()));
    let mut document = String::new();
    for spec in tables::of(algorithm) {
        let table = spec.build(&results)?;
        let latex = tables::for_print(table.clone()).latex();
        let caption = format!("\\textbf{{Table {}:}} {}", spec.numeral, spec.title);
        document += &format!("{caption}\\par\\nobreak\\smallskip\n{latex}\\par\\bigskip\n");
        pages.extend(
            [("csv", table.csv()), ("tex", latex)]
                .map(|(kind, text)| (format!("table_{:02}.{kind}", spec.number), text)),
        );
    }
    let kind = if results.is_synthetic() { ", on synthetic instances" } else { "" };
    let title = format!("Nguyen and Ban's tables, by \\texttt{{{}}}{kind}", algorithm.as_str());
    pages.push(("tables.tex".into(), latex::document(&["booktabs"], &title, &document)));
    for line in lines.iter().filter(|line| is_worth_keeping(line)) {
        let instance = experiment.instances.iter().find(|(instance, _)| instance.name == line.ours.name);
        let plan = Plan::checked(&instance.expect("records come from this experiment").0, &line.ours.routes);
        pages.push((
            format!("solutions/{}.sol", line.ours.name),
            String::from_utf8(plan.to_bytes(PlanFormat::Sol)?)?,
        ));
    }
    files::create_folder(&out.join("solutions"))?;
    pages.iter().try_for_each(|(name, content)| files::write(&out.join(name), content))?;
    manifest.write(out)?;

    for Line { ours, .. } in lines.iter().filter(|line| beats_best_known(line)) {
        control.note(format!("{} at {:.4} is below the best known; see solutions/", ours.name, ours.best));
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

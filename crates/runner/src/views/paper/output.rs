//! Writes a replication's folder: the tables, the claims, the pages and the routes behind each best cost.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cmtrp_core::Solution;
use cmtrp_formats::{Plan, PlanFormat};

use super::comparison::{self, Bests, Compared, Line};
use super::page::{self, Findings};
use super::replication::Replication;
use super::{certified, claims};
use crate::control::Control;
use crate::experiment::definition::Experiment;
use crate::experiment::records::manifest::Manifest;
use crate::experiment::records::record::HEADER;
use crate::experiment::records::shard::Shard;
use crate::files;
use crate::solve::AlgorithmName;
use crate::views::analysis::{Reading, Study};

/// The subfolder with only the record behind each best cost. It is small enough to commit.
const BEST: &str = "best";

/// Where other commands may have left the folder `name`: beside `out`, or in `results/`.
pub fn places_of(name: &str, out: &Path) -> [PathBuf; 2] {
    [out.with_file_name(name), Path::new("results").join(name)]
}

/// Judges the claims and compares the costs, then hands the findings to `show`.
pub fn with_findings<T>(
    replication: Replication,
    experiment: &Experiment,
    out: &Path,
    control: &Control,
    show: impl FnOnce(&Findings) -> Result<T>,
) -> Result<T> {
    for subject in &replication.study.instances {
        let is_ours = experiment.instance_with(&subject.problem).is_some();
        ensure!(is_ours, "the records of {} are of another problem than the paper's", subject.name);
    }
    let tables = replication.tables()?;
    let certified = certified::problems(&places_of("proofs", out), experiment, control);
    let compared = comparison::compare(&tables, &certified);
    let claims = claims::judge_all(&replication)?;
    show(&Findings { replication, tables: &tables, compared, claims })
}

/// Writes nothing until every file is built. Returns the summary for the terminal.
pub fn write(findings: &Findings, experiment: &Experiment, out: &Path, control: &Control) -> Result<String> {
    let page = findings.page()?;
    let summary = findings.summary()?;
    let mut contents = data_files(findings, out);
    contents.push(("report.html".into(), page.html()));
    contents.push(("tables.tex".into(), page.latex()));
    let subjects = findings.replication.study.instances.iter();
    let file_names =
        files::distinct_names(subjects.map(|subject| (subject.name.as_str(), subject.problem.as_str())));
    for compared in &findings.compared {
        for line in &compared.lines {
            let is_news = line.gap(line.ours.best).is_some_and(|gap| gap < 0.0);
            if is_news {
                let name = &line.sample.subject.name;
                control
                    .note(format!("{name} at {:.4} is below the best known; see solutions/", line.ours.best));
            }
            // The solutions of stand-ins stay in the records, unless one is news.
            if is_news || compared.table.spec.stand_ins.is_none() {
                contents.extend(solution_file(line, experiment, &file_names)?);
            }
        }
    }

    files::create_folder(&out.join("solutions"))?;
    contents.iter().try_for_each(|(name, content)| files::write(&out.join(name), content))?;
    page.write_readme(out)?;
    findings.manifest().write(out)?;
    write_best_records(findings, &out.join(BEST))?;
    Ok(summary.terminal())
}

/// The name and the content of each CSV file, and of each table's LaTeX file.
fn data_files(findings: &Findings, out: &Path) -> Vec<(String, String)> {
    let paper = findings.replication.paper;
    let comparison = comparison::csv_table(&findings.compared, &bests(findings, out));
    let mut contents = vec![("comparison.csv".to_owned(), comparison.csv())];
    if !findings.claims.is_empty() {
        contents.push(("claims.csv".into(), claims::table(&findings.claims).csv()));
    }
    if findings.replication.is_papers_method() && !paper.errata.is_empty() {
        contents.push(("errata.csv".into(), page::errata_table(paper, ["where", "what", "evidence"]).csv()));
    }
    for table in findings.tables {
        contents.push((table.spec.file.clone(), table.ours().csv()));
        contents.push((page::latex_name(&table.spec.file), table.ours_for_print().latex()));
    }
    contents
}

/// Our own best costs, and those of any other search whose tables have been made.
fn bests(findings: &Findings, out: &Path) -> Bests {
    let mut bests = Bests::new();
    let mut add = |algorithm: AlgorithmName, compared: &[Compared]| {
        for line in compared.iter().flat_map(|compared| &compared.lines) {
            bests.insert((algorithm, line.sample.subject.name.clone()), line.ours.best);
        }
    };
    for algorithm in AlgorithmName::ALL {
        if findings.replication.algorithm() == Some(algorithm) {
            add(algorithm, &findings.compared);
            continue;
        }
        for folder in places_of(&findings.replication.paper.tables_folder(Some(algorithm)), out) {
            // Only the best records are there, so the study's warning of missing jobs is not wanted.
            let reading = Reading { in_full: true, ..Reading::default() };
            let Ok(study) = Study::read(&[folder.join(BEST)], reading, &Control::default()) else { continue };
            let other = Replication { study: &study, ..findings.replication };
            if let (true, Ok(tables)) = (other.algorithm() == Some(algorithm), other.tables()) {
                add(algorithm, &comparison::compare(&tables, &Default::default()));
                break;
            }
        }
    }
    bests
}

/// `None` if no run found a solution.
fn solution_file(
    line: &Line,
    experiment: &Experiment,
    file_names: &[String],
) -> Result<Option<(String, String)>> {
    let subject = line.sample.subject;
    let Some(record) = line.sample.runs.best_record() else { return Ok(None) };
    let instance =
        experiment.instance_with(&subject.problem).context("the records are of this experiment")?;
    let stage = record.stages()?.into_iter().find(|stage| Some(stage.level) == line.sample.level);
    let solution = match stage {
        Some(stage) => Solution::new(stage.routes),
        None => record.solution(&instance.problem)?,
    };
    let plan = Plan::of(instance, &solution);
    let name = format!("solutions/{}.sol", file_names[line.sample.instance]);
    Ok(Some((name, String::from_utf8(plan.to_bytes(PlanFormat::Sol)?)?)))
}

/// Writes a folder that `cmtrp verify` can check.
fn write_best_records(findings: &Findings, out: &Path) -> Result<()> {
    let lines = findings.compared.iter().flat_map(|compared| &compared.lines);
    let rows: BTreeSet<Vec<u8>> =
        lines.filter_map(|line| Some(line.sample.runs.best_record()?.to_line())).collect();
    let content: Vec<u8> = HEADER.bytes().chain(rows.into_iter().flatten()).collect();
    files::create_folder(out)?;
    files::write(&Shard::WHOLE.path(out), content)?;
    let manifest: &Manifest = findings.manifest();
    if let Some(kept) = &manifest.source {
        kept.write(&kept.read(&findings.replication.study.sources[0].folder)?, out)?;
    }
    manifest.write(out)
}

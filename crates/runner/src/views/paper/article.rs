//! Fills the paper's LaTeX templates with values from the records. `docs/papers.md` lists what a template can use.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use cmtrp_formats::internal::fixed;
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior, Value};
use serde_json::{Value as Json, json};

use super::claims::{self, Verdict};
use super::comparison::Compared;
use super::filled::FilledTable;
use super::output::places_of;
use super::page::{self, Findings};
use super::readings::Readings;
use super::replication::Replication;
use super::sample::Side;
use super::starts;
use crate::control::Control;
use crate::experiment::records::manifest::{Manifest, records_folder};
use crate::files;
use crate::table::latex::escape;
use crate::views::analysis::sweep::Sweep;
use crate::views::analysis::tuning::Tuning;
use crate::views::analysis::{Reading, Study, ablation};

/// The first of the places of the folder `name` that holds records.
pub fn find_records(name: &str, out: &Path) -> Option<PathBuf> {
    places_of(name, out)
        .into_iter()
        .map(|folder| folder.join("records"))
        .find(|folder| Manifest::path(folder).exists())
}

/// Writes each template into `out`, and returns their paths as text.
pub fn write(findings: &Findings, out: &Path, control: &Control) -> Result<String> {
    let paper = findings.replication.paper;
    ensure!(!paper.description.article.is_empty(), "the paper's description lists no `article`");
    let values = Value::from(Serde(values(findings, out, control)?));
    let environment = environment()?;
    let mut filled = Vec::new();
    for name in &paper.description.article {
        let text = paper
            .folder
            .parse(name, |template| Ok(environment.render_named_str(name, template, &values)?))?;
        filled.push((out.join(name), text));
    }
    files::create_folder(out)?;
    filled.iter().try_for_each(|(path, text)| files::write(path, text))?;
    Ok(filled.iter().map(|(path, _)| format!("{}\n", path.display())).collect())
}

/// Jinja with delimiters that LaTeX does not use. A name that does not exist is an error, never an empty figure.
fn environment() -> Result<Environment<'static>> {
    let mut syntax = SyntaxConfig::builder();
    syntax.variable_delimiters("<<", ">>").block_delimiters("<%", "%>").comment_delimiters("<#", "#>");
    let mut environment = Environment::new();
    environment.set_syntax(syntax.trim_blocks(true).keep_trailing_newline(true).build()?);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_formatter(|out, _, value| {
        let text = value.to_string();
        Ok(out.write_str(&if value.is_safe() { text } else { escape(&text) })?)
    });
    environment.add_filter("fixed", fixed_filter);
    environment.add_filter("interval", interval_filter);
    Ok(environment)
}

/// A number with two decimals, or as many as are given. It is a dash where there is no value.
fn fixed_filter(value: Value, decimals: Option<usize>) -> Result<Value, minijinja::Error> {
    if value.is_undefined() {
        return Err(minijinja::ErrorKind::UndefinedError.into());
    }
    let text = fixed(f64::try_from(value).ok(), decimals.unwrap_or(2));
    Ok(Value::from_safe_string(if text.is_empty() { "--".into() } else { text.replace('-', "$-$") }))
}

/// A claim's interval, in words.
fn interval_filter(ends: Value) -> Result<Value, minijinja::Error> {
    if ends.is_none() {
        return Ok("one run gives no interval".into());
    }
    let end = |index: usize| fixed_filter(ends.get_item_by_index(index)?, None);
    Ok(Value::from_safe_string(format!("interval {} to {}", end(0)?, end(1)?)))
}

fn values(findings: &Findings, out: &Path, control: &Control) -> Result<Json> {
    let replication = &findings.replication;
    let paper = replication.paper;
    let mut warnings = replication.study.warnings.clone();
    let mut of_study = |name: &str, values_of: &dyn Fn(&Replication) -> Result<Json>| {
        let Some(records) = find_records(&paper.study_folder(name), out) else {
            control.note(format!("the study \"{name}\" has no records, so the article goes without it"));
            return anyhow::Ok(Json::Null);
        };
        let reading = Reading { in_full: true, ..Reading::default() };
        let study = Study::read(&[records_folder(&records)], reading, control)?;
        warnings.extend(study.warnings.iter().cloned());
        let values = values_of(&Replication { study: &study, ..*replication })?;
        Ok(json!({ "manifest": manifest_values(&study.sources[0].manifest), "results": values }))
    };
    let studies = json!({
        "starts": of_study("starts", &starts_values)?,
        "readings": of_study("readings", &readings_values)?,
        "ablation": of_study("ablation", &ablation_values)?,
        "sweep": of_study("sweep", &sweep_values)?,
    });

    let mut tables = BTreeMap::new();
    for table in findings.tables {
        let compared = findings.compared.iter().find(|compared| compared.table.spec.id == table.spec.id);
        tables.insert(&table.spec.id, table_values(table, compared)?);
    }
    let claims: BTreeMap<_, _> = findings.claims.iter().map(|judged| (judged.id, judged)).collect();
    let verdicts = [Verdict::Holds, Verdict::Differs, Verdict::Untestable];
    let verdicts =
        BTreeMap::from(verdicts.map(|verdict| (verdict.as_str(), claims::count(&findings.claims, verdict))));
    Ok(json!({
        "manifest": manifest_values(findings.manifest()),
        "warnings": warnings,
        "tables": tables,
        "claim": claims,
        "claims": findings.claims,
        "verdicts": verdicts,
        "errata": paper.errata,
        "departures": paper.departures,
        "latex": {
            "claims": page::claims_table(&findings.claims).latex(),
            "errata": page::errata_table(paper, ["Where", "What", "Evidence"]).latex(),
            "departures": page::departures_table(paper).latex(),
        },
        "studies": studies,
    }))
}

fn manifest_values(manifest: &Manifest) -> Json {
    let [fewest_starts, most_starts] = manifest.starts_range();
    json!({
        "version": manifest.version,
        "day": manifest.day(),
        "hardware": manifest.hardware,
        "seed": manifest.seed,
        "runs": manifest.runs,
        "fewest_starts": fewest_starts,
        "most_starts": most_starts,
        "jobs": manifest.jobs(),
        "configs": manifest.configs,
    })
}

fn table_values(table: &FilledTable, compared: Option<&Compared>) -> Result<Json> {
    let by_title = |value: &dyn Fn(usize) -> Option<f64>| -> BTreeMap<&String, Option<f64>> {
        table.spec.printed.header.iter().enumerate().map(|(column, title)| (title, value(column))).collect()
    };
    let mut rows = Vec::new();
    for (index, row) in table.rows.iter().enumerate() {
        let line = compared.map(|compared| &compared.lines[index]);
        let known = row.sample.and_then(|sample| sample.subject.known);
        rows.push(json!({
            "label": row.label,
            "ours": by_title(&|column| row.value(column, Side::Ours)),
            "paper": by_title(&|column| row.value(column, Side::Paper)),
            "customers": row.sample.map(|sample| sample.subject.customers),
            "best_known": known.map(|known| known.value),
            "is_published": known.is_some_and(|known| !known.is_ours()),
            "gap": line.and_then(|line| line.gap(line.ours.best)),
            "paper_gap": line.and_then(|line| line.gap(line.paper)),
        }));
    }
    Ok(json!({
        "title": table.spec.title,
        "rows": rows,
        "mean": {
            "ours": by_title(&|column| table.mean(column, Side::Ours)),
            "paper": by_title(&|column| table.mean(column, Side::Paper)),
        },
        "totals": compared.map(Compared::totals).transpose()?,
        "latex": table.ours_for_print().latex(),
        "figure": page::evolution_figure(table)?.map(|figure| figure.pgf),
    }))
}

fn starts_values(replication: &Replication) -> Result<Json> {
    let Some(spec) = &replication.paper.description.starts else { return Ok(Json::Null) };
    let mut curves = BTreeMap::new();
    for curve in starts::curves(spec, replication)? {
        let mut values = json!(curve);
        values["figure"] = json!(curve.figure()?.map(|figure| figure.pgf));
        curves.insert(curve.table, values);
    }
    Ok(json!(curves))
}

fn readings_values(replication: &Replication) -> Result<Json> {
    let Some(spec) = &replication.paper.description.readings else { return Ok(Json::Null) };
    Ok(json!(Readings::of(spec, replication)?))
}

fn ablation_values(replication: &Replication) -> Result<Json> {
    let study = replication.study;
    let values = |ablation: &ablation::Ablation| {
        let entry = &study.configs[ablation.config].entry;
        json!({
            "algorithm": entry.algorithm,
            "time_limit": entry.time_limit,
            "instances": study.cells_of(ablation.config).count(),
            "gap": ablation.gap,
            "effects": ablation.effects,
        })
    };
    Ok(ablation::of(study).iter().map(values).collect())
}

fn sweep_values(replication: &Replication) -> Result<Json> {
    let study = replication.study;
    Ok(json!(Sweep::of_whole(study).and_then(|sweep| Tuning::of(study, &sweep))))
}

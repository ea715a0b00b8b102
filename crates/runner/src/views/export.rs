//! One tidy table of a study, with a row for each run.

use std::path::{Path, PathBuf};

use cmtrp_formats::internal::trimmed;

use super::analysis::curves::primal_integral;
use super::analysis::{Reading, Study};
use crate::control::Control;
use crate::error::Error;
use crate::table::Table;

const BEFORE: [&str; 5] = ["instance", "config", "run", "cost", "gap"];
const AFTER: [&str; 8] = [
    "algorithm",
    "seed",
    "cpu_seconds",
    "target_seconds",
    "primal_integral",
    "best_known",
    "best_known_source",
    "problem",
];
/// A parameter of one of these names keeps it.
const LAST: [&str; 3] = ["customers", "vehicles", "set"];

/// The runs in `folders` as CSV, as `cmtrp export` prints them. `best_known` is a CSV file of `instance` and `value`.
pub fn export(folders: &[PathBuf], best_known: Option<&Path>, control: &Control) -> Result<String, Error> {
    let study = Study::read(folders, Reading { best_known, in_full: true, published: None }, control)
        .map_err(Error::new)?;
    Ok(table(&study).csv())
}

fn table(study: &Study) -> Table {
    let mut parameters: Vec<String> = Vec::new();
    for (name, _) in
        study.active_configs().into_iter().flat_map(|config| study.configs[config].entry.values())
    {
        parameters.extend((!parameters.contains(&name)).then_some(name));
    }
    let title = |name: &String| {
        if BEFORE.iter().chain(&AFTER).any(|ours| ours == name) {
            format!("parameter_{name}")
        } else {
            name.clone()
        }
    };
    let mut table = Table::new(
        BEFORE
            .map(String::from)
            .into_iter()
            .chain(parameters.iter().map(title))
            .chain(AFTER.map(String::from))
            .chain(LAST.map(|name| {
                format!("{}{name}", if parameters.iter().any(|own| own == name) { "instance_" } else { "" })
            })),
    );
    let in_full = |value: Option<f64>| {
        value.filter(|value| value.is_finite()).map_or(String::new(), |value| value.to_string())
    };
    for (config, contender) in study.configs.iter().enumerate() {
        let values = contender.entry.values();
        let value = |name: &String| {
            values.iter().find(|(other, _)| other == name).map_or(String::new(), |(_, value)| value.clone())
        };
        for (instance, outcomes) in study.cells_of(config) {
            let subject = &study.instances[instance];
            for ((&(seed, number), run), history) in
                outcomes.runs.by_key.iter().zip(outcomes.histories().values())
            {
                let before = [subject.name.clone(), contender.label.clone(), number.to_string()];
                let after = [
                    contender.entry.algorithm.clone(),
                    seed.to_string(),
                    trimmed(run.seconds, 6),
                    history.target_seconds.map_or(String::new(), |seconds| trimmed(seconds, 6)),
                    trimmed(
                        primal_integral(
                            history,
                            subject.reference().value,
                            contender.entry.seconds(subject.customers),
                        ),
                        9,
                    ),
                    in_full(subject.known.map(|known| known.value)),
                    subject.known.map_or("", |known| known.source).to_owned(),
                    subject.problem.clone(),
                    subject.customers.to_string(),
                    subject.vehicles.to_string(),
                    subject.set.unwrap_or_default().to_owned(),
                ];
                let results = [run.cost, subject.gap(run.cost)].map(|value| in_full(Some(value)));
                table
                    .push(before.into_iter().chain(results).chain(parameters.iter().map(value)).chain(after));
            }
        }
    }
    table
}

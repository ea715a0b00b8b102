//! What was run, and the results by configuration and by instance.

use super::document::Document;
use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::statistics::mean;
use cmtrp_formats::internal::fixed;

pub fn add_summary(document: &mut Document, study: &Study) {
    document.section("Summary");
    study.warnings.iter().for_each(|warning| document.warning(warning));
    document.text(
        "A run is the best of its starts, and its time is their CPU seconds. A gap is the percentage above the best \
         known (published values as of 2018), or else above the least cost in this report. A mean is empty if a run \
         found no solution. Click a column's name to sort by it.",
    );
    let mut sources = Table::new(["Experiment", "Date", "Version", "Processor", "Records", "Jobs"]);
    for source in &study.sources {
        let manifest = &source.manifest;
        let facts = [&manifest.experiment, &manifest.date, &manifest.version, &manifest.hardware.cpu]
            .map(String::clone);
        sources
            .push(facts.into_iter().chain([source.records, manifest.jobs()].map(|count| count.to_string())));
    }
    document.table("sources", sources);

    let mut table = Table::new([
        "Configuration",
        "Instances",
        "Jobs",
        "Unsolved",
        "Mean gap %",
        "Best run's gap %",
        "Seconds a run",
    ]);
    for config in study.active_configs() {
        let cells = || study.cells_of(config);
        table.push([
            study.configs[config].label.clone(),
            cells().count().to_string(),
            cells().map(|(_, outcomes)| outcomes.jobs).sum::<usize>().to_string(),
            cells().map(|(_, outcomes)| outcomes.unsolved).sum::<usize>().to_string(),
            fixed(mean(cells().filter_map(|(instance, _)| study.mean_gap(config, instance))), 3),
            fixed(
                mean(cells().map(|(instance, outcomes)| study.instances[instance].gap(outcomes.best_cost()))),
                3,
            ),
            fixed(mean(cells().map(|(_, outcomes)| outcomes.mean_seconds())), 4),
        ]);
    }
    document.table("summary", table);
}

pub fn add_instances(document: &mut Document, study: &Study) {
    document.section("Every instance");
    let mut table = Table::new([
        "Instance",
        "Configuration",
        "Runs",
        "Best known",
        "Proven optimum",
        "Best",
        "Mean",
        "Best gap %",
        "Mean gap %",
        "Seconds a run",
    ]);
    for (config, contender) in study.configs.iter().enumerate() {
        for (instance, outcomes) in study.cells_of(config) {
            let (subject, costs) = (&study.instances[instance], [outcomes.best_cost(), outcomes.mean_cost()]);
            let names = [
                subject.name.clone(),
                contender.label.clone(),
                outcomes.runs.len().to_string(),
                fixed(subject.best_known(), 2),
                fixed(subject.optimum(), 2),
            ];
            let figures = costs
                .map(|cost| fixed(cost, 2))
                .into_iter()
                .chain(costs.map(|cost| fixed(subject.gap(cost), 3)));
            table.push(names.into_iter().chain(figures).chain([fixed(outcomes.mean_seconds(), 4)]));
        }
    }
    document.table("instances", table);
}

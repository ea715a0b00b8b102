//! What was run, and the results by configuration and by instance.

use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::document::Document;
use crate::views::statistics::mean;
use cmtrp_formats::internal::fixed;

const MOST_MACHINES: usize = 8;

pub fn add_sources(document: &mut Document, study: &Study) {
    document.section("Summary");
    document.text(
        "A run is the best of its starts, and its time is their CPU seconds. A gap is the percentage above the best \
         known, or else above the least cost in this report. The table of instances says whether a best-known \
         value is published, ours or yours. In a mean, a negative gap counts as 0, and a mean is empty if a run found no solution.",
    );
    let mut sources = Table::new(["Experiment", "Date", "Version", "Processor", "Records", "Jobs"]);
    for source in &study.sources {
        let manifest = &source.manifest;
        // Release 1 noted only the machine that made the folder.
        let name = |machine: &String| {
            if machine.is_empty() { manifest.hardware.cpu.clone() } else { machine.clone() }
        };
        let mut machines: Vec<String> = source.machines.iter().take(MOST_MACHINES).map(name).collect();
        machines.extend(
            source.machines.len().checked_sub(MOST_MACHINES + 1).map(|more| format!("{} more", more + 1)),
        );
        let facts = [
            manifest.experiment.clone(),
            manifest.date.clone(),
            manifest.version.clone(),
            machines.join(", "),
        ];
        sources
            .push(facts.into_iter().chain([source.records, manifest.jobs()].map(|count| count.to_string())));
    }
    document.table("sources", sources);
}

pub fn add_configs(document: &mut Document, study: &Study) {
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
            cells().map(|(_, outcomes)| outcomes.starts.len()).sum::<usize>().to_string(),
            cells().map(|(_, outcomes)| outcomes.unsolved).sum::<usize>().to_string(),
            fixed(mean(cells().filter_map(|(instance, _)| study.mean_gap(config, instance))), 3),
            fixed(
                mean(cells().map(|(instance, outcomes)| {
                    study.instances[instance].excess(outcomes.runs.summary().best)
                })),
                3,
            ),
            fixed(mean(cells().map(|(_, outcomes)| outcomes.runs.summary().seconds)), 4),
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
        "Best known is",
    ]);
    for (config, contender) in study.configs.iter().enumerate() {
        for (instance, outcomes) in study.cells_of(config) {
            let subject = &study.instances[instance];
            let summary = outcomes.runs.summary();
            let costs = [summary.best, summary.mean];
            let owner = subject.known.map_or("", |known| known.owner());
            let names = [
                subject.name.clone(),
                contender.label.clone(),
                summary.runs.to_string(),
                fixed(subject.known.map(|known| known.value), 2),
                fixed(subject.optimum(), 2),
            ];
            let figures = costs
                .map(|cost| fixed(cost, 2))
                .into_iter()
                .chain(costs.map(|cost| fixed(subject.gap(cost), 3)));
            table.push(names.into_iter().chain(figures).chain([fixed(summary.seconds, 4), owner.into()]));
        }
    }
    document.table("instances", table);
}

//! What was run, and the results by configuration and by instance.

use super::results::has_unsolved_runs;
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
    if has_any_unsolved_run(study) {
        document.text(
            "Some runs here found no solution. The last columns of the summary and of the table of instances count the \
             solved runs, and give the means of those alone. Such means flatter a solver that fails on the hard runs.",
        );
    }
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

fn has_any_unsolved_run(study: &Study) -> bool {
    has_unsolved_runs(study, &study.active_configs(), &Vec::from_iter(0..study.instances.len()))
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
    let shows_solved = has_any_unsolved_run(study);
    if shows_solved {
        table.header.extend(["Solved runs", "Mean gap of solved %"].map(String::from));
    }
    for config in study.active_configs() {
        let cells = || study.cells_of(config);
        let mut row = vec![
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
        ];
        if shows_solved {
            let summaries = || cells().map(|(_, outcomes)| outcomes.runs.summary());
            let solved: usize = summaries().map(|summary| summary.solved).sum();
            let runs: usize = summaries().map(|summary| summary.runs).sum();
            let gaps =
                cells().filter_map(|(at, outcomes)| study.instances[at].mean_gap_of_solved(&outcomes.runs));
            row.extend([format!("{solved} of {runs}"), fixed(mean(gaps), 3)]);
        }
        table.push(row);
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
    let shows_solved = has_any_unsolved_run(study);
    if shows_solved {
        table.header.extend(["Solved runs", "Mean of solved"].map(String::from));
    }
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
            let mut row: Vec<String> = names.into_iter().chain(figures).collect();
            row.extend([fixed(summary.seconds, 4), owner.into()]);
            if shows_solved {
                row.push(format!("{} of {}", summary.solved, summary.runs));
                row.push(fixed(summary.mean_of_solved, 2));
            }
            table.push(row);
        }
    }
    document.table("instances", table);
}

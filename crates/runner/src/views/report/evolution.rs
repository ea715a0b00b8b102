//! The evolution study: what `gvns` has gained at each checkpoint, as in the paper's Table IV.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::document::Document;
use crate::views::plot::{Chart, Mark, Series};
use crate::views::statistics::mean;
use cmtrp_formats::internal::fixed;

pub fn add(document: &mut Document, study: &Study) -> Result<()> {
    let mut table = Table::new(["Configuration", "nloop", "Improvement %", "Mean gap %", "Seconds a run"]);
    let mut series = Vec::new();
    for (config, contender) in study.configs.iter().enumerate() {
        let mut points = Vec::new();
        for (level, by_instance) in figures_by_level(study, config) {
            let [improvement, gap, seconds] =
                [0, 1, 2].map(|part| mean(by_instance.iter().map(|figures| figures[part])));
            table.push([
                contender.label.clone(),
                level.to_string(),
                fixed(improvement, 2),
                fixed(gap, 2),
                fixed(seconds, 4),
            ]);
            points.push([f64::from(level), improvement]);
        }
        series.extend((!points.is_empty()).then(|| Series {
            label: contender.label.clone(),
            points,
            ..Series::default()
        }));
    }
    if !series.is_empty() {
        document.section("Evolution study");
        document
            .text("Improvement is from the best construction to the best run, as a mean over the instances.");
        let axes = ["nloop", "Improvement %"];
        document.figure(
            "evolution-curve",
            "Improvement as nloop grows",
            Chart::new(axes, Mark::Line, series).figure()?,
        );
        document.table("evolution", table);
    }
    Ok(())
}

/// Each instance's improvement, mean gap and seconds.
fn figures_by_level(study: &Study, config: usize) -> BTreeMap<u32, Vec<[f64; 3]>> {
    let mut levels: BTreeMap<u32, Vec<[f64; 3]>> = BTreeMap::new();
    for (instance, outcomes) in study.cells_of(config) {
        for (&level, runs) in &outcomes.by_level {
            let summary = runs.summary();
            let gap = study.instances[instance].mean_gap(runs);
            levels.entry(level).or_default().push([summary.improvement(), gap, summary.seconds]);
        }
    }
    levels
}

//! Parameter sweeps: effects, heat maps, and the combinations that nothing beats.

use anyhow::Result;

use super::document::Document;
use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::analysis::sweep::{Estimate, Sweep};
use crate::views::plot::{Chart, HeatMap, Mark, Series};
use cmtrp_formats::internal::fixed;

pub fn add(document: &mut Document, study: &Study) -> Result<()> {
    for sweep in Sweep::all(study) {
        document.section(&format!("Sweep of {}", sweep.name));
        document.text(
            "Each value against its parameter's reference value, over all combinations of the others. Intervals are \
             95% bootstrap intervals over the instances. The gap changes in percentage points, the time in percent.",
        );
        document.table("sweep-effects", effects(&sweep));
        add_heat_maps(document, &sweep)?;
        add_combinations(document, &sweep)?;
    }
    Ok(())
}

fn cells(estimate: Estimate, decimals: usize) -> [String; 3] {
    let [low, high] = estimate.interval.unwrap_or([f64::NAN; 2]);
    [estimate.mean, low, high].map(|value| fixed(value, decimals))
}

fn effects(sweep: &Sweep) -> Table {
    let mut table = Table::new([
        "Parameter",
        "Value",
        "Gap %",
        "Seconds",
        "Gap change",
        "Gap low",
        "Gap high",
        "Time change %",
        "Time low",
        "Time high",
    ]);
    for (index, axis) in sweep.axes.iter().enumerate() {
        for (level, value) in axis.levels.iter().enumerate() {
            let ([gap, seconds], [gap_change, time_change]) =
                (sweep.means(&[(index, level)]), sweep.effect(index, level));
            let changes = if level == axis.reference {
                Default::default()
            } else {
                [cells(gap_change, 2), cells(time_change, 0)]
            };
            table.push(
                [axis.name.clone(), value.clone(), fixed(gap, 2), fixed(seconds, 4)]
                    .into_iter()
                    .chain(changes.concat()),
            );
        }
    }
    table
}

fn add_heat_maps(document: &mut Document, sweep: &Sweep) -> Result<()> {
    for (a, b) in (0..sweep.axes.len()).flat_map(|a| (a + 1..sweep.axes.len()).map(move |b| (a, b))) {
        let (across, down) = (&sweep.axes[a], &sweep.axes[b]);
        for (measure, (word, title, decimals)) in
            [("gap", "Mean gap %", 2), ("time", "CPU seconds a run", 3)].into_iter().enumerate()
        {
            let row = |y| (0..across.levels.len()).map(|x| sweep.means(&[(a, x), (b, y)])[measure]).collect();
            let axes = [(&across.name[..], &across.levels[..]), (&down.name[..], &down.levels[..])];
            let map = HeatMap { axes, values: (0..down.levels.len()).map(row).collect(), decimals };
            document.figure(&format!("sweep {word} {} {}", across.name, down.name), title, map.figure()?);
        }
    }
    Ok(())
}

fn add_combinations(document: &mut Document, sweep: &Sweep) -> Result<()> {
    let header = sweep
        .axes
        .iter()
        .map(|axis| axis.name.as_str())
        .chain(["gap", "gap_low", "gap_high", "seconds", "unbeaten"]);
    let mut all = Table::new(header);
    let mut front = Vec::new();
    let mut series =
        ["Beaten on both", "Unbeaten"].map(|label| Series { label: label.into(), ..Series::default() });
    for (combination, unbeaten) in sweep.combinations.iter().zip(sweep.unbeaten()) {
        let [gap, seconds] = combination.means();
        let values =
            combination.values.iter().zip(&sweep.axes).map(|(&level, axis)| axis.levels[level].clone());
        let row: Vec<_> = values
            .chain(cells(combination.gap(), 3))
            .chain([fixed(seconds, 4), unbeaten.to_string()])
            .collect();
        front.extend(unbeaten.then(|| ([seconds, gap], row.clone())));
        all.push(row);
        series[0].points.extend((!unbeaten).then_some([seconds, gap]));
    }
    // Numbers keep the labels short enough not to cover each other.
    front.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let mut unbeaten = Table::new(["point".to_owned()].iter().chain(&all.header[..all.header.len() - 1]));
    for (number, (point, mut row)) in (1..).zip(front) {
        row.pop();
        series[1].points.push(point);
        series[1].notes.push(format!("{number}"));
        unbeaten.push([format!("{number}")].into_iter().chain(row));
    }
    let axes = ["CPU seconds a run", "Mean gap %"];
    let chart = Chart { axes, mark: Mark::Dots, log_x: true, rows: Vec::new(), series: series.into() };
    document.figure(
        "sweep-front",
        "Every combination. The numbers are the points of the next table.",
        chart.figure()?,
    );
    document.text("The combinations that no other beats on both gap and time:");
    document.table("sweep-unbeaten", unbeaten);
    document.text("Every combination:");
    document.table("sweep-combinations", all);
    Ok(())
}

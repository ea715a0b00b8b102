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
        for &level in &axis.levels {
            let ([gap, seconds], [gap_change, time_change]) =
                (sweep.means(&[(index, level)]), sweep.effect(index, level));
            let changes = if level == axis.reference {
                Default::default()
            } else {
                [cells(gap_change, 2), cells(time_change, 0)]
            };
            table.push(
                [axis.name.into(), level.to_string(), fixed(gap, 2), fixed(seconds, 4)]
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
            let row =
                |&y: &f64| across.levels.iter().map(|&x| sweep.means(&[(a, x), (b, y)])[measure]).collect();
            let axes = [(across.name, &across.levels[..]), (down.name, &down.levels[..])];
            let map = HeatMap { title, axes, values: down.levels.iter().map(row).collect(), decimals };
            document.figure(&format!("sweep {word} {} {}", across.name, down.name), map.svg()?);
        }
    }
    Ok(())
}

fn add_combinations(document: &mut Document, sweep: &Sweep) -> Result<()> {
    let header =
        sweep.axes.iter().map(|axis| axis.name).chain(["gap", "gap_low", "gap_high", "seconds", "unbeaten"]);
    let mut all = Table::new(header);
    let mut front = all.clone();
    let mut series =
        ["Beaten on both", "Unbeaten"].map(|label| Series { label: label.into(), points: Vec::new() });
    for (combination, unbeaten) in sweep.combinations.iter().zip(sweep.unbeaten()) {
        let [gap, seconds] = combination.means();
        let values = combination.values.iter().map(f64::to_string);
        let row: Vec<_> = values
            .chain(cells(combination.gap(), 3))
            .chain([fixed(seconds, 4), unbeaten.to_string()])
            .collect();
        front.rows.extend(unbeaten.then(|| row.clone()));
        all.push(row);
        series[usize::from(unbeaten)].points.push([seconds, gap]);
    }
    let (title, axes) = ("Every combination", ["CPU seconds a run", "Mean gap %"]);
    document.figure(
        "sweep-front",
        Chart { title, axes, mark: Mark::Dots, log_x: true, rows: Vec::new(), series: series.into() }
            .svg()?,
    );
    document.text("The combinations that no other beats on both gap and time:");
    document.table("sweep-unbeaten", front);
    document.text("Every combination:");
    document.table("sweep-combinations", all);
    Ok(())
}

//! Parameter sweeps: effects, heat maps, and the combinations that nothing beats.

use anyhow::Result;

use crate::table::Table;
use crate::views::analysis::sweep::Sweep;
use crate::views::document::Document;
use crate::views::plot::{Chart, HeatMap, Mark, Series};
use cmtrp_formats::internal::fixed;

/// What each parameter does to the gap and, unless the time is fixed, to the time.
pub fn add_effects(document: &mut Document, sweep: &Sweep) -> Result<()> {
    document.section(&format!("Sweep of {}", sweep.name));
    add_importance(document, sweep)?;
    if sweep.is_sampled() {
        return add_samples(document, sweep);
    }
    document.text(
        "Each value against its parameter's default, or else its first value, over all combinations of the others. \
         Intervals are 95% bootstrap intervals over the instances. A change of the gap is in percentage points.",
    );
    document.table("sweep-effects", effects(sweep));
    add_heat_maps(document, sweep)
}

/// How many of the two measures, the gap and the time, are worth a figure.
fn measures_shown(sweep: &Sweep) -> usize {
    if sweep.is_equal_time { 1 } else { 2 }
}

fn add_importance(document: &mut Document, sweep: &Sweep) -> Result<()> {
    if sweep.axes.len() < 2 && !sweep.is_sampled() {
        return Ok(());
    }
    let rest = if sweep.is_sampled() {
        " Sampled values count in four groups, and what chance alone would explain is taken off."
    } else {
        ""
    };
    document.text(&format!(
        "A parameter's importance is the share of the variance between the combinations that it explains by itself. \
         The rest is interactions and noise.{rest}"
    ));
    let shares =
        Vec::from_iter((0..sweep.axes.len()).map(|axis| sweep.importance(axis).map(|share| 100.0 * share)));
    let mut table = Table::new(["Parameter", "Of the gap %", "Of the log time %"]);
    for (axis, [gap, time]) in sweep.axes.iter().zip(&shares) {
        let time = if sweep.is_equal_time { String::new() } else { fixed(*time, 0) };
        table.push([axis.name.clone(), fixed(*gap, 0), time]);
    }
    document.table("sweep-importance", table);
    let series = |(measure, label): (usize, &str)| {
        let points =
            shares.iter().rev().zip(0..).map(|(both, row)| [both[measure], f64::from(row)]).collect();
        Series { label: label.into(), points, ..Series::default() }
    };
    let chart = Chart::new(
        ["Variance explained, %", ""],
        Mark::Dots,
        ["Gap", "Time"].into_iter().enumerate().take(measures_shown(sweep)).map(series).collect(),
    );
    let rows = sweep.axes.iter().rev().map(|axis| axis.name.clone()).collect();
    document.figure(
        "sweep-importance-figure",
        "Each parameter's importance",
        Chart { rows, ..chart }.figure()?,
    );
    Ok(())
}

fn add_samples(document: &mut Document, sweep: &Sweep) -> Result<()> {
    for (at, axis) in sweep.axes.iter().enumerate() {
        let Some(numbers) = axis.numbers() else { continue };
        let points = sweep
            .combinations
            .iter()
            .map(|combination| [numbers[combination.values[at]], combination.means()[0]]);
        let series = Series { label: "A combination".into(), points: points.collect(), ..Series::default() };
        // Values that crowd at the low end were sampled on a logarithmic scale.
        let log_x = numbers[0] > 0.0 && numbers[numbers.len() / 2] < 0.35 * numbers[numbers.len() - 1];
        let chart = Chart { log_x, ..Chart::new([&axis.name, "Mean gap %"], Mark::Dots, vec![series]) };
        document.figure(
            &format!("sweep gap {}", axis.name),
            &format!("The gap by {}. The other parameters vary too.", axis.name),
            chart.figure()?,
        );
    }
    Ok(())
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
            let time_change = if sweep.is_equal_time { Default::default() } else { time_change.cells(0) };
            let changes = if level == axis.reference() {
                Default::default()
            } else {
                [gap_change.cells(2), time_change]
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
        for (measure, (word, title, decimals)) in [("gap", "Mean gap %", 2), ("time", "CPU seconds a run", 3)]
            .into_iter()
            .enumerate()
            .take(measures_shown(sweep))
        {
            let row = |y| (0..across.levels.len()).map(|x| sweep.means(&[(a, x), (b, y)])[measure]).collect();
            let axes = [(&across.name[..], &across.levels[..]), (&down.name[..], &down.levels[..])];
            let map = HeatMap { axes, values: (0..down.levels.len()).map(row).collect(), decimals };
            document.figure(&format!("sweep {word} {} {}", across.name, down.name), title, map.figure()?);
        }
    }
    Ok(())
}

pub fn add_combinations(document: &mut Document, sweep: &Sweep) -> Result<()> {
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
        let row: Vec<_> = sweep
            .values_of(combination)
            .into_iter()
            .chain(combination.gap().cells(3))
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
    let chart = Chart { log_x: true, ..Chart::new(axes, Mark::Dots, series.into()) };
    document.figure(
        "sweep-front",
        "Every combination. The numbers are the points of the next table.",
        chart.figure()?.filter(|_| all.rows.len() > 2),
    );
    document.text("The combinations that no other beats on both gap and time:");
    document.table("sweep-unbeaten", unbeaten);
    document.text("Every combination:");
    document.table("sweep-combinations", all);
    Ok(())
}

//! A table and figures for each configuration that also ran without its parts.

use anyhow::Result;
use cmtrp_formats::internal::fixed;

use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::analysis::ablation::{self, Ablation, Effect};
use crate::views::document::Document;
use crate::views::plot::{Chart, Figure, Mark, Series};
use crate::views::statistics::Estimate;

pub fn add(document: &mut Document, study: &Study) -> Result<()> {
    for (at, Ablation { config, gap, effects }) in ablation::of(study).iter().enumerate() {
        let (label, is_timed) =
            (&study.configs[*config].label, study.configs[*config].entry.seconds(1).is_some());
        if at == 0 {
            document.section("Ablation");
            document.text(
                "Each row leaves one part out. Its loss is the rise of the mean gap, in points, so a part that helps has a \
                 loss above 0. Time is a ratio to that of the whole search. Intervals are 95%, by a bootstrap over the instances.",
            );
        }
        document.text(&format!("{label}: the whole search has a mean gap of {gap:.2}%."));
        let mut table = Table::new([
            "Without",
            "Gap %",
            "Loss",
            "Loss low",
            "Loss high",
            "Time",
            "Time low",
            "Time high",
            "Unsolved",
        ]);
        for Effect { part, gap, loss, time, unsolved } in effects {
            let unsolved = if *unsolved > 0 { unsolved.to_string() } else { String::new() };
            table.push(
                [part.to_string(), fixed(*gap, 2)]
                    .into_iter()
                    .chain(loss.cells(2))
                    .chain(time.cells(2))
                    .chain([unsolved]),
            );
        }
        document.table(&format!("ablation {label}"), table.without_empty_columns());
        let loss = figure(effects, "Loss in the mean gap, points", |effect| effect.loss)?;
        document.figure(
            &format!("ablation gap {label}"),
            &format!("{label}: what leaving out each part costs"),
            loss,
        );
        let time = figure(effects, "Time, as a ratio to the whole search", |effect| effect.time)?
            .filter(|_| !is_timed);
        document.figure(
            &format!("ablation time {label}"),
            &format!("{label}: the time without each part"),
            time,
        );
    }
    Ok(())
}

fn figure(effects: &[Effect], axis: &str, measure: fn(&Effect) -> Estimate) -> Result<Option<Figure>> {
    let rows =
        || effects.iter().rev().map(measure).zip(0..).map(|(estimate, row)| (estimate, f64::from(row)));
    let series = Series {
        label: "Mean, with its 95% interval".into(),
        points: rows().map(|(estimate, row)| [estimate.mean, row]).collect(),
        bars: rows().filter_map(|(estimate, row)| Some(estimate.interval?.map(|end| [end, row]))).collect(),
        ..Series::default()
    };
    let rows = effects.iter().rev().map(|effect| effect.part.to_owned()).collect();
    Chart { rows, ..Chart::new([axis, ""], Mark::Dots, vec![series]) }.figure()
}

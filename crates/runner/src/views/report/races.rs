//! Configurations against each other: tests, convergence, gaps, time to target and profiles.

use std::collections::BTreeSet;

use anyhow::Result;

use super::figures::Figures;
use super::results;
use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::analysis::comparison::Comparison;
use crate::views::analysis::curves::{Curve, Histories, distribution, performance_profile};
use crate::views::document::Document;
use crate::views::plot::{Chart, Mark, Series};
use crate::views::statistics::{mean, quantile};
use cmtrp_formats::internal::{count, fixed, listed};

const MOST_CURVES: usize = 8;
const MOST_RACES: usize = 6;
const MOST_INSTANCE_ROWS: usize = 60;

/// Configurations on the same instances. Curves over different instances would mislead, so each has its figures.
struct Race {
    configs: Vec<usize>,
    instances: Vec<usize>,
}

fn races(study: &Study) -> Vec<Race> {
    let configs = study.active_configs();
    let mut races: Vec<Race> = Vec::new();
    for instance in 0..study.instances.len() {
        let entrants: Vec<usize> =
            configs.iter().copied().filter(|&config| study.cell(config, instance).is_some()).collect();
        match races.iter_mut().find(|race| race.configs == entrants) {
            Some(race) => race.instances.push(instance),
            None if !entrants.is_empty() => races.push(Race { configs: entrants, instances: vec![instance] }),
            None => {}
        }
    }
    races
}

pub fn add(
    document: &mut Document,
    study: &Study,
    comparison: &Comparison,
    target_gap: f64,
    against: Option<usize>,
) -> Result<()> {
    if !comparison.pairs.is_empty() {
        document.section("Comparison");
        document.text(
            "Paired by instance, on the mean of the runs. Wins are A's, and a difference below 0 favours A. \
             Of more than ten configurations, each is compared with one only: the default parameters of a grid, \
             or else the first.",
        );
        comparison.friedman.iter().for_each(|ranking| document.text(&ranking.sentence()));
        document.table("comparison", comparison.pair_table());
    }
    let races = races(study);
    for race in races.iter().take(MOST_RACES) {
        add_race(document, study, race, target_gap, against)?;
    }
    if races.len() > MOST_RACES {
        document.text(&format!(
            "{} of instances have no figures; see the last table.",
            count(races.len() - MOST_RACES, "more group")
        ));
    }
    Ok(())
}

fn add_race(
    document: &mut Document,
    study: &Study,
    race: &Race,
    target_gap: f64,
    against: Option<usize>,
) -> Result<()> {
    let Race { configs, instances } = race;
    document.section(&format!("Results on {}", heading(study, instances)));
    let mut shown = configs.clone();
    if shown.len() > MOST_CURVES {
        let gap = |&config: &usize| study.mean_gap_over(config, instances);
        shown.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        shown.truncate(MOST_CURVES);
        document
            .text(&format!("The {MOST_CURVES} of {} configurations with the least mean gap.", configs.len()));
    }
    document.text(
        "The best and the mean cost of the runs, their standard deviation, the mean CPU seconds of a run, and the \
         mean gap. The least cost of a row is bold. An instance with a star has no published value, and its best known is our own.",
    );
    if results::has_unsolved_runs(study, &shown, instances) {
        document.text(
            "Where a run found no solution, the mean is empty. \"Solved\" counts the runs that found one, and the \
             column beside it has their mean cost.",
        );
    }
    document.table("results", results::table(study, &shown, instances));
    let figures = Figures { study, configs: &shown, instances };
    figures.add_critical_differences(document)?;
    figures.add_scatter(document, against)?;
    figures.add_box_plots(document)?;
    figures.add_growth(document)?;
    let histories: Vec<_> = shown.iter().map(|&config| Histories::of(study, config, instances)).collect();
    document.text(&format!(
        "Over time. The target is a configuration's target_gap, or else a gap of {target_gap}%. The median is empty if \
         half of the runs never reach it. The primal integral is the area under the relative gap, in seconds."
    ));
    document.table("anytime", anytime(study, &shown, &histories, target_gap));

    let label = |at: usize| study.configs[shown[at]].label.clone();
    let series = |curve: &dyn Fn(usize) -> Curve| -> Vec<Series> {
        (0..shown.len())
            .map(|at| Series { label: label(at), points: curve(at), ..Series::default() })
            .collect()
    };
    let chart = |axes, mark, log_x, series| Chart { log_x, ..Chart::new(axes, mark, series) };
    let curves = histories.iter().map(Histories::convergence).enumerate();
    let curves =
        curves.map(|(at, (points, band))| Series { label: label(at), points, band, ..Series::default() });
    let convergence = chart(["CPU seconds", "Mean gap %"], Mark::Line, true, curves.collect()).figure()?;
    document.figure("convergence", "Convergence. A band spans the middle half of the runs.", convergence);
    let curves = series(&|at| distribution(histories[at].times_to(Some(target_gap))));
    let reached = chart(["CPU seconds", "Runs that reached it, %"], Mark::Steps, true, curves).figure()?;
    document.figure("time-to-target", &format!("Time to a gap of {target_gap}%"), reached);
    figures.add_targets(document, &histories)?;
    let curves = series(&|at| performance_profile(study, shown[at], configs, instances));
    let axes = ["Mean cost above the best configuration's, %", "Instances, %"];
    document.figure(
        "performance-profile",
        "Performance profile",
        chart(axes, Mark::Steps, false, curves).figure()?,
    );

    let mut rows = instances.clone();
    let worst = |&instance: &usize| {
        shown.iter().filter_map(|&config| study.mean_gap(config, instance)).fold(f64::MIN, f64::max)
    };
    rows.sort_by(|a, b| worst(a).total_cmp(&worst(b)));
    rows.drain(..rows.len().saturating_sub(MOST_INSTANCE_ROWS));
    let dots = series(&|at| {
        (rows.iter().zip(0..))
            .filter_map(|(&instance, y)| Some([study.mean_gap(shown[at], instance)?, f64::from(y)]))
            .collect()
    });
    let title =
        if rows.len() < instances.len() { "The largest gaps by instance" } else { "Gaps by instance" };
    let rows = rows.iter().map(|&instance| study.instances[instance].name.clone()).collect();
    document.figure(
        "gaps",
        title,
        Chart { rows, ..chart(["Mean gap %", ""], Mark::Dots, false, dots) }.figure()?,
    );
    Ok(())
}

/// Such as "10 instances of the sets CMT and Golden", or "CMT1 and CMT2".
fn heading(study: &Study, instances: &[usize]) -> String {
    let subjects = || instances.iter().map(|&instance| &study.instances[instance]);
    let sets =
        subjects().map(|subject| subject.set).collect::<Option<BTreeSet<_>>>().filter(|sets| sets.len() <= 4);
    match (instances.len(), sets) {
        (1 | 2, _) => listed(subjects().map(|subject| subject.name.clone())),
        (size, Some(sets)) => {
            format!(
                "{size} instances of the {} {}",
                if sets.len() == 1 { "set" } else { "sets" },
                listed(sets.into_iter().map(String::from))
            )
        }
        (size, None) => format!("{} and {} other instances", study.instances[instances[0]].name, size - 1),
    }
}

fn anytime(study: &Study, configs: &[usize], histories: &[Histories], default_gap: f64) -> Table {
    let mut table = Table::new([
        "Configuration",
        "Target gap %",
        "Runs at target %",
        "Median seconds to target",
        "Primal integral",
    ]);
    for (&config, histories) in configs.iter().zip(histories) {
        let own = study.configs[config].entry.target_gap;
        let times = histories.times_to(own.is_none().then_some(default_gap));
        table.push([
            study.configs[config].label.clone(),
            own.unwrap_or(default_gap).to_string(),
            fixed(100.0 * mean(times.iter().map(|time| f64::from(u8::from(time.is_finite())))), 0),
            fixed((!times.is_empty()).then(|| quantile(&times, 0.5)), 4),
            fixed(histories.mean_primal_integral(), 6),
        ]);
    }
    table
}

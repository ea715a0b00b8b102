//! The tables and sentences of a benchmark's page, each with the verdict on its target.

use anyhow::{Result, ensure};
use cmtrp_formats::internal::{count, fixed, trimmed};
use serde::Deserialize;

use super::description::{Contest, Duel, Measure, NoDearer, Set, Solver};
use super::results::{Column, Reader};
use crate::benchmarks::known::Known;
use crate::table::Table;
use crate::views::analysis::{Study, Wins};
use crate::views::document::Document;
use crate::views::statistics::mean;

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

fn seconds(column: &Column) -> String {
    let seconds = column.wall_seconds();
    format!("{} s", trimmed(seconds, if seconds < 1.0 { 2 } else { 1 }))
}

/// The study's instances, in the order of their names.
fn by_name(study: &Study) -> Vec<usize> {
    let mut instances: Vec<usize> = (0..study.instances.len()).collect();
    instances.sort_by_key(|&instance| &study.instances[instance].name);
    instances
}

pub fn add_sets(document: &mut Document, sets: &[Set], reader: &mut Reader) -> Result<()> {
    let mut table =
        Table::new(["Set", "Time", "Threads", "Seeds", "Mean gap %", "Best known reached", "Target"]);
    for set in sets {
        let solver = Solver { name: set.name.clone(), runs: set.runs.clone(), reported: None };
        let Some((study, columns)) = reader.read(&[solver])? else { continue };
        let column = &columns[0];
        let mut best_gaps = Vec::new();
        for (subject, score) in study.instances.iter().zip(&column.scores) {
            ensure!(subject.known.is_some(), "{} has no best-known value", subject.name);
            best_gaps.extend(score.map(|score| subject.gap(score.summary.best)));
        }
        let reached = Wins::count(best_gaps);
        let gap = mean(column.all_scores().map(|score| score.mean_gap));
        let largest = column.all_scores().map(|score| score.mean_gap).fold(0.0, f64::max);
        let target = match (set.at_most, set.at_most_each) {
            (Some(most), _) => format!("{most}%: {}", verdict(gap <= most)),
            (_, Some(most)) => {
                format!(
                    "{most}% on each, and the largest is {}%: {}",
                    fixed(largest, 3),
                    verdict(largest <= most)
                )
            }
            _ => String::new(),
        };
        table.push([
            set.name.clone(),
            seconds(column),
            column.threads.to_string(),
            column.runs().to_string(),
            fixed(gap, 3),
            format!("{} of {}", reached.wins_and_ties(), reached.total()),
            target,
        ]);
    }
    if !table.rows.is_empty() {
        document.table("sets", table);
    }
    Ok(())
}

pub fn add_feasibility(document: &mut Document, solver: &Solver, reader: &mut Reader) -> Result<()> {
    let Some((study, columns)) = reader.read(std::slice::from_ref(solver))? else { return Ok(()) };
    let all = study.instances.len();
    let solved = (0..all).filter_map(|instance| columns[0].solved(instance)).count();
    document.text(&format!(
        "{}: {solved} of {all} had a feasible solution after {}. The target is all: {}.",
        solver.name,
        seconds(&columns[0]),
        verdict(solved == all)
    ));
    Ok(())
}

pub fn add_contest(document: &mut Document, contest: &Contest, reader: &mut Reader) -> Result<()> {
    let Some((study, columns)) = reader.read(&contest.solvers)? else { return Ok(()) };
    let instances = by_name(&study);
    let percent = |gap: Option<f64>| gap.map_or("no plan".into(), |gap| format!("{}%", fixed(gap, 2)));
    let mut table =
        Table::new(["Instance"].into_iter().chain(columns.iter().map(|column| column.name.as_str())));
    let mut push = |label: String, cell: &dyn Fn(&Column) -> String| {
        table.push([label].into_iter().chain(columns.iter().map(cell)));
    };
    let gap = |column: &Column, instance: usize| column.solved(instance).map(|score| score.mean_gap);
    for &instance in &instances {
        push(study.instances[instance].name.clone(), &|column| percent(gap(column, instance)));
    }
    let mut common = instances.clone();
    common.retain(|&instance| columns.iter().all(|column| column.solved(instance).is_some()));
    if !common.is_empty() {
        let mean_gap = |column: &Column| mean(common.iter().filter_map(|&instance| gap(column, instance)));
        push(format!("Mean of the {} that all solved", common.len()), &|column| {
            percent(Some(mean_gap(column)))
        });
    }
    push("Mean time taken".into(), &seconds);

    let mut text = format!("{}. Each cell is a gap.", contest.title);
    for other in &columns[1..] {
        let tally = Wins::count(changes(&columns[0], other, &instances).into_iter().flatten());
        text += &format!(
            " `{}` is cheaper than {} on {} of the {} that both solved, and level on {}.",
            columns[0].name,
            other.name,
            tally.wins,
            tally.total(),
            tally.ties
        );
    }
    document.text(&text);
    document.table("contest", table);
    Ok(())
}

/// On each instance, by how many percent our mean cost is above theirs. It is `None` where they have no solution.
fn changes(ours: &Column, theirs: &Column, instances: &[usize]) -> Vec<Option<f64>> {
    let change = |&instance: &usize| {
        let their_cost = Known::printed(theirs.solved(instance)?.summary.mean);
        Some(their_cost.gap(ours.scores[instance]?.summary.mean))
    };
    instances.iter().map(change).collect()
}

pub fn add_duel(document: &mut Document, duel: &Duel, reader: &mut Reader) -> Result<()> {
    let Some((study, columns)) = reader.read(&[duel.ours.clone(), duel.theirs.clone()])? else {
        return Ok(());
    };
    let [ours, theirs] = &columns[..] else { return Ok(()) };
    let instances = by_name(&study);
    let changes = changes(ours, theirs, &instances);
    let tally = Wins::count(changes.iter().flatten().copied());
    let mean_change = mean(changes.iter().flatten().copied());
    let (target, is_met) = match duel.no_dearer {
        NoDearer::OnAverage => ("on average".to_owned(), mean_change <= 0.0),
        NoDearer::Everywhere => ("on all".to_owned(), tally.losses == 0),
        NoDearer::On(least) => (format!("on {least}"), tally.wins_and_ties() >= least),
    };
    let is_ours_alone = |&&at: &&usize| ours.solved(at).is_some() && theirs.solved(at).is_none();
    let alone = match instances.iter().filter(is_ours_alone).count() {
        0 => String::new(),
        more => format!(" On {more} more, only `{}` had a plan.", ours.name),
    };
    document.text(&format!(
        "{} ({} against {}, {}). No dearer on {} of {}. The target is to be no dearer {target}: {}.{alone}",
        duel.title,
        seconds(ours),
        seconds(theirs),
        count(ours.runs(), "seed"),
        tally.wins_and_ties(),
        tally.total(),
        verdict(is_met),
    ));

    let cell = |change: Option<f64>| match change {
        Some(change) if change.is_finite() => format!("{change:+.2}%"),
        Some(_) => "no plan".to_owned(),
        None => "no plan to compare with".to_owned(),
    };
    let mut table = Table::new(["Instance".to_owned(), format!("Cost against {}", theirs.name)]);
    for (&instance, &change) in instances.iter().zip(&changes) {
        table.push([study.instances[instance].name.clone(), cell(change)]);
    }
    table.push(["Mean".to_owned(), cell((tally.total() > 0).then_some(mean_change))]);
    table.has_footer = true;
    document.table("duel", table);
    Ok(())
}

#[derive(Deserialize)]
struct Measured {
    measure: String,
    /// Empty where the search found no plan.
    value: Option<f64>,
    date: String,
    machine: String,
}

pub fn add_measures(
    document: &mut Document,
    file: &str,
    measures: &[Measure],
    reader: &mut Reader,
) -> Result<()> {
    let rows: Vec<Measured> = reader.rows(file)?;
    for row in &rows {
        let is_described = measures.iter().any(|measure| measure.id == row.measure);
        ensure!(is_described, "{file} has the measure \"{}\", which the description lacks", row.measure);
        reader.origins.insert((row.date.clone(), row.machine.clone()));
    }
    let mut table = Table::new(["Measure", "Figure", "Target"]);
    for measure in measures {
        let Some(&Measured { value, .. }) = rows.iter().find(|row| row.measure == measure.id) else {
            continue;
        };
        let unit = &measure.unit;
        let target = match (measure.at_most, measure.at_least) {
            (Some(most), _) => {
                format!("at most {most}{unit}: {}", verdict(value.is_some_and(|value| value <= most)))
            }
            (_, Some(least)) => format!("at least {least}{unit}: {}", verdict(value >= Some(least))),
            _ => String::new(),
        };
        let figure =
            value.map_or("no plan".into(), |value| format!("{}{unit}", fixed(value, measure.decimals)));
        table.push([measure.title.clone(), figure, target]);
    }
    if !table.rows.is_empty() {
        document.table("measures", table);
    }
    Ok(())
}

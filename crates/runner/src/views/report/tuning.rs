//! A sweep's answer: is any combination better than the default parameters?

use cmtrp_formats::internal::{count, fixed, listed};

use crate::table::Table;
use crate::views::analysis::tuning::{Challenger, Tuning};
use crate::views::document::Document;
use crate::views::statistics::p_value;

/// The page shows this many combinations. The CSV file has them all.
const MOST_ROWS: usize = 10;

pub fn add_answer(document: &mut Document, tuning: &Tuning) {
    let others = tuning.challengers.len();
    let better = tuning.challengers.iter().filter(|one| one.is_better).count();
    let worse = tuning.challengers.iter().filter(|one| one.is_worse).count();
    let defaults = spelled(tuning, &tuning.default_values);
    let budget = match tuning.is_equal_time {
        true => format!("At equal time, {:.3} CPU seconds a run on average", tuning.default_seconds),
        false => "With no equal time limit".to_owned(),
    };
    let answer = if tuning.has_enough_data {
        let better = if better == 0 { "none".to_owned() } else { better.to_string() };
        format!(
            "Of the {others} other combinations, {better} did significantly better, and {worse} significantly worse. \
             With so many tests, a small advantage can go undetected."
        )
    } else {
        format!("That is too little data to tell whether any of the {others} other combinations is better.")
    };
    document.text(&format!(
        "{budget}, the default parameters {defaults} have a mean gap of {:.2}% on {}. {answer}",
        tuning.default_gap,
        count(tuning.instances, "instance"),
    ));
    match tuning.challengers.first() {
        Some(first) if tuning.default_rank > 1 => document.text(&format!(
            "By mean gap, the defaults are in place {} of {}. First is {}, with {:.2}%. The first of many owes some of \
             its lead to luck, so confirm it on other instances before you rely on it.",
            tuning.default_rank,
            others + 1,
            spelled(tuning, &first.values),
            first.gap,
        )),
        _ => document.text("No combination has a lower mean gap than the defaults."),
    }
    if !tuning.is_equal_time {
        document.text("A combination may be better only because it runs longer. A `time_limit` gives all the same time.");
    }
}

pub fn add_table(document: &mut Document, tuning: &Tuning) {
    document.section("Against the default parameters");
    let shown = &tuning.challengers[..tuning.challengers.len().min(MOST_ROWS)];
    document.text(&format!(
        "The {} other combinations with the least mean gap. Change is the cost less that of the defaults, in percent \
         of the best known, with its 95% bootstrap interval over the instances. The verdict is that of Wilcoxon's test at \
         5%, with Holm's correction for {} tests. The intervals have no such correction, so one may exclude 0 \
         where the test finds no difference.",
        shown.len(),
        tuning.challengers.len(),
    ));
    document.table("sweep-leaders", table(tuning, shown));
    document.attach(|document| document.table("sweep-against-defaults", table(tuning, &tuning.challengers)));
}

fn table(tuning: &Tuning, challengers: &[Challenger]) -> Table {
    let figures = ["Gap %", "Change", "Low", "High", "Holm p", "Verdict"];
    let mut table = Table::new(tuning.parameters.iter().map(String::as_str).chain(figures));
    for challenger in challengers {
        let verdict = match (challenger.is_better, challenger.is_worse) {
            (true, _) => "better",
            (_, true) => "worse",
            _ => "not significant",
        };
        let mut row = challenger.values.clone();
        row.push(fixed(challenger.gap, 2));
        row.extend(challenger.change.cells(2));
        row.extend([p_value(challenger.p_holm), verdict.to_owned()]);
        table.push(row);
    }
    table
}

/// Such as "alpha = 10 and rho = 0.3".
fn spelled(tuning: &Tuning, values: &[String]) -> String {
    listed(tuning.parameters.iter().zip(values).map(|(name, value)| format!("{name} = {value}")))
}

//! The few sentences that a report leads with.

use cmtrp_formats::internal::count;

use crate::views::analysis::Study;
use crate::views::analysis::comparison::Comparison;
use crate::views::analysis::sweep::Sweep;
use crate::views::document::Document;

const MOST_SWEEPS: usize = 2;

/// Opens the section, since a warning must come before any result.
pub fn add_warnings(document: &mut Document, study: &Study) {
    document.section("Findings");
    study.warnings.iter().for_each(|warning| document.warning(warning));
}

/// The two configurations with the least mean gap.
pub fn add_ranking(document: &mut Document, study: &Study, comparison: &Comparison) {
    let (configs, label) = (study.active_configs(), |config: usize| &study.configs[config].label);
    let shared = study.shared_instances(&configs);
    let gap = |config: usize| study.mean_gap_over(config, &shared);
    let mut ranked = Vec::from_iter(
        configs.iter().map(|&config| (gap(config), label(config))).filter(|row| row.0.is_finite()),
    );
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let instances = count(shared.len(), "instance");
    match ranked[..] {
        [] if shared.is_empty() => {
            document.text("No instance has records of every configuration, so they are compared in groups.")
        }
        [] => {}
        [(gap, only)] => document.text(&format!("On {instances}, {only} has a mean gap of {gap:.2}%.")),
        [(least, best), (next, second), ..] => {
            let pair = comparison
                .pairs
                .iter()
                .find(|pair| [&pair.a, &pair.b] == [best, second] || [&pair.b, &pair.a] == [best, second]);
            let verdict = pair
                .map_or(String::new(), |pair| format!(" The test between the two says: {}.", pair.verdict));
            document.text(&format!(
                "On {instances}, {best} has the least mean gap, {least:.2}%. Next is {second}, with {next:.2}%.{verdict}"
            ));
        }
    }
}

/// The jobs that found no solution, and the parameter that matters most.
pub fn add_details(document: &mut Document, study: &Study) {
    let configs = study.active_configs();
    let unsolved = |&config: &usize| {
        let jobs: usize = study.cells_of(config).map(|(_, cell)| cell.unsolved).sum();
        (jobs, &study.configs[config].label)
    };
    let all: usize = configs.iter().map(|config| unsolved(config).0).sum();
    if let Some((most @ 1.., name)) = configs.iter().map(unsolved).max() {
        document.text(&format!("{} found no solution, {most} of them with {name}.", count(all, "job")));
    }
    for sweep in Sweep::all(study).iter().filter(|sweep| sweep.axes.len() > 1).take(MOST_SWEEPS) {
        let shares =
            sweep.axes.iter().enumerate().map(|(at, axis)| (100.0 * sweep.importance(at)[0], &axis.name));
        if let Some((share, name)) = shares.filter(|row| row.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)) {
            document.text(&format!(
                "For {}, {name} matters most: it explains {share:.0}% of the variance of the gap.",
                sweep.name
            ));
        }
    }
}

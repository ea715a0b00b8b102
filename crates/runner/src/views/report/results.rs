//! The field's usual table: a row for each instance, and a group of columns for each solver.

use cmtrp_formats::internal::fixed;

use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::statistics::mean;

const MEASURES: [&str; 5] = ["best", "mean", "dev.", "time", "gap %"];

/// The least best and the least mean of each row are bold. The last row has the mean time and gap. Costs of
/// different instances are not on one scale, so they have none.
pub fn table(study: &Study, configs: &[usize], instances: &[usize]) -> Table {
    let figures = |&instance: &usize| -> Vec<f64> {
        let cells = configs
            .iter()
            .filter_map(|&config| study.summary(config, instance).zip(study.mean_gap(config, instance)));
        cells
            .flat_map(|(summary, gap)| [summary.best, summary.mean, summary.deviation, summary.seconds, gap])
            .collect()
    };
    let mut rows: Vec<Vec<f64>> = instances.iter().map(figures).collect();
    let footer = |column: usize| {
        if column % MEASURES.len() < 3 { f64::NAN } else { mean(rows.iter().map(|row| row[column])) }
    };
    rows.push((0..MEASURES.len() * configs.len()).map(footer).collect());

    let known = |&instance: &usize| study.instances[instance].known;
    let has_known = instances.iter().any(|instance| known(instance).is_some());
    let mut table = Table::new(["Instance"].into_iter().chain(has_known.then_some("Best known")));
    let first = table.header.len();
    configs.iter().for_each(|&config| table.add_group(&study.configs[config].label, &MEASURES));
    for (at, row) in rows.iter().enumerate() {
        let name = instances.get(at).map_or("Mean".into(), |&instance| {
            let mark = if known(&instance).is_some_and(|known| known.is_ours()) { " *" } else { "" };
            format!("{}{mark}", study.instances[instance].name)
        });
        let reference =
            has_known.then(|| fixed(instances.get(at).and_then(known).map(|known| known.value), 2));
        let decimals =
            |column: usize, value: f64| if column % MEASURES.len() == 3 && value < 0.1 { 3 } else { 2 };
        let cells: Vec<String> =
            row.iter().enumerate().map(|(column, &value)| fixed(value, decimals(column, value))).collect();
        for measure in if at < instances.len() { 0..2 } else { 4..5 }.filter(|_| configs.len() > 1) {
            let columns = || (measure..row.len()).step_by(MEASURES.len());
            let least = fixed(columns().map(|column| row[column]).fold(f64::INFINITY, f64::min), 2);
            table.bold.extend(
                columns()
                    .filter(|&column| !least.is_empty() && cells[column] == least)
                    .map(|column| (at, first + column)),
            );
        }
        table.push([name].into_iter().chain(reference).chain(cells));
    }
    table.has_footer = true;
    table
}

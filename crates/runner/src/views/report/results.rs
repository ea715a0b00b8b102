//! The field's usual table: a row for each instance, and a group of columns for each solver.

use cmtrp_formats::internal::fixed;

use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::statistics::mean;

/// One column of a solver's group.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Best,
    Mean,
    Deviation,
    Time,
    Gap,
    Solved,
    MeanOfSolved,
}

impl Measure {
    fn title(self) -> &'static str {
        match self {
            Self::Best => "best",
            Self::Mean => "mean",
            Self::Deviation => "dev.",
            Self::Time => "time",
            Self::Gap => "gap %",
            Self::Solved => "solved",
            Self::MeanOfSolved => "mean of solved",
        }
    }

    /// It is not finite where there is nothing to show.
    fn value(self, study: &Study, config: usize, instance: usize) -> f64 {
        let Some(summary) = study.summary(config, instance) else { return f64::NAN };
        match self {
            Self::Best => summary.best,
            Self::Mean => summary.mean,
            Self::Deviation => summary.deviation,
            Self::Time => summary.seconds,
            Self::Gap => study.mean_gap(config, instance).unwrap_or(f64::NAN),
            Self::Solved => summary.solved as f64,
            Self::MeanOfSolved => summary.mean_of_solved,
        }
    }

    /// The value in the last row. Costs of different instances are not on one scale, so they have no mean.
    fn footer(self, study: &Study, config: usize, instances: &[usize]) -> f64 {
        match self {
            Self::Time | Self::Gap => {
                mean(instances.iter().map(|&instance| self.value(study, config, instance)))
            }
            _ => f64::NAN,
        }
    }

    fn cell(self, value: f64) -> String {
        match self {
            Self::Solved => fixed(value, 0),
            Self::Time if value < 0.1 => fixed(value, 3),
            _ => fixed(value, 2),
        }
    }
}

/// Whether a run of one of `configs` found no solution on one of `instances`.
pub fn has_unsolved_runs(study: &Study, configs: &[usize], instances: &[usize]) -> bool {
    let mut summaries =
        configs.iter().flat_map(|&config| instances.iter().filter_map(move |&at| study.summary(config, at)));
    summaries.any(|summary| summary.solved < summary.runs)
}

/// The least best and the least mean of each row are bold. The last row has the mean time and gap.
pub fn table(study: &Study, configs: &[usize], instances: &[usize]) -> Table {
    let mut measures = vec![Measure::Best, Measure::Mean, Measure::Deviation, Measure::Time, Measure::Gap];
    if has_unsolved_runs(study, configs, instances) {
        measures.extend([Measure::Solved, Measure::MeanOfSolved]);
    }
    let columns: Vec<(usize, Measure)> =
        configs.iter().flat_map(|&config| measures.iter().map(move |&measure| (config, measure))).collect();

    let has_known = instances.iter().any(|&instance| study.instances[instance].known.is_some());
    let mut table = Table::new(["Instance"].into_iter().chain(has_known.then_some("Best known")));
    let first_measure = table.header.len();
    let titles: Vec<&str> = measures.iter().map(|measure| measure.title()).collect();
    for &config in configs {
        table.add_group(&study.configs[config].label, &titles);
    }

    let mut add_row =
        |name: String, known: Option<f64>, values: Vec<(Measure, f64)>, contested: &[Measure]| {
            if configs.len() > 1 {
                let winners = contested.iter().flat_map(|&measure| least_columns(&values, measure));
                let row = table.rows.len();
                table.bold.extend(winners.map(|column| (row, first_measure + column)));
            }
            let cells = values.iter().map(|&(measure, value)| measure.cell(value));
            table.push([name].into_iter().chain(has_known.then(|| fixed(known, 2))).chain(cells));
        };
    for &instance in instances {
        let subject = &study.instances[instance];
        let mark = if subject.known.is_some_and(|known| known.is_ours()) { " *" } else { "" };
        let values =
            columns.iter().map(|&(config, measure)| (measure, measure.value(study, config, instance)));
        let known = subject.known.map(|known| known.value);
        add_row(format!("{}{mark}", subject.name), known, values.collect(), &[Measure::Best, Measure::Mean]);
    }
    let means = columns.iter().map(|&(config, measure)| (measure, measure.footer(study, config, instances)));
    add_row("Mean".into(), None, means.collect(), &[Measure::Gap]);
    table.has_footer = true;
    table
}

/// The columns of one `measure` that show its least value in `row`.
fn least_columns(row: &[(Measure, f64)], measure: Measure) -> Vec<usize> {
    let columns = || (0..row.len()).filter(|&column| row[column].0 == measure);
    let least = measure.cell(columns().map(|column| row[column].1).fold(f64::INFINITY, f64::min));
    columns().filter(|&column| !least.is_empty() && measure.cell(row[column].1) == least).collect()
}

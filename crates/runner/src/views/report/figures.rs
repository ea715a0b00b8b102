//! The figures that referees ask for. Each is left out unless the data suit it.

use anyhow::Result;
use cmtrp_formats::internal::{extent, fixed, shortened};

use crate::table::Table;
use crate::views::analysis::Study;
use crate::views::analysis::comparison::{FEWEST_UNTIED, ranking};
use crate::views::analysis::curves::{Histories, TARGETS, distribution};
use crate::views::document::Document;
use crate::views::plot::{Chart, Mark, Series};
use crate::views::statistics::{critical_difference, mean, quantile};

/// A box or a scatter of fewer values would say less than the table does.
const FEWEST_VALUES: usize = 5;
/// Growth needs so many sizes, and the largest so many times the smallest.
const FEWEST_SIZES: usize = 3;
const LEAST_SPAN: f64 = 2.0;

/// Some configurations, on instances that they share.
pub struct Figures<'a> {
    pub study: &'a Study,
    pub configs: &'a [usize],
    pub instances: &'a [usize],
}

impl Figures<'_> {
    fn label(&self, config: usize) -> String {
        self.study.configs[config].label.clone()
    }

    fn gaps(&self, config: usize) -> impl Iterator<Item = f64> {
        self.instances.iter().filter_map(move |&instance| self.study.mean_gap(config, instance))
    }

    pub fn add_critical_differences(&self, document: &mut Document) -> Result<()> {
        if self.configs.len() < 3 || self.instances.len() < FEWEST_UNTIED {
            return Ok(());
        }
        let (mut ranks, shared) = {
            let ranking = ranking(self.study, self.configs);
            (ranking.mean_ranks, ranking.instances)
        };
        ranks.reverse();
        let difference = critical_difference(ranks.len(), shared);
        let points = Vec::from_iter(ranks.iter().zip(0..).map(|(&(_, rank), row)| [rank, f64::from(row)]));
        let bars = points
            .iter()
            .map(|&[rank, row]| [-0.5, 0.5].map(|side| [rank + side * difference, row]))
            .collect();
        let series = Series {
            label: "Mean rank, in a bar of the critical difference".into(),
            points,
            bars,
            ..Series::default()
        };
        let rows = ranks.into_iter().map(|(label, _)| label).collect();
        let caption = format!(
            "Critical differences over {shared} instances. Two configurations whose bars do not overlap differ by Nemenyi's \
             test at 5%: their mean ranks are over {difference:.2} apart."
        );
        let chart = Chart { rows, ..Chart::new(["Mean rank (1 is best)", ""], Mark::Dots, vec![series]) };
        document.figure("critical-differences", &caption, chart.figure()?);
        Ok(())
    }

    /// The best configuration against the next, or against the one that the user has chosen.
    pub fn add_scatter(&self, document: &mut Document, against: Option<usize>) -> Result<()> {
        let mut ranked = self.configs.to_vec();
        let key = |&config: &usize| if Some(config) == against { -1.0 } else { mean(self.gaps(config)) };
        ranked.sort_by(|a, b| key(a).total_cmp(&key(b)));
        let (&[first, second, ..], FEWEST_VALUES..) = (&ranked[..], self.instances.len()) else {
            return Ok(());
        };
        let points = Vec::from_iter(self.gaps(second).zip(self.gaps(first)).map(<[f64; 2]>::from));
        let most = points.as_flattened().iter().copied().filter(|gap| gap.is_finite()).fold(0.0, f64::max);
        let series = Series {
            label: "An instance".into(),
            points,
            bars: vec![[[0.0; 2], [most; 2]]],
            ..Series::default()
        };
        let [across, up] =
            [second, first].map(|config| format!("Mean gap % of {}", shortened(&self.label(config), 24)));
        let caption = format!(
            "{} against {}. Below the line, the first is cheaper.",
            self.label(first),
            self.label(second)
        );
        document.figure("scatter", &caption, Chart::new([&across, &up], Mark::Dots, vec![series]).figure()?);
        Ok(())
    }

    pub fn add_box_plots(&self, document: &mut Document) -> Result<()> {
        let named = |label: &str| Series { label: label.into(), ..Series::default() };
        let (mut boxes, mut outliers) = (named("Median, quartiles and whiskers"), named("Outliers"));
        for (&config, row) in self.configs.iter().rev().zip((0..).map(f64::from)) {
            let cells = self
                .instances
                .iter()
                .filter_map(|&at| Some((&self.study.instances[at], self.study.cell(config, at)?)));
            let gaps = cells.flat_map(|(subject, cell)| cell.runs.costs().map(|cost| subject.gap(cost)));
            let mut gaps = Vec::from_iter(gaps.filter(|gap| gap.is_finite()));
            if gaps.len() < FEWEST_VALUES {
                return Ok(());
            }
            gaps.sort_unstable_by(f64::total_cmp);
            let [low, median, high] = [0.25, 0.5, 0.75].map(|share| quantile(&gaps, share));
            let (inside, outside): (Vec<f64>, Vec<f64>) =
                gaps.iter().partition(|&&gap| (low - gap).max(gap - high) <= 1.5 * (high - low));
            let (top, bottom) = (row + 0.3, row - 0.3);
            boxes.points.push([median, row]);
            boxes.bars.extend([low, median, high].map(|gap| [[gap, bottom], [gap, top]]));
            boxes.bars.extend([top, bottom].map(|edge| [[low, edge], [high, edge]]));
            boxes.bars.extend(
                [[inside[0], low], [high, inside[inside.len() - 1]]].map(|ends| ends.map(|gap| [gap, row])),
            );
            outliers.points.extend(
                outside.iter().rev().step_by(outside.len().div_ceil(100).max(1)).map(|&gap| [gap, row]),
            );
        }
        let series = [boxes, outliers].into_iter().filter(|series| !series.points.is_empty()).collect();
        let rows = self.configs.iter().rev().map(|&config| self.label(config)).collect();
        let caption = "The gaps of all runs that found a solution. Whiskers reach at most 1.5 times the length of the box.";
        document.figure(
            "box-plots",
            caption,
            Chart { rows, ..Chart::new(["Gap %", ""], Mark::Dots, series) }.figure()?,
        );
        Ok(())
    }

    pub fn add_growth(&self, document: &mut Document) -> Result<()> {
        let (study, mut by_size) = (self.study, self.instances.to_vec());
        let size = |&instance: &usize| study.instances[instance].customers;
        by_size.sort_by_key(size);
        let sizes = Vec::from_iter(by_size.chunk_by(|a, b| size(a) == size(b)));
        let [least, most] = extent(by_size.iter().map(|instance| size(instance) as f64));
        if sizes.len() < FEWEST_SIZES || most < LEAST_SPAN * least {
            return Ok(());
        }
        let series = |measure: &dyn Fn(usize, usize) -> Option<f64>| {
            let series = |&config: &usize| {
                let point = |alike: &&[usize]| {
                    [size(&alike[0]) as f64, mean(alike.iter().filter_map(|&at| measure(config, at)))]
                };
                Series {
                    label: self.label(config),
                    points: sizes.iter().map(point).collect(),
                    ..Series::default()
                }
            };
            self.configs.iter().map(series).collect()
        };
        let log_x = most >= 8.0 * least;
        let gaps = Chart::new(
            ["Customers", "Mean gap %"],
            Mark::Line,
            series(&|config, at| study.mean_gap(config, at)),
        );
        document.figure(
            "growth-gap",
            "The gap by the size of the instance",
            Chart { log_x, ..gaps }.figure()?,
        );
        if self.configs.iter().any(|&config| study.configs[config].entry.seconds(1).is_none()) {
            let times = series(&|config, at| Some(study.summary(config, at)?.seconds));
            let chart = Chart {
                log_x,
                log_y: true,
                ..Chart::new(["Customers", "CPU seconds a run"], Mark::Line, times)
            };
            document.figure("growth-time", "The time by the size of the instance", chart.figure()?);
        }
        Ok(())
    }

    /// `histories` has one for each configuration.
    pub fn add_targets(&self, document: &mut Document, histories: &[Histories]) -> Result<()> {
        if !histories.iter().any(Histories::has_course) {
            return Ok(());
        }
        let series = |(&config, runs): (&usize, &Histories)| {
            let times = TARGETS.iter().flat_map(|&gap| runs.times_to(Some(gap)));
            Series { label: self.label(config), points: distribution(times.collect()), ..Series::default() }
        };
        let axes = ["CPU seconds", "Pairs of a run and a target, %"];
        let chart = Chart {
            log_x: true,
            ..Chart::new(axes, Mark::Steps, self.configs.iter().zip(histories).map(series).collect())
        };
        let gaps = TARGETS.map(|gap| gap.to_string()).join(", ");
        document.figure(
            "targets-reached",
            &format!("The share of the targets that runs have reached. They are gaps of {gaps}%."),
            chart.figure()?,
        );
        document.text(
            "Expected running times, in CPU seconds: the time of all runs until they reach a gap or end, for each run that \
             reaches it. A cell is empty if none does.",
        );
        let shown = [10.0, 5.0, 1.0, 0.1, 0.0];
        let mut table =
            Table::new(["Configuration".into()].into_iter().chain(shown.map(|gap| format!("To {gap}%"))));
        for (&config, runs) in self.configs.iter().zip(histories) {
            table.push(
                [self.label(config)].into_iter().chain(shown.map(|gap| fixed(runs.expected_time_to(gap), 4))),
            );
        }
        document.table("expected-times", table);
        Ok(())
    }
}

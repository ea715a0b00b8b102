//! Lines, steps and dots on two axes.

use anyhow::Result;
use plotters::prelude::*;

use super::{FONT, colour, extent, shortened, svg};
use cmtrp_formats::internal::trimmed;

const WIDTH: u32 = 860;
const LEGEND_ROW: u32 = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    /// Each value holds until the next, and the last to the right edge.
    Steps,
    Dots,
}

pub struct Series {
    pub label: String,
    pub points: Vec<[f64; 2]>,
}

pub struct Chart<'a> {
    pub title: &'a str,
    pub axes: [&'a str; 2],
    pub mark: Mark,
    pub log_x: bool,
    /// Names for y = 0, 1, 2, …; empty for a numeric axis.
    pub rows: Vec<String>,
    pub series: Vec<Series>,
}

impl Chart<'_> {
    pub fn svg(&self) -> Result<String> {
        let place = |&[x, y]: &[f64; 2]| (if self.log_x { x.log10() } else { x }, y);
        let drawn = |series: &Series| -> Vec<(f64, f64)> {
            series.points.iter().map(place).filter(|(x, y)| x.is_finite() && y.is_finite()).collect()
        };
        let all: Vec<_> = self.series.iter().flat_map(drawn).collect();
        let padded = |[low, high]: [f64; 2]| low - 0.03 * (high - low)..high + 0.03 * (high - low);
        let xs = match extent(all.iter().map(|point| point.0)) {
            [low, high] if self.log_x => low.floor()..high.ceil().max(low.floor() + 1.0),
            both => padded(both),
        };
        let (ys, plot_height, y_area) = match self.rows.len() {
            0 => (padded(extent(all.iter().map(|point| point.1).chain([0.0]))), 400, 60),
            rows => (-0.6..rows as f64 - 0.4, 110 + 17 * rows as u32, 190),
        };
        let x_label = |x: &f64| trimmed(if self.log_x { 10f64.powf(*x) } else { *x }, 6);
        let y_label = |y: &f64| match self.rows.get(y.round().max(0.0) as usize) {
            Some(name) if (y - y.round()).abs() < 1e-6 => shortened(name, 26),
            _ if self.rows.is_empty() => trimmed(*y, 4),
            _ => String::new(),
        };

        svg((WIDTH, plot_height + 10 + LEGEND_ROW * self.series.len().div_ceil(2) as u32), |area| {
            let (plot, legend) = area.split_vertically(plot_height);
            let mut chart = ChartBuilder::on(&plot)
                .caption(self.title, (FONT, 20))
                .margin(10)
                .margin_right(30)
                .x_label_area_size(45)
                .y_label_area_size(y_area)
                .build_cartesian_2d(xs.clone(), ys)?;
            chart
                .configure_mesh()
                .light_line_style(TRANSPARENT)
                .bold_line_style(BLACK.mix(0.08))
                .label_style((FONT, 15))
                .x_desc(self.axes[0])
                .y_desc(self.axes[1])
                .x_labels(if self.log_x { (xs.end - xs.start) as usize + 1 } else { 10 })
                .y_labels(if self.rows.is_empty() { 8 } else { self.rows.len() + 1 })
                .x_label_formatter(&x_label)
                .y_label_formatter(&y_label)
                .draw()?;
            for (index, series) in self.series.iter().enumerate() {
                let (points, colour) = (drawn(series), colour(index));
                match self.mark {
                    Mark::Dots => chart.draw_series(
                        points.into_iter().map(|at| Circle::new(at, 4, colour.mix(0.75).filled())),
                    )?,
                    Mark::Line => chart.draw_series([PathElement::new(points, colour.stroke_width(2))])?,
                    Mark::Steps => chart
                        .draw_series([PathElement::new(steps(&points, xs.end), colour.stroke_width(2))])?,
                };
                let (x, y) = (70 + 390 * (index % 2) as i32, 8 + (LEGEND_ROW as usize * (index / 2)) as i32);
                legend.draw(&Rectangle::new([(x, y), (x + 14, y + 10)], colour.filled()))?;
                legend.draw(&Text::new(shortened(&series.label, 52), (x + 20, y), (FONT, 15)))?;
            }
            Ok(())
        })
    }
}

fn steps(points: &[(f64, f64)], right_edge: f64) -> Vec<(f64, f64)> {
    let ends = points.iter().skip(1).map(|point| point.0).chain([right_edge]);
    let rise = points.first().map(|&(x, _)| (x, 0.0));
    rise.into_iter().chain(points.iter().zip(ends).flat_map(|(&(x, y), end)| [(x, y), (end, y)])).collect()
}

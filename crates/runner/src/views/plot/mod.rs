//! Figures, each as SVG for the page and as PGFPlots for a paper. Neither has a title: that is the caption's job.

mod canvas;
mod chart;
mod chart_pgf;
mod chart_svg;
mod heat_map;
mod route_map;

pub use canvas::Figure;
pub use chart::{Chart, Mark, Series};
pub use heat_map::HeatMap;
pub use route_map::route_map;

impl Chart<'_> {
    /// `None` if there is nothing to show.
    pub fn figure(&self) -> anyhow::Result<Option<Figure>> {
        self.has_content()
            .then(|| Ok(Figure { svg: chart_svg::render(self)?, pgf: chart_pgf::render(self) }))
            .transpose()
    }
}

//! The best routes on a few instances.

use anyhow::{Context, Result};

use crate::experiment::records::positions::{self, Positions};
use crate::experiment::records::record::Record;
use crate::views::analysis::Study;
use crate::views::document::Document;
use crate::views::plot::route_map;

pub fn add(document: &mut Document, study: &Study, most: usize) -> Result<()> {
    let positions: Positions =
        study.sources.iter().flat_map(|source| positions::read(&source.folder)).collect();
    let drawable = (0..study.instances.len()).filter_map(|instance| {
        let cells = (0..study.configs.len()).filter_map(|config| study.cell(config, instance));
        let subject = &study.instances[instance];
        let best =
            cells.filter_map(|cell| cell.runs.best_record()).find(|best| best.cost == Some(subject.least))?;
        Some((subject, positions.get(&subject.problem)?, best))
    });
    let drawable: Vec<_> = drawable.collect();
    let count = most.min(drawable.len());
    if count > 0 {
        document.section("Route maps");
        document.text("The best solution of some instances. A square is a depot; the way back is not drawn.");
    }
    for (subject, positions, best) in (0..count).map(|step| drawable[step * drawable.len() / count]) {
        let routes = Record::paths(&best.routes, &best.route_depots)?;
        let title = format!("{}: {:.2}", subject.name, subject.least);
        let map = route_map(positions, &routes).context("a route has a stop with no position")?;
        document.figure(&format!("map {}", subject.name), &title, Some(map));
    }
    Ok(())
}

//! The best routes on a few instances.

use anyhow::{Context, Result};

use super::document::Document;
use crate::experiment::records::positions::{self, Positions};
use crate::experiment::records::record::Record;
use crate::views::analysis::Study;
use crate::views::plot::route_map;

pub fn add(document: &mut Document, study: &Study, most: usize) -> Result<()> {
    let positions: Positions =
        study.sources.iter().flat_map(|source| positions::read(&source.folder)).collect();
    let drawable = (0..study.instances.len()).filter_map(|instance| {
        let bests = (0..study.configs.len()).filter_map(|config| study.cell(config, instance)?.best.as_ref());
        let subject = &study.instances[instance];
        Some((subject, positions.get(&subject.problem)?, bests.min_by(|a, b| a.0.total_cmp(&b.0))?))
    });
    let drawable: Vec<_> = drawable.collect();
    let count = most.min(drawable.len());
    if count > 0 {
        document.section("Route maps");
        document.text("The best solution of some instances. A square is a depot; the way back is not drawn.");
    }
    for (subject, positions, (cost, [routes, depots])) in
        (0..count).map(|step| drawable[step * drawable.len() / count])
    {
        let routes = Record::paths(routes, depots)?;
        let title = format!("{}: {cost:.2}", subject.name);
        let map = route_map(positions, &routes).context("a route has a stop with no position")?;
        document.figure(&format!("map {}", subject.name), &title, Some(map));
    }
    Ok(())
}

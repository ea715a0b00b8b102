//! TSPLIB and VRPLIB instances.

mod header;
mod matrix;
mod nodes;
mod outline;
#[cfg(test)]
mod tests;

use anyhow::{Context, Result, bail, ensure};
use cmtrp_core::{Metric, Rounding};

use super::draft::{depot_first, place};
use super::text::{AtLine, non_negative, whole};
use super::{Draft, Geometry, MOST_WITH_COORDINATES, MOST_WITH_MATRIX};
use nodes::Nodes;
use outline::Outline;

/// `published` says that the text is, byte for byte, a public benchmark file.
pub fn read(text: &str, file_stem: &str, published: bool) -> Result<Draft> {
    let outline = Outline::of(text)?;
    ensure!(
        !outline.sections.is_empty(),
        "this is no TSPLIB or VRPLIB instance: it has no NODE_COORD_SECTION"
    );
    let mut notes = Vec::new();
    header::screen(&outline, published, &mut notes)?;
    let function = header::distance_function(&outline)?;
    let weights = outline.section("EDGE_WEIGHT_SECTION");
    let nodes = match (function, weights) {
        (None, None) => bail!("EDGE_WEIGHT_TYPE is EXPLICIT, but there is no EDGE_WEIGHT_SECTION"),
        (_, Some(_)) => matrix_nodes(&outline)?,
        (Some(_), None) => coordinate_nodes(&outline)?,
    };
    let depot = nodes.depot(outline.section("DEPOT_SECTION"))?;

    let coordinates = outline.section("NODE_COORD_SECTION").or(outline.section("DISPLAY_DATA_SECTION"));
    let solid =
        outline.key("NODE_COORD_TYPE")?.is_some_and(|key| key.value.eq_ignore_ascii_case("THREED_COORDS"));
    let axes = function.map_or(if solid { 3 } else { 2 }, |function| function.axes);
    let points = coordinates
        .map(|section| nodes.points(section, axes))
        .transpose()?
        .map(|all| depot_first(all, depot));
    let metric = function.map_or(Metric::Euclidean, |function| function.metric);
    let drawn = points.map_or(Geometry::Absent, |points| Geometry::Points(points, metric));
    let positions = drawn.positions();
    let (geometry, rounding) = match weights {
        Some(section) => {
            let times = matrix::read(&outline, section, nodes.ids.len(), |node| place(node, depot))?;
            (Geometry::Matrix(times), Rounding::Exact)
        }
        None => (drawn, function.map_or(Rounding::Exact, |function| function.rounding)),
    };

    let amounts = |name: &str, what: &str| {
        let values = outline
            .section(name)
            .map(|section| nodes.values(section, 1, |words| non_negative(words[0], what)));
        values.transpose().map(|values| values.map(|values| depot_first(values, depot)))
    };
    let demands = amounts("DEMAND_SECTION", "demand")?;
    let same_service = outline.parse("SERVICE_TIME", non_negative)?.map(|time| vec![time; nodes.ids.len()]);
    Ok(Draft {
        ids: depot_first(nodes.ids.iter().map(usize::to_string).collect(), depot),
        geometry,
        rounding,
        positions,
        demands,
        depot_row: depot,
        weights: amounts("PRIORITY_SECTION", "priority")?,
        sheet: None,
        service: amounts("SERVICE_TIME_SECTION", "service time")?.or(same_service),
        capacity: outline.parse("CAPACITY", non_negative)?,
        fleet: header::fleet(&outline, file_stem)?,
        max_duration: max_duration(&outline, &mut notes)?,
        notes,
    })
}

/// Refuses a file whose first lines state a size past the limits.
pub fn screen_dimension(head: &str) -> Result<()> {
    match Outline::of(head) {
        Ok(outline) if outline.section("EDGE_WEIGHT_SECTION").is_some() => {
            dimension(&outline, MOST_WITH_MATRIX, "with a matrix").map(drop)
        }
        Ok(outline) => dimension(&outline, MOST_WITH_COORDINATES, "with coordinates").map(drop),
        Err(_) => Ok(()),
    }
}

fn dimension(outline: &Outline, most: usize, kind: &str) -> Result<Option<usize>> {
    outline.parse("DIMENSION", |value, name| {
        let nodes = whole(value, name)?;
        ensure!(nodes >= 2, "DIMENSION is {nodes}, but a problem needs a depot and at least one customer");
        ensure!(nodes <= most + 1, "DIMENSION {nodes} is over the limit of {most} customers {kind}");
        Ok(nodes)
    })
}

fn matrix_nodes(outline: &Outline) -> Result<Nodes> {
    let count =
        dimension(outline, MOST_WITH_MATRIX, "with a matrix")?.context("a matrix needs the key DIMENSION")?;
    let mut others = outline.sections.iter().filter(|section| section.name != "EDGE_WEIGHT_SECTION");
    let first = usize::from(!others.any(|section| section.words().next().is_some_and(|(_, id)| id == "0")));
    Ok(Nodes::new((first..first + count).collect()))
}

fn coordinate_nodes(outline: &Outline) -> Result<Nodes> {
    let stated = dimension(outline, MOST_WITH_COORDINATES, "with coordinates")?;
    let section = outline.section("NODE_COORD_SECTION").context("there is no NODE_COORD_SECTION")?;
    let rows = section.rows().count();
    let counted = match stated {
        Some(nodes) if nodes != rows => Err(format!("but DIMENSION is {nodes}")),
        _ if rows < 2 => Err("but a problem needs a depot and at least one customer".into()),
        _ if rows > MOST_WITH_COORDINATES + 1 => {
            Err(format!("over the limit of {MOST_WITH_COORDINATES} customers"))
        }
        _ => Ok(()),
    };
    if let Err(cause) = counted {
        return Err(anyhow::anyhow!("NODE_COORD_SECTION ends after {rows} rows, {cause}"))
            .at_line(section.last_line());
    }
    Nodes::listed_in(section)
}

fn max_duration(outline: &Outline, notes: &mut Vec<String>) -> Result<Option<f64>> {
    // Some collections write 0 for "no limit".
    let Some(limit) = outline.parse("DISTANCE", non_negative)?.filter(|&limit| limit > 0.0) else {
        return Ok(None);
    };
    match header::kind(outline)?.as_deref() {
        Some("CCVRP") => {
            notes.push(format!(
                "DISTANCE is ignored, as in published CCVRP results; --max-duration {limit} applies it"
            ));
            return Ok(None);
        }
        Some("OVRP") => {
            notes.push("DISTANCE includes the way back to the depot, although TYPE is OVRP".into())
        }
        _ => {}
    }
    Ok(Some(limit))
}

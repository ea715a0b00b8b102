//! Routes from above.

use std::collections::BTreeSet;

use cmtrp_formats::internal::{RouteMap, extent};

use super::canvas::{Figure, colour, pgf_colour};

/// In points.
const SIDE: f64 = 300.0;
/// TeX has no memory for more dots.
const MOST_DOTS: usize = 1500;

/// Each of `paths` begins at its depot. `None` if one has a stop with no position.
pub fn route_map(positions: &[[f64; 2]], paths: &[Vec<usize>]) -> Option<Figure> {
    let depots = BTreeSet::from_iter(paths.iter().map(|path| path[0]).chain([0]));
    let map = RouteMap {
        positions,
        paths: paths.to_vec(),
        depots: depots.into_iter().collect(),
        ..RouteMap::default()
    };
    let svg = map.svg()?;
    let [[left, right], [bottom, top]] = [0, 1].map(|axis| extent(positions.iter().map(|point| point[axis])));
    let scale = SIDE / (right - left).max(top - bottom);
    let at = |&vertex: &usize| {
        format!(
            "({:.1},{:.1})",
            (positions[vertex][0] - left) * scale,
            (positions[vertex][1] - bottom) * scale
        )
    };
    let dots = if positions.len() > MOST_DOTS { "" } else { "[mark=*, mark size=0.9pt]" };
    let mut pgf = "\\noindent\\begin{tikzpicture}[x=1pt, y=1pt, line join=round]\n".to_owned();
    for (index, route) in paths.iter().enumerate() {
        let path: Vec<String> = route.iter().map(at).collect();
        pgf += &format!(
            "\\draw[color={}] plot{dots} coordinates {{{}}};\n",
            pgf_colour(colour(index)),
            path.join("\n")
        );
    }
    pgf.extend(
        map.depots.iter().map(|depot| format!("\\node[fill, inner sep=2.5pt] at {} {{}};\n", at(depot))),
    );
    Some(Figure { svg, pgf: pgf + "\\end{tikzpicture}\n" })
}

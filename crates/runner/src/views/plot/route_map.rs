//! Routes from above.

use cmtrp_formats::internal::{self, extent};

use super::canvas::{Figure, colour, pgf_colour};

/// In points.
const SIDE: f64 = 300.0;
/// TeX has no memory for more dots.
const MOST_DOTS: usize = 1500;

/// `None` if a route has a stop with no position.
pub fn route_map(positions: &[[f64; 2]], routes: &[Vec<usize>]) -> Option<Figure> {
    let svg = internal::route_map("", positions, routes, &[])?;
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
    for (index, route) in routes.iter().enumerate() {
        let path: Vec<String> = [0].iter().chain(route).map(at).collect();
        pgf += &format!(
            "\\draw[color={}] plot{dots} coordinates {{{}}};\n",
            pgf_colour(colour(index)),
            path.join("\n")
        );
    }
    pgf += &format!("\\node[fill, inner sep=2.5pt] at {} {{}};\n\\end{{tikzpicture}}\n", at(&0));
    Some(Figure { svg, pgf })
}

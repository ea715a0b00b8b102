//! Routes from above, as SVG. The way back is not drawn, since nobody waits for it.

use super::round_step;
use crate::draft::extent;
use crate::words::{escape_xml, shortened, trimmed};

const SIDE: f64 = 760.0;
const MARGIN: f64 = 50.0;
/// With more stops, their names would hide the routes.
const MOST_LABELS: usize = 80;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, then more.
pub const COLOURS: [[u8; 3]; 10] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [60, 60, 60],
    [136, 34, 85],
    [153, 153, 51],
    [51, 34, 136],
];

/// The colour of the route at this place, for SVG and CSS.
pub fn colour(route: usize) -> String {
    let [red, green, blue] = COLOURS[route % COLOURS.len()];
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// What a map shows. Numbers are places in `positions`.
#[derive(Default)]
pub struct RouteMap<'a> {
    /// It may be empty.
    pub title: &'a str,
    /// Of each vertex.
    pub positions: &'a [[f64; 2]],
    /// Each route, with its first depot.
    pub paths: Vec<Vec<usize>>,
    /// Drawn as squares.
    pub depots: Vec<usize>,
    /// Drawn as rings.
    pub skipped: &'a [usize],
    /// A name for each vertex, or none.
    pub labels: Vec<String>,
    /// For a scale bar: how long a unit of `positions` is, and in what.
    pub scale: Option<(f64, &'a str)>,
}

impl RouteMap<'_> {
    /// `None` if a stop has no position.
    pub fn svg(&self) -> Option<String> {
        let Self { title, positions, labels, .. } = self;
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| {
            let [low, high] = extent(positions.iter().map(|point| point[axis]));
            // Stops in a line would else get a margin of half a degree.
            let is_flat = positions.iter().all(|point| point[axis] == positions[0][axis]);
            if is_flat { [(low + high) / 2.0; 2] } else { [low, high] }
        });
        let scale = SIDE / (right - left).max(top - bottom).max(1e-9);
        let inset = (SIDE - (right - left) * scale) / 2.0;
        let pixel = |vertex: usize| {
            let [x, y] = positions.get(vertex)?;
            Some([MARGIN + inset + (x - left) * scale, MARGIN + 10.0 + (top - y) * scale].map(f64::round))
        };
        let (width, height) = (SIDE + 2.0 * MARGIN, ((top - bottom) * scale + 2.0 * MARGIN).round());
        let mut svg = format!(
            "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" \
         xmlns=\"http://www.w3.org/2000/svg\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"14\" y=\"26\" font-size=\"18\">{}</text>\n",
            escape_xml(&shortened(title, 80))
        );
        let (dot, line) = if positions.len() > 600 { (1, 1) } else { (4, 2) };
        for (route, path) in self.paths.iter().enumerate() {
            let path = path.iter().map(|&stop| pixel(stop)).collect::<Option<Vec<_>>>()?;
            let points: String = path.iter().map(|[x, y]| format!("{x},{y} ")).collect();
            let colour = colour(route);
            svg += &format!(
                "<g fill=\"{colour}\"><polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{line}\"/>"
            );
            svg.extend(path[1..].iter().map(|[x, y]| format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{dot}\"/>")));
            svg += "</g>\n";
        }
        for &stop in self.skipped {
            let [x, y] = pixel(stop)?;
            svg += &format!(
                "<circle cx=\"{x}\" cy=\"{y}\" r=\"{}\" fill=\"none\" stroke=\"#777\" stroke-width=\"{line}\"/>\n",
                dot + 1
            );
        }
        for &depot in &self.depots {
            let [x, y] = pixel(depot)?.map(|centre| centre - 6.0);
            svg += &format!("<rect x=\"{x}\" y=\"{y}\" width=\"12\" height=\"12\"/>\n");
        }
        if let Some((unit, name)) = self.scale.filter(|_| right > left || top > bottom) {
            let length = round_step(SIDE / 4.0 / scale * unit);
            let (pixels, text) = ((length / unit * scale).round(), trimmed(length, 9));
            svg += &format!(
                "<g class=\"scale\"><path d=\"M{MARGIN} 20v8h{pixels}v-8\" fill=\"none\" stroke=\"black\" stroke-width=\"2\"/>\
             <text x=\"{}\" y=\"29\" font-size=\"14\">{text}{name}</text></g>\n",
                MARGIN + pixels + 8.0
            );
        }
        for (vertex, label) in labels.iter().enumerate().filter(|_| labels.len() <= MOST_LABELS + 1) {
            let ([x, y], label) = (pixel(vertex)?, shortened(label, 24));
            // A name near the right edge goes to the left of its stop.
            let is_cut = x + 7.0 * label.chars().count() as f64 > SIDE + 1.5 * MARGIN;
            let (x, anchor) = if is_cut { (x - 8.0, "end") } else { (x + 8.0, "start") };
            let (y, label) = (y - 6.0, escape_xml(&label));
            svg += &format!(
                "<text x=\"{x}\" y=\"{y}\" font-size=\"12\" text-anchor=\"{anchor}\">{label}</text>\n"
            );
        }
        Some(svg + "</svg>\n")
    }
}

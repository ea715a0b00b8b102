//! What a file says, before flags are applied to it.

use cmtrp_core::{Metric, Rounding};

#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    Points(Vec<[f64; 3]>, Metric),
    /// Row by row.
    Matrix(Vec<f64>),
    /// A list of stops that needs `--matrix`.
    Absent,
}

impl Geometry {
    pub fn is_geographic(&self) -> bool {
        matches!(self, Self::Points(_, Metric::GreatCircle | Metric::TsplibGeo))
    }

    /// Where to draw the points: on a map, longitude comes first.
    pub fn positions(&self) -> Option<Vec<[f64; 2]>> {
        let Self::Points(points, metric) = self else { return None };
        let from_minutes = |angle: f64| angle.trunc() + angle.fract() / 0.6;
        let position = |&[a, b, _]: &[f64; 3]| match metric {
            Metric::GreatCircle => [b, a],
            Metric::TsplibGeo => [b, a].map(from_minutes),
            _ => [a, b],
        };
        Some(points.iter().map(position).collect())
    }
}

/// What a spreadsheet holds beyond the problem.
#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    /// Why that row is the depot.
    pub depot_origin: &'static str,
    /// From the header, such as "min"; or empty.
    pub service_unit: String,
    /// The header and the index of each column that goes on to the output.
    pub carried: Vec<(String, usize)>,
    /// One for each vertex.
    pub rows: Vec<csv::StringRecord>,
}

/// Moves the depot's entry to the front, and keeps the others in file order.
pub fn depot_first<T>(mut values: Vec<T>, depot: usize) -> Vec<T> {
    values[..=depot].rotate_right(1);
    values
}

/// The vertex that [`depot_first`] makes of the file's `row`.
pub fn place(row: usize, depot: usize) -> usize {
    if row == depot { 0 } else { row + usize::from(row < depot) }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fleet {
    pub size: usize,
    /// Where the size came from, to follow "from".
    pub origin: &'static str,
}

/// Lists have one entry for each vertex, the depot first.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    /// What the file calls each vertex.
    pub ids: Vec<String>,
    /// The depot's place in the file, from 0.
    pub depot_row: usize,
    pub geometry: Geometry,
    pub rounding: Rounding,
    /// Where to draw each vertex.
    pub positions: Option<Vec<[f64; 2]>>,
    pub demands: Option<Vec<f64>>,
    pub weights: Option<Vec<f64>>,
    pub service: Option<Vec<f64>>,
    pub capacity: Option<f64>,
    pub fleet: Option<Fleet>,
    pub max_duration: Option<f64>,
    pub sheet: Option<Sheet>,
    pub notes: Vec<String>,
}

impl Draft {
    /// Unrounded Euclidean distances between `points`, and nothing else.
    pub fn plane(points: Vec<[f64; 2]>) -> Self {
        Self {
            ids: (1..=points.len()).map(|id| id.to_string()).collect(),
            geometry: Geometry::Points(points.iter().map(|&[x, y]| [x, y, 0.0]).collect(), Metric::Euclidean),
            rounding: Rounding::Exact,
            positions: Some(points),
            depot_row: 0,
            demands: None,
            weights: None,
            sheet: None,
            service: None,
            capacity: None,
            fleet: None,
            max_duration: None,
            notes: Vec::new(),
        }
    }
}

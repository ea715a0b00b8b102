//! What a file says, before flags are applied to it.

use cmtrp_core::{Metric, Rounding};

#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    Points(Vec<[f64; 3]>, Metric),
    /// Row by row.
    Matrix(Vec<f64>),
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
    pub geometry: Geometry,
    pub rounding: Rounding,
    /// Where to draw each vertex.
    pub positions: Option<Vec<[f64; 2]>>,
    pub demands: Option<Vec<f64>>,
    pub service: Option<Vec<f64>>,
    pub capacity: Option<f64>,
    pub fleet: Option<Fleet>,
    pub max_duration: Option<f64>,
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
            demands: None,
            service: None,
            capacity: None,
            fleet: None,
            max_duration: None,
            notes: Vec::new(),
        }
    }
}

//! Travel times between vertices: from coordinates, or from a matrix.

use std::sync::Arc;

const EARTH_RADIUS_KM: f64 = 6371.0088;
const TSPLIB_EARTH_RADIUS_KM: f64 = 6378.388;
/// TSPLIB's published distances depend on this short value.
#[allow(clippy::approx_constant)]
const TSPLIB_PI: f64 = 3.141592;

/// How two points give a distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The straight line.
    Euclidean,
    /// The sum of the differences along each axis.
    Manhattan,
    /// The largest difference along an axis.
    Maximum,
    /// TSPLIB's `ATT`: the straight line over √10.
    PseudoEuclidean,
    /// TSPLIB's `GEO`: kilometres between points given as latitude and longitude in `DDD.MM` form.
    TsplibGeo,
    /// Kilometres between points given as latitude and longitude in degrees.
    GreatCircle,
}

/// How a distance becomes a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// Not at all.
    Exact,
    /// `floor(x + 0.5)`.
    Nearest,
    /// Downwards.
    Floor,
    /// Upwards.
    Ceil,
    /// `floor(x + 1)`, as in TSPLIB's `GEO`.
    FloorPlusOne,
}

impl Rounding {
    #[inline(always)]
    pub(crate) fn apply(self, distance: f64) -> f64 {
        match self {
            Self::Exact => distance,
            Self::Nearest => (distance + 0.5).floor(),
            Self::Floor => distance.floor(),
            Self::Ceil => distance.ceil(),
            Self::FloorPlusOne => (distance + 1.0).floor(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Points(Arc<Vec<[f64; 3]>>, Metric),
    Matrix { vertices: usize, times: Arc<Vec<f64>> },
}

/// The travel time between every two vertices. Vertex 0 is the depot. Clones share their data.
#[derive(Clone, Debug)]
pub struct Travel {
    pub(crate) source: Source,
    pub(crate) scale: f64,
    pub(crate) rounding: Rounding,
}

impl Travel {
    /// Unrounded distances between points with two coordinates.
    pub fn plane(points: Vec<[f64; 2]>, metric: Metric) -> Self {
        Self::space(points.into_iter().map(|[x, y]| [x, y, 0.0]).collect(), metric)
    }

    /// Unrounded distances between points with three coordinates.
    pub fn space(points: Vec<[f64; 3]>, metric: Metric) -> Self {
        Self::from_source(Source::Points(Arc::new(points), metric))
    }

    /// `times[from * vertices + to]`, which need not be symmetric. Infinity means that there is no road.
    pub fn matrix(vertices: usize, times: Vec<f64>) -> Self {
        Self::from_source(Source::Matrix { vertices, times: Arc::new(times) })
    }

    fn from_source(source: Source) -> Self {
        Self { source, scale: 1.0, rounding: Rounding::Exact }
    }

    /// Multiplies every distance by `scale`, before any rounding.
    #[must_use]
    pub fn scaled(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// Rounds every time by `rounding`.
    #[must_use]
    pub fn rounded(self, rounding: Rounding) -> Self {
        Self { rounding, ..self }
    }

    /// The number of vertices, the depot included.
    pub fn vertices(&self) -> usize {
        match &self.source {
            Source::Points(points, _) => points.len(),
            Source::Matrix { vertices, .. } => *vertices,
        }
    }

    /// The time from one vertex to another.
    ///
    /// # Panics
    /// May panic if either is not a vertex.
    #[inline]
    pub fn time(&self, from: usize, to: usize) -> f64 {
        if from == to {
            return 0.0;
        }
        let distance = match &self.source {
            Source::Points(points, metric) => metric.distance(points[from], points[to]),
            Source::Matrix { vertices, times } => times[from * vertices + to],
        };
        self.rounding.apply(distance * self.scale)
    }

    /// The matrix's row, if its entries off the diagonal are the times as they stand.
    pub(crate) fn plain_row(&self, from: usize) -> Option<&[f64]> {
        let Source::Matrix { vertices, times } = &self.source else { return None };
        (self.scale == 1.0 && self.rounding == Rounding::Exact)
            .then(|| &times[from * vertices..][..*vertices])
    }

    /// Whether every road takes as long as its opposite, and the depot has them all.
    pub(crate) fn is_symmetric(&self) -> bool {
        // In tiles, so that the columns stay in the cache.
        const TILE: usize = 32;
        let Source::Matrix { vertices, times } = &self.source else { return true };
        let tile = |first: usize| first..(first + TILE).min(*vertices);
        let mirrors = |top: usize, left: usize| {
            tile(top).all(|row| {
                tile(left).all(|column| times[row * vertices + column] == times[column * vertices + row])
            })
        };
        times[..*vertices].iter().all(|time| time.is_finite())
            && (0..*vertices).step_by(TILE).all(|top| (0..=top).step_by(TILE).all(|left| mirrors(top, left)))
    }

    pub(crate) fn lacks_roads(&self) -> bool {
        matches!(&self.source, Source::Matrix { times, .. } if times.contains(&f64::INFINITY))
    }

    /// No road takes longer than this.
    pub(crate) fn upper_bound(&self) -> f64 {
        let distance = match &self.source {
            Source::Points(_, Metric::TsplibGeo | Metric::GreatCircle) => 4.0 * TSPLIB_EARTH_RADIUS_KM,
            Source::Points(points, _) => {
                2.0 * points.iter().map(|&p| Metric::Manhattan.distance(points[0], p)).fold(0.0, f64::max)
            }
            Source::Matrix { times, .. } => {
                times.iter().copied().filter(|t| t.is_finite()).fold(0.0, f64::max)
            }
        };
        distance * self.scale + 1.0
    }
}

impl Metric {
    // Trigonometry comes from `libm`, whose results do not depend on the platform.
    #[inline]
    pub(crate) fn distance(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let [x, y, z] = [(a[0] - b[0]).abs(), (a[1] - b[1]).abs(), (a[2] - b[2]).abs()];
        match self {
            Self::Euclidean => (x * x + y * y + z * z).sqrt(),
            Self::Manhattan => x + y + z,
            Self::Maximum => x.max(y).max(z),
            Self::PseudoEuclidean => ((x * x + y * y) / 10.0).sqrt(),
            Self::TsplibGeo => tsplib_geo(a, b),
            Self::GreatCircle => haversine(a, b),
        }
    }

    /// A point in space whose straight-line distances order neighbours as this metric does, or nearly.
    pub(crate) fn embed(self, point: [f64; 3]) -> [f64; 3] {
        let (radius, latitude, longitude) = match self {
            Self::TsplibGeo => (TSPLIB_EARTH_RADIUS_KM, tsplib_radians(point[0]), tsplib_radians(point[1])),
            Self::GreatCircle => (EARTH_RADIUS_KM, point[0].to_radians(), point[1].to_radians()),
            _ => return point,
        };
        let ring = radius * libm::cos(latitude);
        [ring * libm::cos(longitude), ring * libm::sin(longitude), radius * libm::sin(latitude)]
    }
}

fn haversine(a: [f64; 3], b: [f64; 3]) -> f64 {
    let half_sine = |degrees: f64| libm::sin(degrees.to_radians() / 2.0);
    let (north, east) = (half_sine(a[0] - b[0]), half_sine(a[1] - b[1]));
    let h = north * north + libm::cos(a[0].to_radians()) * libm::cos(b[0].to_radians()) * east * east;
    2.0 * EARTH_RADIUS_KM * libm::asin(h.clamp(0.0, 1.0).sqrt())
}

fn tsplib_radians(degrees_and_minutes: f64) -> f64 {
    let degrees = degrees_and_minutes.trunc();
    TSPLIB_PI * (degrees + 5.0 * (degrees_and_minutes - degrees) / 3.0) / 180.0
}

fn tsplib_geo(a: [f64; 3], b: [f64; 3]) -> f64 {
    let [lat_a, lon_a, lat_b, lon_b] = [a[0], a[1], b[0], b[1]].map(tsplib_radians);
    let [q1, q2, q3] = [lon_a - lon_b, lat_a - lat_b, lat_a + lat_b].map(libm::cos);
    TSPLIB_EARTH_RADIUS_KM * libm::acos((0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(a: [f64; 2], b: [f64; 2], metric: Metric) -> Travel {
        Travel::plane(vec![a, b], metric)
    }

    #[test]
    fn halves_round_up_never_to_even() {
        let travel = between([0.0, 0.0], [2.5, 0.0], Metric::Euclidean);
        let time = |rounding| travel.clone().rounded(rounding).time(0, 1);
        assert_eq!([Rounding::Exact, Rounding::Nearest, Rounding::Floor].map(time), [2.5, 3.0, 2.0]);
    }

    #[test]
    fn a_quarter_of_the_equator() {
        let kilometres = between([0.0, 0.0], [0.0, 90.0], Metric::GreatCircle).time(0, 1);
        assert!((kilometres - 10_007.557_2).abs() < 1e-3);
    }

    #[test]
    fn a_matrix_goes_from_row_to_column() {
        let travel = Travel::matrix(2, vec![9.0, 1.0, 2.0, 9.0]);
        assert_eq!([travel.time(0, 1), travel.time(1, 0), travel.time(1, 1)], [1.0, 2.0, 0.0]);
    }
}

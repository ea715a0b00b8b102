//! A hash that names the problem itself, whatever its file is called and however it is spelled.

use sha2::{Digest, Sha256};

use crate::draft::{Draft, Geometry};

/// Seeds and stored values are keyed by this hash, so it must never change. A part at its default is left out,
/// which lets later versions add parts.
pub fn fingerprint(draft: &Draft, vehicles: usize) -> String {
    let mut hash = Sha256::new();
    let mut add = |name: &str, values: &[f64]| {
        if values.iter().any(|&value| value != 0.0) {
            hash.update(format!("{name} {}\n", values.len()));
            // In blocks, since a matrix has millions.
            for block in values.chunks(1024) {
                hash.update(Vec::from_iter(block.iter().map(|value| value.to_le_bytes())).as_flattened());
            }
        }
    };
    add("size", &[draft.ids.len() as f64, vehicles as f64]);
    match &draft.geometry {
        Geometry::Points(points, metric) => add(&format!("{metric:?}"), points.as_flattened()),
        Geometry::Matrix(times) => add("matrix", times),
        Geometry::Absent | Geometry::Unreadable(_) => {}
    }
    add(&format!("{:?}", draft.rounding), &[1.0]);
    if let (Some(capacity), Some(demands)) = (draft.capacity, &draft.demands) {
        add("capacity", &[capacity, 1.0]);
        add("demands", &demands[1..]);
    }
    add("service", draft.service.as_ref().map_or(&[], |service| &service[1..]));
    add("max duration", draft.max_duration.as_slice());
    add("scale", &[draft.scale - 1.0]);
    add(
        "weights",
        &draft
            .weights
            .iter()
            .flat_map(|weights| &weights[1..])
            .map(|weight| weight - 1.0)
            .collect::<Vec<_>>(),
    );
    add("driving weight", &[draft.driving_weight]);
    hex::encode(&hash.finalize()[..8])
}

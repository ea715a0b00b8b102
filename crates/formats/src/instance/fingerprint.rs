//! A hash that names the problem itself, whatever its file is called and however it is spelled.

use cmtrp_core::{Feature, Metric, Objective, Problem, Rounding, VehicleType};
use sha2::{Digest, Sha256};

use crate::draft::{Draft, Geometry};

/// Seeds and stored values are keyed by this hash, so it must never change. A part at its default is left out,
/// which lets later versions add parts.
pub fn fingerprint(draft: &Draft, vehicles: usize, windows: &[[f64; 2]], types: &[VehicleType]) -> String {
    let customers = 1..=draft.customers();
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
        Geometry::Points(points, metric) => add(metric_name(*metric), points.as_flattened()),
        Geometry::Matrix(times) => add("matrix", times),
        Geometry::Absent | Geometry::Unreadable(_) => {}
    }
    add(rounding_name(draft.rounding), &[1.0]);
    if let Some(demands) = &draft.demands
        && (draft.capacity.is_some() || types.iter().any(|kind| kind.capacity.is_some()))
    {
        draft.capacity.inspect(|&capacity| add("capacity", &[capacity, 1.0]));
        add("demands", &demands[customers.clone()]);
    }
    add("service", draft.service.as_ref().map_or(&[], |service| &service[customers.clone()]));
    add("max duration", draft.max_duration.as_slice());
    add("scale", &[draft.scale - 1.0]);
    add(
        "weights",
        &draft
            .weights
            .iter()
            .flat_map(|weights| &weights[customers.clone()])
            .map(|weight| weight - 1.0)
            .collect::<Vec<_>>(),
    );
    add("driving weight", &[draft.driving_weight]);
    // Each optional value is shifted, so that 0 stands for none.
    let shifted =
        |value: Option<f64>| value.filter(|value| value.is_finite()).map_or(0.0, |value| value + 1.0);
    add("depots", &[draft.depot_rows.count() as f64 - 1.0]);
    add(
        "windows",
        Vec::from_iter(windows.iter().map(|&[ready, due]| [ready, shifted(Some(due))])).as_flattened(),
    );
    let penalties = draft.penalties.iter().flat_map(|penalties| &penalties[customers.clone()]);
    add("penalties", &Vec::from_iter(penalties.copied().map(shifted)));
    let row = |kind: &VehicleType| {
        let [start, end] = kind.depots().map(|depot| depot as f64);
        [kind.count as f64, start, end, shifted(kind.capacity), kind.shift()[0], shifted(kind.until)]
    };
    add("fleet", Vec::from_iter(types.iter().map(row)).as_flattened());
    add("longest", &[f64::from(u8::from(draft.objective == Objective::Longest))]);
    add("distance", &[f64::from(u8::from(draft.objective == Objective::Distance))]);
    add("cumulative distance", &[f64::from(u8::from(draft.objective == Objective::CumulativeDistance))]);
    hex::encode(&hash.finalize()[..8])
}

fn metric_name(metric: Metric) -> &'static str {
    match metric {
        Metric::Euclidean => "Euclidean",
        Metric::Manhattan => "Manhattan",
        Metric::Maximum => "Maximum",
        Metric::PseudoEuclidean => "PseudoEuclidean",
        Metric::TsplibGeo => "TsplibGeo",
        Metric::GreatCircle => "GreatCircle",
        _ => unreachable!("a new metric needs a name here"),
    }
}

fn rounding_name(rounding: Rounding) -> &'static str {
    match rounding {
        Rounding::Exact => "Exact",
        Rounding::Nearest => "Nearest",
        Rounding::Floor => "Floor",
        Rounding::Ceil => "Ceil",
        Rounding::FloorPlusOne => "FloorPlusOne",
        _ => unreachable!("a new rounding needs a name here"),
    }
}

/// `fingerprint`, with the rules that it does not cover. Without any, it stays as it is.
pub fn with_rules(fingerprint: String, problem: &Problem) -> String {
    let (types, mut parts) = (problem.vehicle_types(), Vec::new());
    if problem.has(Feature::AllowedVehicles) {
        let kinds = || (0..types.len()).step_by(problem.depot_choices());
        let row = |stop| kinds().map(move |kind| u8::from(problem.may_serve(kind, stop)));
        parts.push(("allowed", (1..=problem.customers()).flat_map(row).collect()));
    }
    if problem.has(Feature::Reloads) {
        let counts = types.iter().map(|kind| kind.reloads.unwrap_or(0).min(problem.customers()) as f64);
        parts.push(("reloads", bytes(counts.chain([problem.reload_time()]))));
    }
    if problem.has(Feature::Breaks) {
        let rest =
            |kind: &VehicleType| kind.rest.map_or([-1.0; 3], |rest| [rest.length, rest.from, rest.until]);
        parts.push(("breaks", bytes(types.iter().flat_map(rest))));
    }
    parts.extend(problem.max_depots().map(|most| ("max depots", bytes([most as f64]))));
    parts.extend(
        (problem.chooses_depots() && problem.has(Feature::Fleet)).then(|| ("chosen depots", Vec::new())),
    );
    parts.into_iter().fold(fingerprint, |hash, (name, part)| extended(&hash, name, &part))
}

/// The same for a change cost, with the row that served each vertex.
pub fn with_earlier_plan(fingerprint: &str, earlier: &[Option<usize>], change_cost: f64) -> String {
    let rows = earlier.iter().skip(1).map(|row| row.map_or(-1.0, |row| row as f64));
    extended(fingerprint, "change cost", &bytes(rows.chain([change_cost])))
}

fn bytes(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_le_bytes).collect()
}

fn extended(fingerprint: &str, name: &str, part: &[u8]) -> String {
    hex::encode(
        &Sha256::new().chain_update(format!("{fingerprint} {name}\n")).chain_update(part).finalize()[..8],
    )
}

//! What a statement must spell out, so that the checker of certificates means the same problem as we do.
//!
//! The checker computes exactly from the decimals in the statement, and we compute in double precision.

use cmtrp_core::Problem;

use crate::instance::Instance;

/// The checker squares the differences of coordinates, in 128 bits.
const LARGEST_COORDINATE: f64 = 4e6;
/// The checker refuses a length that is within 10⁻⁶ of a rounding boundary. This is safely more.
const NEAR_A_BOUNDARY: f64 = 1e-5;
/// The checker takes fractional loads as they are written if they add up to at most so many of their last decimal.
const MOST_LOAD_UNITS: i64 = 100_000_000_000_000;
/// A load with more characters than this may have lost digits in our own units.
const LONGEST_LOAD: usize = 12;

/// Whether coordinates would not tell the checker our travel times.
pub fn needs_matrix(instance: &Instance) -> bool {
    let (Some(kind), Some(points)) = (instance.planar_type, &instance.positions) else { return true };
    if points.iter().flatten().any(|coordinate| coordinate.abs() > LARGEST_COORDINATE) {
        return true;
    }
    let boundary = match kind {
        "EXACT_2D" => return false,
        "EUC_2D" => 0.5,
        _ => 0.0,
    };
    let is_in_doubt = |a: &[f64; 2], b: &[f64; 2]| {
        // Multiples of a half are exact in double precision, so both sides round their lengths alike.
        let is_exact = a.iter().chain(b).all(|coordinate| (2.0 * coordinate).fract() == 0.0);
        let shifted = (a[0] - b[0]).hypot(a[1] - b[1]) - boundary;
        !is_exact && (shifted - shifted.round()).abs() < NEAR_A_BOUNDARY
    };
    points.iter().enumerate().any(|(index, a)| points[..index].iter().any(|b| is_in_doubt(a, b)))
}

/// Whether the loads fit into a vehicle as they do for us only when they are given in our own whole units.
pub fn needs_load_units(problem: &Problem) -> bool {
    let customers = 1..=problem.customers();
    let mut loads = customers.clone().map(|customer| problem.demand(customer)).chain(problem.capacity());
    let total_units: i64 = customers.map(|customer| problem.demand_units(customer)).sum();
    total_units > MOST_LOAD_UNITS || loads.any(|load| load.to_string().len() > LONGEST_LOAD)
}

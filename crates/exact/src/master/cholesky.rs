//! A symmetric matrix as RᵀR, with R upper triangular, kept up as rows and columns come and go.
//!
//! Sums are formed in a fixed order, so every processor gives the same bits.

use fearless_simd::{Level, dispatch};

/// A column that depends on the others gets a pivot of this share of its length. A step along it is then so
/// long that it drives one of them out.
const LEAST_PIVOT: f64 = 1e-5;

#[derive(Clone, Default)]
pub(super) struct Cholesky {
    /// Each from its diagonal on.
    rows: Vec<Vec<f64>>,
}

impl Cholesky {
    /// Adds a last column: its products with the others, and with itself. Returns its pivot.
    pub fn push(&mut self, mut products: Vec<f64>, square: f64) -> f64 {
        self.solve_lower(&mut products);
        let pivot = (square - dot(&products, &products)).max(LEAST_PIVOT * LEAST_PIVOT * square).sqrt();
        self.rows.iter_mut().zip(products).for_each(|(row, product)| row.push(product));
        self.rows.push(vec![pivot]);
        pivot
    }

    /// Removes a column. `solved`, a solution of Rᵀx = b, becomes that without the entry of b.
    pub fn remove(&mut self, index: usize, solved: &mut Vec<f64>) {
        for (at, row) in self.rows[..index].iter_mut().enumerate() {
            row.remove(index - at);
        }
        let (mut loose, mut spare) = (self.rows.remove(index), solved.remove(index));
        self.absorb(index, &mut loose[1..], |at, [cosine, sine]| {
            (solved[at], spare) = (cosine * solved[at] + sine * spare, cosine * spare - sine * solved[at]);
        });
    }

    /// Adds vvᵀ to the matrix.
    pub fn add_square(&mut self, mut vector: Vec<f64>) {
        self.absorb(0, &mut vector, |_, _| {});
    }

    /// Rotates a further row, which begins at column `first`, into the others.
    fn absorb(&mut self, first: usize, loose: &mut [f64], mut rotated: impl FnMut(usize, [f64; 2])) {
        dispatch!(Level::new(), _ => for (at, row) in self.rows[first..].iter_mut().enumerate() {
            let length = (row[0] * row[0] + loose[at] * loose[at]).sqrt();
            let [cosine, sine] = [row[0] / length, loose[at] / length];
            for (kept, loose) in row.iter_mut().zip(&mut loose[at..]) {
                (*kept, *loose) = (cosine * *kept + sine * *loose, cosine * *loose - sine * *kept);
            }
            rotated(first + at, [cosine, sine]);
        });
    }

    /// Replaces b by the solution of Rᵀx = b.
    pub fn solve_lower(&self, values: &mut [f64]) {
        dispatch!(Level::new(), _ => for (at, row) in self.rows.iter().enumerate() {
            let value = values[at] / row[0];
            values[at] = value;
            for (later, entry) in values[at + 1..].iter_mut().zip(&row[1..]) {
                *later -= value * entry;
            }
        });
    }

    /// Replaces b by the solution of Rx = b.
    pub fn solve_upper(&self, values: &mut [f64]) {
        dispatch!(Level::new(), _ => for (at, row) in self.rows.iter().enumerate().rev() {
            values[at] = (values[at] - dot(&row[1..], &values[at + 1..])) / row[0];
        });
    }
}

#[inline(always)]
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left_rest, left), (right_rest, right)) = (left.as_rchunks::<8>(), right.as_rchunks::<8>());
    let mut sums = [0.0; 8];
    // From the far end, since a triangular solve learns the near entries last.
    for (left, right) in left.iter().zip(right).rev() {
        for lane in 0..8 {
            sums[lane] += left[lane] * right[lane];
        }
    }
    let mut sum = ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    for (left, right) in left_rest.iter().zip(right_rest).rev() {
        sum += left * right;
    }
    sum
}

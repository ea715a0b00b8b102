//! Solves max b·y − |y − centre|² / 2t subject to aⱼ·y ≤ cⱼ for each column j, by an active-set method.
//!
//! With a share λⱼ ≥ 0 for each column, y = centre + t (b − Σ λⱼ aⱼ). The columns in use have a reduced cost
//! cⱼ − aⱼ·y of 0. One with a negative reduced cost joins them, and those whose share falls to 0 leave (Lawson and
//! Hanson, 1974). Any shares are a valid start, so it goes on from the last ones whatever has changed.

use crate::master::cholesky::Cholesky;
use crate::meter::{Halt, Meter};

/// So many of the cheapest columns are watched between two looks at all.
const WATCHED: usize = 40;
/// The next look comes when none has this share of the first one's score.
const STILL_CHEAP: f64 = 0.3;

/// Four entries of a column, so that four sums run side by side.
#[derive(Clone, Copy, Default)]
struct Quad {
    rows: [u32; 4],
    values: [f32; 4],
}

#[derive(Clone)]
struct Column {
    cost: f64,
    square: f64,
    quads: std::ops::Range<usize>,
    share: f64,
}

#[derive(Clone)]
pub(super) struct Projection {
    limits: Vec<f64>,
    columns: Vec<Column>,
    quads: Vec<Quad>,
    /// In the order of `factor`, which holds their products.
    used: Vec<usize>,
    factor: Cholesky,
}

impl Projection {
    /// `limits` is b.
    pub fn new(limits: Vec<f64>) -> Self {
        Self { limits, columns: Vec::new(), quads: Vec::new(), used: Vec::new(), factor: Cholesky::default() }
    }

    pub fn bytes(&self) -> usize {
        2 * (size_of_val(&self.quads[..]) + size_of_val(&self.columns[..]) + 4 * self.limits.len().pow(2))
    }

    pub fn share(&self, column: usize) -> f64 {
        self.columns[column].share
    }

    pub fn value(&self, duals: &[f64]) -> f64 {
        self.limits.iter().zip(duals).map(|(limit, dual)| limit * dual).sum()
    }

    /// Each row is named once at most.
    pub fn push(&mut self, cost: f64, entries: &[(usize, f32)], share: f64) {
        let first = self.quads.len();
        for chunk in entries.chunks(4) {
            let mut quad = Quad::default();
            for (lane, &(row, value)) in chunk.iter().enumerate() {
                (quad.rows[lane], quad.values[lane]) = (row as u32, value);
            }
            self.quads.push(quad);
        }
        let square = entries.iter().map(|&(_, value)| f64::from(value).powi(2)).sum();
        self.columns.push(Column { cost, square, quads: first..self.quads.len(), share });
        if share > 0.0 {
            self.take_into_use(self.columns.len() - 1);
        }
    }

    /// The columns in use must be kept.
    pub fn retain(&mut self, keeps: &[bool]) {
        let (quads, mut places) = (std::mem::take(&mut self.quads), Vec::new());
        for (column, &is_kept) in std::mem::take(&mut self.columns).into_iter().zip(keeps) {
            places.push(self.columns.len());
            if is_kept {
                let first = self.quads.len();
                self.quads.extend(&quads[column.quads.clone()]);
                self.columns.push(Column { quads: first..self.quads.len(), ..column });
            }
        }
        self.used.iter_mut().for_each(|column| *column = places[*column]);
    }

    /// A copy with a further row, which has an entry for each column.
    pub fn with_row(&self, limit: f64, entries: &[f32]) -> Self {
        let mut wider = Self::new([&self.limits[..], &[limit]].concat());
        wider.quads.reserve(self.quads.len() + self.columns.len() + 1);
        for (column, &entry) in self.columns.iter().zip(entries) {
            let first = wider.quads.len();
            wider.quads.extend(&self.quads[column.quads.clone()]);
            if entry != 0.0 {
                wider
                    .quads
                    .push(Quad { rows: [self.limits.len() as u32; 4], values: [entry, 0.0, 0.0, 0.0] });
            }
            let square = column.square + f64::from(entry).powi(2);
            wider.columns.push(Column { square, quads: first..wider.quads.len(), ..*column });
        }
        (wider.used, wider.factor) = (self.used.clone(), self.factor.clone());
        wider.factor.add_square(self.used.iter().map(|&column| f64::from(entries[column])).collect());
        wider
    }

    /// The work of a look at all columns.
    pub fn size(&self) -> usize {
        3 * self.quads.len() + 5 * self.columns.len()
    }

    #[inline]
    fn product(&self, column: usize, vector: &[f64]) -> f64 {
        let mut sums = [0.0; 4];
        for quad in &self.quads[self.columns[column].quads.clone()] {
            for (lane, sum) in sums.iter_mut().enumerate() {
                *sum += f64::from(quad.values[lane]) * vector[quad.rows[lane] as usize];
            }
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }

    #[inline]
    fn add_to(&self, vector: &mut [f64], column: usize, times: f64) {
        for quad in &self.quads[self.columns[column].quads.clone()] {
            for lane in 0..4 {
                vector[quad.rows[lane] as usize] += times * f64::from(quad.values[lane]);
            }
        }
    }

    #[inline]
    pub fn reduced_cost(&self, column: usize, duals: &[f64]) -> f64 {
        self.columns[column].cost - self.product(column, duals)
    }

    /// Returns its pivot.
    fn take_into_use(&mut self, column: usize) -> f64 {
        let mut dense = vec![0.0; self.limits.len()];
        self.add_to(&mut dense, column, 1.0);
        let products = self.used.iter().map(|&other| self.product(other, &dense)).collect();
        self.used.push(column);
        self.factor.push(products, self.columns[column].square)
    }

    /// Returns y, at which no reduced cost is below −`tolerance` unless rounding prevents that.
    pub fn solve(
        &mut self,
        centre: &[f64],
        t: f64,
        tolerance: f64,
        meter: &mut Meter,
    ) -> Result<Vec<f64>, Halt> {
        let mut duals: Vec<f64> = centre.iter().zip(&self.limits).map(|(at, limit)| at + t * limit).collect();
        self.used.iter().for_each(|&column| self.add_to(&mut duals, column, -t * self.columns[column].share));
        let (mut is_barred, mut turns) = (vec![false; self.columns.len()], 100 + 30 * self.limits.len());
        loop {
            // Rounding, and at first all that has changed, moves the reduced costs of those in use.
            for _ in 0..3 {
                let mut pull: Vec<f64> =
                    self.used.iter().map(|&column| -self.reduced_cost(column, &duals) / t).collect();
                if pull.iter().all(|pull| pull.abs() * t <= 0.1 * tolerance) {
                    break;
                }
                self.factor.solve_lower(&mut pull);
                self.descend(pull, t, &mut duals, meter)?;
            }
            let idle = (0..self.columns.len())
                .filter(|&column| self.columns[column].share == 0.0 && !is_barred[column]);
            let mut watched: Vec<_> = idle.map(|column| (0.0, column)).collect();
            self.rank(&mut watched, &duals, tolerance);
            meter.spend(self.size())?;
            if watched.len() > WATCHED {
                watched.select_nth_unstable_by(WATCHED, |a, b| a.0.total_cmp(&b.0));
                watched.truncate(WATCHED);
            }
            let cheapest = |watched: &[(f64, usize)]| {
                (0..watched.len()).min_by(|&a, &b| watched[a].0.total_cmp(&watched[b].0))
            };
            let Some(enough) = cheapest(&watched).filter(|_| turns > 0).map(|at| STILL_CHEAP * watched[at].0)
            else {
                return Ok(duals);
            };
            while let Some(at) = cheapest(&watched).filter(|&at| watched[at].0 <= enough) {
                let (_, column) = watched.swap_remove(at);
                let mut pull = vec![0.0; self.used.len()];
                pull.push(-self.reduced_cost(column, &duals) / t / self.take_into_use(column));
                self.descend(pull, t, &mut duals, meter)?;
                // Only rounding makes it leave at once.
                is_barred[column] = self.columns[column].share == 0.0;
                turns = turns.saturating_sub(1);
                self.rank(&mut watched, &duals, tolerance);
            }
        }
    }

    /// Keeps the columns of a negative reduced cost, each with that for its length.
    fn rank(&self, columns: &mut Vec<(f64, usize)>, duals: &[f64], tolerance: f64) {
        columns.retain_mut(|(score, column)| {
            let cost = self.reduced_cost(*column, duals);
            *score = cost * cost.abs() / self.columns[*column].square;
            cost < -tolerance
        });
    }

    /// Moves the shares until the reduced costs of those still in use are 0. `pull` is −R⁻ᵀ of these, over t.
    fn descend(
        &mut self,
        mut pull: Vec<f64>,
        t: f64,
        duals: &mut [f64],
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (mut moved, mut solves) = (vec![0.0; self.used.len()], 1);
        loop {
            let mut direction = pull.clone();
            self.factor.solve_upper(&mut direction);
            let (mut length, mut leaving) = (1.0, None);
            for (at, (&column, &change)) in self.used.iter().zip(&direction).enumerate() {
                // Also true of a change that is no number.
                let stays = self.columns[column].share + length * change > 0.0;
                if !stays {
                    (length, leaving) =
                        ((self.columns[column].share / -change).max(0.0).min(length), Some(at));
                }
            }
            if length > 0.0 {
                for ((&column, change), moved) in self.used.iter().zip(direction).zip(&mut moved) {
                    self.columns[column].share =
                        (self.columns[column].share + length * change).max(f64::MIN_POSITIVE);
                    *moved += length * change;
                }
            }
            let Some(at) = leaving else { break };
            pull.iter_mut().for_each(|pull| *pull *= 1.0 - length);
            self.factor.remove(at, &mut pull);
            let column = self.used.remove(at);
            self.columns[column].share = 0.0;
            self.add_to(duals, column, -t * moved.remove(at));
            solves += 1;
        }
        self.used.iter().zip(moved).for_each(|(&column, moved)| self.add_to(duals, column, -t * moved));
        let count = self.used.len();
        meter.spend(
            solves * count * (count + 60) / 4 + (2 * count + WATCHED) * self.size() / self.columns.len(),
        )
    }
}

#[cfg(test)]
mod tests {
    use cmtrp_core::Random;

    use super::*;

    /// The conditions of Karush, Kuhn and Tucker, as columns come, repeat each other, and go.
    #[test]
    fn its_answer_is_optimal_whatever_has_changed() {
        let (mut random, meter) = (Random::new(1), &mut Meter::new(&(), &(), usize::MAX));
        let mut projection = Projection::new(vec![1.0; 12]);
        for round in 0..60 {
            for _ in 0..6 {
                let first = random.below(12);
                let rows = (0..12).filter(|&row| row == first || random.below(4) == 0);
                let entries: Vec<_> = rows.map(|row| (row, 1.0)).collect();
                (0..2).for_each(|_| projection.push((5 + random.below(9)) as f64, &entries, 0.0));
            }
            let (centre, t) =
                (Vec::from_iter((0..12).map(|_| 5.0 * random.unit())), [0.1, 3.0, 100.0][round % 3]);
            let duals = projection.solve(&centre, t, 1e-8, meter).unwrap();
            let mut implied: Vec<f64> = centre.iter().map(|at| at + t).collect();
            for column in 0..projection.columns.len() {
                let (cost, share) = (projection.reduced_cost(column, &duals), projection.share(column));
                assert!(
                    cost > -1e-6 && share >= 0.0 && cost * share < 1e-6,
                    "round {round}: {cost}, {share}"
                );
                projection.add_to(&mut implied, column, -t * share);
            }
            assert!(implied.iter().zip(duals).all(|(a, b)| (a - b).abs() < 1e-6), "round {round}");
            let keeps = projection.columns.iter().map(|column| column.share > 0.0 || random.below(3) > 0);
            projection.retain(&keeps.collect::<Vec<_>>());
        }
    }
}

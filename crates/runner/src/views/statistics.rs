//! Paired tests and intervals. P-values are two-sided, unless a test says otherwise.

use cmtrp_core::Random;
use statrs::distribution::{ChiSquared, Continuous, ContinuousCDF, Normal};

const RESAMPLES: usize = 10_000;
/// With more differences that are not zero, the normal approximation is close.
const MOST_FOR_EXACT: usize = 50;

/// Not a number if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The sample standard deviation. Not a number for fewer than two values.
pub fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() as f64 - 1.0)).sqrt()
}

/// Interpolated between the two nearest of `values`, which must not be empty.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let rank = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    if below == above { below } else { below + rank.fract() * (above - below) }
}

/// The 95% percentile bootstrap interval of the mean. The same values always give the same interval.
pub fn bootstrap_interval(values: &[f64]) -> Option<[f64; 2]> {
    if values.len() < 2 {
        return None;
    }
    let mut random = Random::new(1);
    let mut resample = |_| mean(values.iter().map(|_| values[random.below(values.len())]));
    let mut means: Vec<f64> = (0..RESAMPLES).map(&mut resample).collect();
    means.sort_unstable_by(f64::total_cmp);
    Some([means[RESAMPLES / 40], means[RESAMPLES - 1 - RESAMPLES / 40]])
}

/// Ranks from 1, equal values sharing their mean rank, and the sum of t³ − t over the groups of t equal values.
fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut ties, mut below) = (vec![0.0; values.len()], 0.0, 0.0);
    for group in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let size = group.len() as f64;
        group.iter().for_each(|&at| ranks[at] = below + (size + 1.0) / 2.0);
        ties += size * size * size - size;
        below += size;
    }
    (ranks, ties)
}

/// A mean, with its 95% interval if there are enough values for one.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Estimate {
    pub mean: f64,
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    pub fn of(values: &[f64]) -> Self {
        Self { mean: mean(values.iter().copied()), interval: bootstrap_interval(values) }
    }

    /// `change` must be rising.
    pub fn map(self, change: fn(f64) -> f64) -> Self {
        Self { mean: change(self.mean), interval: self.interval.map(|ends| ends.map(change)) }
    }

    /// The mean and the two ends, which are empty if there are none.
    pub fn cells(self, decimals: usize) -> [String; 3] {
        let end = |at: usize| self.interval.map(|ends| ends[at]);
        [Some(self.mean), end(0), end(1)].map(|value| cmtrp_formats::internal::fixed(value, decimals))
    }
}

/// The outcome of a statistical test.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Test {
    /// The test's own statistic.
    pub statistic: f64,
    /// Its p-value.
    pub p: f64,
}

pub fn p_value(p: Option<f64>) -> String {
    p.map_or(String::new(), |p| if p < 1e-3 { format!("{p:.2e}") } else { format!("{p:.4}") })
}

/// Wilcoxon's signed-rank test. Zero differences are dropped; `None` if that leaves none.
pub fn wilcoxon(differences: &[f64]) -> Option<Test> {
    let nonzero: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    if nonzero.is_empty() {
        return None;
    }
    let (ranks, ties) = ranks(&nonzero.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    let count = nonzero.len() as f64;
    let total = count * (count + 1.0) / 2.0;
    let positive = ranks
        .iter()
        .zip(&nonzero)
        .filter(|(_, difference)| **difference > 0.0)
        .fold(0.0, |sum, (rank, _)| sum + rank);
    let statistic = positive.min(total - positive);
    let tail = if nonzero.len() <= MOST_FOR_EXACT {
        exact_tail(&ranks, statistic)
    } else {
        let variance = total * (2.0 * count + 1.0) / 12.0 - ties / 48.0;
        Normal::standard().cdf((statistic - total / 2.0) / variance.sqrt())
    };
    Some(Test { statistic, p: (2.0 * tail).min(1.0) })
}

/// Whether the negative differences have the larger sum of ranks: the direction of Wilcoxon's test.
pub fn leans_negative(differences: &[f64]) -> bool {
    let nonzero: Vec<f64> = differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    let (ranks, _) = ranks(&nonzero.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
    ranks.iter().zip(&nonzero).map(|(rank, difference)| rank.copysign(*difference)).sum::<f64>() < 0.0
}

/// The chance that a random subset of `ranks` sums to at most `statistic`. Doubled, shared ranks are whole.
fn exact_tail(ranks: &[f64], statistic: f64) -> f64 {
    let mut chances = vec![0.0; (2.0 * statistic) as usize + 1];
    chances[0] = 1.0;
    for doubled in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for sum in (0..chances.len()).rev() {
            chances[sum] = (chances[sum] + sum.checked_sub(doubled).map_or(0.0, |rest| chances[rest])) / 2.0;
        }
    }
    chances.iter().sum()
}

/// Friedman's test on one row of values for each instance, with each column's mean rank. No test if every row is
/// all ties.
pub fn friedman(rows: &[Vec<f64>]) -> (Option<Test>, Vec<f64>) {
    let ranked: Vec<_> = rows.iter().map(|row| ranks(row)).collect();
    let columns = rows.first().map_or(0, Vec::len);
    let mean_ranks: Vec<f64> =
        (0..columns).map(|column| mean(ranked.iter().map(|(ranks, _)| ranks[column]))).collect();
    let (n, k) = (rows.len() as f64, columns as f64);
    let untied = 1.0 - ranked.iter().map(|(_, ties)| ties).sum::<f64>() / (n * k * (k * k - 1.0));
    let spread: f64 = mean_ranks.iter().map(|rank| (rank - (k + 1.0) / 2.0).powi(2)).sum();
    let statistic = 12.0 * n / (k * (k + 1.0)) * spread / untied;
    let test = ChiSquared::new(k - 1.0)
        .ok()
        .filter(|_| untied > 0.0)
        .map(|law| Test { statistic, p: law.sf(statistic) });
    (test, mean_ranks)
}

/// Van Elteren's test: Wilcoxon's rank sum within each stratum, pooled. Each stratum has an old and a new sample, and
/// the p-value is one-sided, for higher new values. No test if all values tie.
pub fn van_elteren(strata: &[[&[f64]; 2]]) -> Option<Test> {
    let (mut excess, mut variance) = (0.0, 0.0);
    for [old, new] in strata.iter().filter(|[old, new]| !old.is_empty() && !new.is_empty()) {
        let ((ranks, ties), m, n) = (ranks(&[*new, *old].concat()), old.len() as f64, new.len() as f64);
        let all = m + n;
        excess += ranks[..new.len()].iter().sum::<f64>() / (all + 1.0) - n / 2.0;
        variance += m * n / 12.0 * (all + 1.0 - ties / (all * (all - 1.0))) / (all + 1.0).powi(2);
    }
    let statistic = excess / variance.sqrt();
    (variance > 0.0).then(|| Test { statistic, p: Normal::standard().sf(statistic) })
}

/// Nemenyi's critical difference at 5%, between the mean ranks of so many `solvers` on so many `instances`.
pub fn critical_difference(solvers: usize, instances: usize) -> f64 {
    let (normal, k, step) = (Normal::standard(), solvers as f64, 0.02);
    // The chance that the range of k normal values is at most `width`.
    let within = |width: f64| -> f64 {
        let density = |least: f64| {
            k * normal.pdf(least) * (normal.cdf(least + width) - normal.cdf(least)).powf(k - 1.0)
        };
        (-400..400).map(|at| step * density(f64::from(at) * step)).sum()
    };
    let halve = |[low, high]: [f64; 2], _| {
        let middle = (low + high) / 2.0;
        if within(middle) < 0.95 { [middle, high] } else { [low, middle] }
    };
    (0..40).fold([0.0, 12.0], halve)[0] * (k * (k + 1.0) / (12.0 * instances as f64)).sqrt()
}

/// The share of the variance that lies between `groups`: η², and ε², which takes off what chance alone would give.
pub fn explained_share(groups: &[Vec<f64>]) -> [f64; 2] {
    let squares = |values: &Vec<f64>| {
        let centre = mean(values.iter().copied());
        values.iter().map(|value| (value - centre).powi(2)).sum::<f64>()
    };
    let (all, filled) = (groups.concat(), groups.iter().filter(|group| !group.is_empty()).count() as f64);
    let (left, count) = (groups.iter().map(squares).sum::<f64>() / squares(&all), all.len() as f64);
    [1.0 - left, (1.0 - left * (count - 1.0) / (count - filled)).clamp(0.0, 1.0)]
}

/// Holm's correction for testing all of `p_values` at once.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut highest) = (vec![0.0; p_values.len()], 0.0f64);
    for (rank, at) in order.into_iter().enumerate() {
        highest = highest.max(p_values[at] * (p_values.len() - rank) as f64);
        corrected[at] = highest.min(1.0);
    }
    corrected
}

/// The expected values are SciPy's; `scripts/scipy_values.py` prints them.
#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;

    #[derive(Deserialize)]
    struct Case<T, E> {
        data: Vec<T>,
        expected: E,
    }

    #[derive(Deserialize)]
    struct Cases {
        wilcoxon: Vec<Case<f64, [f64; 2]>>,
        friedman: Vec<Case<Vec<f64>, [f64; 2]>>,
        bootstrap: Vec<Case<f64, [f64; 2]>>,
        van_elteren: Vec<Case<[Vec<f64>; 2], [f64; 2]>>,
        nemenyi: Vec<Case<usize, [f64; 1]>>,
        anova: Vec<Case<Vec<f64>, [f64; 2]>>,
    }

    fn cases() -> Cases {
        serde_json::from_str(include_str!("../../tests/scipy_values.json")).unwrap()
    }

    #[track_caller]
    fn assert_matches(test: Option<Test>, [statistic, p]: [f64; 2]) {
        let test = test.unwrap();
        assert!(
            (test.statistic - statistic).abs() < 1e-9 && (test.p / p - 1.0).abs() < 1e-7,
            "{test:?} is not {statistic}, {p}"
        );
    }

    #[test]
    fn wilcoxon_agrees_with_scipy_with_and_without_ties_and_zeros() {
        cases().wilcoxon.iter().for_each(|case| assert_matches(wilcoxon(&case.data), case.expected));
        assert!(wilcoxon(&[0.0; 9]).is_none());
        assert_eq!(wilcoxon(&[&[0.0; 8][..], &[-1.0, 2.0, 3.0, 4.0, 5.0, 6.0]].concat()).unwrap().p, 0.0625);
    }

    #[test]
    fn friedman_agrees_with_scipy_with_and_without_ties() {
        cases().friedman.iter().for_each(|case| assert_matches(friedman(&case.data).0, case.expected));
        assert!(friedman(&[vec![1.0; 3], vec![2.0; 3]]).0.is_none());
    }

    /// Both draw at random, so they agree only to a few percent of the interval's width.
    #[test]
    fn the_bootstrap_agrees_with_scipy() {
        for Case { data, expected: [low, high] } in cases().bootstrap {
            let [ours_low, ours_high] = bootstrap_interval(&data).unwrap();
            assert!((ours_low - low).abs().max((ours_high - high).abs()) < 0.03 * (high - low));
        }
    }

    #[test]
    fn van_elteren_agrees_with_scipy_s_rank_sums() {
        for Case { data, expected } in cases().van_elteren {
            assert_matches(
                van_elteren(&Vec::from_iter(data.iter().map(|[old, new]| [&old[..], new]))),
                expected,
            );
        }
        assert!(van_elteren(&[[&[1.0; 3], &[1.0; 4]]]).is_none());
    }

    #[test]
    fn the_critical_difference_and_the_explained_share_agree_with_scipy() {
        for Case { data, expected: [difference] } in cases().nemenyi {
            assert!((critical_difference(data[0], data[1]) - difference).abs() < 1e-6);
        }
        for Case { data, expected } in cases().anova {
            assert!(
                explained_share(&data)
                    .iter()
                    .zip(expected)
                    .all(|(ours, theirs)| (ours - theirs).abs() < 1e-9)
            );
        }
    }

    #[test]
    fn holm_multiplies_by_the_tests_left_and_keeps_the_order() {
        assert_eq!(holm(&[0.03125, 0.25, 0.0078125, 0.75, 0.0390625]), [0.125, 0.5, 0.0390625, 0.75, 0.125]);
    }
}

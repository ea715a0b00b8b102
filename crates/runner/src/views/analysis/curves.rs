//! Curves and measures over time, for configurations on the instances that they share.

use super::outcomes::{Course, Outcomes};
use super::study::Study;
use crate::benchmarks::known::Known;
use crate::views::statistics::{mean, quantile};

const POINTS: usize = 80;
/// The gaps, in percent, that a run may reach one after another.
pub const TARGETS: [f64; 10] = [50.0, 20.0, 10.0, 5.0, 2.0, 1.0, 0.5, 0.2, 0.1, 0.0];

pub type Curve = Vec<[f64; 2]>;

/// Berthold's primal integral: the area under (cost − reference) / cost over CPU time, which is 1 before the first
/// solution. It runs to the time limit, or without one to the end of the run.
pub fn primal_integral(history: &Course, reference: f64, time_limit: Option<f64>) -> f64 {
    let end = time_limit.unwrap_or(history.seconds);
    let gap = |cost: f64| if cost > reference { 1.0 - reference / cost } else { 0.0 };
    let steps = [[0.0, 1.0]].into_iter().chain(history.points.iter().map(|&[time, cost]| [time, gap(cost)]));
    let ends = history.points.iter().map(|point| point[0]).chain([end]);
    steps.zip(ends).map(|([from, gap], until)| gap * (until.min(end) - from.min(end))).sum()
}

struct History {
    /// Its number among the runs on its instance.
    rank: usize,
    /// With gaps in place of costs.
    course: Course,
    primal_integral: f64,
}

pub struct Histories(Vec<History>);

impl Histories {
    pub fn of(study: &Study, config: usize, instances: &[usize]) -> Self {
        let mut histories = Vec::new();
        for &instance in instances {
            let (subject, runs) =
                (&study.instances[instance], study.cell(config, instance).map(Outcomes::histories));
            for (rank, mut course) in runs.unwrap_or_default().into_values().enumerate() {
                let primal_integral = primal_integral(
                    &course,
                    subject.reference().value,
                    study.configs[config].entry.seconds(subject.customers),
                );
                course.points.iter_mut().for_each(|point| point[1] = subject.excess(point[1]));
                histories.push(History { rank, course, primal_integral });
            }
        }
        Self(histories)
    }

    /// The mean gap over CPU time, from when every run that finds a solution has one. Beside it, the quartiles of the
    /// same mean over the first runs, the second runs and so on.
    pub fn convergence(&self) -> (Curve, Vec<[f64; 3]>) {
        let solved: Vec<&History> =
            self.0.iter().filter(|history| !history.course.points.is_empty()).collect();
        let first = solved.iter().map(|history| history.course.points[0][0]).fold(1e-6, f64::max);
        let last = solved.iter().map(|history| history.course.seconds).fold(first, f64::max);
        let ranks = solved.iter().map(|history| history.rank + 1).max().unwrap_or(0);
        let (mut curve, mut band) = (Vec::new(), Vec::new());
        for time in (0..=POINTS)
            .map(|step| first * (last / first).powf(step as f64 / POINTS as f64))
            .filter(|_| ranks > 0)
        {
            let mut by_rank = vec![Vec::new(); ranks];
            for History { rank, course: Course { points, .. }, .. } in &solved {
                by_rank[*rank].push(points[points.partition_point(|point| point[0] <= time).max(1) - 1][1]);
            }
            curve.push([time, mean(by_rank.iter().flatten().copied())]);
            let means: Vec<f64> = by_rank.into_iter().filter(|gaps| !gaps.is_empty()).map(mean).collect();
            band.extend((means.len() > 1).then(|| [time, quantile(&means, 0.25), quantile(&means, 0.75)]));
        }
        (curve, band)
    }

    /// For each run, when it came within `gap`, or within its own target if `gap` is `None`. Infinite if never.
    pub fn times_to(&self, gap: Option<f64>) -> Vec<f64> {
        let reached = |course: &Course| match gap {
            Some(gap) => course.points.iter().find(|point| point[1] <= gap).map(|point| point[0]),
            None => course.target_seconds,
        };
        self.0
            .iter()
            .map(|history| reached(&history.course).map_or(f64::INFINITY, |time| time.max(1e-6)))
            .collect()
    }

    /// COCO's expected running time to `gap`: the time of all runs until they reach it or end, for each that reaches it.
    pub fn expected_time_to(&self, gap: f64) -> f64 {
        let times = self.times_to(Some(gap));
        let spent = times
            .iter()
            .zip(&self.0)
            .map(|(&time, run)| if time.is_finite() { time } else { run.course.seconds });
        spent.sum::<f64>() / times.iter().filter(|time| time.is_finite()).count() as f64
    }

    /// Whether some run shows more than its last cost.
    pub fn has_course(&self) -> bool {
        self.0.iter().any(|history| history.course.points.len() > 1)
    }

    pub fn mean_primal_integral(&self) -> f64 {
        mean(self.0.iter().map(|history| history.primal_integral))
    }
}

/// Dolan and Moré's profile: the percentage of instances on which the mean cost is within x percent of the best
/// of `configs`.
pub fn performance_profile(study: &Study, config: usize, configs: &[usize], instances: &[usize]) -> Curve {
    let cost = |config: usize, instance: usize| {
        study.summary(config, instance).map_or(f64::INFINITY, |summary| summary.mean)
    };
    let excess = |&instance: &usize| {
        let least = configs.iter().map(|&other| cost(other, instance)).fold(f64::INFINITY, f64::min);
        Known::least_found(least).gap(cost(config, instance))
    };
    distribution(instances.iter().map(excess).collect())
}

/// The steps of the cumulative distribution, in percent. Values that are not finite are never reached.
pub fn distribution(mut values: Vec<f64>) -> Curve {
    let total = values.len() as f64;
    values.retain(|value| value.is_finite());
    values.sort_unstable_by(f64::total_cmp);
    let every = values.len().div_ceil(2 * POINTS).max(1);
    let shown =
        (1..=values.len()).filter(|count| count % every == 0 || *count == 1 || *count == values.len());
    shown.map(|count| [values[count - 1], 100.0 * count as f64 / total]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn course(seconds: f64, points: &[[f64; 2]]) -> Course {
        Course { seconds, points: points.into(), target_seconds: None }
    }

    #[test]
    fn starts_follow_each_other_and_unsolved_runs_never_reach_the_target() {
        let mut outcomes = Outcomes::default();
        outcomes.courses.insert(((1, 1), 1), course(2.0, &[[1.0, 9.0], [1.5, 5.0]]));
        outcomes.courses.insert(((1, 1), 2), course(2.0, &[[0.5, 7.0], [1.0, 1.0]]));
        outcomes.courses.insert(((1, 2), 1), course(8.0, &[]));
        let runs = outcomes.histories().into_values().enumerate();
        let histories =
            Histories(runs.map(|(rank, course)| History { rank, course, primal_integral: 0.0 }).collect());
        assert_eq!(histories.0[0].course.points, [[1.0, 9.0], [1.5, 5.0], [3.0, 1.0]]);
        assert_eq!(distribution(histories.times_to(Some(1.0))), [[3.0, 50.0]]);
        assert_eq!([1.0, 0.5].map(|gap| histories.expected_time_to(gap)), [3.0 + 8.0, f64::INFINITY]);
        let (curve, _) = histories.convergence();
        assert_eq!([curve[0], curve[POINTS]], [[1.0, 9.0], [4.0, 1.0]]);
    }

    #[test]
    fn the_primal_integral_counts_one_before_the_first_solution() {
        let history = course(4.0, &[[1.0, 200.0], [3.0, 125.0]]);
        assert_eq!(primal_integral(&history, 100.0, None), 1.0 + 2.0 * 0.5 + (1.0 - 0.8));
        assert_eq!(primal_integral(&history, 100.0, Some(2.0)), 1.0 + 0.5);
        assert_eq!(primal_integral(&course(4.0, &[]), 100.0, Some(9.0)), 9.0);
    }
}

//! Curves over time and over gaps, for configurations on the instances that they share.

use super::Study;
use super::outcomes::Outcomes;
use crate::views::statistics::mean;

const POINTS: usize = 120;

pub type Curve = Vec<[f64; 2]>;

/// Each run's `[seconds, gap]` at its improvements, with its starts one after the other, and its length.
pub struct Histories(Vec<(Curve, f64)>);

impl Histories {
    pub fn of(study: &Study, config: usize, instances: &[usize]) -> Self {
        let mut runs = Vec::new();
        for (instance, outcomes) in
            instances.iter().filter_map(|&instance| Some((instance, study.cell(config, instance)?)))
        {
            add_runs(outcomes, |cost| study.instances[instance].gap(cost), &mut runs);
        }
        Self(runs)
    }

    /// The mean gap over CPU time, from when every run that finds a solution has one.
    pub fn convergence(&self) -> Curve {
        let solved: Vec<_> = self.0.iter().filter(|(history, _)| !history.is_empty()).collect();
        let first = solved.iter().map(|(history, _)| history[0][0]).fold(1e-6, f64::max);
        let last = solved.iter().map(|(_, length)| *length).fold(first, f64::max);
        let gap_at = |history: &Curve, time: f64| {
            history[history.partition_point(|point| point[0] <= time).max(1) - 1][1]
        };
        let times = (0..=POINTS).map(|step| first * (last / first).powf(step as f64 / POINTS as f64));
        times
            .map(|time| [time, mean(solved.iter().map(|(history, _)| gap_at(history, time)))])
            .filter(|point| point[1].is_finite())
            .collect()
    }

    /// The percentage of runs that have come within `gap` by each time.
    pub fn time_to_target(&self, gap: f64) -> Curve {
        let reached = |(history, _): &(Curve, f64)| {
            history.iter().find(|point| point[1] <= gap).map_or(f64::INFINITY, |point| point[0].max(1e-6))
        };
        distribution(self.0.iter().map(reached).collect())
    }
}

fn add_runs(outcomes: &Outcomes, gap: impl Fn(f64) -> f64, runs: &mut Vec<(Curve, f64)>) {
    let mut current = None;
    for (&(run, _), (seconds, trace)) in &outcomes.traces {
        if current.replace(run) != Some(run) {
            runs.push((Vec::new(), 0.0));
        }
        let (history, elapsed) = runs.last_mut().expect("a run was just begun");
        for point in trace.iter().map(|&[time, cost]| [*elapsed + time, gap(cost)]) {
            if history.last().is_none_or(|last| point[1] < last[1]) {
                history.push(point);
            }
        }
        *elapsed += seconds;
    }
}

/// Dolan and Moré's profile: the percentage of instances on which the mean cost is within x percent of the best
/// of `configs`.
pub fn performance_profile(study: &Study, config: usize, configs: &[usize], instances: &[usize]) -> Curve {
    let cost = |config: usize, instance: usize| {
        study.cell(config, instance).map_or(f64::INFINITY, Outcomes::mean_cost)
    };
    let excess = |&instance: &usize| {
        let (own, least) = (
            cost(config, instance),
            configs.iter().map(|&other| cost(other, instance)).fold(f64::INFINITY, f64::min),
        );
        if own == least && own.is_finite() { 0.0 } else { 100.0 * (own / least - 1.0) }
    };
    distribution(instances.iter().map(excess).collect())
}

/// The steps of the cumulative distribution, in percent. Values that are not finite are never reached.
fn distribution(mut values: Vec<f64>) -> Curve {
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

    #[test]
    fn starts_follow_each_other_and_unsolved_runs_never_reach_the_target() {
        let mut outcomes = Outcomes::default();
        outcomes.traces.insert((1, 1), (2.0, vec![[1.0, 9.0], [1.5, 5.0]]));
        outcomes.traces.insert((1, 2), (2.0, vec![[0.5, 7.0], [1.0, 1.0]]));
        outcomes.traces.insert((2, 1), (8.0, Vec::new()));
        let mut runs = Vec::new();
        add_runs(&outcomes, |cost| cost, &mut runs);
        assert_eq!(runs[0], (vec![[1.0, 9.0], [1.5, 5.0], [3.0, 1.0]], 4.0));
        let histories = Histories(runs);
        assert_eq!(histories.time_to_target(1.0), [[3.0, 50.0]]);
        let curve = histories.convergence();
        assert_eq!([curve[0], curve[POINTS]], [[1.0, 9.0], [4.0, 1.0]]);
    }
}

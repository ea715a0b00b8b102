//! What each parameter of a grid does to the gap and the time.

use super::Study;
use crate::experiment::records::manifest::ConfigEntry;
use crate::views::statistics::{bootstrap_interval, mean};

type Read = fn(&ConfigEntry) -> Option<f64>;

/// Each with the value that others are compared with, where the grid has it: the paper's.
const PARAMETERS: [(&str, Read, f64); 6] = [
    ("alpha", |entry| entry.parameters.alpha.map(|value| value as f64), 10.0),
    ("rho", |entry| entry.parameters.rho, 0.3),
    ("nloop", |entry| entry.parameters.nloop.map(f64::from), 50.0),
    ("l_max", |entry| entry.parameters.l_max.map(f64::from), 5.0),
    ("iterations", |entry| entry.parameters.iterations.map(|value| value as f64), f64::NAN),
    ("time_limit", |entry| entry.time_limit, f64::NAN),
];

pub struct Axis {
    pub name: &'static str,
    pub levels: Vec<f64>,
    pub reference: f64,
}

pub struct Combination {
    /// One for each axis.
    pub values: Vec<f64>,
    /// The mean run's gap and CPU seconds on each instance.
    by_instance: Vec<[f64; 2]>,
}

pub struct Sweep {
    pub name: String,
    pub axes: Vec<Axis>,
    pub combinations: Vec<Combination>,
}

/// A mean over instances, with its 95% bootstrap interval.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub mean: f64,
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    fn of(values: &[f64]) -> Self {
        Self { mean: mean(values.iter().copied()), interval: bootstrap_interval(values) }
    }
}

impl Combination {
    /// The mean gap and seconds.
    pub fn means(&self) -> [f64; 2] {
        [0, 1].map(|measure| mean(self.by_instance.iter().map(|both| both[measure])))
    }

    pub fn gap(&self) -> Estimate {
        Estimate::of(&self.by_instance.iter().map(|[gap, _]| *gap).collect::<Vec<_>>())
    }
}

impl Sweep {
    /// One for each grid of the study.
    pub fn all(study: &Study) -> Vec<Self> {
        let grid = |&config: &usize| (study.configs[config].source, &study.configs[config].entry.grid);
        study
            .active_configs()
            .chunk_by(|a, b| grid(a) == grid(b))
            .filter_map(|configs| Self::of(study, configs))
            .collect()
    }

    fn of(study: &Study, configs: &[usize]) -> Option<Self> {
        let instances = study.shared_instances(configs);
        let (mut axes, mut readers) = (Vec::new(), Vec::new());
        for (name, read, usual) in PARAMETERS {
            let mut levels: Vec<f64> =
                configs.iter().filter_map(|&config| read(&study.configs[config].entry)).collect();
            levels.sort_by(f64::total_cmp);
            levels.dedup();
            if levels.len() > 1 {
                axes.push(Axis {
                    name,
                    reference: if levels.contains(&usual) { usual } else { levels[0] },
                    levels,
                });
                readers.push(read);
            }
        }
        let combination = |&config: &usize| {
            let measures = |&instance: &usize| {
                Some([study.mean_gap(config, instance)?, study.cell(config, instance)?.mean_seconds()])
            };
            Combination {
                values: readers.iter().filter_map(|read| read(&study.configs[config].entry)).collect(),
                by_instance: instances.iter().filter_map(measures).collect(),
            }
        };
        (!axes.is_empty() && !instances.is_empty()).then(|| Self {
            name: study.configs[configs[0]].entry.grid.clone(),
            axes,
            combinations: configs.iter().map(combination).collect(),
        })
    }

    /// Each instance's gap and seconds, as means over the combinations that have the given values on given axes.
    fn slice(&self, fixed: &[(usize, f64)]) -> Vec<[f64; 2]> {
        let chosen: Vec<_> = self
            .combinations
            .iter()
            .filter(|c| fixed.iter().all(|&(axis, value)| c.values[axis] == value))
            .collect();
        let instances = 0..self.combinations[0].by_instance.len();
        instances
            .map(|at| [0, 1].map(|measure| mean(chosen.iter().map(|c| c.by_instance[at][measure]))))
            .collect()
    }

    /// The mean gap and seconds of a slice.
    pub fn means(&self, fixed: &[(usize, f64)]) -> [f64; 2] {
        Combination { values: Vec::new(), by_instance: self.slice(fixed) }.means()
    }

    /// What `level` does against the axis's reference, paired by instance: the change of the gap in percentage
    /// points, and of the time in percent.
    pub fn effect(&self, axis: usize, level: f64) -> [Estimate; 2] {
        let (slice, reference) =
            (self.slice(&[(axis, level)]), self.slice(&[(axis, self.axes[axis].reference)]));
        let paired = |change: fn([f64; 2], [f64; 2]) -> f64| {
            Estimate::of(
                &slice.iter().zip(&reference).map(|(&own, &other)| change(own, other)).collect::<Vec<_>>(),
            )
        };
        [paired(|own, other| own[0] - other[0]), paired(|own, other| 100.0 * (own[1] / other[1] - 1.0))]
    }

    /// For each combination, whether no other is at least as good on both gap and time, and better on one.
    pub fn unbeaten(&self) -> Vec<bool> {
        let means: Vec<[f64; 2]> = self.combinations.iter().map(Combination::means).collect();
        let beats =
            |other: &[f64; 2], own: &[f64; 2]| other != own && other[0] <= own[0] && other[1] <= own[1];
        means.iter().map(|own| own[0].is_finite() && !means.iter().any(|other| beats(other, own))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effects_are_paired_and_a_beaten_combination_leaves_the_front() {
        let combination = |value, by_instance| Combination { values: vec![value], by_instance };
        let sweep = Sweep {
            name: String::new(),
            axes: vec![Axis { name: "nloop", levels: vec![10.0, 50.0, 90.0], reference: 50.0 }],
            combinations: vec![
                combination(10.0, vec![[3.0, 1.0], [23.0, 10.0]]),
                combination(50.0, vec![[1.0, 2.0], [21.0, 20.0]]),
                combination(90.0, vec![[1.0, 3.0], [21.0, 30.0]]),
            ],
        };
        let [gap, time] = sweep.effect(0, 10.0);
        assert_eq!((gap.mean, gap.interval, time.mean), (2.0, Some([2.0, 2.0]), -50.0));
        assert_eq!(sweep.unbeaten(), [true, true, false]);
    }
}

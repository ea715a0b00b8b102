//! What each parameter of a grid does to the gap and the time.

use super::study::Study;
use crate::experiment::records::manifest::ConfigEntry;
use crate::solve::Parameters;
use crate::solve::algorithm::Algorithm;
use crate::views::statistics::{Estimate, explained_share, mean};

/// Sampled values are taken in so many groups, from the least to the greatest.
const BINS: usize = 4;

pub struct Axis {
    pub name: String,
    pub levels: Vec<String>,
    /// The index of the level that is the search's default, if the grid has it.
    pub default: Option<usize>,
}

pub struct Combination {
    /// The study's index of its configuration.
    pub config: usize,
    /// The index of its level on each axis.
    pub values: Vec<usize>,
    /// The mean run's gap and CPU seconds on each instance.
    by_instance: Vec<[f64; 2]>,
}

pub struct Sweep {
    pub name: String,
    pub axes: Vec<Axis>,
    pub combinations: Vec<Combination>,
    /// Whether every combination has the same time limit.
    pub is_equal_time: bool,
}

impl Axis {
    /// The index of the level that the others are compared with.
    pub fn reference(&self) -> usize {
        self.default.unwrap_or(0)
    }

    pub fn numbers(&self) -> Option<Vec<f64>> {
        self.levels.iter().map(|level| level.parse().ok()).collect()
    }
}

impl Combination {
    /// The mean gap and seconds.
    pub fn means(&self) -> [f64; 2] {
        means_of(&self.by_instance)
    }

    pub fn gap(&self) -> Estimate {
        Estimate::of(&self.by_instance.iter().map(|[gap, _]| *gap).collect::<Vec<_>>())
    }
}

impl Sweep {
    /// One for each grid of the study.
    pub fn all(study: &Study) -> Vec<Self> {
        let grid = |&config: &usize| (study.configs[config].source, &study.configs[config].entry.grid);
        let configs = study.active_configs();
        configs.chunk_by(|a, b| grid(a) == grid(b)).filter_map(|configs| Self::of(study, configs)).collect()
    }

    /// The sweep that is the whole study, if the study is one grid.
    pub fn of_whole(study: &Study) -> Option<Self> {
        let configs = study.active_configs().len();
        Self::all(study).into_iter().find(|sweep| sweep.combinations.len() == configs)
    }

    /// The configuration in which every parameter that varies has its default value.
    pub fn default_config(&self) -> Option<usize> {
        let defaults: Vec<usize> = self.axes.iter().map(|axis| axis.default).collect::<Option<_>>()?;
        Some(self.combinations.iter().find(|combination| combination.values == defaults)?.config)
    }

    fn of(study: &Study, configs: &[usize]) -> Option<Self> {
        let instances = study.shared_instances(configs);
        let values = |config: usize| study.configs[config].entry.values();
        let value = |config: usize, name: &str| {
            values(config).into_iter().find(|(other, _)| other == name).map(|(_, value)| value)
        };
        let defaults = default_parameters(&study.configs[configs[0]].entry).unwrap_or_default();
        let mut axes = Vec::new();
        for (name, _) in values(configs[0]) {
            let mut levels: Vec<String> = Vec::new();
            for level in configs.iter().map(|&config| value(config, &name)) {
                levels.extend(Some(level?).filter(|level| !levels.contains(level)));
            }
            // Words keep the file's order.
            if let Ok(mut numbered) = levels
                .iter()
                .map(|level| level.parse().map(|number| (number, level.clone())))
                .collect::<Result<Vec<(f64, _)>, _>>()
            {
                numbered.sort_by(|a, b| a.0.total_cmp(&b.0));
                levels = numbered.into_iter().map(|(_, level)| level).collect();
            }
            let is_default =
                |level: &String| defaults.values().any(|(key, value)| key == name && value == *level);
            let default = levels.iter().position(is_default);
            if levels.len() > 1 {
                axes.push(Axis { name, levels, default });
            }
        }
        let combination = |&config: &usize| {
            let measures = |&instance: &usize| {
                Some([study.mean_gap(config, instance)?, study.summary(config, instance)?.seconds])
            };
            Combination {
                config,
                values: axes
                    .iter()
                    .filter_map(|axis| {
                        axis.levels.iter().position(|level| value(config, &axis.name).as_ref() == Some(level))
                    })
                    .collect(),
                by_instance: instances.iter().filter_map(measures).collect(),
            }
        };
        let combinations = configs.iter().map(combination).collect();
        let time_limit = |config: usize| study.configs[config].entry.seconds(1);
        let first_limit = time_limit(configs[0]);
        let is_equal_time =
            first_limit.is_some() && configs.iter().all(|&config| time_limit(config) == first_limit);
        (!axes.is_empty() && !instances.is_empty()).then(|| Self {
            name: study.configs[configs[0]].entry.grid.clone(),
            axes,
            combinations,
            is_equal_time,
        })
    }

    /// The combination's value on each axis.
    pub fn values_of(&self, combination: &Combination) -> Vec<String> {
        combination.values.iter().zip(&self.axes).map(|(&level, axis)| axis.levels[level].clone()).collect()
    }

    /// Each instance's gap and seconds, as means over the combinations that have the given values on given axes.
    fn slice(&self, fixed: &[(usize, usize)]) -> Vec<[f64; 2]> {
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
    pub fn means(&self, fixed: &[(usize, usize)]) -> [f64; 2] {
        means_of(&self.slice(fixed))
    }

    /// What `level` does against the axis's reference, paired by instance: the change of the gap in percentage
    /// points, and of the time in percent.
    pub fn effect(&self, axis: usize, level: usize) -> [Estimate; 2] {
        let (slice, reference) =
            (self.slice(&[(axis, level)]), self.slice(&[(axis, self.axes[axis].reference())]));
        let paired = |change: fn([f64; 2], [f64; 2]) -> f64| {
            Estimate::of(
                &slice.iter().zip(&reference).map(|(&own, &other)| change(own, other)).collect::<Vec<_>>(),
            )
        };
        [paired(|own, other| own[0] - other[0]), paired(|own, other| 100.0 * (own[1] / other[1] - 1.0))]
    }

    /// Whether some combinations of its levels were not run, as with sampled ranges.
    pub fn is_sampled(&self) -> bool {
        let is_dense =
            |axis: &Axis| axis.levels.len() == self.combinations.len() && axis.levels.len() > 3 * BINS;
        self.axes.iter().map(|axis| axis.levels.len() as f64).product::<f64>()
            > self.combinations.len() as f64
            || self.axes.iter().all(|axis| is_dense(axis) && axis.numbers().is_some())
    }

    /// The share of the variance between the combinations that an axis explains by itself: of the gap, and of the
    /// logarithm of the time.
    pub fn importance(&self, axis: usize) -> [f64; 2] {
        let (levels, is_sampled) = (self.axes[axis].levels.len(), self.is_sampled());
        let bins = if is_sampled && self.axes[axis].numbers().is_some() { levels.min(BINS) } else { levels };
        [0, 1].map(|measure| {
            let mut groups = vec![Vec::new(); bins];
            for combination in &self.combinations {
                let value = combination.means()[measure];
                let value =
                    Some(if measure == 1 { value.ln() } else { value }).filter(|value| value.is_finite());
                groups[combination.values[axis] * bins / levels].extend(value);
            }
            explained_share(&groups)[usize::from(is_sampled)]
        })
    }

    /// For each combination, whether no other is at least as good on both gap and time, and better on one.
    pub fn unbeaten(&self) -> Vec<bool> {
        let means: Vec<[f64; 2]> = self.combinations.iter().map(Combination::means).collect();
        let beats =
            |other: &[f64; 2], own: &[f64; 2]| other != own && other[0] <= own[0] && other[1] <= own[1];
        means.iter().map(|own| own[0].is_finite() && !means.iter().any(|other| beats(other, own))).collect()
    }
}

/// The mean gap and the mean seconds of some instances.
fn means_of(by_instance: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|measure| mean(by_instance.iter().map(|both| both[measure])))
}

/// The default parameters of the search that `entry` runs. Those of `gvns` are the paper's.
fn default_parameters(entry: &ConfigEntry) -> Option<Parameters> {
    let algorithm = Algorithm::new(entry.algorithm.parse().ok()?, &Parameters::default()).ok()?;
    Some(algorithm.parameters())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effects_are_paired_and_a_beaten_combination_leaves_the_front() {
        let combination =
            |value, by_instance| Combination { config: value, values: vec![value], by_instance };
        let sweep = Sweep {
            name: String::new(),
            is_equal_time: false,
            axes: vec![Axis {
                name: "nloop".into(),
                levels: ["10", "50", "90"].map(String::from).into(),
                default: Some(1),
            }],
            combinations: vec![
                combination(0, vec![[3.0, 1.0], [23.0, 10.0]]),
                combination(1, vec![[1.0, 2.0], [21.0, 20.0]]),
                combination(2, vec![[1.0, 3.0], [21.0, 30.0]]),
            ],
        };
        let [gap, time] = sweep.effect(0, 0);
        assert_eq!((gap.mean, gap.interval, time.mean), (2.0, Some([2.0, 2.0]), -50.0));
        assert_eq!(sweep.unbeaten(), [true, true, false]);
    }
}

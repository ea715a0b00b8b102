//! Whether any combination of a sweep is better than the search's default parameters.

use serde::Serialize;

use super::Study;
use super::comparison::{Comparison, Pair};
use super::sweep::Sweep;
use crate::views::statistics::Estimate;

/// One combination, tested against the defaults.
#[derive(Serialize)]
pub struct Challenger {
    /// Its value of each parameter that varies.
    pub values: Vec<String>,
    /// Its mean gap, in percent.
    pub gap: f64,
    /// Its cost less that of the defaults, in percent of the best known.
    pub change: Estimate,
    /// The p-value of Wilcoxon's test, corrected for all the combinations.
    pub p_holm: Option<f64>,
    pub is_better: bool,
    pub is_worse: bool,
}

#[derive(Serialize)]
pub struct Tuning {
    /// The names of the parameters that vary.
    pub parameters: Vec<String>,
    pub default_values: Vec<String>,
    pub default_gap: f64,
    /// The mean CPU time of a run with the defaults.
    pub default_seconds: f64,
    /// The place of the defaults among all combinations, by mean gap and from 1.
    pub default_rank: usize,
    pub instances: usize,
    pub is_equal_time: bool,
    /// Whether enough instances differ for the test of any combination to find a winner.
    pub has_enough_data: bool,
    /// Every other combination, the least mean gap first.
    pub challengers: Vec<Challenger>,
}

impl Tuning {
    /// `None` if the sweep lacks the default parameters.
    pub fn of(study: &Study, sweep: &Sweep) -> Option<Self> {
        let default_config = sweep.default_config()?;
        let combination_of = |config: usize| sweep.combinations.iter().find(|one| one.config == config);
        let challenger = |pair: &Pair| {
            let [_, config] = pair.configs;
            let combination = combination_of(config)?;
            // A pair's difference is that of the defaults less the other's.
            let change = Estimate {
                mean: -pair.mean_difference.unwrap_or(f64::NAN),
                interval: pair.interval.map(|[low, high]| [-high, -low]),
            };
            Some(Challenger {
                values: sweep.values_of(combination),
                gap: combination.means()[0],
                change,
                p_holm: pair.p_holm,
                is_better: pair.winner == Some(config),
                is_worse: pair.winner == Some(default_config),
            })
        };
        let comparison = Comparison::of(study, Some(default_config));
        let mut challengers: Vec<Challenger> = comparison.pairs.iter().filter_map(challenger).collect();
        challengers.sort_by(|a, b| a.gap.total_cmp(&b.gap));

        let defaults = combination_of(default_config)?;
        let [default_gap, default_seconds] = defaults.means();
        Some(Self {
            parameters: sweep.axes.iter().map(|axis| axis.name.clone()).collect(),
            default_values: sweep.values_of(defaults),
            default_gap,
            default_seconds,
            default_rank: 1 + challengers.iter().filter(|other| other.gap < default_gap).count(),
            instances: study.shared_instances(&study.active_configs()).len(),
            is_equal_time: sweep.is_equal_time,
            has_enough_data: comparison.pairs.iter().any(|pair| pair.has_enough_data),
            challengers,
        })
    }
}

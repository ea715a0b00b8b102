//! What each part of a search is worth: a configuration against itself without that part.

use std::collections::{BTreeMap, HashMap};

use super::Study;
use crate::experiment::records::manifest::ConfigEntry;
use crate::solve::algorithm::Algorithm;
use crate::views::statistics::{Estimate, mean};

/// Keeps the ratio of two times finite.
const SHORTEST_SECONDS: f64 = 1e-6;

/// What leaving one part out does. Each figure is a mean over the instances.
#[derive(serde::Serialize)]
pub struct Effect {
    pub part: &'static str,
    /// The gap without the part, in percent.
    pub gap: f64,
    /// The rise of the gap, in percentage points. It is above 0 if the part helps.
    pub loss: Estimate,
    /// The time without the part, divided by the time with it.
    pub time: Estimate,
    /// The instances on which some run found no plan. They are left out.
    pub unsolved: usize,
}

pub struct Ablation {
    /// The configuration that has all the parts.
    pub config: usize,
    pub gap: f64,
    pub effects: Vec<Effect>,
}

/// A configuration of one of our searches, with its parts set apart from its other settings.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Design {
    parts: Vec<&'static str>,
    settings: BTreeMap<String, String>,
    starts: Option<usize>,
}

impl Design {
    fn of(entry: &ConfigEntry) -> Option<Self> {
        let algorithm = Algorithm::new(entry.algorithm.parse().ok()?, &entry.parameters).ok()?;
        let mut settings = entry.content();
        settings.remove("without");
        settings.remove("neighbourhoods");
        Some(Self { parts: algorithm.parts(), settings, starts: entry.starts })
    }

    fn without(&self, part: &str) -> Self {
        let mut design = self.clone();
        design.parts.retain(|other| *other != part);
        design
    }
}

/// An ablation for each configuration that the study also has with one part less.
pub fn of(study: &Study) -> Vec<Ablation> {
    let with_design = |config: usize| Some((config, Design::of(&study.configs[config].entry)?));
    let designs: Vec<(usize, Design)> = study.active_configs().into_iter().filter_map(with_design).collect();
    let mut configs_of: HashMap<&Design, Vec<usize>> = HashMap::new();
    for (config, design) in &designs {
        configs_of.entry(design).or_default().push(*config);
    }

    let mut ablations = Vec::new();
    for &(whole, ref design) in &designs {
        let mut effects = Vec::new();
        for &part in &design.parts {
            let lesser = configs_of.get(&design.without(part)).into_iter().flatten().copied();
            let nearest = lesser.min_by_key(|config| config.abs_diff(whole));
            effects.extend(nearest.map(|lesser| effect(study, whole, lesser, part)));
        }
        if !effects.is_empty() {
            let gaps = study.cells_of(whole).filter_map(|(instance, _)| study.mean_gap(whole, instance));
            let gap = mean(gaps.filter(|gap| gap.is_finite()));
            ablations.push(Ablation { config: whole, gap, effects });
        }
    }
    ablations
}

fn effect(study: &Study, whole: usize, lesser: usize, part: &'static str) -> Effect {
    let gap = |config, instance| study.mean_gap(config, instance).unwrap_or(f64::INFINITY);
    let seconds = |config, instance| {
        let summary = study.summary(config, instance);
        summary.map_or(0.0, |summary| summary.seconds).max(SHORTEST_SECONDS)
    };
    let shared = study.shared_instances(&[whole, lesser]);
    let mut solved = shared.clone();
    solved.retain(|&instance| gap(whole, instance).is_finite() && gap(lesser, instance).is_finite());

    let losses: Vec<f64> = solved.iter().map(|&at| gap(lesser, at) - gap(whole, at)).collect();
    let log_ratios: Vec<f64> =
        solved.iter().map(|&at| (seconds(lesser, at) / seconds(whole, at)).ln()).collect();
    Effect {
        part,
        gap: study.mean_gap_over(lesser, &solved),
        loss: Estimate::of(&losses),
        time: Estimate::of(&log_ratios).map(f64::exp),
        unsolved: shared.len() - solved.len(),
    }
}

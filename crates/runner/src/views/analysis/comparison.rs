//! Which configuration is better, paired by instance. Runs on one instance are not independent evidence, so
//! each instance counts once, with the mean of its runs.

use std::fmt::{self, Display};

use serde::Serialize;

use super::study::Study;
use super::sweep::Sweep;
use super::wins::Wins;
use crate::table::Table;
use crate::views::statistics::{
    Test, bootstrap_interval, friedman, holm, leans_negative, mean, p_value, wilcoxon,
};
use cmtrp_formats::internal::fixed;

const SIGNIFICANCE: f64 = 0.05;
/// With fewer instances that differ, no outcome reaches p < 0.05.
pub const FEWEST_UNTIED: usize = 6;
/// Costs closer than this share are equal.
const TIE: f64 = 1e-9;
/// With more configurations, each is compared with one of them only.
pub const MOST_FOR_ALL_PAIRS: usize = 10;

pub const LEGEND: &str = "\
Each instance counts once, with the mean of its runs. Wins are A's. A - B is the mean difference in percent of the
best known, with its bootstrap interval: below 0, A is cheaper.";

/// Two configurations on the instances that they share.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Pair {
    /// The name of the first.
    pub a: String,
    /// The name of the second.
    pub b: String,
    /// How many they share.
    pub instances: usize,
    /// Those on which `a` is cheaper.
    pub wins: usize,
    /// Those on which neither is.
    pub ties: usize,
    /// Those on which `b` is.
    pub losses: usize,
    /// Instances on which a run of either found no solution. They rank above any difference of costs, and are
    /// left out of the mean.
    pub unsolved: usize,
    /// `a`'s cost less `b`'s, in percent of the best known or else of the least cost.
    pub mean_difference: Option<f64>,
    /// Its 95% bootstrap interval.
    pub interval: Option<[f64; 2]>,
    /// The signed-rank test, unless all instances tie.
    pub wilcoxon: Option<Test>,
    /// Its p-value, corrected for all the pairs.
    pub p_holm: Option<f64>,
    /// In words.
    pub verdict: String,
    #[serde(skip)]
    a_ranks_better: bool,
    /// The study's indices of `a` and `b`.
    #[serde(skip)]
    pub(crate) configs: [usize; 2],
    /// The index of the one that is significantly better, if either is.
    #[serde(skip)]
    pub(crate) winner: Option<usize>,
    /// Whether enough instances differ for the test to find a winner.
    #[serde(skip)]
    pub(crate) has_enough_data: bool,
}

/// All configurations, ranked on each instance that they share.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ranking {
    /// How many they share.
    pub instances: usize,
    /// Friedman's, unless all tie.
    pub test: Option<Test>,
    /// By name, the best first.
    pub mean_ranks: Vec<(String, f64)>,
}

/// Which configurations differ. It prints as `cmtrp compare` does.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Each pair that was tested.
    pub pairs: Vec<Pair>,
    /// For more than two configurations.
    pub friedman: Option<Ranking>,
}

impl Display for Comparison {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(ranking) = &self.friedman {
            writeln!(formatter, "{}\n\n{}", ranking.sentence(), ranking.table().text())?;
        }
        writeln!(formatter, "{}\n{LEGEND}", self.pair_table().text())
    }
}

impl Comparison {
    /// What `cmtrp compare --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("it has only plain fields")
    }

    /// With `against`, each other configuration is tested against that one only.
    pub(crate) fn of(study: &Study, against: Option<usize>) -> Self {
        let mut configs = study.active_configs();
        // A large grid is tested against the default parameters, not against whichever corner comes first.
        let is_large = configs.len() > MOST_FOR_ALL_PAIRS;
        let first = against.or_else(|| is_large.then(|| Sweep::of_whole(study)?.default_config()).flatten());
        configs.sort_by_key(|&config| Some(config) != first);
        let firsts = if against.is_some() || is_large { 1 } else { configs.len() };
        let couples = (0..firsts).flat_map(|a| (a + 1..configs.len()).map(move |b| (a, b)));
        let mut pairs: Vec<Pair> = couples.map(|(a, b)| pair(study, configs[a], configs[b])).collect();
        pairs.retain(|pair| pair.instances > 0);
        let friedman = (configs.len() > 2 && against.is_none())
            .then(|| ranking(study, &configs))
            .filter(|ranking| ranking.instances > 0);
        let differ_at_all =
            friedman.as_ref().is_none_or(|ranking| ranking.test.is_some_and(|test| test.p < SIGNIFICANCE));

        let corrected =
            holm(&pairs.iter().map(|pair| pair.wilcoxon.map_or(1.0, |test| test.p)).collect::<Vec<_>>());
        // The least that each could come to, if every difference went the same way.
        let least = holm(&Vec::from_iter(
            pairs.iter().map(|pair| 2f64.powi(1 - (pair.wins + pair.losses) as i32).min(1.0)),
        ));
        let tests = pairs.len();
        for ((pair, p), least) in pairs.iter_mut().zip(corrected).zip(least) {
            pair.p_holm = pair.wilcoxon.map(|_| p);
            let untied = pair.wins + pair.losses;
            pair.has_enough_data = untied >= FEWEST_UNTIED && least < SIGNIFICANCE;
            if pair.has_enough_data && p < SIGNIFICANCE && differ_at_all {
                pair.winner = Some(pair.configs[usize::from(!pair.a_ranks_better)]);
            }
            pair.verdict = match pair.winner {
                Some(winner) => format!("{} is better", study.configs[winner].label),
                None if pair.has_enough_data => "no significant difference".into(),
                None if untied < FEWEST_UNTIED => {
                    format!("too little data to tell: {untied} differ, and {FEWEST_UNTIED} must")
                }
                None => {
                    let needed = (1.0 + (tests as f64 / SIGNIFICANCE).log2()) as usize + 1;
                    format!("too little data to tell: {untied} differ, and {tests} tests need {needed}")
                }
            };
        }
        Self { pairs, friedman }
    }

    pub(crate) fn pair_table(&self) -> Table {
        let mut table = Table::new([
            "A",
            "B",
            "Wins",
            "Ties",
            "Losses",
            "A - B %",
            "95% low",
            "95% high",
            "Wilcoxon p",
            "Holm p",
            "Unsolved",
            "Verdict",
        ]);
        for pair in &self.pairs {
            table.push([
                pair.a.clone(),
                pair.b.clone(),
                pair.wins.to_string(),
                pair.ties.to_string(),
                pair.losses.to_string(),
                fixed(pair.mean_difference, 3),
                fixed(pair.interval.map(|[low, _]| low), 3),
                fixed(pair.interval.map(|[_, high]| high), 3),
                p_value(pair.wilcoxon.map(|test| test.p)),
                p_value(pair.p_holm.filter(|_| self.pairs.len() > 1)),
                if pair.unsolved > 0 { pair.unsolved.to_string() } else { String::new() },
                pair.verdict.clone(),
            ]);
        }
        table.without_empty_columns()
    }
}

impl Ranking {
    pub(crate) fn sentence(&self) -> String {
        match self.test {
            _ if self.instances < FEWEST_UNTIED => {
                format!("Friedman: too little data to tell, with {} instances shared by all.", self.instances)
            }
            Some(Test { statistic, p }) => format!(
                "Friedman over {} instances: chi-squared = {statistic:.3}, p = {}.",
                self.instances,
                p_value(Some(p))
            ),
            None => "Friedman: all configurations tie on every instance.".into(),
        }
    }

    pub(crate) fn table(&self) -> Table {
        let mut table = Table::new(["Configuration", "Mean rank"]);
        self.mean_ranks.iter().for_each(|(label, rank)| table.push([label.clone(), fixed(*rank, 2)]));
        table
    }
}

/// Each configuration's mean cost on an instance, with near-equal ones made equal.
fn mean_costs(study: &Study, configs: &[usize], instance: usize) -> Vec<f64> {
    let costs: Vec<f64> =
        configs.iter().filter_map(|&config| Some(study.summary(config, instance)?.mean)).collect();
    let first_alike = |&cost: &f64| {
        costs.iter().copied().find(|&other| (other - cost).abs() <= TIE * other.min(cost)).unwrap_or(cost)
    };
    costs.iter().map(first_alike).collect()
}

fn pair(study: &Study, a: usize, b: usize) -> Pair {
    let (mut differences, mut solved) = (Vec::new(), Vec::new());
    for instance in study.shared_instances(&[a, b]) {
        let (costs, subject) = (mean_costs(study, &[a, b], instance), &study.instances[instance]);
        let reference = subject.reference().value;
        let difference = if costs[0] == costs[1] { 0.0 } else { 100.0 * (costs[0] - costs[1]) / reference };
        differences.push(difference);
        solved.extend((costs[0].is_finite() && difference.is_finite()).then_some(difference));
    }
    let Wins { wins, ties, losses } = Wins::count(differences.iter().copied());
    Pair {
        a: study.configs[a].label.clone(),
        b: study.configs[b].label.clone(),
        instances: differences.len(),
        wins,
        ties,
        losses,
        unsolved: differences.len() - solved.len(),
        mean_difference: (!solved.is_empty()).then(|| mean(solved.iter().copied())),
        interval: bootstrap_interval(&solved),
        wilcoxon: wilcoxon(&differences),
        p_holm: None,
        verdict: String::new(),
        a_ranks_better: leans_negative(&differences),
        configs: [a, b],
        winner: None,
        has_enough_data: false,
    }
}

pub fn ranking(study: &Study, configs: &[usize]) -> Ranking {
    let rows: Vec<_> = study
        .shared_instances(configs)
        .into_iter()
        .map(|instance| mean_costs(study, configs, instance))
        .collect();
    let (test, ranks) = friedman(&rows);
    let mut mean_ranks: Vec<_> =
        configs.iter().map(|&config| study.configs[config].label.clone()).zip(ranks).collect();
    mean_ranks.sort_by(|a, b| a.1.total_cmp(&b.1));
    Ranking { instances: rows.len(), test, mean_ranks }
}

//! A benchmark's description: what its page shows, and the targets. `experiments/benchmark.toml` is ours.

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub title: String,
    pub introduction: String,
    /// A link to the method, from the results' folder.
    pub method: String,
    /// A CSV file of published values, with the columns `problem` and `value`, from the description's folder.
    pub published: String,
    pub sections: Vec<Section>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Section {
    pub title: String,
    /// Each is a row of gaps to the best known.
    #[serde(default)]
    pub sets: Vec<Set>,
    /// Each must have a feasible solution on every instance.
    #[serde(default)]
    pub feasible: Vec<Solver>,
    #[serde(default)]
    pub contests: Vec<Contest>,
    #[serde(default)]
    pub duels: Vec<Duel>,
    /// The CSV file that holds the values of `measures`.
    pub measured: Option<String>,
    #[serde(default)]
    pub measures: Vec<Measure>,
}

/// Where one solver's results are.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Solver {
    pub name: String,
    /// Folders of records in `runs/`. On each instance, the first that has a solution counts.
    #[serde(default)]
    pub runs: Vec<String>,
    /// For a solver that gives no routes: a CSV file of the costs that it reported.
    pub reported: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Set {
    pub name: String,
    pub runs: Vec<String>,
    /// The target for the mean gap, in percent.
    pub at_most: Option<f64>,
    /// The target for each instance's gap.
    pub at_most_each: Option<f64>,
}

/// Several solvers' gaps on the same instances.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Contest {
    pub title: String,
    /// The first is ours.
    pub solvers: Vec<Solver>,
}

/// Our cost against that of one other solver or setting.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Duel {
    pub title: String,
    pub ours: Solver,
    pub theirs: Solver,
    pub no_dearer: NoDearer,
}

/// Where our cost should be no higher than theirs.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NoDearer {
    OnAverage,
    Everywhere,
    /// On at least so many instances.
    On(usize),
}

/// A time, a size or a ratio that a script has measured.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Measure {
    pub id: String,
    pub title: String,
    /// It follows the number, so it may begin with a space.
    #[serde(default)]
    pub unit: String,
    #[serde(default)]
    pub decimals: usize,
    pub at_most: Option<f64>,
    pub at_least: Option<f64>,
}

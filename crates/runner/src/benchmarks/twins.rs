//! Synthetic twins: the size, fleet and tightness of a benchmark, for when its file cannot be had.

use std::sync::LazyLock;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::Benchmark;
use super::subsets::SUBSETS;
use crate::benchmarks::synthetic::{Layout, Recipe};

static TWINS: LazyLock<Vec<Twin>> =
    LazyLock::new(|| super::embedded(include_str!("../../data/synthetic.csv")));

#[derive(Deserialize)]
struct Twin {
    benchmark: String,
    customers: usize,
    vehicles: usize,
    fill: f64,
    layout: Layout,
}

/// The twin's name and recipe.
pub fn twin(benchmark: Benchmark) -> Result<(String, Recipe)> {
    let recipe = match benchmark {
        Benchmark::File(entry) => {
            let found = (1..).zip(TWINS.iter()).find(|(_, twin)| twin.benchmark == entry.name());
            let (seed, twin) = found.with_context(|| format!("{} has no synthetic twin", entry.name()))?;
            Recipe {
                customers: twin.customers,
                vehicles: twin.vehicles,
                fill: Some(twin.fill),
                layout: twin.layout,
                seed,
            }
        }
        Benchmark::Subset(subset) => {
            let seed = 101 + SUBSETS.iter().take_while(|other| other.name != subset.name).count() as u64;
            let customers = subset.vertices() - 1;
            Recipe { customers, vehicles: subset.vehicles, fill: None, layout: Layout::Uniform, seed }
        }
    };
    Ok((format!("synthetic{:03}-n{}-k{}", recipe.seed, recipe.customers + 1, recipe.vehicles), recipe))
}

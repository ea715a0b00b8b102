//! What one record must agree with.

use anyhow::{Context, Result, bail, ensure};
use cmtrp_core::{Feature, Solution};
use cmtrp_formats::Instance;

use crate::experiment::records::index::JobIndex;
use crate::experiment::records::manifest::{ConfigEntry, Manifest, SolverKind};
use crate::experiment::records::record::{Record, Stage, Status};
use crate::solve::algorithm::start_seed;

/// Sums may differ in their last digits from one version to the next.
const COST_TOLERANCE: f64 = 1e-9;
/// A trace holds the search's own sums, which are less exact.
const TRACE_TOLERANCE: f64 = 1e-5;

/// The error is the first fault. `own_build` is the hash of the program that is checking.
pub fn check(record: &Record, index: &JobIndex, instance: Option<&Instance>, own_build: &str) -> Result<()> {
    let manifest = index.manifest;
    let config = check_identity(record, index)?;
    let customers =
        manifest.instances.iter().find(|entry| entry.problem == record.problem).map(|entry| entry.customers);
    check_status(record, config, customers, manifest)?;
    check_columns_of_its_solver(record, config)?;
    check_revision(record, config, manifest, own_build)?;
    let trace: Vec<[f64; 2]> = serde_json::from_str(&record.trace).context("its trace is damaged")?;
    let stages = record.stages()?;
    check_times(record, &trace, &stages)?;

    let Some(cost) = record.cost else { return Ok(()) };
    match instance {
        Some(instance) => check_costs(record, cost, stages, instance)?,
        None => check_visits(record, customers)?,
    }
    ensure!(
        trace.iter().all(|&[_, reached]| reached >= cost * (1.0 - TRACE_TOLERANCE)),
        "its trace falls below its cost"
    );
    let is_descent = |initial: f64| initial.is_finite() && initial >= cost * (1.0 - COST_TOLERANCE);
    ensure!(record.initial_cost.is_none_or(is_descent), "its initial cost is below its cost");
    Ok(())
}

/// Returns the record's configuration.
fn check_identity<'a>(record: &Record, index: &JobIndex<'a>) -> Result<&'a ConfigEntry> {
    let manifest = index.manifest;
    ensure!(record.format >= 1, "there is no format {}", record.format);
    let entry = manifest.instances.iter().find(|entry| entry.name == record.instance);
    ensure!(
        entry.is_none_or(|entry| entry.problem == record.problem) || index.job_of(record).is_some(),
        "its problem's hash is not the manifest's"
    );
    let mut configs = manifest.configs.iter().chain(&manifest.earlier_configs);
    let config = configs
        .find(|config| config.name == record.config && config.hash() == index.config_hash(record))
        .context("no configuration in the manifest has its name and its hash")?;
    let seed = start_seed(manifest.seed, &record.problem, record.run, record.start);
    ensure!(record.seed == seed, "its seed is {}, but the manifest gives {seed}", record.seed);
    // Only the records of release 1 have neither.
    ensure!(
        !record.config_hash.is_empty() || record.build.is_empty(),
        "it has lost its configuration's hash"
    );
    Ok(config)
}

fn check_status(
    record: &Record,
    config: &ConfigEntry,
    customers: Option<usize>,
    manifest: &Manifest,
) -> Result<()> {
    let may_have_cost = matches!(record.status, Status::Ok | Status::Overrun);
    let is_consistent = if record.feasible { may_have_cost } else { record.status != Status::Ok };
    ensure!(
        record.feasible == record.cost.is_some() && is_consistent,
        "its status, its `feasible` and its cost disagree"
    );
    // Releases 1 to 3 could leave routes in the record of a job that failed afterwards.
    if manifest.has_revisions() && manifest.first_build.is_none() && !record.feasible {
        ensure!(record.routes == "[]" && record.trace == "[]", "it has routes or a trace, but no cost");
    }
    if record.status == Status::Overrun {
        ensure!(
            config.kind() == SolverKind::Other,
            "its status is `overrun`, but our own searches are never stopped"
        );
        let limit = config
            .seconds(customers.unwrap_or(1))
            .context("its status is `overrun`, but it has no time limit")?;
        ensure!(record.wall_seconds >= limit, "its status is `overrun`, but it ended within its time limit");
    }
    Ok(())
}

/// A column that the record's solver never fills must be empty.
fn check_columns_of_its_solver(record: &Record, config: &ConfigEntry) -> Result<()> {
    let kind = config.kind();
    let has_search_figures = record.initial_cost.is_some() || record.attempts > 0 || record.iterations > 0;
    ensure!(
        kind != SolverKind::Other || !has_search_figures,
        "it has an initial cost, attempts or iterations, which only our searches record"
    );
    ensure!(
        kind == SolverKind::Prover || record.lower_bound.is_none(),
        "it has a lower bound, which only the prover records"
    );
    ensure!(
        config.target_gap.is_some() || record.target_seconds.is_none(),
        "it has a time to target, but no target"
    );
    ensure!(!config.checkpoints.is_empty() || record.stages == "[]", "it has stages, but no checkpoints");
    Ok(())
}

/// One build of cmtrp has one revision of each search.
fn check_revision(record: &Record, config: &ConfigEntry, manifest: &Manifest, own_build: &str) -> Result<()> {
    let SolverKind::Search(algorithm) = config.kind() else {
        ensure!(record.revision.is_none(), "it has a revision, which only our searches record");
        return Ok(());
    };
    if record.build == manifest.build_of(config) {
        let stated = manifest.revisions.get(algorithm.as_str()).copied();
        ensure!(
            record.revision == stated,
            "its search's revision is not the one that the manifest gives for its build"
        );
    }
    if !record.build.is_empty() && own_build.starts_with(&record.build) {
        ensure!(
            record.revision == Some(algorithm.revision()),
            "this very program made it, but it has another revision"
        );
    }
    Ok(())
}

fn check_times(record: &Record, trace: &[[f64; 2]], stages: &[Stage]) -> Result<()> {
    let stage_seconds: Vec<f64> = serde_json::from_str(&record.stage_seconds)?;
    let stage_count = serde_json::from_str::<Vec<Stage>>(&record.stages)?.len();
    ensure!(stage_seconds.len() == stage_count, "it does not have one time for each stage");
    let mut times = [record.cpu_seconds, record.wall_seconds]
        .into_iter()
        .chain(record.target_seconds)
        .chain(trace.iter().map(|&[seconds, _]| seconds))
        .chain(stages.iter().map(|stage| stage.cpu_seconds));
    ensure!(
        times.all(|seconds| seconds.is_finite() && seconds >= 0.0),
        "one of its times is negative, or no number"
    );
    Ok(())
}

fn check_costs(record: &Record, cost: f64, stages: Vec<Stage>, instance: &Instance) -> Result<()> {
    let problem = &instance.problem;
    ensure!(
        problem.has(Feature::Fleet) || record.route_vehicles.is_empty(),
        "it names vehicles, but all are alike"
    );
    ensure!(
        problem.depots().len() > 1 || record.route_depots.is_empty(),
        "it names depots, but there is only one"
    );
    recompute(instance, &record.solution(problem)?, cost)?;
    for stage in stages {
        recompute(instance, &Solution::new(stage.routes), stage.cost)
            .context(format!("at level {}", stage.level))?;
    }
    Ok(())
}

/// All that can be said of the routes without the instance.
fn check_visits(record: &Record, customers: Option<usize>) -> Result<()> {
    let mut visits = record.routes()?.concat();
    // A 0 is a reload.
    visits.retain(|&stop| stop != 0);
    let all = visits.len();
    visits.retain(|&customer| customers.is_none_or(|last| customer <= last));
    visits.sort_unstable();
    visits.dedup();
    ensure!(visits.len() == all, "its routes visit a customer twice, or one that does not exist");
    Ok(())
}

fn recompute(instance: &Instance, solution: &Solution, cost: f64) -> Result<()> {
    let verdict = solution.check(&instance.problem);
    if let Some(fault) = verdict.faults.first() {
        bail!("its routes are infeasible: {}", instance.describe(fault));
    }
    let agrees = (cost - verdict.cost).abs() <= COST_TOLERANCE * verdict.cost;
    ensure!(agrees, "its cost is {cost}, but its routes cost {}", verdict.cost);
    Ok(())
}

//! Runs one job on the calling thread, and turns whatever happens into a record.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use cmtrp_core::{Observer, Problem, Solution, Verdict};
use cmtrp_formats::Instance;
use cpu_time::ThreadTime;

use super::answers::Task;
use super::functions::Pool;
use crate::control::Control;
use crate::experiment::definition::{Config, Experiment, Job, Solver};
use crate::experiment::records::manifest::Manifest;
use crate::experiment::records::record::{Record, Stage, Status, Trace};
use crate::experiment::records::{FORMAT, certificates};
use crate::files;
use crate::solve::AlgorithmName;
use crate::solve::algorithm::{Algorithm, start_seed};
use crate::solve::proving;

/// What all jobs of a run share.
pub struct Workshop<'a> {
    pub experiment: &'a Experiment,
    /// For each configuration, a record with what all its jobs have in common.
    blanks: Vec<Record>,
    /// For logs and certificates, if they are kept.
    folder: Option<&'a Path>,
    /// What each instance and each configuration is called in the names of files.
    instance_files: Vec<String>,
    config_files: Vec<String>,
    control: Control,
    pool: Pool,
}

impl<'a> Workshop<'a> {
    pub fn new(
        experiment: &'a Experiment,
        manifest: &Manifest,
        folder: Option<&'a Path>,
        control: &Control,
    ) -> Self {
        let machine = manifest.hardware.label();
        let blanks = manifest.configs.iter().map(|entry| Record {
            format: FORMAT,
            config: entry.name.clone(),
            config_hash: entry.hash(),
            build: manifest.build_of(entry).to_owned(),
            machine: machine.clone(),
            routes: "[]".into(),
            stages: "[]".into(),
            stage_seconds: "[]".into(),
            trace: "[]".into(),
            revision: entry.algorithm.parse().ok().map(AlgorithmName::revision),
            ..Record::default()
        });
        let blanks: Vec<Record> = blanks.collect();
        let configs = blanks.iter().map(|blank| (blank.config.as_str(), blank.config_hash.as_str()));
        Self {
            experiment,
            instance_files: experiment.file_names(),
            config_files: files::distinct_names(configs),
            blanks,
            folder,
            control: control.unwatched(),
            pool: Pool::default(),
        }
    }

    /// A search or a proof may use `width` threads.
    pub fn execute(&self, job: Job, width: usize) -> Record {
        let (experiment, control) = (self.experiment, &self.control);
        let (instance, config, target) =
            (experiment.instance(job), experiment.config(job), experiment.target(job));
        let cell = experiment.cells[job.cell];
        let file_name = &self.instance_files[cell.instance];
        let log_name = format!("{file_name}-{}-{}", job.run, job.start);
        let logs = self
            .folder
            .map(|folder| folder.join("logs").join(&self.config_files[cell.config]).join(log_name));
        let (time_limit, logs) = (experiment.time_limit(job), logs.as_deref());
        let seed = |start| start_seed(experiment.seed, &instance.fingerprint, job.run, start);
        let record = Record {
            instance: instance.name.clone(),
            problem: instance.fingerprint.clone(),
            run: job.run,
            start: job.start,
            seed: seed(job.start),
            ..self.blanks[cell.config].clone()
        };
        guarded(record, |record| {
            if let Some(reason) = instance.plain_infeasibility() {
                (record.status, record.message) = (Status::Infeasible, reason.to_string());
                record.lower_bound = matches!(config.solver, Solver::Prover { .. }).then_some(f64::INFINITY);
                return Ok(());
            }
            match &config.solver {
                Solver::Ours(algorithm) => search(
                    Watch { width, ..Watch::new(&instance.problem, config, time_limit, target, control) },
                    &algorithm.clone().starting_from(instance.earlier_solution()),
                    (job.start..).map(seed),
                    record,
                ),
                &Solver::Prover { iterations, .. } => {
                    let certificate = prove(instance, config, iterations, width, record, control)?;
                    certificate
                        .zip(self.folder)
                        .map_or(Ok(()), |(text, folder)| certificates::write(folder, file_name, &text))
                }
                Solver::External(solver) => Task { instance, solver, time_limit, target, logs, control }
                    .solve(record)?
                    .store_in(record),
                Solver::Function(solver) => Task { instance, solver, time_limit, target, logs, control }
                    .solve(&self.pool, record)?
                    .store_in(record),
            }
        })
    }
}

/// Times `work`, and makes a row of its error or panic.
fn guarded(mut record: Record, work: impl FnOnce(&mut Record) -> Result<()>) -> Record {
    let (wall, cpu) = (Instant::now(), ThreadTime::now());
    let result = catch_unwind(AssertUnwindSafe(|| work(&mut record))).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(anyhow!("panic: {}", message.unwrap_or("no message")))
    });
    if let Err(error) = result {
        record = Record {
            status: Status::Failed,
            feasible: false,
            cost: None,
            routes: "[]".into(),
            trace: "[]".into(),
            message: format!("{error:#}"),
            ..record
        };
    }
    // The time of another solver, or of other threads, is already in the record. So is all of a function's, which is not
    // charged for the start of its worker.
    let (cpu, wall) = match record.wall_seconds {
        0.0 => (cpu.elapsed(), wall.elapsed()),
        own => (Duration::ZERO, Duration::from_secs_f64(own)),
    };
    Record {
        cpu_seconds: seconds(cpu + Duration::from_secs_f64(record.cpu_seconds)),
        wall_seconds: seconds(wall),
        ..record
    }
}

/// To the microsecond, which keeps rows short.
fn seconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1e6
}

/// One start or, under a time limit, as many as fit.
fn search(
    mut watch: Watch,
    algorithm: &Algorithm,
    seeds: impl Iterator<Item = u64>,
    record: &mut Record,
) -> Result<()> {
    let problem = watch.problem;
    (record.status, record.message) = (Status::Infeasible, "no feasible solution was found".into());
    for seed in seeds {
        let (outcome, helpers) = algorithm.start(problem, seed, watch.width, &mut watch);
        record.cpu_seconds += helpers.as_secs_f64();
        record.attempts = record.attempts.saturating_add(outcome.attempts);
        record.iterations += outcome.iterations;
        if let (Some(initial), Some(solution)) = (outcome.initial, outcome.solution) {
            let initial = accepted(problem, &initial)?.cost;
            record.initial_cost = Some(record.initial_cost.map_or(initial, |least| least.min(initial)));
            record.message.clear();
            keep_if_cheaper(problem, &solution, record)?;
        }
        if watch.time_limit.is_none() || watch.should_stop() {
            break;
        }
    }
    let stages = watch.stages.into_iter().collect::<Result<Vec<_>>>()?;
    record.stages = serde_json::to_string(&stages)?;
    record.stage_seconds =
        serde_json::to_string(&stages.iter().map(|stage| stage.cpu_seconds).collect::<Vec<_>>())?;
    watch.trace.store_in(record)
}

/// One start of `anneal`, and a proof from its solution. Returns the certificate, if there is one.
fn prove(
    instance: &Instance,
    config: &Config,
    iterations: Option<u64>,
    width: usize,
    record: &mut Record,
    control: &Control,
) -> Result<Option<String>> {
    let problem = &instance.problem;
    cmtrp_exact::supports(problem)?;
    let time_limit = config.seconds(problem.customers());
    let limit = time_limit.map(Duration::from_secs_f64);
    let deadline = limit.map(|limit| Instant::now() + limit);
    let first = proving::first_search(problem, limit.unwrap_or(Duration::MAX), iterations, config.workers());
    let share = time_limit.map(|limit| limit * proving::SEARCH_SHARE);
    search(
        Watch { width, ..Watch::new(problem, config, share, None, control) },
        &first,
        std::iter::once(record.seed),
        record,
    )?;

    let mut params = cmtrp_exact::Params::default();
    params.start_from = Some(Solution::new(record.routes()?));
    params.certifies = config.certifies();
    let watch = proving::Watch { deadline, footprint: None, control: control.clone() };
    let (proof, helpers) = proving::bound(instance, &params, width, watch)?;
    record.cpu_seconds += helpers.as_secs_f64();
    (record.lower_bound, record.message) = (Some(proof.lower_bound), proof.explanation().into());
    if let Some(Err(reason)) = &proof.certificate {
        record.message = format!("no certificate: {reason}");
    }
    proof.solution.map_or(Ok(()), |solution| keep_if_cheaper(problem, &solution, record))?;
    Ok(proof.certificate.and_then(Result::ok))
}

fn keep_if_cheaper(problem: &Problem, solution: &Solution, record: &mut Record) -> Result<()> {
    let verdict = accepted(problem, solution)?;
    if record.cost.is_none_or(|least| verdict.cost < least) {
        record.status = Status::Ok;
        record.keep(problem, solution.routes(), &verdict)?;
    }
    Ok(())
}

fn accepted(problem: &Problem, solution: &Solution) -> Result<Verdict> {
    let verdict = solution.check(problem);
    match verdict.faults.first() {
        Some(fault) => Err(anyhow!("the checker refused the answer: {fault}")),
        None => Ok(verdict),
    }
}

struct Watch<'a> {
    problem: &'a Problem,
    config: &'a Config,
    time_limit: Option<f64>,
    control: &'a Control,
    began: Instant,
    /// The CPU time of the job's own thread when it began.
    cpu: Duration,
    /// The threads that it runs on.
    width: usize,
    stages: Vec<Result<Stage>>,
    trace: Trace,
}

impl<'a> Watch<'a> {
    fn new(
        problem: &'a Problem,
        config: &'a Config,
        time_limit: Option<f64>,
        target: Option<f64>,
        control: &'a Control,
    ) -> Self {
        let (began, cpu) = (Instant::now(), ThreadTime::now().as_duration());
        Self {
            problem,
            config,
            time_limit,
            control,
            began,
            cpu,
            width: 1,
            stages: Vec::new(),
            trace: Trace::new(target),
        }
    }

    /// Several threads are taken to be busy all the time.
    fn cpu_time(&self) -> Duration {
        if self.width > 1 {
            self.began.elapsed() * self.width as u32
        } else {
            ThreadTime::now().as_duration() - self.cpu
        }
    }
}

impl Observer for Watch<'_> {
    fn should_stop(&mut self) -> bool {
        self.control.is_cancelled()
            || self.trace.has_reached_target()
            || self.time_used().is_some_and(|share| share >= 1.0)
    }

    fn time_used(&mut self) -> Option<f64> {
        self.time_limit.map(|limit| self.began.elapsed().as_secs_f64() / limit)
    }

    fn improved(&mut self, cost: f64) {
        self.trace.add(self.cpu_time().as_secs_f64(), cost);
    }

    fn reached_level(&mut self, level: u32, best: &Solution) {
        if self.config.checkpoints.contains(&level) {
            let cpu_seconds = seconds(self.cpu_time());
            let stage =
                |Verdict { cost, .. }| Stage { level, cost, cpu_seconds, routes: best.routes().to_vec() };
            self.stages.push(accepted(self.problem, best).map(stage));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_row() {
        let record = guarded(Record { run: 7, ..Record::default() }, |record| {
            (record.feasible, record.cost) = (true, Some(1.0));
            panic!("stop {}", record.run)
        });
        assert_eq!((record.status, record.feasible, record.cost), (Status::Failed, false, None));
        assert_eq!(record.message, "panic: stop 7");
    }
}

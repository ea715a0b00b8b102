//! Checks a folder of records against its experiment file. It runs none of the folder's commands.

// Each module imports only from those listed after it.
mod coverage;
mod rerun;
mod rows;
pub(super) mod solvers;

pub(super) mod declared;

mod differences;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cmtrp_formats::Message;
use cmtrp_formats::internal::count;
use rayon::prelude::*;

use super::records::index::JobIndex;
use super::records::manifest::{Manifest, Program, records_folder};
use super::records::record::Record;
use super::records::shard::Shard;
use super::records::{certificates, record};
use crate::benchmarks::proofs::{PROOFS, undercuts};
use crate::control::{Control, thread_count};
use crate::error::{Cancelled, Error};
use crate::files;
use crate::solve::certificate::{self, CheckLimits};
use crate::solve::pool::Pool;
use coverage::Coverage;
use declared::Declared;
use rerun::{Obstacle, Sample};

/// How to check a folder.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AuditOptions {
    /// Also repeats so many jobs, drawn at random from those that repeat exactly.
    pub rerun: usize,
    /// The experiment file to believe, in place of the folder's own copy.
    pub experiment: Option<PathBuf>,
    /// The default is one for each core.
    pub threads: Option<usize>,
    /// For each certificate.
    pub limits: CheckLimits,
}

/// What a check of a folder found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Audit {
    /// The rows that were read.
    pub records: usize,
    /// Those whose cost was recomputed from their routes.
    pub driven: usize,
    /// The certificates that hold.
    pub certificates: usize,
    /// The jobs that were repeated.
    pub repeated: usize,
    /// What is wrong. Each names its file and row.
    pub faults: Vec<String>,
    /// What could not be checked in this folder, and why.
    pub lacks: Vec<Message>,
    /// What is taken on trust besides: the times, and the jobs that could have been repeated but were not.
    pub trusted: Vec<Message>,
}

impl Audit {
    /// Whether all that could be checked holds.
    pub fn verified(&self) -> bool {
        self.faults.is_empty()
    }
}

/// Expands the folder's experiment afresh, and compares it with the manifest and with every record. It also recomputes
/// each cost from its routes, and checks the folder's certificates.
pub fn verify(folder: impl AsRef<Path>, options: &AuditOptions, control: &Control) -> Result<Audit, Error> {
    audit(&records_folder(folder.as_ref()), options, control).map_err(Error::new)
}

fn audit(folder: &Path, options: &AuditOptions, control: &Control) -> Result<Audit> {
    let manifest = Manifest::read(folder)?;
    let threads = thread_count(options.threads)?;
    let declared = Declared::find(folder, &manifest, options.experiment.as_deref(), control)?;
    let mut audit = Audit { faults: declared.faults.clone(), ..Audit::default() };
    audit.lacks.extend(declared.obstacle.iter().chain(&declared.lacks).cloned());
    check_solver_files(folder, &manifest, &declared, &mut audit);
    let certified =
        Pool::new(threads)?.install(|| certified(folder, &declared, options, &mut audit, control))?;

    let mut checker = RecordChecker {
        index: JobIndex::new(&manifest),
        declared: &declared,
        own_build: Program::default().build()?,
        bounds: certified.clone(),
        certified,
        costs: Vec::new(),
        coverage: Coverage::default(),
        sample: Sample::new(options.rerun),
        repeatable_without_solution: 0,
        audit,
    };
    for shard in Shard::present(folder, manifest.shards) {
        checker.check_file(&shard.path(folder));
    }
    let (mut audit, sample) = checker.finish();
    ensure!(audit.records > 0 || !audit.verified(), "{} has no records yet", folder.display());

    audit.repeated = sample.len();
    audit.trusted.push("the recorded times, messages, builds and machines".into());
    if sample.offered > audit.repeated {
        let rest = format!(
            "that the routes of {} are those of their seeds",
            count(sample.offered - audit.repeated, "job")
        );
        audit.trusted.push(Message::from(rest).advise("{} repeats all that can be", "rerun", sample.offered));
    }
    audit.faults.extend(sample.repeat(&manifest, &declared, threads, control)?);
    Ok(audit)
}

/// In a bundle, a solver's files must be those that were run. Elsewhere their author may have worked on since.
fn check_solver_files(folder: &Path, manifest: &Manifest, declared: &Declared, audit: &mut Audit) {
    if manifest.source.as_ref().is_some_and(|kept| kept.is_bundle) {
        audit.faults.extend(solvers::changed_files(manifest, folder));
    } else if let Some(experiment) = &declared.experiment {
        let changes = solvers::changed_files(manifest, experiment.source.folder());
        audit.lacks.extend(changes.into_iter().map(Message::from));
    }
}

/// A record's cost, kept until every bound is known.
struct Cost {
    value: f64,
    problem: String,
    place: String,
}

struct RecordChecker<'a> {
    index: JobIndex<'a>,
    declared: &'a Declared,
    own_build: String,
    /// The lower bounds that certificates prove, and the highest that those or the records state, by problem.
    certified: HashMap<String, f64>,
    bounds: HashMap<String, f64>,
    costs: Vec<Cost>,
    coverage: Coverage,
    sample: Sample,
    repeatable_without_solution: usize,
    audit: Audit,
}

impl RecordChecker<'_> {
    fn check_file(&mut self, path: &Path) {
        let file = path.file_name().unwrap_or_default().display();
        let mut line = 1;
        let read = record::read_each(path, |record| {
            line += 1;
            let place =
                format!("{file}, line {line} ({}, {}, run {})", record.instance, record.config, record.run);
            self.check(record, place);
            Ok(())
        });
        self.audit.faults.extend(read.err().map(|damage| format!("{damage:#}")));
    }

    fn check(&mut self, record: Record, place: String) {
        let instance = self.declared.instance(&record.problem);
        self.audit.records += 1;
        self.audit.driven += usize::from(instance.is_some() && record.feasible);
        self.coverage.add(&record, &self.index, self.certified.contains_key(&record.problem));
        if let Err(fault) = rows::check(&record, &self.index, instance, &self.own_build) {
            self.audit.faults.push(format!("{place}: {fault:#}"));
            return;
        }
        let bound = self.bounds.entry(record.problem.clone()).or_default();
        *bound = bound.max(record.lower_bound.unwrap_or(0.0));
        if let Some(value) = record.cost {
            self.costs.push(Cost { value, problem: record.problem.clone(), place: place.clone() });
        }

        let Some(job) = self.index.job_of(&record) else { return };
        let manifest = self.index.manifest;
        self.coverage.without_solution += usize::from(!record.feasible);
        match rerun::obstacle(manifest, manifest.config_of(job), &record) {
            Some(obstacle) => *self.coverage.obstacles.entry(obstacle).or_default() += 1,
            None if instance.is_some() => {
                self.repeatable_without_solution += usize::from(!record.feasible);
                self.sample.offer(job, record, place);
            }
            None => {}
        }
    }

    /// Makes the checks that need all the records. Returns the audit so far, and the jobs to repeat.
    fn finish(mut self) -> (Audit, Sample) {
        let manifest = self.index.manifest;
        for Cost { value, problem, place } in self.costs {
            let bound = self.bounds[&problem].max(PROOFS.bound(&problem));
            if undercuts(value, bound) {
                self.audit
                    .faults
                    .push(format!("{place}: its cost {value} is below the proven bound {bound}"));
            }
        }
        if let misnamed @ 1.. = self.coverage.misnamed() {
            let words = format!(
                "the records of {} call the instance otherwise than the manifest",
                count(misnamed, "job")
            );
            // A shard renames its records when it runs, so other shards may still have an instance's earlier name.
            match manifest.shards {
                1 => self.audit.faults.push(words),
                _ => self.audit.lacks.push(words.into()),
            }
        }
        // The sample repeats the jobs without a solution first.
        self.coverage.without_solution -= self.repeatable_without_solution.min(self.sample.len());
        // Nothing is lacking in the folder of an older search, unless its jobs were to be repeated.
        if self.sample.size == 0
            && let Some(number) = self.coverage.obstacles.remove(&Obstacle::OlderSearch)
        {
            self.audit.trusted.push(Obstacle::OlderSearch.sentence(number).into());
        }
        self.audit.lacks.extend(self.coverage.lacks(manifest.jobs()));
        (self.audit, self.sample)
    }
}

/// The lower bound on each problem that has a sound certificate.
fn certified(
    folder: &Path,
    declared: &Declared,
    options: &AuditOptions,
    audit: &mut Audit,
    control: &Control,
) -> Result<HashMap<String, f64>> {
    let check = |path: &PathBuf| {
        files::parse_text(path, |text| {
            let problem = certificate::made_for(text).context("it does not name its problem")?;
            let Some(instance) = declared.instance(problem).filter(|_| !control.is_cancelled()) else {
                return Ok(None);
            };
            let verdict = certificate::check(instance, text, &options.limits)?;
            Ok(Some((problem.to_owned(), verdict.lower_bound.context(verdict.reason.unwrap_or_default())?)))
        })
    };
    let (paths, mut bounds, mut unchecked) = (certificates::paths(folder), HashMap::new(), 0);
    for result in paths.par_iter().with_max_len(1).map(check).collect::<Vec<_>>() {
        match result {
            Ok(Some((problem, bound))) => {
                audit.certificates += 1;
                bounds.insert(problem, bound);
            }
            Ok(None) => unchecked += 1,
            Err(fault) => audit.faults.push(format!("{fault:#}")),
        }
    }
    if control.is_cancelled() {
        return Err(Cancelled { done: audit.certificates, total: paths.len() }.into());
    }
    let lack =
        || format!("{} could not be checked without the instance", count(unchecked, "certificate")).into();
    audit.lacks.extend((unchecked > 0).then(lack));
    Ok(bounds)
}

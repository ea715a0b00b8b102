//! Checks a folder of records. It trusts nothing in the folder, and runs none of its commands.

// Each module imports only from those listed after it.
mod coverage;
mod rerun;
mod rows;

pub(super) mod instances;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cmtrp_formats::Message;
use cmtrp_formats::internal::count;
use rayon::prelude::*;

use super::records::index::JobIndex;
use super::records::manifest::{Manifest, records_folder};
use super::records::shard::Shard;
use super::records::{certificates, record};
use crate::benchmarks::proofs::{PROOFS, undercuts};
use crate::control::{Control, thread_count};
use crate::error::{Cancelled, Error};
use crate::files;
use crate::solve::certificate::{self, CheckLimits};
use crate::solve::pool::Pool;
use coverage::Coverage;
use instances::Instances;
use rerun::Sample;

/// How to check a folder.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AuditOptions {
    /// Also repeats so many jobs, drawn at random from those that repeat exactly.
    pub rerun: usize,
    /// The experiment file, where the folder keeps none or has moved away from its instances.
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
    /// Those whose routes were driven again.
    pub driven: usize,
    /// The certificates that hold.
    pub certificates: usize,
    /// The jobs that were repeated.
    pub repeated: usize,
    /// What is wrong. Each names its file and row.
    pub faults: Vec<String>,
    /// What could not be checked, and why.
    pub lacks: Vec<Message>,
}

impl Audit {
    /// Whether all that could be checked holds.
    pub fn verified(&self) -> bool {
        self.faults.is_empty()
    }
}

/// Drives every record's routes again, checks the folder's certificates, and holds costs, seeds and hashes to the
/// manifest and to proven bounds.
pub fn verify(folder: impl AsRef<Path>, options: &AuditOptions, control: &Control) -> Result<Audit, Error> {
    audit(&records_folder(folder.as_ref()), options, control).map_err(Error::new)
}

fn audit(folder: &Path, options: &AuditOptions, control: &Control) -> Result<Audit> {
    let (manifest, threads) = (Manifest::read(folder)?, thread_count(options.threads)?);
    let (index, mut audit) = (JobIndex::new(&manifest), Audit::default());
    let instances = Instances::find(folder, &manifest, options.experiment.as_deref(), control)?;
    audit.faults.extend(instances.faults.iter().cloned());
    audit.lacks.extend(instances.lacks.iter().cloned());
    let pool = Pool::new(threads)?;
    let certified = pool.install(|| certified(folder, &instances, options, &mut audit, control))?;

    let paths = Vec::from_iter(
        Shard::all(manifest.shards).map(|shard| shard.path(folder)).filter(|path| path.exists()),
    );
    let (mut coverage, mut sample) = (Coverage::default(), Sample::new(options.rerun));
    // A bound may come after the costs that it contradicts.
    let (mut costs, mut bounds) = (Vec::new(), certified.clone());
    for path in &paths {
        let mut line = 1;
        let read = record::read_each(path, |record| {
            (line, audit.records) = (line + 1, audit.records + 1);
            let (job, instance) = (index.job_of(&record), instances.get(&record.problem));
            let file = path.file_name().unwrap_or_default().display();
            let place =
                format!("{file}, line {line} ({}, {}, run {})", record.instance, record.config, record.run);
            let fault = rows::check(&record, &index, instance).err();
            audit.driven += usize::from(instance.is_some() && record.feasible);
            coverage.add(&record, job, certified.contains_key(&record.problem));
            if let Some(fault) = fault {
                audit.faults.push(format!("{place}: {fault:#}"));
                return Ok(());
            }
            let bound = bounds.entry(record.problem.clone()).or_default();
            *bound = bound.max(record.lower_bound.unwrap_or(0.0));
            costs.extend(record.cost.map(|cost| (cost, record.problem.clone(), place.clone())));
            if let Some(job) =
                job.filter(|&job| instance.is_some() && rerun::repeats(&manifest, job, &record))
            {
                sample.offer(job, record, place);
            }
            Ok(())
        });
        audit.faults.extend(read.err().map(|damage| format!("{damage:#}")));
    }
    ensure!(audit.records > 0 || !audit.verified(), "{} has no records yet", folder.display());
    for (cost, problem, place) in costs {
        let bound = bounds[&problem].max(PROOFS.bound(&problem));
        let fault = || format!("{place}: its cost {cost} is below the proven bound {bound}");
        audit.faults.extend(undercuts(cost, bound).then(fault));
    }
    audit.lacks.extend(coverage.lacks(manifest.jobs()));

    audit.repeated = sample.len();
    let too_few = || {
        format!(
            "only {} repeat exactly: those of gvns and anneal with no time limit",
            count(sample.len(), "job")
        )
    };
    audit.lacks.extend((audit.repeated < options.rerun).then(|| too_few().into()));
    audit.faults.extend(sample.repeat(&manifest, &instances, threads, control)?);
    Ok(audit)
}

/// The lower bound on each problem that has a sound certificate.
fn certified(
    folder: &Path,
    instances: &Instances,
    options: &AuditOptions,
    audit: &mut Audit,
    control: &Control,
) -> Result<HashMap<String, f64>> {
    let check = |path: &PathBuf| {
        files::parse_text(path, |text| {
            let problem = certificate::made_for(text).context("it does not name its problem")?;
            let Some(instance) = instances.get(problem).filter(|_| !control.is_cancelled()) else {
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

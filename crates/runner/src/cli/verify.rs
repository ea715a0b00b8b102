use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use cmtrp_formats::internal::count;
use serde_json::json;

use super::args::{Exit, Surroundings, Threads, at_least_one, positive, seconds};
use super::problem::InstanceArgs;
use super::{console, summary};
use crate::experiment::{self, AuditOptions};
use crate::files;
use crate::solve::certificate::{self, CheckLimits};

const EXAMPLES: &str = "\
Examples:
  cmtrp verify CMT1 CMT1.cert
  cmtrp verify stops.csv day.cert --vehicles 3 --speed 25 --statement day.vrp
  cmtrp verify out --rerun 5

Exit status: 0 it holds; 1 it does not; 2 bad input.";

/// Check a certificate of optimality, or a folder of records
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("file", |file| {
    file.index(1).help("An instance, as for `solve`; or a folder that `cmtrp run` or `cmtrp tables` wrote")
}))]
pub struct Args {
    /// Print one JSON object in place of the summary
    #[arg(long)]
    json: bool,
    /// For a folder: also repeat N jobs, drawn at random from those that repeat exactly
    #[arg(long, value_name = "N", value_parser = at_least_one, conflicts_with = "certificate")]
    rerun: Option<usize>,
    /// For a folder: the experiment file to believe, in place of the folder's own copy
    #[arg(long, value_name = "FILE", conflicts_with = "certificate")]
    experiment: Option<PathBuf>,
    /// Also write the problem as the program cmtrp-verify reads it
    #[arg(long, value_name = "FILE", requires = "certificate")]
    statement: Option<PathBuf>,
    /// A certificate that takes longer is not verified
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Duration,
    /// A certificate that takes more memory is not verified
    #[arg(long, value_name = "GB", default_value = "2", value_parser = positive, allow_negative_numbers = true)]
    memory_limit: f64,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    instance: InstanceArgs,
    /// The file that `cmtrp prove --certificate` wrote
    #[arg(index = 2, help_heading = None::<&str>)]
    certificate: Option<PathBuf>,
}

pub fn execute(args: &Args, around: &Surroundings) -> Result<Exit> {
    let limits =
        CheckLimits { time: Some(args.time_limit), memory: Some((1e9 * args.memory_limit) as usize) };
    match &args.certificate {
        Some(path) => of_certificate(args, path, &limits, around),
        None => of_folder(args, limits, around),
    }
}

fn of_certificate(args: &Args, path: &Path, limits: &CheckLimits, around: &Surroundings) -> Result<Exit> {
    let (began, instance) = (Instant::now(), args.instance.load(&around.control)?);
    certificate::statement(&instance)?;
    if let Some(statement) = &args.statement {
        args.instance.ensure_writable(statement).and(files::ensure_replaceable(statement, [path]))?;
        files::write(statement, instance.to_statement())?;
    }
    let verdict = files::parse_text(path, |text| certificate::check(&instance, text, limits))?;
    if args.json {
        console::print_json(&json!({
            "instance": instance.name,
            "problem": instance.fingerprint,
            "verified": verdict.verified,
            "cost": verdict.cost,
            "lower_bound": verdict.lower_bound,
            "reason": verdict.reason,
            "notes": console::notes(),
            "seconds": began.elapsed().as_secs_f64(),
        }))?;
    } else {
        let proven = |(cost, bound)| format!("yes: the plan costs {cost}, and none costs less than {bound}");
        let answer = verdict.cost.zip(verdict.lower_bound).map_or("no".into(), proven);
        console::print(summary::problem(&instance) + &summary::line("Verified", answer))?;
    }
    verdict.reason.iter().for_each(|reason| console::complain(format_args!("not verified: {reason}")));
    Ok(Exit::done_if(verdict.verified))
}

fn of_folder(args: &Args, limits: CheckLimits, around: &Surroundings) -> Result<Exit> {
    let folder = &args.instance.file;
    ensure!(
        folder.extension().is_none_or(|kind| kind != "zip"),
        "unpack the bundle first, and give its folder"
    );
    ensure!(folder.is_dir(), "{} is no folder; an instance needs a certificate after it", folder.display());
    ensure!(
        args.instance.options() == Default::default(),
        "a folder's experiment states its problems itself"
    );
    let (rerun, threads) = (args.rerun.unwrap_or(0), Some(args.threads.count()));
    let options = AuditOptions { rerun, experiment: args.experiment.clone(), threads, limits };
    let audit = experiment::verify(folder, &options, &around.control)?;
    let lacks = Vec::from_iter(audit.lacks.iter().map(console::spelled));
    let trusted = Vec::from_iter(audit.trusted.iter().map(console::spelled));
    if args.json {
        console::print_json(&json!({
            "verified": audit.verified(),
            "records": audit.records,
            "driven": audit.driven,
            "certificates": audit.certificates,
            "repeated": audit.repeated,
            "faults": audit.faults,
            "lacks": lacks,
            "trusted": trusted,
        }))?;
    } else {
        let answer = match (audit.faults.len(), lacks.len()) {
            (0, 0) => "yes, except for what is unchecked".into(),
            (0, _) => "as far as it can be; see what is unchecked".into(),
            (faults, _) => format!("no: {}", count(faults, "fault")),
        };
        let mut text =
            summary::line("Records", format!("{}, with {} costs recomputed", audit.records, audit.driven));
        for (label, number) in [("Certified", audit.certificates), ("Repeated", audit.repeated)] {
            text.extend((number > 0).then(|| summary::line(label, number)));
        }
        text.extend(lacks.iter().chain(&trusted).map(|lack| summary::line("Unchecked", lack)));
        console::print(text + &summary::line("Verified", answer))?;
    }
    console::complain_of(&audit.faults, "fault");
    Ok(Exit::done_if(audit.verified()))
}

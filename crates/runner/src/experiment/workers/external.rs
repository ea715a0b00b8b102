//! Runs another solver on one job, with no shell, and checks its answer.

use std::fs::File;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use cmtrp_core::check;
use wait4::Wait4;

use crate::control::Control;
use crate::experiment::definition::ExternalCommand;
use crate::experiment::records::record::{Record, Status};
use cmtrp_formats::Instance;
use cmtrp_formats::internal::read_numbered;

/// A running solver's job looks this often whether it is cancelled.
const LOOK_EVERY: Duration = Duration::from_millis(50);

fn kill_group(_leader: u32) {
    #[cfg(unix)]
    if let Some(group) = rustix::process::Pid::from_raw(_leader as i32) {
        // It fails if the group has ended already.
        let _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL);
    }
}

pub fn solve(
    instance: &Instance,
    command: &ExternalCommand,
    time_limit: f64,
    record: &mut Record,
    control: &Control,
) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let [problem, answer, log] =
        ["instance.vrp", "answer.sol", "stderr.txt"].map(|name| scratch.path().join(name));
    std::fs::write(&problem, instance.to_vrplib("written by cmtrp run"))?;
    // Many solvers take only a positive 32-bit seed.
    let seed = 1 + record.seed % i32::MAX as u64;
    let words = command.filled(&[
        problem.display().to_string(),
        answer.display().to_string(),
        seed.to_string(),
        time_limit.to_string(),
        instance.problem.vehicles().to_string(),
    ]);
    let allowed = Duration::from_secs_f64(time_limit + command.grace);
    match run(&words, &command.folder, &log, allowed, &mut record.cpu_seconds, control)? {
        None => {
            (record.status, record.message) =
                (Status::Overrun, format!("stopped after {} s", allowed.as_secs_f64()));
            return Ok(());
        }
        Some(status) if !status.success() => bail!("{status}: {}", last_line(&log)),
        Some(_) => {}
    }
    (record.status, record.message) = (Status::Infeasible, "the solver wrote no answer".into());
    if !answer.exists() {
        return Ok(());
    }
    let (vertices, vehicles) = (instance.problem.customers() + 1, instance.problem.vehicles());
    let routes = read_numbered(std::fs::read(&answer)?, vertices, vehicles).context("its answer")?;
    let verdict = check(&instance.problem, &routes);
    record.message = verdict.faults.first().map_or(String::new(), ToString::to_string);
    if verdict.is_feasible() {
        (record.status, record.feasible, record.cost) = (Status::Ok, true, Some(verdict.cost));
        record.routes = serde_json::to_string(&routes)?;
        record.trace = serde_json::to_string(&[[record.cpu_seconds, verdict.cost]])?;
    }
    Ok(())
}

/// `None` if it ran for longer than `allowed`.
fn run(
    words: &[String],
    folder: &Path,
    log: &Path,
    allowed: Duration,
    cpu_seconds: &mut f64,
    control: &Control,
) -> Result<Option<ExitStatus>> {
    let program = if words[0].contains(std::path::is_separator) {
        folder.join(&words[0])
    } else {
        words[0].clone().into()
    };
    let mut command = Command::new(program);
    command
        .args(&words[1..])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(log)?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.spawn().with_context(|| format!("cannot start {}", words[0]))?;
    let leader = child.id();

    let (sender, receiver) = crossbeam_channel::bounded(1);
    std::thread::spawn(move || sender.send(child.wait4()));
    let (deadline, mut in_time) = (Instant::now() + allowed, None);
    while in_time.is_none() && Instant::now() < deadline && !control.is_cancelled() {
        in_time = receiver.recv_deadline(deadline.min(Instant::now() + LOOK_EVERY)).ok();
    }
    kill_group(leader);
    let overran = in_time.is_none();
    let usage = in_time.map_or_else(|| receiver.recv(), Ok)??;
    *cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    Ok((!overran).then_some(usage.status))
}

fn last_line(log: &Path) -> String {
    let text = String::from_utf8_lossy(&std::fs::read(log).unwrap_or_default()).into_owned();
    text.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message").chars().take(200).collect()
}

//! Runs another solver on one job, with no shell, and checks its answer.

use std::fs::File;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use cmtrp_core::check;
use wait4::Wait4;

use crate::experiment::ExternalCommand;
use crate::input::{solution, text};
use crate::instance::Instance;
use crate::output::vrplib;
use crate::records::record::{Record, Status};

/// The solvers now running. Each leads a process group, so that its own children end with it.
static CHILDREN: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// Ctrl-C does not reach other process groups by itself.
pub fn end_children_on_interrupt() -> Result<()> {
    let handler = || {
        // The lock stays held, so that no killed solver is recorded as a failure.
        let children = CHILDREN.lock();
        children.iter().flat_map(|children| children.iter()).for_each(|&child| kill_group(child));
        std::process::exit(130);
    };
    ctrlc::set_handler(handler).context("cannot catch Ctrl-C")
}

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
) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let [problem, answer, log] =
        ["instance.vrp", "answer.sol", "stderr.txt"].map(|name| scratch.path().join(name));
    std::fs::write(&problem, vrplib::render(instance, "written by cmtrp run"))?;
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
    match run(&words, &command.folder, &log, allowed, &mut record.cpu_seconds)? {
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
    // The solver knows the nodes as we numbered them, with the depot first.
    let numbers: Vec<String> = (1..=instance.ids.len()).map(|id| id.to_string()).collect();
    let routes = text::decode(text::read_bytes(&answer)?)
        .and_then(|text| solution::read(&text, &solution::Names::new(&numbers, false)))
        .context("its answer")?
        .routes;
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
    let children = || CHILDREN.lock().expect("nothing panics while it holds the lock");
    let mut child = command.spawn().with_context(|| format!("cannot start {}", words[0]))?;
    let leader = child.id();
    children().push(leader);

    let (sender, receiver) = crossbeam_channel::bounded(1);
    std::thread::spawn(move || sender.send(child.wait4()));
    let in_time = receiver.recv_timeout(allowed).ok();
    kill_group(leader);
    children().retain(|&other| other != leader);
    let overran = in_time.is_none();
    let usage = in_time.map_or_else(|| receiver.recv(), Ok)??;
    *cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    Ok((!overran).then_some(usage.status))
}

fn last_line(log: &Path) -> String {
    let text = String::from_utf8_lossy(&std::fs::read(log).unwrap_or_default()).into_owned();
    text.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message").chars().take(200).collect()
}

//! Runs a Python function on one job. A worker process lives on from job to job, and speaks in lines of JSON.

use std::fs::{self, File, OpenOptions};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use crossbeam_channel::{Receiver, RecvTimeoutError};
use serde::Deserialize;
use serde_json::json;
use tempfile::TempDir;

use super::answers::{self, LONGEST_LOG, LOOK_EVERY, Task, Valid};
use super::process::Process;
use crate::experiment::definition::{Function, Inline};
use crate::experiment::records::record::{Record, Status, Trace};

/// The workers that have no job.
#[derive(Default)]
pub struct Pool(Mutex<Vec<Worker>>);

struct Worker {
    process: Process,
    messages: Receiver<Message>,
    /// All that it has printed in this job.
    log: File,
    scratch: TempDir,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Message {
    kind: Kind,
    routes: Option<Vec<Vec<usize>>>,
    types: Option<Vec<usize>>,
    error: Option<String>,
    /// The function's CPU time so far.
    seconds: f64,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Kind {
    /// The function is about to be called, so its time begins.
    Begun,
    Reported,
    #[default]
    Ended,
}

impl Worker {
    fn start(inline: &Inline) -> Result<Self> {
        let scratch = tempfile::Builder::new().prefix("cmtrp-").tempdir()?;
        let log = OpenOptions::new().create(true).append(true).open(scratch.path().join("log"))?;
        let (program, words) = inline.worker.split_first().context("no program runs the functions")?;
        let mut command = Command::new(program);
        // A set of strings then has the same order in every worker.
        command.args(words).env("PYTHONHASHSEED", "0").env("PYTHONUNBUFFERED", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log.try_clone()?);
        let mut process = Process::spawn(&mut command, scratch.path())
            .with_context(|| format!("cannot start {program}"))?;
        let lines = BufReader::new(process.output.take().context("its output is not piped")?).lines();
        let (sender, messages) = crossbeam_channel::bounded(64);
        let mut parsed = lines.map_while(Result::ok).filter_map(|line| serde_json::from_str(&line).ok());
        std::thread::Builder::new().spawn(move || parsed.all(|message| sender.send(message).is_ok()))?;
        let mut worker = Self { process, messages, log, scratch };
        worker.send(&inline.greeting);
        Ok(worker)
    }

    /// If the worker is gone, its silence will show that.
    fn send(&mut self, line: &str) {
        self.process.input.iter_mut().for_each(|input| drop(input.write_all(format!("{line}\n").as_bytes())));
    }

    fn printed(&self) -> Option<Vec<u8>> {
        let mut printed = Vec::new();
        self.log.metadata().ok().filter(|file| file.len() > 0)?;
        File::open(self.scratch.path().join("log")).ok()?.take(LONGEST_LOG).read_to_end(&mut printed).ok()?;
        fs::write(self.scratch.path().join("log"), "").ok().map(|()| printed)
    }
}

impl Task<'_, Function> {
    pub fn solve(&self, pool: &Pool, record: &mut Record) -> Result<Trace> {
        let idle = pool.0.lock().ok().and_then(|mut idle| idle.pop());
        let mut worker = idle.map_or_else(|| Worker::start(&self.solver.inline), Ok)?;
        let request = json!({
            "function": self.solver.name,
            "problem": self.instance.fingerprint,
            "seed": answers::short_seed(record),
            "time_limit": self.time_limit,
            "target": self.target,
            "parameters": self.solver.parameters,
        });
        worker.send(&request.to_string());
        let (mut trace, mut best) = (Trace::new(self.target), None);
        let ending = self.follow(&worker, record, &mut |valid: Valid, seconds| {
            trace.add(seconds, valid.offer_to(&mut best))
        });
        let logged = self.logs.map_or(Ok(()), |logs| answers::log(logs, record, "out", worker.printed()));
        if let (Ok(Some(_)), Ok(mut idle)) = (&ending, pool.0.lock()) {
            idle.push(worker);
        }
        (record.status, record.message) = match logged.and(ending)? {
            None => (
                Status::Overrun,
                format!("stopped after {} s", self.allowed().unwrap_or_default().as_secs_f64()),
            ),
            Some(Message { error: Some(error), .. }) => return Err(anyhow!(error)),
            Some(Message { routes: None, .. }) if best.is_some() => (Status::Ok, String::new()),
            Some(Message { routes: None, .. }) => {
                (Status::Infeasible, "the function gave no feasible routes".into())
            }
            Some(Message { routes: Some(routes), types, seconds, .. }) => {
                match Valid::check(self.instance, routes, types.as_deref()) {
                    Ok(valid) => trace.add(seconds, valid.offer_to(&mut best)),
                    Err(fault) => {
                        (record.status, record.message) = (Status::Infeasible, fault);
                        return Ok(Trace::default());
                    }
                }
                (Status::Ok, String::new())
            }
        };
        best.map_or(Ok(()), |best: Valid| record.keep(&self.instance.problem, &best.routes, &best.verdict))?;
        Ok(trace)
    }

    fn allowed(&self) -> Option<Duration> {
        self.time_limit.map(|limit| Duration::from_secs_f64(limit + self.solver.grace))
    }

    /// The last message, or `None` if the function must be stopped. It is an error if the worker has died.
    fn follow(
        &self,
        worker: &Worker,
        record: &mut Record,
        take: &mut dyn FnMut(Valid, f64),
    ) -> Result<Option<Message>> {
        let mut began = None::<Instant>;
        loop {
            let left = began
                .zip(self.allowed())
                .map_or(LOOK_EVERY, |(began, allowed)| allowed.saturating_sub(began.elapsed()));
            let received = worker.messages.recv_timeout(left.min(LOOK_EVERY));
            record.wall_seconds = began.map_or(0.0, |began| began.elapsed().as_secs_f64());
            match received {
                Ok(Message { kind: Kind::Begun, .. }) => began = Some(Instant::now()),
                Ok(message) => {
                    record.cpu_seconds = message.seconds;
                    if message.kind == Kind::Ended {
                        return Ok(Some(message));
                    }
                    let valid = message
                        .routes
                        .map(|routes| Valid::check(self.instance, routes, message.types.as_deref()));
                    valid.into_iter().flatten().for_each(|valid| take(valid, message.seconds));
                }
                Err(cause) => {
                    // A process that the function has started may hold the pipe open.
                    let patience = if cause == RecvTimeoutError::Disconnected {
                        40 * LOOK_EVERY
                    } else {
                        Duration::ZERO
                    };
                    if let Some(usage) = worker.process.wait_until(Instant::now() + patience) {
                        let last_line = answers::last_line(&worker.scratch.path().join("log"));
                        return Err(anyhow!("the worker process ended with {}: {last_line}", usage?.status));
                    }
                }
            }
            if left.is_zero() || self.control.is_cancelled() {
                record.cpu_seconds = record.cpu_seconds.max(record.wall_seconds);
                return Ok(None);
            }
        }
    }
}

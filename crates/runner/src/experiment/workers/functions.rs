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

use super::answers::{self, Incumbents, LONGEST_LOG, LOOK_EVERY, Task, Valid};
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
    /// The CPU time of its child processes that earlier jobs have been charged.
    charged_seconds: f64,
}

/// What a function has answered in one job.
struct Answers {
    incumbents: Incumbents,
    /// The function's own CPU time, the wall time and the cost of each feasible answer.
    points: Vec<[f64; 3]>,
    /// The CPU time of the function's child processes in this job.
    children_seconds: f64,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Message {
    kind: Kind,
    routes: Option<Vec<Vec<usize>>>,
    types: Option<Vec<usize>>,
    error: Option<String>,
    /// The function's own CPU time so far, and the wall time.
    seconds: f64,
    wall_seconds: f64,
    /// At the end: the CPU time of all the children that the worker has reaped, and whether it has others.
    reaped_seconds: f64,
    has_children: bool,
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
        let mut worker = Self { process, messages, log, scratch, charged_seconds: 0.0 };
        worker.send(&inline.greeting);
        Ok(worker)
    }

    /// If the worker is gone, its silence will show that.
    fn send(&mut self, line: &str) {
        self.process.input.iter_mut().for_each(|input| drop(input.write_all(format!("{line}\n").as_bytes())));
    }

    /// The CPU time of its child processes since the last call. `last` is the job's last message, if it ended in time.
    fn charge_children(&mut self, last: Option<&Message>) -> f64 {
        // Asking the system takes longer than a short job, and most functions start no processes.
        let has_any = last.is_none_or(|last| last.has_children || last.reaped_seconds > 0.0);
        let asked = if has_any { self.process.children_seconds() } else { None };
        let total = asked.unwrap_or(last.map_or(0.0, |last| last.reaped_seconds)).max(self.charged_seconds);
        total - std::mem::replace(&mut self.charged_seconds, total)
    }

    fn printed(&self) -> Option<Vec<u8>> {
        let mut printed = Vec::new();
        self.log.metadata().ok().filter(|file| file.len() > 0)?;
        File::open(self.scratch.path().join("log")).ok()?.take(LONGEST_LOG).read_to_end(&mut printed).ok()?;
        fs::write(self.scratch.path().join("log"), "").ok().map(|()| printed)
    }
}

impl Answers {
    fn take(&mut self, answer: Valid, message: &Message) {
        self.points.push([message.seconds, message.wall_seconds, answer.verdict.cost]);
        self.incumbents.offer(answer, message.wall_seconds);
    }

    /// Stores the answer that counts in `record`, and returns the trace down to it.
    fn store_in(self, record: &mut Record, task: &Task<Function>) -> Result<Trace> {
        let mut trace = Trace::new(task.target);
        let Some(cost) = self.incumbents.store_in(record, task.instance)? else { return Ok(trace) };
        // The children's time is known only in all, so it is spread evenly over the job.
        let children_pace = self.children_seconds / record.wall_seconds.max(f64::MIN_POSITIVE);
        for [own_seconds, wall_seconds, reached] in
            self.points.into_iter().filter(|&[.., reached]| reached >= cost)
        {
            trace.add(own_seconds + children_pace * wall_seconds, reached);
        }
        Ok(trace)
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
        let incumbents = Incumbents::new(self.time_limit);
        let mut answers = Answers { incumbents, points: Vec::new(), children_seconds: 0.0 };
        let ending = self.follow(&worker, record, &mut answers);
        answers.children_seconds = worker.charge_children(ending.as_ref().ok().and_then(Option::as_ref));
        record.cpu_seconds += answers.children_seconds;
        if let Ok(None) = ending {
            // A function that is stopped has not said how much CPU time it took since its last answer.
            record.cpu_seconds = record.cpu_seconds.max(record.wall_seconds);
        }
        let logged = self.logs.map_or(Ok(()), |logs| answers::log(logs, "out", worker.printed()));
        if let (Ok(Some(_)), Ok(mut idle)) = (&ending, pool.0.lock()) {
            idle.push(worker);
        }
        (record.status, record.message) = self.judge(logged.and(ending)?, &mut answers)?;
        if record.status == Status::Infeasible {
            Ok(Trace::default())
        } else {
            answers.store_in(record, self)
        }
    }

    /// The job's status and message, from its `last` message. It is an error if the function has raised one.
    fn judge(&self, last: Option<Message>, answers: &mut Answers) -> Result<(Status, String)> {
        let Some(mut last) = last else {
            let allowed = self.allowed().unwrap_or_default().as_secs_f64();
            return Ok((Status::Overrun, format!("stopped after {allowed} s")));
        };
        if let Some(error) = last.error {
            return Err(anyhow!(error));
        }
        let is_too_late =
            !answers.incumbents.is_in_time(last.wall_seconds) && answers.incumbents.has_one_in_time();
        match last.routes.take().map(|routes| Valid::check(self.instance, routes, last.types.as_deref())) {
            Some(Ok(answer)) => answers.take(answer, &last),
            Some(Err(fault)) if !is_too_late => return Ok((Status::Infeasible, fault)),
            Some(Err(_)) | None => {}
        }
        Ok(match answers.incumbents.has_any() {
            true => (Status::Ok, String::new()),
            false => (Status::Infeasible, "the function gave no feasible routes".into()),
        })
    }

    fn allowed(&self) -> Option<Duration> {
        self.time_limit.map(|limit| Duration::from_secs_f64(limit + self.solver.grace))
    }

    /// The last message, or `None` if the function must be stopped. It is an error if the worker has died.
    fn follow(&self, worker: &Worker, record: &mut Record, answers: &mut Answers) -> Result<Option<Message>> {
        let mut began = None::<Instant>;
        loop {
            let left = began
                .zip(self.allowed())
                .map_or(LOOK_EVERY, |(began, allowed)| allowed.saturating_sub(began.elapsed()));
            let received = worker.messages.recv_timeout(left.min(LOOK_EVERY));
            record.wall_seconds = began.map_or(0.0, |began| began.elapsed().as_secs_f64());
            match received {
                Ok(Message { kind: Kind::Begun, .. }) => began = Some(Instant::now()),
                Ok(mut message) => {
                    record.cpu_seconds = message.seconds;
                    if message.kind == Kind::Ended {
                        return Ok(Some(message));
                    }
                    if let Some(routes) = message.routes.take()
                        && let Ok(answer) = Valid::check(self.instance, routes, message.types.as_deref())
                    {
                        answers.take(answer, &message);
                    }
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
                return Ok(None);
            }
        }
    }
}

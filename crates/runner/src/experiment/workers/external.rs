//! Runs another solver on one job, with no shell, and checks its answer.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, bail};
use cmtrp_formats::internal::{read_numbered, read_plain_answer};
use crossbeam_channel::Sender;

use super::answers::{self, Incumbents, LONGEST_LOG, LOOK_EVERY, Task, Valid};
use super::process::Process;
use crate::experiment::definition::ExternalCommand;
use crate::experiment::records::record::{Record, Status, Trace};

/// What a solver says while it runs.
enum Report {
    Cost(f64),
    /// Lines of routes, as in a `.sol` file.
    Routes(Vec<u8>),
}

/// A solver's answers: those in its file, and those that it prints.
struct Answers<'a> {
    job: &'a Task<'a, ExternalCommand>,
    path: PathBuf,
    /// The length and the time of the file when it was last read.
    seen: Option<(u64, SystemTime)>,
    incumbents: Incumbents,
    /// What was wrong with the last printed answer that was not feasible.
    misprint: Option<String>,
    /// `[seconds, cost]`, by the wall clock.
    costs: Vec<[f64; 2]>,
}

/// How a solver's process ended.
struct Ending {
    /// `None` if it was stopped.
    status: Option<ExitStatus>,
    /// The wall time that it ran.
    seconds: f64,
}

impl Answers<'_> {
    /// The inner error is the first broken rule.
    fn check(&self, bytes: Vec<u8>) -> Result<Result<Valid, String>> {
        let (instance, problem) = (self.job.instance, &self.job.instance.problem);
        Ok(if self.job.solver.uses("vrplib") {
            let file = read_plain_answer(bytes, instance)?;
            Valid::check(instance, file.routes, file.vehicle_types.as_deref())
        } else {
            Valid::check(
                instance,
                read_numbered(bytes, problem.travel().vertices(), problem.vehicles())?,
                None,
            )
        })
    }

    fn take(&mut self, answer: Valid, seconds: f64) {
        self.costs.push([seconds, answer.verdict.cost]);
        self.incumbents.offer(answer, seconds);
    }

    /// Takes a new feasible answer from the file. Anything else may be an answer that is half written.
    fn look(&mut self, seconds: f64) {
        let Ok(stamp) = fs::metadata(&self.path).and_then(|file| Ok((file.len(), file.modified()?))) else {
            return;
        };
        if self.seen.replace(stamp) != Some(stamp)
            && let Ok(bytes) = fs::read(&self.path)
            && let Ok(Ok(answer)) = self.check(bytes)
        {
            self.take(answer, seconds);
        }
    }

    fn hear(&mut self, (seconds, report): (f64, Report)) {
        match report {
            Report::Cost(cost) => self.costs.push([seconds, cost]),
            Report::Routes(lines) => {
                match self.check(lines).unwrap_or_else(|cause| Err(format!("{cause:#}"))) {
                    Ok(answer) => self.take(answer, seconds),
                    Err(fault) => self.misprint = Some(fault),
                }
            }
        }
    }

    /// Takes the file that a solver has left after so many `seconds`. The inner error is the first broken rule.
    fn take_last_file(&mut self, seconds: f64) -> Result<Result<(), String>> {
        // A late file changes nothing if an answer came in time, whatever it holds.
        if !self.incumbents.is_in_time(seconds) && self.incumbents.has_one_in_time() {
            self.look(seconds);
            return Ok(Ok(()));
        }
        let answer = self.check(fs::read(&self.path)?).context("its answer")?;
        Ok(answer.map(|answer| self.take(answer, seconds)))
    }
}

impl Task<'_, ExternalCommand> {
    pub fn solve(&self, record: &mut Record) -> Result<Trace> {
        let scratch = tempfile::Builder::new().prefix("cmtrp-").tempdir()?;
        let result = self.solve_in(scratch.path(), record);
        let is_rejected = result.is_err() || !record.feasible;
        for (name, extension) in [("stdout", "out"), ("stderr", "err"), ("answer.sol", "rejected.sol")] {
            let content =
                fs::read(scratch.path().join(name)).ok().filter(|_| name != "answer.sol" || is_rejected);
            self.logs.map_or(Ok(()), |logs| answers::log(logs, extension, content))?;
        }
        result
    }

    fn solve_in(&self, scratch: &Path, record: &mut Record) -> Result<Trace> {
        let mut answers = Answers {
            job: self,
            path: scratch.join("answer.sol"),
            seen: None,
            incumbents: Incumbents::new(self.limit()),
            misprint: None,
            costs: Vec::new(),
        };
        let ending = self.follow(scratch, &mut answers, record)?;
        (record.status, record.message) = self.judge(&ending, &mut answers, scratch)?;
        if record.status == Status::Infeasible {
            return Ok(Trace::default());
        }
        let Some(cost) = answers.incumbents.store_in(record, self.instance)? else {
            return Ok(Trace::default());
        };

        // Costs come by the wall clock, and nobody has checked some of them: none may beat the answer itself.
        let mut trace = Trace::new(self.target);
        let pace = record.cpu_seconds / ending.seconds;
        // A line that was read only after the solver's end was printed before it.
        for [time, _] in &mut answers.costs {
            *time = time.min(ending.seconds);
        }
        answers.costs.sort_by(|a, b| a[0].total_cmp(&b[0]).then(b[1].total_cmp(&a[1])));
        for [time, reported] in answers.costs.into_iter().chain([[ending.seconds, cost]]) {
            if reported >= cost * (1.0 - 1e-3) {
                trace.add(pace * time, reported.max(cost));
            }
        }
        Ok(trace)
    }

    /// The solver's time limit. The DIMACS challenge gives whole seconds, so there it is rounded down, to at least one.
    fn limit(&self) -> Option<f64> {
        self.time_limit.map(|limit| if self.solver.uses("dimacs") { limit.floor().max(1.0) } else { limit })
    }

    /// The time after which the solver is stopped.
    fn allowed(&self) -> Option<Duration> {
        let longer = self.limit()?.max(self.time_limit?);
        Some(Duration::from_secs_f64(longer + self.solver.grace))
    }

    /// Runs the solver until it ends or must be stopped. It collects the answers, and puts the CPU time into `record`.
    fn follow(&self, scratch: &Path, answers: &mut Answers, record: &mut Record) -> Result<Ending> {
        let mut process = self.start(scratch, &answers.path, answers::short_seed(record))?;
        let began = Instant::now();
        let (reporter, reports) = crossbeam_channel::unbounded();
        let output = process.output.take().context("its output is not piped")?;
        let log = File::create(scratch.join("stdout"))?;
        std::thread::Builder::new().spawn(move || listen(output, log, began, &reporter))?;

        let stop = self.allowed().map(|allowed| began + allowed);
        let limit = self.limit().map(|limit| began + Duration::from_secs_f64(limit));
        let mut usage = None;
        while usage.is_none() && stop.is_none_or(|stop| Instant::now() < stop) && !self.control.is_cancelled()
        {
            let now = Instant::now();
            // One look is at the time limit, so that the last answer in time is not overwritten unseen.
            let next_look = [limit.filter(|&limit| limit > now), stop]
                .into_iter()
                .flatten()
                .fold(now + LOOK_EVERY, Instant::min);
            usage = process.wait_until(next_look);
            if usage.is_none() {
                answers.look((next_look - began).as_secs_f64());
                reports.try_iter().take(reports.len()).for_each(|report| answers.hear(report));
            }
        }
        let seconds = began.elapsed().as_secs_f64();
        let was_stopped = usage.is_none();
        let (status, cpu_seconds) = process.finish(usage)?;
        record.cpu_seconds = cpu_seconds;
        // A child that has left the solver's process group may hold the pipe open, and is not waited for.
        let deadline = Instant::now() + Duration::from_secs(2);
        std::iter::from_fn(|| reports.recv_deadline(deadline).ok()).for_each(|report| answers.hear(report));
        Ok(Ending { status: (!was_stopped).then_some(status), seconds })
    }

    /// The job's status and message. It is an error if the solver has crashed.
    fn judge(&self, ending: &Ending, answers: &mut Answers, scratch: &Path) -> Result<(Status, String)> {
        // In the DIMACS challenge, an answer counts once it is printed, however the solver ends.
        let has_printed_in_time = !self.solver.uses("output") && answers.incumbents.has_one_in_time();
        let last_words =
            |status: ExitStatus| format!("{status}: {}", answers::last_line(&scratch.join("stderr")));
        Ok(match ending.status {
            None if has_printed_in_time => (Status::Ok, String::new()),
            None => {
                answers.look(ending.seconds);
                (
                    Status::Overrun,
                    format!("stopped after {} s", self.allowed().unwrap_or_default().as_secs_f64()),
                )
            }
            Some(status) if !status.success() && has_printed_in_time => (Status::Ok, last_words(status)),
            Some(status) if !status.success() => bail!(last_words(status)),
            Some(_) if answers.path.exists() => match answers.take_last_file(ending.seconds)? {
                Ok(()) => (Status::Ok, String::new()),
                Err(fault) => (Status::Infeasible, fault),
            },
            Some(_) if answers.incumbents.has_any() => (Status::Ok, String::new()),
            Some(_) => {
                (Status::Infeasible, answers.misprint.take().unwrap_or("the solver wrote no answer".into()))
            }
        })
    }

    fn start(&self, scratch: &Path, answer: &Path, seed: u64) -> Result<Process> {
        let problem = scratch.join("instance.vrp");
        let comment = "written by cmtrp run";
        let is_dimacs = self.solver.uses("dimacs") || self.solver.uses("rounded");
        let (dimacs, rounded) =
            is_dimacs.then(|| self.instance.to_dimacs(comment)).transpose()?.unwrap_or_default();
        let text = match (self.solver.uses("vrplib"), self.solver.uses("dimacs")) {
            (true, _) => self.instance.to_plain_vrplib(comment)?,
            (_, true) => dimacs,
            _ => self.instance.to_vrplib(comment),
        };
        fs::write(&problem, text)?;
        let words = self.solver.filled(&[
            problem.display().to_string(),
            answer.display().to_string(),
            seed.to_string(),
            self.limit().unwrap_or_default().to_string(),
            self.instance.problem.vehicles().to_string(),
            self.target.unwrap_or_default().to_string(),
            problem.display().to_string(),
            problem.display().to_string(),
            rounded.to_string(),
        ]);
        let mut command = Command::new(self.solver.own_program().unwrap_or_else(|| words[0].clone().into()));
        command.args(&words[1..]).current_dir(&self.solver.folder);
        // Python would else hold back its reports until the end.
        command.env("PYTHONUNBUFFERED", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(File::create(scratch.join("stderr"))?);
        Process::spawn(&mut command, scratch).with_context(|| format!("cannot start {}", words[0]))
    }
}

/// Copies the solver's output to `log`, and sends a report for each line like `cost 123.4`: the routes before it, if
/// there are any.
fn listen(output: ChildStdout, mut log: File, began: Instant, reporter: &Sender<(f64, Report)>) {
    let (mut output, mut line, mut routes, mut logged) = (BufReader::new(output), Vec::new(), Vec::new(), 0);
    while let Ok(length @ 1..) = output.by_ref().take(LONGEST_LOG).read_until(b'\n', &mut line) {
        logged += length as u64;
        if logged <= LONGEST_LOG {
            // A full disk must not block the solver.
            let _ = log.write_all(&line);
        }
        let text = String::from_utf8_lossy(&line);
        if let Some(route) = printed_route(&text).filter(|_| (routes.len() as u64) < LONGEST_LOG) {
            routes.extend(route.bytes());
        } else if let Some(cost) = reported_cost(&text) {
            let report = if routes.is_empty() {
                Report::Cost(cost)
            } else {
                Report::Routes(std::mem::take(&mut routes))
            };
            let _ = reporter.send((began.elapsed().as_secs_f64(), report));
        }
        line.clear();
    }
}

/// A line such as `Route #1: 3 2`, in the form of a `.sol` file. As the controller of the DIMACS challenge does, it takes
/// the line with an indent, without the `#` or the colon, and with the depot's 0 at its end.
fn printed_route(line: &str) -> Option<String> {
    let rest = line.trim().strip_prefix("Route")?.trim_start();
    let rest = rest.strip_prefix('#').unwrap_or(rest);
    let (number, stops) = rest.split_once([':', ' ', '\t']).unwrap_or((rest, ""));
    let number: usize = number.parse().ok()?;
    let stops = stops.trim_start().trim_start_matches(':');
    Some(format!("Route #{number}: {}\n", stops.strip_suffix(" 0").unwrap_or(stops)))
}

fn reported_cost(line: &str) -> Option<f64> {
    let mut words = line.split([' ', '\t', ':', '=', '\r', '\n']).filter(|word| !word.is_empty());
    words.next().filter(|word| word.eq_ignore_ascii_case("cost"))?;
    words.next()?.parse().ok().filter(|cost: &f64| cost.is_finite())
}

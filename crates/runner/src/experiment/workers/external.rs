//! Runs another solver on one job, with no shell, and checks its answer.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command, Stdio};
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, bail};
use cmtrp_formats::internal::{read_numbered, read_plain_answer};
use crossbeam_channel::Sender;

use super::answers::{self, LONGEST_LOG, LOOK_EVERY, Task, Valid};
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
    seen: Option<(u64, SystemTime)>,
    /// The last feasible one in the file.
    written: Option<Valid>,
    /// The best feasible one that was printed, with its time, and what was wrong with the last that was not.
    printed: Option<Valid>,
    printed_at: f64,
    misprint: Option<String>,
    /// `[seconds, cost]`, by the wall clock.
    costs: Vec<[f64; 2]>,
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

    /// Takes a new feasible answer from the file.
    fn look(&mut self, seconds: f64) -> Option<()> {
        let stamp = fs::metadata(&self.path).and_then(|file| Ok((file.len(), file.modified()?))).ok()?;
        (self.seen.replace(stamp) != Some(stamp)).then_some(())?;
        let valid = self.check(fs::read(&self.path).ok()?).ok()?.ok()?;
        self.costs.push([seconds, self.written.insert(valid).verdict.cost]);
        Some(())
    }

    fn hear(&mut self, (seconds, report): (f64, Report)) {
        match report {
            Report::Cost(cost) => self.costs.push([seconds, cost]),
            Report::Routes(lines) => {
                match self.check(lines).unwrap_or_else(|cause| Err(format!("{cause:#}"))) {
                    Ok(valid) => {
                        let cost = valid.offer_to(&mut self.printed);
                        self.printed_at =
                            if self.printed.as_ref().is_some_and(|best| best.verdict.cost < cost) {
                                self.printed_at
                            } else {
                                seconds
                            };
                        self.costs.push([seconds, cost]);
                    }
                    Err(fault) => self.misprint = Some(fault),
                }
            }
        }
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
            self.logs.map_or(Ok(()), |logs| answers::log(logs, record, extension, content))?;
        }
        result
    }

    fn solve_in(&self, scratch: &Path, record: &mut Record) -> Result<Trace> {
        let mut answers = Answers {
            job: self,
            path: scratch.join("answer.sol"),
            seen: None,
            written: None,
            printed: None,
            printed_at: 0.0,
            misprint: None,
            costs: Vec::new(),
        };
        let (mut process, began) =
            (self.start(scratch, &answers.path, answers::short_seed(record))?, Instant::now());
        let (reporter, reports) = crossbeam_channel::unbounded();
        let (output, log) = (
            process.output.take().context("its output is not piped")?,
            File::create(scratch.join("stdout"))?,
        );
        std::thread::Builder::new().spawn(move || listen(output, log, began, &reporter))?;

        let allowed = self.time_limit.map(|limit| Duration::from_secs_f64(limit + self.solver.grace));
        let mut ended = None;
        while ended.is_none()
            && allowed.is_none_or(|allowed| began.elapsed() < allowed)
            && !self.control.is_cancelled()
        {
            let next_look = Instant::now() + LOOK_EVERY;
            ended = process.wait_until(allowed.map_or(next_look, |allowed| next_look.min(began + allowed)));
            if ended.is_none() {
                reports.try_iter().take(reports.len()).for_each(|report| answers.hear(report));
                answers.look(began.elapsed().as_secs_f64());
            }
        }
        let (has_overrun, seconds) = (ended.is_none(), began.elapsed().as_secs_f64());
        let usage = match ended {
            Some(usage) => usage.inspect(|_| drop(process))?,
            None => process.kill()?,
        };
        record.cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
        // A child that has left the solver's process group may hold the pipe open, and is not waited for.
        let deadline = Instant::now() + Duration::from_secs(2);
        std::iter::from_fn(|| reports.recv_deadline(deadline).ok()).for_each(|report| answers.hear(report));

        let answer = if has_overrun {
            answers.look(seconds);
            // In the DIMACS challenge, a solver may go on printing until it is stopped.
            let is_in_time = !self.solver.uses("output")
                && answers.printed.is_some()
                && Some(answers.printed_at) <= self.time_limit;
            (record.status, record.message) = match is_in_time {
                true => (Status::Ok, String::new()),
                false => (
                    Status::Overrun,
                    format!("stopped after {} s", allowed.unwrap_or_default().as_secs_f64()),
                ),
            };
            answers.written.take().or(answers.printed.take())
        } else if !usage.status.success() {
            bail!("{}: {}", usage.status, answers::last_line(&scratch.join("stderr")));
        } else {
            let answer = match answers.path.exists() {
                true => answers.check(fs::read(&answers.path)?).context("its answer")?,
                false => answers
                    .printed
                    .take()
                    .ok_or(answers.misprint.take().unwrap_or("the solver wrote no answer".into())),
            };
            (record.status, record.message) = answer
                .as_ref()
                .map_or_else(|fault| (Status::Infeasible, fault.clone()), |_| (Status::Ok, String::new()));
            answer.ok()
        };
        let Some(Valid { verdict, routes }) = answer else { return Ok(Trace::default()) };
        record.keep(&self.instance.problem, &routes, &verdict)?;
        // Costs come by the wall clock, and nobody has checked some of them: none may beat the answer itself.
        let (mut trace, pace, cost) = (Trace::new(self.target), record.cpu_seconds / seconds, verdict.cost);
        answers.costs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        for [time, reported] in answers.costs.into_iter().chain([[seconds, cost]]) {
            if reported >= cost * (1.0 - 1e-3) {
                trace.add(pace * time.min(seconds), reported.max(cost));
            }
        }
        Ok(trace)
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
            self.time_limit.unwrap_or_default().to_string(),
            self.instance.problem.vehicles().to_string(),
            self.target.unwrap_or_default().to_string(),
            problem.display().to_string(),
            problem.display().to_string(),
            rounded.to_string(),
        ]);
        let is_path = words[0].contains(std::path::is_separator);
        let mut command =
            Command::new(if is_path { self.solver.folder.join(&words[0]) } else { words[0].clone().into() });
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
        if line.starts_with(b"Route #") && (routes.len() as u64) < LONGEST_LOG {
            routes.append(&mut line);
        } else if let Some(cost) = reported_cost(&String::from_utf8_lossy(&line)) {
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

fn reported_cost(line: &str) -> Option<f64> {
    let mut words = line.split([' ', '\t', ':', '=', '\r', '\n']).filter(|word| !word.is_empty());
    words.next().filter(|word| word.eq_ignore_ascii_case("cost"))?;
    words.next()?.parse().ok().filter(|cost: &f64| cost.is_finite())
}

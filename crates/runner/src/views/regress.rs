//! One call that runs an experiment, and holds its costs to a baseline.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cmtrp_formats::Message;
use cmtrp_formats::internal::count;

use super::baseline::Baseline;
use super::shift::{LEVEL, Shift};
use crate::control::{Control, Event, thread_count};
use crate::error::{Error, refusal};
use crate::experiment::definition::{Experiment, Inline};
use crate::experiment::records::manifest::Program;
use crate::experiment::workers;
use crate::files;

/// How to check for regressions.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RegressOptions {
    /// Stores today's costs in place of checking them.
    pub update: bool,
    /// Fails only if the costs are worse by a test over instances and runs, at 1%. Time limits are then allowed.
    pub statistical: bool,
    /// The default is one for each core.
    pub threads: Option<usize>,
    /// As in [`RunOptions`](crate::RunOptions).
    pub program: Option<PathBuf>,
    #[doc(hidden)]
    pub inline: Option<Inline>,
}

/// What has moved since the baseline. It prints as `cmtrp regress` does.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Regression {
    /// How many checks failed. With none, the costs are no worse.
    pub regressions: usize,
    /// A row for all that has moved, as CSV.
    pub csv: String,
    /// The outcome as Markdown.
    pub markdown: String,
    /// The same as JUnit XML.
    pub junit: String,
    text: String,
}

impl Display for Regression {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Runs the experiment file, and says whether its costs are worse than those in the CSV file `baseline`.
pub fn regress(
    experiment: impl AsRef<Path>,
    baseline: impl AsRef<Path>,
    options: &RegressOptions,
    control: &Control,
) -> Result<Regression, Error> {
    options.check(experiment.as_ref(), baseline.as_ref(), control, &|| Ok(())).map_err(Error::new)
}

impl RegressOptions {
    /// `before_jobs` is called once the instances are loaded.
    pub(crate) fn check(
        &self,
        experiment: &Path,
        baseline: &Path,
        control: &Control,
        before_jobs: &dyn Fn() -> Result<()>,
    ) -> Result<Regression> {
        let experiment = Experiment::load(experiment, self.inline.as_ref(), control)?;
        self.screen(&experiment)?;
        let stored = match self.update {
            true => files::ensure_writable(baseline).map(|()| None)?,
            false => {
                Some(Baseline::read(baseline).context("the baseline is unusable (--update writes one)")?)
            }
        };
        if self.statistical && stored.as_ref().is_some_and(|stored| !stored.has_runs()) {
            let cause = Message::from("the baseline lacks the cost of each run").advise(
                "store it anew with {}",
                "statistical",
                "",
            );
            return Err(refusal(cause.advise(" and {}", "update", "")));
        }
        before_jobs()?;
        let (mut records, program) =
            (Vec::new(), Program { file: self.program.clone(), command: Vec::new() });
        workers::run_each(
            &experiment,
            experiment.jobs().collect(),
            thread_count(self.threads)?,
            &program,
            control,
            |record| {
                if record.status.is_failure() {
                    let words =
                        format!("{} on {} failed: {}", record.config, record.instance, record.message);
                    control.report(Event::Warning(words.into()));
                }
                records.push(record);
                Ok(())
            },
        )?;
        let today = Baseline::of(records);
        let movement = match &stored {
            None if today.is_sound() => {
                files::write(baseline, today.csv(self.statistical))?;
                let text = format!("{} stored in {}\n", count(today.len(), "row"), baseline.display());
                return Ok(Regression { markdown: text.clone(), text, ..Regression::default() });
            }
            Some(stored) if self.statistical => today.shifts_since(stored),
            // A baseline with jobs that went wrong is never stored. Against itself, only their rows show.
            _ => today.since(stored.as_ref().unwrap_or(&today), experiment.tolerance),
        };
        let table = if movement.table.rows.is_empty() { String::new() } else { movement.table.text() };
        let outcome = if self.update { "; nothing was stored" } else { "" };
        Ok(Regression {
            regressions: movement.regressions,
            csv: movement.table.csv(),
            markdown: movement.markdown(today.len()),
            junit: movement.junit(&experiment.name),
            text: format!("{table}{}{outcome}\n", movement.sentence(today.len())),
        })
    }

    /// Refuses a check that could not pass, or could not fail.
    fn screen(&self, experiment: &Experiment) -> Result<()> {
        for (at, config) in experiment.configs.iter().enumerate() {
            let (name, instances) =
                (&config.name, experiment.cells.iter().filter(|cell| cell.config == at).count());
            if config.seconds(1).is_some() && !self.statistical {
                let cause = format!(
                    "\"{name}\" has a time_limit, so its costs do not repeat; use iterations or nloop"
                );
                return Err(refusal(Message::from(cause).advise(", or pass {}", "statistical", "")));
            }
            ensure!(
                !self.statistical
                    || instances == 0
                    || Shift::can_fail(instances, experiment.runs, LEVEL / experiment.configs.len() as f64),
                "with {} on {}, no loss of \"{name}\" could fail the test; add runs",
                count(experiment.runs, "run"),
                count(instances, "instance")
            );
        }
        Ok(())
    }
}

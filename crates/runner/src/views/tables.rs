//! One call that computes a paper's tables, one of its studies, or its article.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use cmtrp_formats::Message;

use super::analysis::{Reading, Study};
use super::paper::readings::Readings;
use super::paper::{Paper, Replication, article, output, starts};
use crate::benchmarks::Library;
use crate::control::{Control, Event, thread_count};
use crate::error::{Error, Reach, Unavailable, refusal};
use crate::experiment::definition::{Experiment, Narrowing};
use crate::experiment::records::manifest::{Manifest, Program};
use crate::experiment::workers;
use crate::files;
use crate::solve::parameters::AlgorithmName;

/// How to compute the tables.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TablesOptions {
    /// A folder that describes another paper than Nguyen and Ban's.
    pub paper: Option<PathBuf>,
    /// The default is the search that stands for the paper's method, or with `from_records` that of the records.
    pub algorithm: Option<AlgorithmName>,
    /// The default is a folder in `results/`, such as `results/tables`.
    pub out: Option<PathBuf>,
    /// The runs on each instance. The default is that of the paper's experiment: 10 for Nguyen and Ban.
    pub runs: Option<usize>,
    /// The starts in each run. The default for Nguyen and Ban is 3 with `gvns`, and 1 with `anneal`.
    pub starts: Option<usize>,
    /// In place of the tables, tries other readings of the pseudocode against the printed ones.
    pub readings: bool,
    /// In place of the tables, measures their gaps against the number of starts.
    pub starts_study: bool,
    /// In place of the tables, writes the paper's article from the records that earlier calls have left.
    pub article: bool,
    /// Builds them anew from the records in the folder, and runs nothing.
    pub from_records: bool,
    /// The default is one for each core.
    pub threads: Option<usize>,
    /// As in [`RunOptions`](crate::RunOptions).
    pub program: Option<PathBuf>,
}

/// What [`tables`] has written.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tables {
    /// It has a `README.md` to start with, unless it holds the article.
    pub folder: PathBuf,
    /// The main results, as text.
    pub summary: String,
    /// Whether made-up instances stand for the public ones, which could not be downloaded.
    pub is_synthetic: bool,
}

/// Computes a paper's tables afresh, and judges its claims. The default paper is Nguyen and Ban's.
pub fn tables(options: &TablesOptions, control: &Control) -> Result<Tables, Error> {
    options.compute(control, &|| Ok(())).map_err(Error::new)
}

impl TablesOptions {
    /// `before_jobs` is called once the instances are loaded.
    pub(crate) fn compute(&self, control: &Control, before_jobs: &dyn Fn() -> Result<()>) -> Result<Tables> {
        ensure!(self.runs != Some(0) && self.starts != Some(0), "runs and starts must be at least 1");
        let paper = Paper::read(self.paper.as_deref())?;
        let task = Task { options: self, paper: &paper, control, before_jobs };
        match (self.readings, self.starts_study, self.article) {
            (false, false, false) => task.tables(),
            (true, false, false) => task.readings(),
            (false, true, false) => task.starts_study(),
            (false, false, true) => task.article(),
            _ => bail!("readings, starts_study and article exclude each other"),
        }
    }
}

struct Task<'a> {
    options: &'a TablesOptions,
    paper: &'a Paper,
    control: &'a Control,
    before_jobs: &'a dyn Fn() -> Result<()>,
}

impl Task<'_> {
    fn tables(&self) -> Result<Tables> {
        let algorithm = self.options.algorithm.or(self.paper.description.algorithm);
        let mut folder = self.folder(&self.paper.tables_folder(algorithm))?;
        let mut library = Library::public(self.control);
        let experiment = match self.paper.experiment(&mut library) {
            Ok(experiment) => experiment,
            Err(error) => {
                let Some(unavailable) = self.offline_cause(&error) else { return Err(error) };
                folder = self.synthetic_folder(algorithm);
                let warning = format!(
                    "{unavailable}.\nBuilding the tables on synthetic instances, in {}.",
                    folder.display()
                );
                self.control.report(Event::Warning(warning.into()));
                library = Library::Synthetic;
                self.paper.experiment(&mut library)?
            }
        };
        let study = self.run(&experiment, algorithm, &mut library, &folder)?;
        let replication = Replication::new(self.paper, &study, &library);
        self.ensure_records_of(self.options.algorithm, &replication)?;
        let summary = output::with_findings(replication, &experiment, &folder, self.control, |findings| {
            output::write(findings, &experiment, &folder, self.control)
        })?;
        Ok(Tables { folder, summary, is_synthetic: replication.is_synthetic() })
    }

    fn readings(&self) -> Result<Tables> {
        let spec =
            self.paper.description.readings.as_ref().context("the paper's description has no `readings`")?;
        self.study("readings", &spec.experiment, |replication, folder| {
            let readings = Readings::of(spec, replication)?;
            let page = readings.page(spec, replication);
            files::write(&folder.join("readings.csv"), readings.table(spec).csv())?;
            page.write_readme(folder)?;
            Ok(page.terminal())
        })
    }

    fn starts_study(&self) -> Result<Tables> {
        let spec =
            self.paper.description.starts.as_ref().context("the paper's description has no `starts`")?;
        self.study("starts", &spec.experiment, |replication, folder| {
            let curves = starts::curves(spec, replication)?;
            let page = starts::page(spec, &curves, replication)?;
            files::write(&folder.join("starts.csv"), starts::table(&curves).csv())?;
            page.write_readme(folder)?;
            Ok(page.terminal())
        })
    }

    fn article(&self) -> Result<Tables> {
        let folder = self.folder(&self.paper.study_folder("paper"))?;
        let name = self.paper.tables_folder(None);
        let records = article::find_records(&name, &folder)
            .with_context(|| format!("results/{name} has no records; compute the tables first"))?;
        let mut library = Library::public(self.control);
        let experiment = self.paper.experiment(&mut library)?;
        let study = self.read(records)?;
        let replication = Replication::new(self.paper, &study, &library);
        ensure!(replication.is_papers_method(), "the records in {name} are not of the paper's method");
        let summary = output::with_findings(replication, &experiment, &folder, self.control, |findings| {
            article::write(findings, &folder, self.control)
        })?;
        Ok(Tables { folder, summary, is_synthetic: false })
    }

    /// Runs the study `name` from the paper's experiment `file`. `write` makes its files, and returns its summary.
    fn study(
        &self,
        name: &str,
        file: &str,
        write: impl FnOnce(&Replication, &Path) -> Result<String>,
    ) -> Result<Tables> {
        let folder = self.folder(&self.paper.study_folder(name))?;
        let mut library = Library::public(self.control);
        let experiment = self.paper.load(name, file, &mut library)?;
        let study = self.run(&experiment, None, &mut library, &folder)?;
        let summary = write(&Replication::new(self.paper, &study, &library), &folder)?;
        study.sources[0].manifest.write(&folder)?;
        Ok(Tables { folder, summary, is_synthetic: false })
    }

    /// The output folder, which is `name` in `results/` unless the caller has chosen one.
    fn folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.options.out.clone().unwrap_or_else(|| Path::new("results").join(name));
        // Our tables have the names of the printed ones.
        if folder.join(Paper::DESCRIPTION).exists() {
            let cause =
                format!("{} describes a paper, and our tables would replace its own", folder.display());
            return Err(refusal(Message::from(cause).advise("choose another {}", "out", "")));
        }
        Ok(folder)
    }

    /// Runs the configurations of `algorithm` into `out`, unless its records are to be taken as they are, and reads them.
    fn run(
        &self,
        whole: &Experiment,
        algorithm: Option<AlgorithmName>,
        library: &mut Library,
        out: &Path,
    ) -> Result<Study> {
        let options = self.options;
        let records = out.join("records");
        if options.from_records {
            return self.read(records);
        }
        if let Some(algorithm) = algorithm {
            let has_it = whole
                .configs
                .iter()
                .any(|config| config.algorithm().is_some_and(|own| own.name() == algorithm));
            ensure!(has_it, "the paper's experiment does not run {}", algorithm.as_str());
        }
        let source =
            whole.source.narrowed(Narrowing { algorithm, runs: options.runs, starts: options.starts })?;
        let experiment = Experiment::from_text(&whole.name, &source.text, source.folder(), library)?;
        (self.before_jobs)()?;
        let program = Program { file: options.program.clone(), command: Vec::new() };
        workers::run_afresh(&experiment, &records, thread_count(options.threads)?, &program, self.control)?;
        self.read(records)
    }

    fn read(&self, records: PathBuf) -> Result<Study> {
        Study::read(&[records], Reading { in_full: true, ..Reading::default() }, self.control)
    }

    fn ensure_records_of(&self, wanted: Option<AlgorithmName>, replication: &Replication) -> Result<()> {
        let Some(wanted) = wanted.filter(|&wanted| replication.algorithm() != Some(wanted)) else {
            return Ok(());
        };
        let cause = format!(
            "the records in {} are those of {}, not of {}",
            replication.study.sources[0].folder.display(),
            replication.algorithm().map_or("other solvers", AlgorithmName::as_str),
            wanted.as_str()
        );
        Err(refusal(Message::from(cause).advise("leave out {}", "algorithm", "")))
    }

    /// The cause, if `error` calls for synthetic instances. Only the built-in paper's instances have such twins.
    fn offline_cause<'e>(&self, error: &'e anyhow::Error) -> Option<&'e Unavailable> {
        error
            .downcast_ref()
            .filter(|cause: &&Unavailable| cause.reach == Reach::Offline && self.paper.is_built_in())
    }

    /// Synthetic tables never replace real ones.
    fn synthetic_folder(&self, algorithm: Option<AlgorithmName>) -> PathBuf {
        let holds_real = |out: &Path| {
            Manifest::read(out).is_ok_and(|held| held.instances.iter().any(|entry| entry.sha256.is_some()))
        };
        let default = Path::new("results/synthetic");
        match (&self.options.out, algorithm) {
            (Some(out), _) if holds_real(out) => out.join("synthetic"),
            (Some(out), _) => out.clone(),
            (None, Some(other)) if algorithm != self.paper.description.algorithm => {
                default.join(other.as_str())
            }
            (None, _) => default.to_owned(),
        }
    }
}

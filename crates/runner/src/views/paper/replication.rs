//! Joins a paper's description with a study of our runs, and so fills its tables.

use anyhow::{Context, Result, bail, ensure};

use super::description::{Column, Measure, TableSpec};
use super::filled::{FilledTable, Formula, Row};
use super::sample::Sample;
use super::source::Paper;
use crate::benchmarks::{Benchmark, Library};
use crate::solve::AlgorithmName;
use crate::views::analysis::Study;

#[derive(Clone, Copy)]
pub struct Replication<'a> {
    pub paper: &'a Paper,
    pub study: &'a Study,
    pub library: &'a Library,
    /// The configuration to read, where each instance has several.
    pub config: Option<usize>,
}

impl<'a> Replication<'a> {
    /// For a study in which each instance has one configuration.
    pub fn new(paper: &'a Paper, study: &'a Study, library: &'a Library) -> Self {
        Self { paper, study, library, config: None }
    }

    pub fn is_synthetic(&self) -> bool {
        matches!(self.library, Library::Synthetic)
    }

    /// The search that made the records, if one of ours made them all.
    pub fn algorithm(&self) -> Option<AlgorithmName> {
        self.study.sources[0].manifest.only_algorithm()
    }

    /// Whether the records are of the search that stands for the paper's method.
    pub fn is_papers_method(&self) -> bool {
        self.paper.description.algorithm.is_none_or(|papers| self.algorithm() == Some(papers))
    }

    /// Every table that has a meaning for the search that made the records.
    pub fn tables(&self) -> Result<Vec<FilledTable<'a>>> {
        let applies = |spec: &&TableSpec| spec.algorithm.is_none_or(|only| self.algorithm() == Some(only));
        self.paper.description.tables.iter().filter(applies).map(|spec| self.table(&spec.id)).collect()
    }

    pub fn table(&self, id: &str) -> Result<FilledTable<'a>> {
        let spec = self.paper.table(id)?;
        let rows = self.rows(spec).with_context(|| format!("table {id}"))?;
        Ok(FilledTable { spec, rows })
    }

    fn rows(&self, spec: &'a TableSpec) -> Result<Vec<Row<'a>>> {
        if !spec.means_of.is_empty() {
            return spec.printed.rows.iter().map(|cells| self.row_of_means(spec, cells)).collect();
        }
        let mut rows = Vec::new();
        for (index, name) in self.instance_names(spec)?.into_iter().enumerate() {
            let is_papers = spec.stand_ins.is_none() && !self.is_synthetic();
            let printed = is_papers.then(|| spec.printed.rows[index].as_slice());
            rows.push(Row {
                label: printed.map_or(name.clone(), |cells| cells[0].clone()),
                printed,
                sample: self.sample(&format!("{name}{}", spec.suffix), None)?,
                formulas: self.formulas(spec, spec, &[name])?,
            });
        }
        Ok(rows)
    }

    fn row_of_means(&self, spec: &'a TableSpec, cells: &'a [String]) -> Result<Row<'a>> {
        let label = &cells[0];
        let id = spec.means_of.get(label).with_context(|| format!("means_of lacks the row \"{label}\""))?;
        let source = self.paper.table(id)?;
        let formulas = self.formulas(spec, source, &self.instance_names(source)?)?;
        Ok(match self.is_synthetic() {
            true => Row { label: format!("synthetic-{label}"), printed: None, sample: None, formulas },
            false => Row { label: label.clone(), printed: Some(cells), sample: None, formulas },
        })
    }

    /// What the experiment calls the instance of each row, without any suffix.
    fn instance_names(&self, spec: &TableSpec) -> Result<Vec<String>> {
        if let Some(pattern) = &spec.stand_ins {
            return Benchmark::matching(pattern)?.into_iter().map(|one| self.library.name_of(one)).collect();
        }
        let name_of = |cells: &Vec<String>| {
            let name = self.paper.description.instances.get(&cells[0]).unwrap_or(&cells[0]);
            Benchmark::named(name).map_or(Ok(name.clone()), |benchmark| self.library.name_of(benchmark))
        };
        spec.printed.rows.iter().map(name_of).collect()
    }

    /// The formulas of a row of `spec` that covers the instances `names` of the table `source`.
    fn formulas(
        &self,
        spec: &'a TableSpec,
        source: &TableSpec,
        names: &[String],
    ) -> Result<Vec<Formula<'a>>> {
        let formula = |column: &'a Column| {
            match &column.measure {
                Measure::Quoted => return Ok(Formula::Quoted),
                Measure::Percent { of, above } => {
                    return Ok(Formula::Percent { of: operand(spec, of)?, above: operand(spec, above)? });
                }
                _ => {}
            }
            let suffix = column.suffix.as_ref().unwrap_or(&source.suffix);
            let mut samples = Vec::new();
            for name in names {
                samples.extend(self.sample(&format!("{name}{suffix}"), column.level)?);
            }
            Ok(Formula::Measured(&column.measure, samples))
        };
        (0..spec.printed.header.len())
            .map(|index| spec.column_at(index).map_or(Ok(Formula::Quoted), formula))
            .collect()
    }

    /// Our runs on the instance `name`, at the checkpoint `level` or else at the paper's.
    /// It is `None` where one configuration of several did not run as far as `level`.
    fn sample(&self, name: &str, level: Option<u32>) -> Result<Option<Sample<'a>>> {
        let study = self.study;
        let lack = || format!("there are no records of an instance called \"{name}\"");
        let instance = study.instances.iter().position(|subject| subject.name == name).with_context(lack)?;
        let mut configs =
            (0..study.configs.len()).filter(|&config| self.config.is_none_or(|only| only == config));
        let has_records = |config: usize| Some((&study.configs[config].entry, study.cell(config, instance)?));
        let (entry, outcomes) = configs.find_map(has_records).with_context(lack)?;
        ensure!(
            configs.find_map(has_records).is_none(),
            "several configurations ran on {name}, and a table has room for one"
        );

        let level = match level {
            None if entry.checkpoints.is_empty() => None,
            given => given.or(self.paper.description.level),
        };
        let runs = match level {
            None => &outcomes.runs,
            Some(level) => match outcomes.by_level.get(&level) {
                Some(runs) => runs,
                None if self.config.is_some() => return Ok(None),
                None => bail!("the configuration \"{}\" has no checkpoint at {level}", entry.name),
            },
        };
        Ok(Some(Sample { instance, subject: &study.instances[instance], outcomes, level, runs }))
    }
}

/// The index of a column that a percentage is computed from.
fn operand(spec: &TableSpec, title: &str) -> Result<usize> {
    let index = spec.printed.column(title)?;
    let is_percent =
        spec.column_at(index).is_some_and(|column| matches!(column.measure, Measure::Percent { .. }));
    ensure!(!is_percent, "a percentage cannot be of the column \"{title}\", which is one itself");
    Ok(index)
}

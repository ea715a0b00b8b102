//! Finds the job that a record stands for, by its content and not by its names.

use std::collections::HashMap;

use super::manifest::Manifest;
use super::record::Record;
use crate::experiment::definition::Job;

/// The jobs of a manifest, numbered cell by cell.
pub struct JobIndex<'a> {
    pub manifest: &'a Manifest,
    /// The instances of each problem, and the configurations of each hash. Two names may share one.
    instances: HashMap<&'a str, Vec<usize>>,
    configs: HashMap<String, Vec<usize>>,
    /// Records of release 1 have no hash, so it is that of the first configuration with their name.
    first_hashes: HashMap<&'a str, String>,
    cells: HashMap<(usize, usize), usize>,
    first_numbers: Vec<usize>,
}

impl<'a> JobIndex<'a> {
    pub fn new(manifest: &'a Manifest) -> Self {
        let (mut instances, mut configs) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        (manifest.instances.iter().enumerate())
            .for_each(|(at, entry)| instances.entry(&entry.problem[..]).or_default().push(at));
        manifest
            .configs
            .iter()
            .enumerate()
            .for_each(|(at, entry)| configs.entry(entry.hash()).or_default().push(at));
        let ever = manifest.earlier_configs.iter().chain(&manifest.configs);
        let sizes = manifest.cells.iter().map(|cell| cell.starts * manifest.runs);
        Self {
            manifest,
            instances,
            configs,
            first_hashes: ever.rev().map(|entry| (&entry.name[..], entry.hash())).collect(),
            cells: manifest.cells.iter().map(|cell| (cell.instance, cell.config)).zip(0..).collect(),
            first_numbers: sizes.scan(0, |next, size| Some(std::mem::replace(next, *next + size))).collect(),
        }
    }

    pub fn config_hash<'r>(&'r self, record: &'r Record) -> &'r str {
        match record.config_hash.as_str() {
            "" => self.first_hashes.get(record.config.as_str()).map_or("", String::as_str),
            hash => hash,
        }
    }

    /// `None` if the experiment no longer has that job. Among equals, the record's own names win.
    pub fn job_of(&self, record: &Record) -> Option<Job> {
        let manifest = self.manifest;
        let (instances, configs) =
            (self.instances.get(record.problem.as_str())?, self.configs.get(self.config_hash(record))?);
        let pairs =
            instances.iter().flat_map(|&instance| configs.iter().map(move |&config| (instance, config)));
        let renamings = |&(instance, config): &(usize, usize)| {
            usize::from(manifest.instances[instance].name != record.instance)
                + usize::from(manifest.configs[config].name != record.config)
        };
        let cell = self.cells[&pairs.filter(|pair| self.cells.contains_key(pair)).min_by_key(renamings)?];
        let is_wanted = (1..=manifest.runs).contains(&record.run)
            && (1..=manifest.cells[cell].starts).contains(&record.start);
        is_wanted.then_some(Job { run: record.run, start: record.start, cell })
    }

    /// From 0 to the number of jobs.
    pub fn number(&self, job: Job) -> usize {
        self.first_numbers[job.cell] + (job.run - 1) * self.manifest.cells[job.cell].starts + job.start - 1
    }

    /// Today's names of the job's instance and configuration.
    pub fn names(&self, job: Job) -> [&'a String; 2] {
        let cell = self.manifest.cells[job.cell];
        [&self.manifest.instances[cell.instance].name, &self.manifest.configs[cell.config].name]
    }
}

//! Another solver's command line, with placeholders.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::solver_files;
use crate::solve::searching::LONGEST_TIME_LIMIT;

/// What each job fills in.
const PLACEHOLDERS: [&str; 9] =
    ["instance", "output", "seed", "time", "vehicles", "target", "vrplib", "dimacs", "rounded"];
const DEFAULT_GRACE: f64 = 5.0;
/// An argument with one of these extensions is a part of the solver, and no data.
const SCRIPTS: [&str; 12] = ["py", "sh", "bash", "r", "jl", "js", "mjs", "ts", "jar", "rb", "pl", "lua"];

#[derive(Clone, Debug)]
pub struct ExternalCommand {
    /// With the values of `parameters` filled in.
    pub words: Vec<String>,
    pub parameters: BTreeMap<String, String>,
    /// The seconds that it may run past its time limit.
    pub grace: f64,
    /// Where it runs: the experiment file's folder.
    pub folder: PathBuf,
}

/// A program or a script of a command does not exist.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Absent(String);

impl ExternalCommand {
    pub fn new(
        words: &[String],
        parameters: BTreeMap<String, String>,
        grace: Option<f64>,
        folder: &Path,
    ) -> Result<Self> {
        let has = |name: &str| words.iter().any(|word| word.contains(&format!("{{{name}}}")));
        for name in parameters.keys() {
            ensure!(
                // A parameter may be older than the later placeholders, and then wins.
                !PLACEHOLDERS[..6].contains(&name.as_str()),
                "{{{name}}} is filled by cmtrp; rename that parameter"
            );
            ensure!(has(name), "the command has no {{{name}}}, so that parameter would change nothing");
        }
        let names = words
            .iter()
            .flat_map(|word| word.split('{').skip(1))
            .filter_map(|rest| Some(rest.split_once('}')?.0));
        let is_word = |name: &&str| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase());
        if let Some(name) =
            names.filter(is_word).find(|name| !PLACEHOLDERS.contains(name) && !parameters.contains_key(*name))
        {
            bail!(
                "{{{name}}} is no placeholder; there are {{{}}}, and your `parameters`",
                PLACEHOLDERS.join("}, {")
            );
        }
        let forms = ["instance", "vrplib", "dimacs"]
            .into_iter()
            .filter(|&form| has(form) && !parameters.contains_key(form));
        match Vec::from_iter(forms)[..] {
            [first, second, ..] => bail!("{{{first}}} and {{{second}}} are two forms of one file; keep one"),
            [] => ensure!(
                has("output"),
                "a command needs {{output}}, where it writes its routes, or {{instance}} if it prints them"
            ),
            _ => {}
        }
        Ok(Self {
            words: fill(words, parameters.iter().map(|(name, value)| (name.as_str(), value))),
            parameters,
            grace: self::grace(grace)?,
            folder: std::path::absolute(Path::new(".").join(folder))?,
        })
    }

    pub fn uses(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(&format!("{{{placeholder}}}")))
    }

    /// The words, with `values` in the order of `PLACEHOLDERS`.
    pub fn filled(&self, values: &[String; 9]) -> Vec<String> {
        fill(&self.words, PLACEHOLDERS.into_iter().zip(values))
    }

    /// The program, if the command gives it by a path.
    pub fn own_program(&self) -> Option<PathBuf> {
        self.words[0].contains(std::path::is_separator).then(|| self.folder.join(&self.words[0]))
    }

    pub fn program(&self) -> Result<PathBuf, Absent> {
        let (name, folder) = (&self.words[0], self.folder.display());
        which::which_in(name, std::env::var_os("PATH"), &self.folder).map_err(|_| {
            Absent(match self.folder.join(name).is_file() {
                true if name.contains(std::path::is_separator) => {
                    format!("the program {name} is not executable")
                }
                true => {
                    format!("the program {name} is not on the PATH; for the one in {folder}, write ./{name}")
                }
                false => format!("the program {name} is not there, on the PATH or in {folder}"),
            })
        })
    }

    /// The scripts on the command line, and the files of a module that it runs with Python's `-m`.
    pub fn scripts(&self) -> Result<Vec<PathBuf>, Absent> {
        let folder = self.folder.display();
        let is_script = |word: &&String| {
            let extension = Path::new(word).extension().unwrap_or_default().to_string_lossy().to_lowercase();
            SCRIPTS.contains(&extension.as_str())
                && !word.contains(['{', '=', '\n'])
                && !word.starts_with('-')
        };
        let mut parts = Vec::new();
        for (at, word) in self.words.iter().enumerate().skip(1) {
            let path = self.folder.join(word);
            if self.words[at - 1] == "-m" && self.words[..at].iter().any(|word| word.contains("python")) {
                parts.extend(solver_files::python_module(&self.folder, word));
            } else if path.is_file() && (at == 1 || is_script(&word) || which::which(&path).is_ok()) {
                parts.push(path);
            } else if is_script(&word)
                && !word.contains(' ')
                && self.words[1..at].iter().all(|word| word.starts_with('-') && word != "-m")
            {
                return Err(Absent(format!("the script {word} is not there, in {folder}")));
            }
        }
        Ok(parts)
    }
}

pub fn grace(given: Option<f64>) -> Result<f64> {
    let grace = given.unwrap_or(DEFAULT_GRACE);
    ensure!((0.0..=LONGEST_TIME_LIMIT).contains(&grace), "grace must be 0 seconds or more");
    Ok(grace)
}

fn fill<'a>(words: &[String], values: impl Iterator<Item = (&'a str, &'a String)> + Clone) -> Vec<String> {
    let put = |word: String, (name, value): (&str, &String)| word.replace(&format!("{{{name}}}"), value);
    words.iter().map(|word| values.clone().fold(word.clone(), put)).collect()
}

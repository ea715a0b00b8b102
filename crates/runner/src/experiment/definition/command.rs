//! Another solver's command line, with placeholders.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::solve::searching::LONGEST_TIME_LIMIT;

const PLACEHOLDERS: [&str; 5] = ["instance", "output", "seed", "time", "vehicles"];
const DEFAULT_GRACE: f64 = 5.0;

#[derive(Clone, Debug)]
pub struct ExternalCommand {
    pub words: Vec<String>,
    /// The seconds that it may run past its time limit.
    pub grace: f64,
    /// Where it runs: the experiment file's folder.
    pub folder: PathBuf,
}

impl ExternalCommand {
    pub fn new(words: &[String], grace: Option<f64>, folder: &Path) -> Result<Self> {
        for name in words
            .iter()
            .flat_map(|word| word.split('{').skip(1))
            .filter_map(|rest| Some(rest.split_once('}')?.0))
        {
            if !name.is_empty()
                && name.bytes().all(|byte| byte.is_ascii_lowercase())
                && !PLACEHOLDERS.contains(&name)
            {
                bail!("{{{name}}} is no placeholder; there are {{{}}}", PLACEHOLDERS.join("}, {"));
            }
        }
        ensure!(
            words.iter().any(|word| word.contains("{output}")),
            "a command needs {{output}}, where it writes its routes"
        );
        let grace = grace.unwrap_or(DEFAULT_GRACE);
        ensure!((0.0..=LONGEST_TIME_LIMIT).contains(&grace), "grace must be 0 seconds or more");
        Ok(Self { words: words.to_vec(), grace, folder: std::path::absolute(Path::new(".").join(folder))? })
    }

    /// The words, with `values` for the instance, output, seed, time and vehicles.
    pub fn filled(&self, values: &[String; 5]) -> Vec<String> {
        let fill =
            |word: String, (name, value): (&&str, &String)| word.replace(&format!("{{{name}}}"), value);
        self.words.iter().map(|word| PLACEHOLDERS.iter().zip(values).fold(word.clone(), fill)).collect()
    }
}

//! Packs a folder of records with all that it needs.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cmtrp_formats::Message;
use cmtrp_formats::internal::listed;
use zip::write::SimpleFileOptions;

use super::audit::declared::Declared;
use super::audit::solvers;
use super::definition::{Config, Experiment, Portable, Solver};
use super::records::certificates;
use super::records::kept::{self, Kept};
use super::records::manifest::{Manifest, records_folder};
use super::records::shard::Shard;
use crate::control::{Control, Event};
use crate::error::{Error, refusal};
use crate::files;

/// Writes a ZIP file of the records, certificates and experiment in `folder`, with the user's own instances and solvers.
/// Public instances go by name and hash. `experiment` is as in [`AuditOptions`](crate::AuditOptions). Returns the names in it.
pub fn bundle(
    folder: impl AsRef<Path>,
    output: impl AsRef<Path>,
    experiment: Option<&Path>,
    control: &Control,
) -> Result<Vec<String>, Error> {
    pack(&records_folder(folder.as_ref()), output.as_ref(), experiment, control).map_err(Error::new)
}

fn pack(folder: &Path, output: &Path, given: Option<&Path>, control: &Control) -> Result<Vec<String>> {
    ensure!(
        output.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("zip")),
        "a bundle's name ends in .zip"
    );
    let mut manifest = Manifest::read(folder)?;
    let declared = Declared::find(folder, &manifest, given, control)?;
    if let Some(obstacle) = declared.faults.iter().map(Message::from).chain(declared.obstacle).next() {
        return Err(refusal(obstacle.after("the bundle would not verify: ")));
    }
    let experiment = declared.experiment.context("an experiment without an obstacle has been read")?;
    let mut portable = experiment.source.portable(is_taken)?;
    add_solvers(&mut portable, &experiment, &manifest, control)?;
    let shards = Shard::present(folder, manifest.shards).into_iter().map(|shard| shard.path(folder));
    for path in shards.chain(certificates::paths(folder)) {
        portable.files.insert(files::with_slashes(path.strip_prefix(folder)?), path);
    }

    let sha256 = files::sha256(portable.text.as_bytes());
    manifest.source =
        Some(Kept { file: kept::NAME.into(), sha256, folder: Some(".".into()), is_bundle: true });
    manifest.solver_files.retain(|name, _| portable.files.contains_key(name));
    let texts =
        [(kept::NAME, portable.text), ("manifest.json", serde_json::to_string_pretty(&manifest)? + "\n")];
    files::write(output, archive(&texts, &portable.files)?)?;
    Ok(texts.map(|(name, _)| name.to_owned()).into_iter().chain(portable.files.into_keys()).collect())
}

/// Whether a folder of records has a file of its own with this path.
fn is_taken(name: &str) -> bool {
    let name = name.to_lowercase();
    ["manifest.json", "positions.json", kept::NAME, kept::OTHER_NAME].contains(&name.as_str())
        || name.starts_with("certificates/")
        || name.starts_with("logs/")
        || (name.starts_with("records") && name.ends_with(".csv"))
}

/// Adds the files of the other solvers, and says what the bundle cannot hold. Their files must be those that were run.
fn add_solvers(
    portable: &mut Portable,
    experiment: &Experiment,
    manifest: &Manifest,
    control: &Control,
) -> Result<()> {
    let folder = experiment.source.folder();
    if let Some(change) = solvers::changed_files(manifest, folder).first() {
        anyhow::bail!(
            "{change}, so the bundle would not be that of these records; restore it, or run the experiment anew"
        );
    }
    let mut left_out = BTreeSet::new();
    let mut unlisted = BTreeSet::new();
    let mut functions = BTreeSet::new();
    let was_run = |config: &&Config| manifest.configs.iter().any(|entry| entry.name == config.name);
    for config in experiment.configs.iter().filter(was_run) {
        match config.solver {
            Solver::External(_) if config.include.is_empty() => unlisted.insert(&config.grid),
            Solver::Function(_) => functions.insert(&config.grid),
            _ => false,
        };
        for path in config.solver_files(folder)? {
            match files::name_within(folder, &path).filter(|name| !is_taken(name)) {
                Some(name) => {
                    let is_known = !manifest.has_revisions() || manifest.solver_files.contains_key(&name);
                    ensure!(
                        is_known,
                        "{name} was no part of the solver when it was run; remove it, or run the experiment anew"
                    );
                    portable.files.insert(name, path);
                }
                None => drop(left_out.insert(path.display().to_string())),
            }
        }
    }

    let warn = |text: String| control.report(Event::Warning(text.into()));
    let quoted = |names: BTreeSet<&String>| listed(names.into_iter().map(|name| format!("\"{name}\"")));
    if !left_out.is_empty() {
        warn(format!(
            "the bundle lacks {}: a solver's file must lie in the experiment's folder or below, and not have the name of a file of the records",
            listed(left_out.into_iter())
        ));
    }
    if !functions.is_empty() {
        warn(format!(
            "a bundle cannot hold the Python function of {}, so it can be verified but not run",
            quoted(functions)
        ));
    }
    if !manifest.has_revisions() && manifest.configs.iter().any(|entry| entry.command_build.is_some()) {
        warn("this folder is older than the hashes of a solver's files, so they may have changed since they were run".into());
    }
    if !unlisted.is_empty() {
        control.note(format!(
            "cmtrp cannot know what {} imports or reads, so the bundle has only the files on its command line; `include` lists more",
            quoted(unlisted)
        ));
    }
    Ok(())
}

/// A ZIP file of `texts`, each with its name, and of the files in `paths`.
fn archive(texts: &[(&str, String)], paths: &BTreeMap<String, PathBuf>) -> Result<Vec<u8>> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let plain = SimpleFileOptions::default();
    for (name, text) in texts {
        archive.start_file(name, plain)?;
        archive.write_all(text.as_bytes())?;
    }
    for (name, path) in paths {
        let mut file =
            std::fs::File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
        let mode = if which::which(std::path::absolute(path)?).is_ok() { 0o755 } else { 0o644 };
        let is_large = file.metadata()?.len() >> 31 > 0;
        archive.start_file(name, plain.unix_permissions(mode).large_file(is_large))?;
        std::io::copy(&mut file, &mut archive)?;
    }
    Ok(archive.finish()?.into_inner())
}

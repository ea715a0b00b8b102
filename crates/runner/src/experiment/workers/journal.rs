//! The single writer of one shard's records.

use std::collections::HashMap;
use std::fs::{File, OpenOptions, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::experiment::records::manifest::Manifest;
use crate::experiment::records::record::{self, HEADER, Record};
use crate::experiment::records::shard::Shard;
use crate::files;

/// Rows reach the system at once, which survives a kill. A power cut loses at most this much.
const SYNC_EVERY: Duration = Duration::from_secs(10);

/// Instance, configuration, run and start.
pub type JobKey = (String, String, usize, usize);

pub struct Journal {
    /// Locked for as long as it is open, so the lock ends with the process, however that ends.
    file: File,
    path: PathBuf,
    synced: Instant,
}

impl Journal {
    /// Opens the shard for appending, with the jobs that it already holds. `afresh` discards those.
    pub fn open(
        folder: &Path,
        manifest: &Manifest,
        shard: Shard,
        afresh: bool,
    ) -> Result<(Self, HashMap<JobKey, bool>)> {
        let path = shard.path(folder);
        let cannot_write = || format!("cannot write {}", path.display());
        let turn = take_turn(folder)?;
        if !afresh {
            claim(folder, manifest)?;
        }
        let mut file = OpenOptions::new().create(true).append(true).open(&path).with_context(cannot_write)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                bail!("another cmtrp is writing {}; wait for it to end", path.display())
            }
            other => other.with_context(cannot_write)?,
        }
        if afresh {
            file.set_len(0).with_context(cannot_write)?;
            manifest.write(folder)?;
        }
        drop(turn);

        let mut done = HashMap::new();
        let length = record::read_each(&path, |record| {
            done.insert((record.instance, record.config, record.run, record.start), record.feasible);
            Ok(())
        })?;
        file.set_len(length).with_context(cannot_write)?;
        if length == 0 {
            file.write_all(HEADER.as_bytes()).with_context(cannot_write)?;
        }
        Ok((Self { file, path, synced: Instant::now() }, done))
    }

    pub fn append(&mut self, record: &Record) -> Result<()> {
        let mut written = self.file.write_all(&record.to_line());
        if self.synced.elapsed() > SYNC_EVERY {
            written = written.and_then(|()| self.file.sync_data());
            self.synced = Instant::now();
        }
        self.explain(written)
    }

    pub fn close(self) -> Result<()> {
        self.explain(self.file.sync_data())
    }

    fn explain(&self, written: std::io::Result<()>) -> Result<()> {
        written.with_context(|| format!("cannot write {}; earlier records are kept", self.path.display()))
    }
}

/// Claims the folder, and counts the shard's records. `None` if it is being written.
pub fn count_done(folder: &Path, manifest: &Manifest, shard: Shard) -> Result<Option<usize>> {
    let _turn = take_turn(folder)?;
    claim(folder, manifest)?;
    let (path, mut done) = (shard.path(folder), 0);
    if let Ok(file) = File::open(&path) {
        if matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)) {
            return Ok(None);
        }
        record::read_each(&path, |_| {
            done += 1;
            Ok(())
        })?;
    }
    Ok(Some(done))
}

/// Shards that start together take turns to claim the folder. The turn lasts until the file is dropped.
fn take_turn(folder: &Path) -> Result<File> {
    files::create_folder(folder)?;
    files::lock(&folder.join(".lock"))
}

fn claim(folder: &Path, manifest: &Manifest) -> Result<()> {
    if Manifest::path(folder).exists() {
        if let Some(conflict) = Manifest::read(folder)?.conflict_with(manifest) {
            bail!("{} was made {conflict}; it is left as it is, so choose another --out", folder.display());
        }
        return Ok(());
    }
    for entry in folder.read_dir()? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let is_records = name.starts_with("records") && name.ends_with(".csv");
        ensure!(!is_records, "{} holds {name} but no manifest.json; choose another --out", folder.display());
    }
    manifest.write(folder)
}

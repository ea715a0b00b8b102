//! Reading files, writing them whole or not at all, and hashing them.

use std::collections::HashMap;
use std::fs;
use std::io::{Read, Write};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// Hands the content of `path` to `parse`, whose errors get the file's name. The path `-` is standard input.
pub fn parse_bytes<T>(path: &Path, parse: impl FnOnce(Vec<u8>) -> Result<T>) -> Result<T> {
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    } else {
        bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    }
    parse(bytes).with_context(|| path.display().to_string())
}

/// The same for text in any usual encoding.
pub fn parse_text<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    parse_bytes(path, |bytes| parse(&cmtrp_formats::internal::decode(bytes)?))
}

/// The rows of a CSV text, by the titles in its header.
pub fn csv_rows<T: DeserializeOwned>(text: &str) -> Result<Vec<T>> {
    Ok(csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<Result<_, _>>()?)
}

pub trait AtLine {
    /// Puts the line's number before the error.
    fn at_line(self, line: usize) -> Self;
}

impl<T> AtLine for Result<T> {
    fn at_line(self, line: usize) -> Self {
        self.with_context(|| format!("line {line}"))
    }
}

/// A lock on a file of its own, since Windows lets nobody read a locked one. It lasts until it is dropped.
pub struct Lock {
    /// Empty where the file system has no locks.
    files: Vec<fs::File>,
}

impl Lock {
    /// Waits until no other process holds the lock file `path`.
    pub fn wait(path: &Path) -> Result<Self> {
        let file = Self::open(path)?;
        Ok(Self { files: file.lock().is_ok().then_some(file).into_iter().collect() })
    }

    /// The lock that stands for the file `path`, which others are waited for.
    pub fn wait_beside(path: &Path) -> Result<Self> {
        Self::wait(&Self::beside(path))
    }

    /// The same, or `None` if another process holds it.
    pub fn try_beside(path: &Path) -> Result<Option<Self>> {
        // Release 1 locks the file itself.
        let itself = fs::File::open(path).ok().filter(|_| cfg!(unix));
        let mut files = Vec::new();
        for file in [Self::open(&Self::beside(path))?].into_iter().chain(itself) {
            match file.try_lock() {
                Ok(()) => files.push(file),
                Err(fs::TryLockError::WouldBlock) => return Ok(None),
                Err(fs::TryLockError::Error(_)) => {}
            }
        }
        Ok(Some(Self { files }))
    }

    pub fn holds(&self) -> bool {
        !self.files.is_empty()
    }

    fn beside(path: &Path) -> PathBuf {
        path.with_file_name(format!(".{}.lock", path.file_name().unwrap_or_default().to_string_lossy()))
    }

    fn open(path: &Path) -> Result<fs::File> {
        let file = fs::File::options().write(true).create(true).truncate(false).open(path);
        file.with_context(|| format!("cannot write {}", path.display()))
    }
}

/// `name`, safe as a file's. One that had to change gets the start of `hash`.
fn safe_name(name: &str, hash: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_=.".contains(c);
    let plain: String = name.chars().take(100).map(|c| if is_plain(c) { c } else { '_' }).collect();
    if plain == name.replace(' ', "_") && !plain.starts_with('.') {
        plain
    } else {
        format!("{}-{}", plain.trim_start_matches('.'), &hash[..8])
    }
}

/// A safe name for each of `names`, which come with their hashes. Names that would meet, also on a file system that
/// ignores letter case, each get a hash of the name itself.
pub fn distinct_names<'a>(names: impl Iterator<Item = (&'a str, &'a str)>) -> Vec<String> {
    let safe: Vec<(&str, String)> = names.map(|(name, hash)| (name, safe_name(name, hash))).collect();
    let mut uses: HashMap<String, usize> = HashMap::new();
    safe.iter().for_each(|(_, safe)| *uses.entry(safe.to_lowercase()).or_default() += 1);
    let distinct = |(name, safe): (&str, String)| match uses[&safe.to_lowercase()] {
        1 => safe,
        _ => format!("{safe}-{}", &sha256(name.as_bytes())[..8]),
    };
    safe.into_iter().map(distinct).collect()
}

/// In the form that every system reads.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The path of `path` from `folder`, if it lies there or below. Links are not followed.
pub fn name_within(folder: &Path, path: &Path) -> Option<String> {
    let whole = |path: &Path| std::path::absolute(Path::new(".").join(path)).ok();
    let (folder, path) = (whole(folder)?, whole(path)?);
    let inner = path.strip_prefix(folder).ok()?;
    inner.components().all(|part| matches!(part, Component::Normal(_))).then(|| with_slashes(inner))
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create the folder {}", path.display()))
}

/// Moves all that `from` holds into `to`, where it replaces entries of the same names, and removes `from`.
pub fn move_entries(from: &Path, to: &Path) -> Result<()> {
    create_folder(to)?;
    let move_all = || {
        for entry in fs::read_dir(from)? {
            let entry = entry?;
            let target = to.join(entry.file_name());
            if target.is_dir() {
                fs::remove_dir_all(&target)?;
            }
            fs::rename(entry.path(), target)?;
        }
        fs::remove_dir(from)
    };
    move_all().with_context(|| format!("cannot move {} to {}", from.display(), to.display()))
}

/// Fails now if [`write`] would fail later, and leaves nothing behind.
pub fn ensure_writable(path: &Path) -> Result<()> {
    draft_beside(path).map(drop).with_context(|| format!("cannot write {}", path.display()))
}

/// The same, and fails if `path` is one of the `inputs`.
pub fn ensure_replaceable(path: &Path, inputs: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
    let is_input = |path| inputs.into_iter().flat_map(fs::canonicalize).any(|input| input == path);
    ensure!(
        !path.canonicalize().is_ok_and(is_input),
        "cannot write {}: it is the input file",
        path.display()
    );
    ensure_writable(path)
}

/// Replaces `path` in one step, so that no reader and no crash sees half a file.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |file| Ok(file.write_all(content.as_ref())?))
}

/// The same, for content that is made bit by bit.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
    let replace = || {
        let (draft, target) = draft_beside(path)?;
        let mut buffered = std::io::BufWriter::new(draft.as_file());
        fill(&mut buffered)?;
        buffered.into_inner().map_err(std::io::IntoInnerError::into_error)?;
        draft.as_file().sync_data()?;
        draft.persist(target)?;
        anyhow::Ok(())
    };
    replace().with_context(|| format!("cannot write {}", path.display()))
}

/// An empty file in the folder of the target, which is `path` with its links followed.
fn draft_beside(path: &Path) -> Result<(NamedTempFile, PathBuf)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "the folder {} does not exist", folder.display());
    let existing = fs::metadata(&target).ok();
    if let Some(existing) = &existing {
        ensure!(existing.is_file(), "it is not an ordinary file");
        ensure!(!existing.permissions().readonly(), "it is read-only");
    }
    // `create_new` applies the user's umask, where a plain temporary file would be private.
    let draft =
        tempfile::Builder::new().prefix(".cmtrp-").make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    Ok((draft, target))
}

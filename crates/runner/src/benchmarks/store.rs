//! Finds a public file: in `CMTRP_DATA`, then in the cache, then by a download. Its hash is always checked.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::catalog::Entry;
#[cfg(feature = "download")]
use super::download::Downloader;
use crate::control::Control;
use crate::error::{Reach, Unavailable};
use crate::files;

/// After so many files in a row on which a server was busy or stalled, the rest is left for a rerun.
const MOST_SERVER_FAILURES: usize = 3;

pub struct Store {
    folder: Option<PathBuf>,
    pub cache: Option<PathBuf>,
    mirror: Option<String>,
    offline: bool,
    #[cfg(feature = "download")]
    downloader: Option<Downloader>,
    control: Control,
}

impl Store {
    pub fn from_environment(control: &Control) -> Self {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        Self {
            folder: variable("CMTRP_DATA").map(PathBuf::from),
            cache: variable("CMTRP_CACHE")
                .map(PathBuf::from)
                .or_else(|| Some(dirs::cache_dir()?.join("cmtrp"))),
            mirror: variable("CMTRP_DATA_URL").map(|url| url.to_string_lossy().into_owned()),
            offline: variable("CMTRP_OFFLINE").is_some_and(|value| value != "0"),
            #[cfg(feature = "download")]
            downloader: None,
            control: control.clone(),
        }
    }

    /// A copy on this machine, with its content. A copy with the wrong hash gets a note and is passed over.
    pub fn find(&self, entry: &Entry) -> Option<(PathBuf, Vec<u8>)> {
        let in_folder =
            self.folder.iter().flat_map(|folder| [folder.join(&entry.path), folder.join(entry.file_name())]);
        in_folder.chain(self.cache.iter().map(|cache| cache.join(&entry.path))).find_map(|path| {
            let bytes = std::fs::read(&path).ok()?;
            if files::sha256(&bytes) != entry.sha256 {
                self.control
                    .note(format!("{} is not used: its SHA-256 is not the catalogue's", path.display()));
                return None;
            }
            Some((path, bytes))
        })
    }

    /// The file's content. A cache that cannot be written is only a note.
    pub fn read(&mut self, entry: &Entry) -> Result<Vec<u8>> {
        if let Some((_, bytes)) = self.find(entry) {
            return Ok(bytes);
        }
        let bytes = self.download(entry)?;
        if let Err(error) = self.keep(entry, &bytes) {
            self.control.note(format!("the download is not cached: {error:#}"));
        }
        Ok(bytes)
    }

    /// Makes sure that the files are on this machine. One that cannot be had does not stop those after it.
    pub fn fetch_all(&mut self, entries: &[&Entry]) -> Result<()> {
        let mut failures: Vec<Unavailable> = Vec::new();
        let mut server_failures_in_a_row = 0;
        let mut ready = 0;
        for entry in entries {
            let Err(error) = self.fetch(entry) else {
                ready += 1;
                server_failures_in_a_row = 0;
                continue;
            };
            let failure: Unavailable = error.downcast()?;
            server_failures_in_a_row += usize::from(failure.reach == Reach::Server);
            let is_hopeless =
                failure.reach == Reach::Offline || server_failures_in_a_row == MOST_SERVER_FAILURES;
            failures.push(failure);
            if is_hopeless {
                break;
            }
        }
        let Some(mut last) = failures.pop() else { return Ok(()) };
        for earlier in failures {
            self.control.report(crate::Event::Warning(earlier.cause.into()));
        }
        if entries.len() > 1 {
            last.cause += &format!(". Ready: {ready} of {} files", entries.len());
        }
        Err(last.into())
    }

    fn fetch(&mut self, entry: &Entry) -> Result<()> {
        if self.find(entry).is_some() {
            return Ok(());
        }
        let bytes = self.download(entry)?;
        self.keep(entry, &bytes)
    }

    #[cfg(not(feature = "download"))]
    fn download(&mut self, entry: &Entry) -> Result<Vec<u8>, Unavailable> {
        let cause =
            format!("{} is not on this machine, and this build lacks the feature `download`", entry.path);
        Err(Unavailable { cause, reach: Reach::Offline })
    }

    #[cfg(feature = "download")]
    fn download(&mut self, entry: &Entry) -> Result<Vec<u8>, Unavailable> {
        let folder = self.folder.as_ref().map_or(String::new(), |folder| format!("{} or ", folder.display()));
        let absent = format!("{} is not in {folder}the cache", entry.path);
        if self.offline {
            return Err(Unavailable {
                cause: format!("{absent}, and CMTRP_OFFLINE forbids a download"),
                reach: Reach::Offline,
            });
        }
        let url = match &self.mirror {
            Some(mirror) => format!("{}/{}", mirror.trim_end_matches('/'), entry.path),
            None => entry.url.clone(),
        };
        self.control.report(crate::Event::Step(format!("downloading {}", entry.path)));
        let is_right = |bytes: &[u8]| files::sha256(bytes) == entry.sha256;
        let bytes = self.downloader.get_or_insert_with(Downloader::new).get(&url, is_right, &self.control);
        bytes.map_err(|failure| Unavailable { cause: format!("{absent}, and {}", failure.cause), ..failure })
    }

    fn keep(&self, entry: &Entry, bytes: &[u8]) -> Result<()> {
        let cache = self.cache.as_ref().context("there is no cache folder; set CMTRP_CACHE")?;
        files::create_folder(&cache.join(entry.set()))?;
        files::write(&cache.join(&entry.path), bytes)
    }
}

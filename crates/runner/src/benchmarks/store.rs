//! Finds a public file: in `CMTRP_DATA`, then in the cache, then by a download. Its hash is always checked.

use std::env;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use super::catalog::Entry;
use crate::control::{Control, Event};
use crate::error::Unavailable;
use crate::files;

/// A dead network must show within seconds.
const PATIENCE: Duration = Duration::from_secs(4);
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(60);

pub struct Store {
    folder: Option<PathBuf>,
    pub cache: Option<PathBuf>,
    mirror: Option<String>,
    offline: bool,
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
    pub fn read(&self, entry: &Entry) -> Result<Vec<u8>> {
        if let Some((_, bytes)) = self.find(entry) {
            return Ok(bytes);
        }
        let bytes = self.download(entry).map_err(|cause| self.unavailable(entry, &cause))?;
        if let Err(error) = self.keep(entry, &bytes) {
            self.control.note(format!("the download is not cached: {error:#}"));
        }
        Ok(bytes)
    }

    /// Makes sure that the file is on this machine.
    pub fn fetch(&self, entry: &Entry) -> Result<()> {
        if self.find(entry).is_some() {
            return Ok(());
        }
        self.keep(entry, &self.download(entry).map_err(|cause| self.unavailable(entry, &cause))?)
    }

    fn unavailable(&self, entry: &Entry, cause: &anyhow::Error) -> Unavailable {
        let folder = self.folder.as_ref().map_or(String::new(), |folder| format!("{} or ", folder.display()));
        Unavailable(format!("{} is not in {folder}the cache, and {cause:#}", entry.path))
    }

    fn download(&self, entry: &Entry) -> Result<Vec<u8>> {
        ensure!(!self.offline, "CMTRP_OFFLINE forbids a download");
        let url = match &self.mirror {
            Some(mirror) => format!("{}/{}", mirror.trim_end_matches('/'), entry.path),
            None => entry.url.clone(),
        };
        self.control.report(Event::Step(format!("downloading {}", entry.path)));
        // `ring` needs only a C compiler. The call fails harmlessly once a provider is in place.
        #[allow(deprecated, reason = "post-quantum key exchange is no loss for public files checked by hash")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let agent = ureq::Agent::config_builder()
            .timeout_resolve(Some(PATIENCE))
            .timeout_connect(Some(PATIENCE))
            .timeout_recv_response(Some(2 * PATIENCE))
            .timeout_global(Some(LONGEST_DOWNLOAD))
            .build()
            .new_agent();
        let bytes = agent.get(&url).call().and_then(|mut reply| reply.body_mut().read_to_vec());
        let bytes = bytes.map_err(|error| anyhow!("the download from {url} failed: {error}"))?;
        ensure!(files::sha256(&bytes) == entry.sha256, "the download from {url} has the wrong SHA-256");
        Ok(bytes)
    }

    fn keep(&self, entry: &Entry, bytes: &[u8]) -> Result<()> {
        let cache = self.cache.as_ref().context("there is no cache folder; set CMTRP_CACHE")?;
        files::create_folder(&cache.join(entry.set()))?;
        files::write(&cache.join(&entry.path), bytes)
    }
}

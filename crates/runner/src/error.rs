//! The library's error. Within the crate, `anyhow` collects the causes.

use std::fmt::{self, Display};

use cmtrp_exact::Unsupported;
use cmtrp_formats::Message;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or an option is refused.
    Input,
    /// A file cannot be read or written, or a program cannot be started.
    Io,
    /// A public benchmark file is not on this machine, and cannot be downloaded.
    Unavailable,
    /// The [`Control`](crate::Control) was cancelled before the work was done.
    Cancelled,
    /// A fault in cmtrp itself.
    Internal,
}

/// Why a call failed. It prints as one sentence, from the file down to the cause.
#[derive(Debug)]
pub struct Error(anyhow::Error);

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        if let Some(Unsupported::Contradiction(..)) = self.cause() {
            ErrorKind::Internal
        } else if self.cause::<Cancelled>().is_some() {
            ErrorKind::Cancelled
        } else if self.cause::<Unavailable>().is_some() {
            ErrorKind::Unavailable
        } else if self.cause::<std::io::Error>().is_some() {
            ErrorKind::Io
        } else {
            ErrorKind::Input
        }
    }

    /// The cause of type `T`, such as [`std::io::Error`] or [`cmtrp_formats::Error`], if there is one.
    pub fn cause<T: std::error::Error + 'static>(&self) -> Option<&T> {
        self.0.chain().find_map(|cause| cause.downcast_ref())
    }

    /// The sentence, with any advice spelled as by [`Message::spelled`].
    pub fn spelled(&self, spell: &dyn Fn(&str, &str) -> String) -> String {
        let words = self.0.chain().map(|cause| match cause.downcast_ref::<cmtrp_formats::Error>() {
            Some(refusal) => refusal.message().spelled(spell),
            None => cause.to_string(),
        });
        words.collect::<Vec<_>>().join(": ")
    }

    pub(crate) fn new(causes: anyhow::Error) -> Self {
        causes.downcast().unwrap_or_else(Self)
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:#}", self.0)
    }
}

impl std::error::Error for Error {}

impl From<cmtrp_formats::Error> for Error {
    fn from(refusal: cmtrp_formats::Error) -> Self {
        Self(refusal.into())
    }
}

/// An error that advises on a setting.
pub(crate) fn refusal(message: Message) -> anyhow::Error {
    cmtrp_formats::Error::new(cmtrp_formats::ErrorKind::Invalid, message).into()
}

#[derive(Debug, thiserror::Error)]
#[error("interrupted after {done} of {total} jobs")]
pub(crate) struct Cancelled {
    pub done: usize,
    pub total: usize,
}

/// A public file cannot be had.
#[derive(Debug, thiserror::Error)]
#[error(
    "{cause}.\nTo supply the benchmark files, set CMTRP_DATA to a folder that holds them (`cmtrp data list` gives \
     their paths), run `cmtrp data fetch` while online, or set CMTRP_DATA_URL to a mirror"
)]
pub(crate) struct Unavailable {
    pub cause: String,
    pub reach: Reach,
}

/// How much else is likely to be out of reach, when one file cannot be downloaded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "download"), allow(dead_code, reason = "such a build is always offline"))]
pub(crate) enum Reach {
    /// Only this file: it is missing, or has other content.
    File,
    /// Its server is busy or stalls, and may do so for other files too.
    Server,
    /// No server can be reached. `tables` turns to synthetic instances only then.
    Offline,
}

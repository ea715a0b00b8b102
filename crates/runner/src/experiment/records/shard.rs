//! One of the equal parts into which an experiment's jobs are dealt.

use std::path::{Path, PathBuf};
use std::str::FromStr;

/// `index` counts from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub fn new(index: usize, count: usize) -> anyhow::Result<Self> {
        anyhow::ensure!((1..=count).contains(&index), "a shard is I of N, with I from 1 to N");
        Ok(Self { index, count })
    }

    pub fn all(count: usize) -> impl Iterator<Item = Self> {
        (1..=count).map(move |index| Self { index, count })
    }

    /// Those of `count` shards that have a file in `folder`, in order. There may be too many to look for each.
    pub fn present(folder: &Path, count: usize) -> Vec<Self> {
        let shard_of = |entry: std::fs::DirEntry| {
            let name = entry.file_name();
            let index = name.to_str()?.split('-').nth(1).map_or(Some(1), |index| index.parse().ok())?;
            Self::new(index, count).ok().filter(|shard| shard.path(folder) == entry.path())
        };
        let mut shards: Vec<Self> =
            folder.read_dir().into_iter().flatten().flatten().filter_map(shard_of).collect();
        shards.sort_by_key(|shard| shard.index);
        shards
    }

    pub fn share<T>(self, jobs: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        jobs.skip(self.index - 1).step_by(self.count)
    }

    pub fn path(self, folder: &Path) -> PathBuf {
        folder.join(match self.count {
            1 => "records.csv".to_owned(),
            count => format!("records-{}-of-{count}.csv", self.index),
        })
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed =
            text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match parsed {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/4"),
        }
    }
}

//! Submits shards to Slurm as a job array.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, absolute};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::records::manifest::Program;
use super::records::shard::Shard;
use super::workers::journal::Policy;
use crate::files;

pub struct Submission<'a> {
    pub experiment: &'a Path,
    pub out: &'a Path,
    /// Of each task.
    pub threads: usize,
    pub policy: Policy,
    pub program: &'a Program,
    /// Passed on to `sbatch`.
    pub options: &'a [String],
}

impl Submission<'_> {
    /// The comment that tells this folder's tasks from all others in the queue.
    fn tag(&self) -> Result<String> {
        let folder = self.out.canonicalize().or_else(|_| absolute(self.out))?;
        Ok(format!("cmtrp-{}", &files::sha256(folder.as_os_str().as_encoded_bytes())[..16]))
    }

    /// The indices of the shards that are pending or running.
    pub fn queued(&self) -> Result<BTreeSet<usize>> {
        let states = "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED";
        let asked = Command::new("squeue").args(["--noheader", "--array", states, "--format=%k %K"]).output();
        let answer = asked.context("cannot start squeue")?;
        ensure!(answer.status.success(), "squeue failed: {}", String::from_utf8_lossy(&answer.stderr).trim());
        let (tag, lines) = (self.tag()?, String::from_utf8_lossy(&answer.stdout));
        Ok(lines.lines().filter_map(|line| line.strip_prefix(&tag)?.trim().parse().ok()).collect())
    }

    /// If `sbatch` refuses, the folder is left as it was.
    pub fn submit(&self, name: &str, shards: &[Shard]) -> Result<()> {
        let logs = self.out.join("logs");
        let made: Vec<&Path> = logs
            .ancestors()
            .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists())
            .collect();
        files::create_folder(&logs)?;
        // Only an empty folder can be removed, so nothing of a task that did start is lost.
        self.call_sbatch(name, shards, &logs)
            .inspect_err(|_| made.iter().for_each(|folder| drop(std::fs::remove_dir(folder))))
    }

    fn call_sbatch(&self, name: &str, shards: &[Shard], logs: &Path) -> Result<()> {
        let script = self.script(shards[0].count)?;
        let mut sbatch = Command::new("sbatch")
            .args([format!("--array={}", ranges(shards)), format!("--cpus-per-task={}", self.threads)])
            .args([format!("--job-name=cmtrp-{name}"), "--open-mode=append".into()])
            .arg(format!(
                "--output={}/shard-%a.log",
                absolute(logs)?.display().to_string().replace('%', "%%")
            ))
            .args(self.options)
            .arg(format!("--comment={}", self.tag()?))
            .stdin(Stdio::piped())
            .spawn()
            .context("cannot start sbatch; without Slurm, run each shard on a machine with `cmtrp run`")?;
        let sent = sbatch.stdin.take().expect("its input is piped").write_all(script.as_bytes());
        let status = sbatch.wait()?;
        ensure!(
            status.success(),
            "sbatch ended with {status}. If it refused the array, use fewer shards than the cluster's MaxArraySize; \
             if tasks ran, see {}",
            logs.display()
        );
        Ok(sent?)
    }

    fn script(&self, shards: usize) -> Result<String> {
        let path = |path: &Path| {
            let path = absolute(path)?;
            path.to_str().map(quoted).with_context(|| format!("{} is not a UTF-8 path", path.display()))
        };
        let program = match &self.program.command[..] {
            [] => path(&std::env::current_exe()?)?,
            words => words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" "),
        };
        let flags = [
            (self.policy.retries_failed, " --retry-failed"),
            (self.policy.allows_new_build, " --allow-new-build"),
        ];
        Ok(format!(
            "#!/bin/sh\nexec {program} run {} --out {} --threads {} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"{}\n",
            path(self.experiment)?,
            path(self.out)?,
            self.threads,
            flags.iter().filter(|(is_on, _)| *is_on).map(|(_, flag)| *flag).collect::<String>(),
        ))
    }
}

/// "1-3,7", since Slurm limits the length of the list.
pub fn ranges(shards: &[Shard]) -> String {
    let range = |run: &[Shard]| match run {
        [first, .., last] => format!("{}-{}", first.index, last.index),
        _ => run[0].index.to_string(),
    };
    shards.chunk_by(|a, b| a.index + 1 == b.index).map(range).collect::<Vec<_>>().join(",")
}

/// As one word of a shell script.
fn quoted(word: &str) -> String {
    format!("'{}'", word.replace('\'', "'\\''"))
}

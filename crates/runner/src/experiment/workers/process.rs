//! A child process that outlives neither its job nor the harness, with its own children and its scratch folder.

use std::io;
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use wait4::{ResUse, Wait4};

#[cfg(target_os = "linux")]
use super::orphans;

/// How long to wait for a process that has been killed. One that has left its group is not killed.
const PATIENCE: Duration = Duration::from_secs(2);

pub struct Process {
    pub input: Option<ChildStdin>,
    pub output: Option<ChildStdout>,
    #[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only Linux tells the time of a group"))]
    id: u32,
    ended: Receiver<io::Result<ResUse>>,
    group: Group,
    #[cfg(target_os = "linux")]
    _adoption: orphans::Adoption,
}

impl Process {
    pub fn spawn(command: &mut Command, scratch: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        let _adoption = orphans::Adoption::begin();
        let mut group = Group::new(scratch)?;
        let mut child = group.spawn(command)?;
        let id = child.id();
        let input = child.stdin.take();
        let output = child.stdout.take();
        let (sender, ended) = crossbeam_channel::bounded(1);
        std::thread::Builder::new().spawn(move || sender.send(child.wait4()))?;
        Ok(Self {
            input,
            output,
            id,
            ended,
            group,
            #[cfg(target_os = "linux")]
            _adoption,
        })
    }

    /// `None` if it is still running at `deadline`.
    pub fn wait_until(&self, deadline: Instant) -> Option<io::Result<ResUse>> {
        self.ended.recv_deadline(deadline).ok()
    }

    /// Ends the process and all that it has started. `ended` is what [`wait_until`](Self::wait_until) gave, if it
    /// gave anything. Returns the exit status, and the CPU seconds of them all.
    pub fn finish(mut self, ended: Option<io::Result<ResUse>>) -> io::Result<(ExitStatus, f64)> {
        self.group.kill();
        let usage = ended.unwrap_or_else(|| self.ended.recv().map_err(io::Error::other)?)?;
        let own = usage.rusage.utime + usage.rusage.stime;
        Ok((usage.status, own.as_secs_f64() + self.reap_orphans()))
    }

    /// The CPU seconds so far of all the processes that it has started, where the system tells them.
    pub fn children_seconds(&self) -> Option<f64> {
        #[cfg(target_os = "linux")]
        return Some(orphans::seconds_beside(rustix::process::Pid::from_raw(self.id as i32)?, self.group.id));
        #[cfg(not(target_os = "linux"))]
        None
    }

    /// The CPU seconds of the children that were left when the group was killed.
    fn reap_orphans(&self) -> f64 {
        #[cfg(target_os = "linux")]
        return orphans::reap(self.group.id);
        #[cfg(not(target_os = "linux"))]
        0.0
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.group.kill() {
            let _ = self.ended.recv_timeout(PATIENCE);
            self.reap_orphans();
        }
    }
}

/// A process group, led by a shell that waits on a pipe from the harness. The pipe closes however the harness ends,
/// by `kill -9` too, and the shell then cleans up.
#[cfg(unix)]
struct Group {
    id: rustix::process::Pid,
    /// `None` once the group has been killed.
    leader: Option<Child>,
}

#[cfg(unix)]
impl Group {
    fn new(scratch: &Path) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;
        let script = r#"trap '' HUP INT TERM; read -r _; rm -rf -- "$0" || rm -rf -- "$0"; kill -KILL 0"#;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", script]).arg(scratch).process_group(0);
        let leader = shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        Ok(Self { id: rustix::process::Pid::from_child(&leader), leader: Some(leader) })
    }

    fn spawn(&mut self, command: &mut Command) -> io::Result<Child> {
        std::os::unix::process::CommandExt::process_group(command, self.id.as_raw_nonzero().get()).spawn()
    }

    /// Returns whether the group was still there to be killed.
    fn kill(&mut self) -> bool {
        let Some(mut leader) = self.leader.take() else { return false };
        // Both fail only if there is nothing left to end.
        let _ = rustix::process::kill_process_group(self.id, rustix::process::Signal::KILL);
        let _ = leader.wait();
        true
    }
}

/// Windows ends a tree of processes by its root.
#[cfg(not(unix))]
struct Group(Option<u32>);

#[cfg(not(unix))]
impl Group {
    fn new(_scratch: &Path) -> io::Result<Self> {
        Ok(Self(None))
    }

    fn spawn(&mut self, command: &mut Command) -> io::Result<Child> {
        command.spawn().inspect(|child| self.0 = Some(child.id()))
    }

    /// Returns whether the tree was still there to be killed.
    fn kill(&mut self) -> bool {
        let Some(root) = self.0.take() else { return false };
        // It fails only if there is nothing left to end.
        let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &root.to_string()]).output();
        true
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
    }
}

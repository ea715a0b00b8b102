//! Counts the CPU time of a solver's child processes that the solver itself never waits for.
//!
//! The system adds a child's time to its parent's only when the parent reaps it. A child that is killed with its parent,
//! or outlives it, would go to `init` with its time. On Linux, the harness adopts such children and reaps them itself.

use std::sync::Mutex;

use rustix::process::{Pid, WaitId, WaitIdOptions, child_subreaper, set_child_subreaper, waitid};

/// The adoptions in force, and whether the process adopted orphans before the first of them.
static ADOPTIONS: Mutex<(usize, bool)> = Mutex::new((0, false));

/// While one of these exists, the orphans among this process's descendants become its children.
pub struct Adoption;

impl Adoption {
    pub fn begin() -> Self {
        let (count, adopted_before) = &mut *ADOPTIONS.lock().expect("nothing panics while it holds the lock");
        if *count == 0 {
            *adopted_before = child_subreaper().is_ok_and(|reaper| reaper.is_some());
            // If the system refuses, only the time of the children that the solver reaps is counted.
            let _ = set_child_subreaper(Some(rustix::process::getpid()));
        }
        *count += 1;
        Self
    }
}

impl Drop for Adoption {
    fn drop(&mut self) {
        let (count, adopted_before) = &mut *ADOPTIONS.lock().expect("nothing panics while it holds the lock");
        *count -= 1;
        if *count == 0 && !*adopted_before {
            let _ = set_child_subreaper(None);
        }
    }
}

/// What `/proc` says of one process.
struct Usage {
    pid: Pid,
    group: i32,
    own_seconds: f64,
    /// The time of the children that it has reaped.
    reaped_seconds: f64,
}

impl Usage {
    fn of(pid: Pid) -> Option<Self> {
        let stat = std::fs::read(format!("/proc/{}/stat", pid.as_raw_nonzero())).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        // The name is the second field, and may hold anything. proc(5) numbers the fields from 1.
        let (_, after_name) = stat.rsplit_once(')')?;
        let field = |number: usize| after_name.split_whitespace().nth(number - 3)?.parse::<i64>().ok();
        let seconds = |user: usize| {
            Some((field(user)? + field(user + 1)?) as f64 / rustix::param::clock_ticks_per_second() as f64)
        };
        Some(Self { pid, group: field(5)? as i32, own_seconds: seconds(14)?, reaped_seconds: seconds(16)? })
    }
}

fn members(group: Pid) -> Vec<Usage> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let pids = entries.filter_map(|entry| Pid::from_raw(entry.file_name().to_str()?.parse().ok()?));
    pids.filter_map(Usage::of).filter(|usage| usage.group == group.as_raw_nonzero().get()).collect()
}

/// The CPU seconds so far of the processes in `group`, and of all that they have reaped, without `root`'s own.
pub fn seconds_beside(root: Pid, group: Pid) -> f64 {
    let seconds =
        |usage: &Usage| usage.reaped_seconds + if usage.pid == root { 0.0 } else { usage.own_seconds };
    members(group).iter().map(seconds).sum()
}

/// Reaps what is left of a `group` that has been killed, and returns its CPU seconds.
pub fn reap(group: Pid) -> f64 {
    let without_reaping = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
    let mut seconds = 0.0;
    while waitid(WaitId::Pgid(Some(group)), without_reaping | WaitIdOptions::NOHANG).is_ok() {
        let mut has_reaped = false;
        for Usage { pid, .. } in members(group) {
            // This fails for a process whose parent has not ended yet. It is ours in the next round.
            if waitid(WaitId::Pid(pid), without_reaping).is_ok() {
                seconds += Usage::of(pid).map_or(0.0, |usage| usage.own_seconds + usage.reaped_seconds);
                has_reaped |= waitid(WaitId::Pid(pid), WaitIdOptions::EXITED).is_ok();
            }
        }
        if !has_reaped {
            break;
        }
    }
    seconds
}

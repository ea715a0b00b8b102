//! The machine that is running.

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hardware {
    pub cpu: String,
    pub cores: usize,
    pub threads_used: usize,
    pub memory_bytes: u64,
    pub system: String,
}

impl Hardware {
    pub fn detect(threads_used: usize) -> Self {
        let wanted = RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing());
        let system = System::new_with_specifics(wanted.with_memory(MemoryRefreshKind::nothing().with_ram()));
        Self {
            cpu: system.cpus().first().map_or("unknown", |cpu| cpu.brand().trim()).to_owned(),
            cores: system.cpus().len(),
            threads_used,
            memory_bytes: system.total_memory(),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
        }
    }

    /// What a record calls this machine: its name and its processor. `CMTRP_MACHINE` replaces the name.
    pub fn label(&self) -> String {
        match std::env::var("CMTRP_MACHINE").ok().or_else(System::host_name) {
            Some(name) if !name.is_empty() => format!("{name} ({})", self.cpu),
            _ => self.cpu.clone(),
        }
    }
}

//! A folder of its own for each test, with no way to the network.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub type Row = BTreeMap<String, String>;

/// Four customers on two axes. Two vehicles take an axis each, at a cost of 3 + 5 + 4 + 6 = 18.
pub const CROSS: &str = "\
NAME : cross
DIMENSION : 5
VEHICLES : 2
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 0
3 5 0
4 0 4
5 0 6
DEMAND_SECTION
1 0
2 4
3 4
4 4
5 4
DEPOT_SECTION
1
-1
EOF
";

pub struct Sandbox {
    folder: tempfile::TempDir,
    pub variables: Vec<(&'static str, String)>,
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(output: &std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "expected {text:?} in: {}", self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "expected {text:?} in: {}", self.out);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self { folder: tempfile::tempdir().unwrap(), variables: Vec::new() };
        sandbox.write("cross.vrp", CROSS);
        sandbox
    }

    /// With a copy of a folder of the repository.
    pub fn with_copy_of(folder: &str) -> Self {
        let (sandbox, folder) = (Self::new(), repository().join(folder));
        for path in glob::glob(&format!("{}/**/*", glob::Pattern::escape(folder.to_str().unwrap()))).unwrap()
        {
            let path = path.unwrap();
            if let Ok(content) = std::fs::read(&path) {
                let name = path.iter().skip(folder.iter().count()).collect::<PathBuf>();
                sandbox.write(name.to_str().unwrap(), content);
            }
        }
        sandbox
    }

    /// With the public benchmark files, or `None` and a line that says what is skipped.
    pub fn with_benchmarks(test: &str) -> Option<Self> {
        let mut sandbox = Self::new();
        let cache =
            Ran::of(&Command::new(env!("CARGO_BIN_EXE_cmtrp")).args(["data", "cache"]).output().unwrap()).out;
        let folder = std::env::var("CMTRP_DATA").unwrap_or_else(|_| cache.trim().to_owned());
        sandbox.variables.push(("CMTRP_DATA", repository().join(folder).display().to_string()));
        if sandbox.run("data verify").status == Some(0) {
            return Some(sandbox);
        }
        let reason = "the public benchmark files are not all here; set CMTRP_DATA, or run `cmtrp data fetch`";
        assert!(std::env::var_os("CMTRP_REQUIRE_DATA").is_none(), "{reason}");
        // Past the test runner's capture, so that a passing run shows it.
        std::io::stderr().write_all(format!("SKIPPED {test}: {reason}\n").as_bytes()).unwrap();
        None
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Unpacks a ZIP file into `folder`.
    pub fn unpack(&self, archive: &Path, folder: &str) {
        let mut archive = zip::ZipArchive::new(std::fs::File::open(archive).unwrap()).unwrap();
        archive.extract(self.path(folder)).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn rows(&self, name: &str) -> Vec<Row> {
        rows(&self.path(name))
    }

    /// What no release may change in a file of records: hashes, seeds, and all that `gvns` found.
    pub fn lasting(&self, records: &str) -> Vec<Vec<String>> {
        let of_job = |row: &Row| {
            let results = ["routes", "cost", "initial_cost", "iterations", "stages"];
            let results = results.into_iter().filter(|_| row["config"].starts_with("gvns"));
            let columns = ["instance", "config", "run", "start", "problem", "seed", "status"];
            columns.into_iter().chain(results).map(|column| row[column].clone()).collect()
        };
        let mut rows: Vec<_> = self.rows(records).iter().map(of_job).collect();
        rows.sort();
        rows
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cmtrp"));
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        command.env_remove("CMTRP_DATA").env_remove("CMTRP_DATA_URL").env("CMTRP_OFFLINE", "1");
        command.env("CMTRP_CACHE", self.path("cache")).envs(self.variables.iter().cloned());
        command
    }

    #[cfg(target_os = "linux")]
    pub fn started(&self, arguments: &str) -> std::process::Child {
        self.command(arguments).arg("--quiet").stdout(std::process::Stdio::piped()).spawn().unwrap()
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&self.command(arguments).output().unwrap())
    }
}

/// Presses Ctrl-C once the search has begun.
#[cfg(target_os = "linux")]
pub fn interrupt(child: std::process::Child) -> Ran {
    // The search's threads begin after the handler is in place.
    while std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() < 3 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), rustix::process::Signal::INT)
        .unwrap();
    Ran::of(&child.wait_with_output().unwrap())
}

/// Some tests have an external solver in Python. CI may not skip them.
#[cfg(unix)]
pub fn has_python() -> bool {
    let found = which::which("python3").is_ok();
    assert!(found || std::env::var_os("CMTRP_REQUIRE_DATA").is_none(), "this test needs python3");
    found
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[track_caller]
pub fn rows(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().collect::<Result<_, _>>().unwrap()
}

#[track_caller]
pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// `now` has every key of `then`, with the same value. Keys in `free` need only the same type.
#[track_caller]
pub fn assert_keeps(then: &Value, now: &Value, free: &[&str]) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (key, old) in then {
                let new = now.get(key).unwrap_or_else(|| panic!("the key {key} is gone"));
                if free.contains(&key.as_str()) {
                    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{key}");
                } else {
                    assert_keeps(old, new, free);
                }
            }
        }
        (Value::Array(then), Value::Array(now)) => {
            assert_eq!(then.len(), now.len());
            then.iter().zip(now).for_each(|(old, new)| assert_keeps(old, new, free));
        }
        (Value::Number(then), Value::Number(now)) => {
            let [then, now] = [then, now].map(|number| number.as_f64().unwrap());
            assert!((then - now).abs() <= 1e-9 * then.abs(), "{then} became {now}");
        }
        _ => assert_eq!(then, now),
    }
}

//! Writers of plans and instances.

pub mod json;
pub mod sol;
pub mod summary;
pub mod vrplib;

use std::path::Path;

use anyhow::{Result, bail, ensure};
use cmtrp_core::{Verdict, check};

use crate::files;
use crate::instance::Instance;

/// Routes that the checker has driven.
pub struct Plan<'a> {
    pub instance: &'a Instance,
    pub routes: &'a [Vec<usize>],
    pub verdict: Verdict,
}

impl<'a> Plan<'a> {
    pub fn checked(instance: &'a Instance, routes: &'a [Vec<usize>]) -> Self {
        Self { instance, routes, verdict: check(&instance.problem, routes) }
    }
}

/// An output file, known to be writable.
pub struct Destination<'a> {
    path: &'a Path,
    render: fn(&Plan) -> String,
}

impl<'a> Destination<'a> {
    pub fn new(path: &'a Path, input: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let render = match extension.as_str() {
            "sol" | "txt" | "" => sol::render,
            "json" => json::render,
            _ => bail!("cannot write {}: the extension must be .sol or .json", path.display()),
        };
        let is_input =
            path.canonicalize().is_ok_and(|path| input.canonicalize().is_ok_and(|input| input == path));
        ensure!(!is_input, "cannot write {}: it is the input file", path.display());
        files::ensure_writable(path)?;
        Ok(Self { path, render })
    }

    pub fn write(&self, plan: &Plan) -> Result<()> {
        files::write(self.path, (self.render)(plan))
    }
}

//! A document as a folder: its pages, and a file for each table and figure.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{Block, Document};
use crate::files;

/// Lists the files of the last report, so that the next can remove those that it does not make.
const INVENTORY: &str = ".report-files";
const SUBFOLDERS: [&str; 2] = ["tables", "figures"];

impl Document {
    /// Writes `report.html`, `report.tex`, `tables/` and `figures/`. Returns the path of the HTML page.
    pub fn write_report(&self, out: &Path) -> Result<PathBuf> {
        SUBFOLDERS.iter().try_for_each(|folder| files::create_folder(&out.join(folder)))?;
        let mut written = Vec::new();
        for (name, content) in self.blocks.iter().chain(&self.attachments).flat_map(files_of) {
            files::write(&out.join(&name), content)?;
            written.push(name);
        }
        remove_stale_files(out, &written);
        files::write(&out.join(INVENTORY), written.join("\n"))?;
        files::write(&out.join("report.tex"), self.latex())?;
        let page = out.join("report.html");
        files::write(&page, self.html())?;
        Ok(page)
    }

    /// Writes `README.md`, with the figures that it shows.
    pub fn write_readme(&self, out: &Path) -> Result<()> {
        for block in &self.blocks {
            if let Block::Figure { name, figure, .. } = block {
                files::create_folder(&out.join("figures"))?;
                files::write(&out.join(format!("figures/{name}.svg")), &figure.svg)?;
            }
        }
        files::write(&out.join("README.md"), self.markdown())
    }
}

/// The path and the content of each file that a block has.
fn files_of(block: &Block) -> Vec<(String, String)> {
    match block {
        Block::Table { name, table } => vec![
            (format!("tables/{name}.csv"), table.csv()),
            (format!("tables/{name}.md"), table.markdown()),
            (format!("tables/{name}.tex"), table.latex()),
        ],
        Block::Figure { name, figure, .. } => vec![
            (format!("figures/{name}.svg"), figure.svg.clone()),
            (format!("figures/{name}.tex"), figure.pgf.clone()),
        ],
        _ => Vec::new(),
    }
}

fn remove_stale_files(out: &Path, written: &[String]) {
    for stale in std::fs::read_to_string(out.join(INVENTORY)).unwrap_or_default().lines() {
        let is_ours = stale
            .split_once('/')
            .is_some_and(|(folder, name)| SUBFOLDERS.contains(&folder) && !name.contains(['/', '\\']));
        if is_ours && !written.iter().any(|name| name == stale) {
            // It may be gone already.
            let _ = std::fs::remove_file(out.join(stale));
        }
    }
}

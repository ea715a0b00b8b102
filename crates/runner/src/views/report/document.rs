//! Collects sections, and writes them out.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::files;
use crate::table::Table;
use cmtrp_formats::internal::escape_xml;

/// A browser sorts this many rows quickly. The table's own files hold them all.
const MOST_ROWS: usize = 5000;

#[derive(Default)]
pub struct Document {
    contents: String,
    body: String,
    /// Paths within the output folder, and contents.
    files: Vec<(String, String)>,
    names: HashSet<String>,
}

impl Document {
    /// A file name and anchor that is safe whatever `text` holds, and not yet taken.
    fn unique_name(&mut self, text: &str) -> String {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let stem: String = words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(80).collect();
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        std::iter::once(stem.clone())
            .chain(numbered)
            .find(|name| self.names.insert(name.clone()))
            .expect("numbers do not run out")
    }

    pub fn section(&mut self, title: &str) {
        let (anchor, title) = (self.unique_name(&format!("section {title}")), escape_xml(title));
        self.contents += &format!("<a href=\"#{anchor}\">{title}</a>\n");
        self.body += &format!("<h2 id=\"{anchor}\">{title}</h2>\n");
    }

    pub fn text(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escape_xml(text));
    }

    pub fn warning(&mut self, text: &str) {
        self.body += &format!("<p class=\"warning\">{}</p>\n", escape_xml(text));
    }

    pub fn table(&mut self, name: &str, mut table: Table) {
        let name = self.unique_name(name);
        for (extension, content) in [("csv", table.csv()), ("md", table.markdown()), ("tex", table.latex())] {
            self.files.push((format!("tables/{name}.{extension}"), content));
        }
        if table.rows.len() > MOST_ROWS {
            self.text(&format!(
                "The first {MOST_ROWS} of {} rows; tables/{name}.csv has them all.",
                table.rows.len()
            ));
            table.rows.truncate(MOST_ROWS);
        }
        self.body += &format!("<div class=\"table\" id=\"{name}\">{}</div>\n", table.html());
    }

    pub fn figure(&mut self, name: &str, svg: String) {
        let name = self.unique_name(name);
        // Inline SVG needs no namespace, and the page then names no address at all.
        let inline = svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1);
        self.body += &format!("<figure id=\"{name}\">{inline}</figure>\n");
        self.files.push((format!("figures/{name}.svg"), svg));
    }

    pub fn write(self, out: &Path) -> Result<PathBuf> {
        ["tables", "figures"].iter().try_for_each(|folder| files::create_folder(&out.join(folder)))?;
        self.files.iter().try_for_each(|(name, content)| files::write(&out.join(name), content))?;
        let (before, after) =
            include_str!("page.html").split_once("<!-- report -->").expect("the page has its marker");
        let page = out.join("report.html");
        files::write(&page, format!("{before}<nav>\n{}</nav>\n{}{after}", self.contents, self.body))?;
        Ok(page)
    }
}

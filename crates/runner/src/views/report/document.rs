//! Collects sections, and writes them out as a page, as a LaTeX document, and as a file for each table and figure.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cmtrp_formats::internal::escape_xml;

use crate::files;
use crate::table::Table;
use crate::table::latex::{self, escape};
use crate::views::plot::Figure;

/// A browser sorts this many rows quickly. The table's own files hold them all.
const MOST_ROWS: usize = 5000;
/// Lists the files of the last report, so that the next can remove those that it does not make.
const INVENTORY: &str = ".report-files";

#[derive(Default)]
pub struct Document {
    contents: String,
    html: String,
    latex: String,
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
        let (anchor, html) = (self.unique_name(&format!("section {title}")), escape_xml(title));
        self.contents += &format!("<a href=\"#{anchor}\">{html}</a>\n");
        self.html += &format!("<h2 id=\"{anchor}\">{html}</h2>\n");
        self.latex += &format!("\\section*{{\\raggedright {}}}\n", latex::prose(title));
    }

    pub fn text(&mut self, text: &str) {
        self.html += &format!("<p>{}</p>\n", escape_xml(text));
        self.latex += &format!("{}\\par\\medskip\n", latex::prose(text));
    }

    pub fn warning(&mut self, text: &str) {
        self.html += &format!("<p class=\"warning\">{}</p>\n", escape_xml(text));
        self.latex += &format!("\\textbf{{Warning:}} {}\\par\\medskip\n", latex::prose(text));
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
            table.has_footer = false;
        }
        self.html += &format!("<div class=\"table\" id=\"{name}\">{}</div>\n", table.html());
        self.latex += &format!("{}\\par\\bigskip\n", table.latex());
    }

    /// A figure that has nothing to show is `None`, and is left out.
    pub fn figure(&mut self, name: &str, caption: &str, figure: Option<Figure>) {
        let Some(Figure { svg, pgf }) = figure else { return };
        let name = self.unique_name(name);
        // Inline SVG needs no namespace, and the page then names no address at all.
        let inline = svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1);
        self.html += &format!(
            "<figure id=\"{name}\"><figcaption>{}</figcaption>{inline}</figure>\n",
            escape_xml(caption)
        );
        self.latex += &format!(
            "\\begin{{minipage}}{{\\linewidth}}\\raggedright\n{pgf}\\par\\smallskip\\small {}\n\\end{{minipage}}\\par\\bigskip\n",
            latex::prose(caption)
        );
        self.files.extend([(format!("figures/{name}.svg"), svg), (format!("figures/{name}.tex"), pgf)]);
    }

    pub fn write(self, out: &Path) -> Result<PathBuf> {
        ["tables", "figures"].iter().try_for_each(|folder| files::create_folder(&out.join(folder)))?;
        self.files.iter().try_for_each(|(name, content)| files::write(&out.join(name), content))?;
        let names: Vec<&str> = self.files.iter().map(|(name, _)| name.as_str()).collect();
        for stale in std::fs::read_to_string(out.join(INVENTORY)).unwrap_or_default().lines() {
            let is_ours = ["tables/", "figures/"]
                .iter()
                .filter_map(|folder| stale.strip_prefix(folder))
                .any(|name| !name.contains(['/', '\\']));
            if is_ours && !names.contains(&stale) {
                // It may be gone already.
                let _ = std::fs::remove_file(out.join(stale));
            }
        }
        files::write(&out.join(INVENTORY), names.join("\n"))?;
        files::write(
            &out.join("report.tex"),
            latex::document(&["booktabs", "pgfplots"], &escape("cmtrp report"), &self.latex),
        )?;
        let (before, after) =
            include_str!("page.html").split_once("<!-- report -->").expect("the page has its marker");
        let page = out.join("report.html");
        files::write(&page, format!("{before}<nav>\n{}</nav>\n{}{after}", self.contents, self.html))?;
        Ok(page)
    }
}

//! The one model of a page: sections, paragraphs, tables and figures. Each output format has a file here.

mod folder;
mod html;
mod latex;
mod markdown;
mod terminal;

use std::collections::HashSet;

use crate::table::Table;
use crate::views::plot::Figure;

/// The longest name of a table's or a figure's file, without its extension.
const LONGEST_NAME: usize = 80;

enum Block {
    Section {
        title: String,
        anchor: String,
    },
    /// A paragraph. Text between backticks is shown as code.
    Text(String),
    Warning(String),
    List(Vec<String>),
    /// A lead-in, then links to files. Only the formats that can follow a link show it.
    Links {
        lead: String,
        paths: Vec<String>,
    },
    Table {
        name: String,
        table: Table,
    },
    Figure {
        name: String,
        caption: String,
        figure: Figure,
    },
}

pub struct Document {
    title: String,
    blocks: Vec<Block>,
    /// Tables and figures that are written as files, but are left off the pages.
    attachments: Vec<Block>,
    names: HashSet<String>,
}

impl Document {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), blocks: Vec::new(), attachments: Vec::new(), names: HashSet::new() }
    }

    pub fn section(&mut self, title: &str) {
        let anchor = self.unique_name(&format!("section {title}"));
        self.blocks.push(Block::Section { title: title.to_owned(), anchor });
    }

    pub fn text(&mut self, text: &str) {
        self.blocks.push(Block::Text(text.to_owned()));
    }

    pub fn warning(&mut self, text: &str) {
        self.blocks.push(Block::Warning(text.to_owned()));
    }

    pub fn list(&mut self, items: Vec<String>) {
        if !items.is_empty() {
            self.blocks.push(Block::List(items));
        }
    }

    /// `paths` start from the document's folder.
    pub fn links(&mut self, lead: &str, paths: impl IntoIterator<Item = impl Into<String>>) {
        let paths = paths.into_iter().map(Into::into).collect();
        self.blocks.push(Block::Links { lead: lead.to_owned(), paths });
    }

    pub fn table(&mut self, name: &str, table: Table) {
        let name = self.unique_name(name);
        self.blocks.push(Block::Table { name, table });
    }

    /// A figure that has nothing to show is `None`, and is left out.
    pub fn figure(&mut self, name: &str, caption: &str, figure: Option<Figure>) {
        let Some(figure) = figure else { return };
        let name = self.unique_name(name);
        self.blocks.push(Block::Figure { name, caption: caption.to_owned(), figure });
    }

    /// Runs `add`, and keeps what it adds off the pages. Its tables and figures still get their files.
    pub fn attach<T>(&mut self, add: impl FnOnce(&mut Self) -> T) -> T {
        let on_pages = self.blocks.len();
        let result = add(self);
        self.attachments.extend(self.blocks.drain(on_pages..));
        result
    }

    /// A file name and anchor that is safe whatever `text` holds, and not yet taken.
    fn unique_name(&mut self, text: &str) -> String {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("-").to_lowercase();
        stem.truncate(LONGEST_NAME);
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        std::iter::once(stem.clone())
            .chain(numbered)
            .find(|name| self.names.insert(name.clone()))
            .expect("numbers do not run out")
    }
}

/// Renders the parts of `text` between backticks with `code`, and the others with `plain`.
fn render_spans(text: &str, plain: fn(&str) -> String, code: fn(&str) -> String) -> String {
    let is_paired = text.matches('`').count().is_multiple_of(2);
    if !is_paired {
        return plain(text);
    }
    text.split('`').zip([plain, code].into_iter().cycle()).map(|(span, render)| render(span)).collect()
}

/// A browser sorts this many rows quickly. The table's own files hold them all.
const MOST_ROWS: usize = 5000;

/// The first rows of a table that is too long for a page, with a sentence that says so.
fn shortened(name: &str, table: &Table) -> Option<(String, Table)> {
    if table.rows.len() <= MOST_ROWS {
        return None;
    }
    let sentence =
        format!("The first {MOST_ROWS} of {} rows; tables/{name}.csv has them all.", table.rows.len());
    let mut first_rows = table.clone();
    first_rows.rows.truncate(MOST_ROWS);
    first_rows.has_footer = false;
    Some((sentence, first_rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Document {
        let mut table = Table::new(["Gap %"]);
        table.push(["0.62".into()]);
        let mut document = Document::new("A <title>");
        document.text("Run `a_b` on c_d.");
        document.table("shown", table.clone());
        table.rows[0][0] = "0.99".into();
        document.attach(|document| document.table("attached", table));
        document
    }

    #[test]
    fn every_format_shows_the_same_cell_and_no_attachment() {
        let document = sample();
        for page in [document.terminal(), document.markdown(), document.html(), document.latex()] {
            assert!(page.contains("0.62") && !page.contains("0.99"), "{page}");
        }
    }

    #[test]
    fn code_is_marked_and_other_text_is_escaped() {
        let document = sample();
        assert!(document.markdown().contains("Run `a_b` on c\\_d."));
        assert!(document.latex().contains("Run \\texttt{a\\_b} on c\\_d."));
        assert!(document.html().contains("Run <code>a_b</code> on c_d."));
        assert!(document.html().contains("<h1>A &lt;title&gt;</h1>"));
    }
}

//! A document as Markdown.

use super::{Block, Document, render_spans};
use crate::table::escape_markdown;

impl Document {
    /// A figure is a link to its SVG file, which [`write_readme`](Self::write_readme) writes.
    pub fn markdown(&self) -> String {
        let title = format!("# {}\n", inline(&self.title));
        std::iter::once(title).chain(self.blocks.iter().map(render)).collect::<Vec<_>>().join("\n")
    }
}

fn render(block: &Block) -> String {
    match block {
        Block::Section { title, .. } => format!("## {}\n", inline(title)),
        Block::Text(text) => format!("{}\n", inline(text)),
        Block::Warning(text) => format!("**Warning:** {}\n", inline(text)),
        Block::List(items) => items.iter().map(|item| format!("- {}\n", inline(item))).collect(),
        Block::Links { lead, paths } => {
            let links: Vec<String> = paths.iter().map(|path| link(path)).collect();
            format!("{} {}\n", inline(lead), links.join(", "))
        }
        Block::Table { table, .. } => table.markdown(),
        Block::Figure { name, caption, .. } => {
            format!("![{0}](figures/{name}.svg)\n\n{0}\n", inline(caption))
        }
    }
}

fn link(path: &str) -> String {
    format!("[{}]({})", escape_markdown(path.trim_start_matches("../")), path.replace(' ', "%20"))
}

fn inline(text: &str) -> String {
    render_spans(text, escape_markdown, |code| format!("`{code}`"))
}

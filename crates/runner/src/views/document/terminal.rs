//! A document as plain text for a terminal.

use super::{Block, Document};

impl Document {
    /// Leaves out the title, links and figures, and the warnings, which go to standard error as they arise.
    pub fn terminal(&self) -> String {
        let render = |block: &Block| match block {
            Block::Section { title: text, .. } | Block::Text(text) => Some(format!("{text}\n")),
            Block::List(items) => Some(items.iter().map(|item| format!("- {item}\n")).collect()),
            Block::Table { table, .. } => Some(table.text()),
            Block::Warning(_) | Block::Links { .. } | Block::Figure { .. } => None,
        };
        self.blocks.iter().filter_map(render).collect::<Vec<_>>().join("\n")
    }
}

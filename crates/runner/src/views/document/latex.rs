//! A document as LaTeX that pdflatex compiles.

use super::{Block, Document, render_spans, shortened};
use crate::table::latex::prose;

const PREAMBLE: &str = "\
\\documentclass{article}
\\usepackage{array,booktabs,longtable,pgfplots}
\\pgfplotsset{compat=1.16}
\\setlength{\\parindent}{0pt}
\\begin{document}
\\raggedright
";

impl Document {
    pub fn latex(&self) -> String {
        let body: String = self.blocks.iter().map(render).collect();
        format!("{PREAMBLE}{{\\LARGE {}\\par}}\\bigskip\n{body}\\end{{document}}\n", inline(&self.title))
    }
}

fn render(block: &Block) -> String {
    match block {
        Block::Section { title, .. } => format!("\\section*{{\\raggedright {}}}\n", inline(title)),
        Block::Text(text) => format!("{}\\par\\medskip\n", inline(text)),
        Block::Warning(text) => format!("\\textbf{{Warning:}} {}\\par\\medskip\n", inline(text)),
        Block::List(items) => {
            let items: String = items.iter().map(|item| format!("\\item {}\n", inline(item))).collect();
            format!("\\begin{{itemize}}\n{items}\\end{{itemize}}\n")
        }
        Block::Links { .. } => String::new(),
        Block::Table { name, table } => {
            let latex = match shortened(name, table) {
                Some((sentence, first_rows)) => render(&Block::Text(sentence)) + &first_rows.latex(),
                None => table.latex(),
            };
            format!("{latex}\\par\\bigskip\n")
        }
        Block::Figure { caption, figure, .. } => format!(
            "\\begin{{minipage}}{{\\linewidth}}\\raggedright\n{}\\par\\smallskip\\small {}\n\\end{{minipage}}\\par\\bigskip\n",
            figure.pgf,
            inline(caption)
        ),
    }
}

fn inline(text: &str) -> String {
    render_spans(text, prose, |code| format!("\\texttt{{{}}}", prose(code)))
}

//! A document as one HTML page that opens offline.

use cmtrp_formats::internal::escape_xml;

use super::{Block, Document, render_spans, shortened};

impl Document {
    pub fn html(&self) -> String {
        let link = |block: &Block| match block {
            Block::Section { title, anchor } => {
                Some(format!("<a href=\"#{anchor}\">{}</a>\n", inline(title)))
            }
            _ => None,
        };
        let contents: String = self.blocks.iter().filter_map(link).collect();
        let body: String = self.blocks.iter().map(render).collect();
        let (before, after) =
            include_str!("page.html").split_once("<!-- body -->").expect("the page has its marker");
        let head = before.replace("<!-- title -->", &escape_xml(&self.title.replace('`', "")));
        format!("{head}<h1>{}</h1>\n<nav>\n{contents}</nav>\n{body}{after}", inline(&self.title))
    }
}

fn render(block: &Block) -> String {
    match block {
        Block::Section { title, anchor } => format!("<h2 id=\"{anchor}\">{}</h2>\n", inline(title)),
        Block::Text(text) => format!("<p>{}</p>\n", inline(text)),
        Block::Warning(text) => format!("<p class=\"warning\">{}</p>\n", inline(text)),
        Block::List(items) => {
            let items: String = items.iter().map(|item| format!("<li>{}</li>\n", inline(item))).collect();
            format!("<ul>\n{items}</ul>\n")
        }
        Block::Links { lead, paths } => {
            let link = |path: &String| format!("<a href=\"{0}\">{0}</a>", escape_xml(path));
            format!("<p>{} {}</p>\n", inline(lead), paths.iter().map(link).collect::<Vec<_>>().join(", "))
        }
        Block::Table { name, table } => {
            let class = if table.has_prose() { "table prose" } else { "table" };
            let framed = |html: String| format!("<div class=\"{class}\" id=\"{name}\">{html}</div>\n");
            match shortened(name, table) {
                Some((sentence, first_rows)) => render(&Block::Text(sentence)) + &framed(first_rows.html()),
                None => framed(table.html()),
            }
        }
        Block::Figure { name, caption, figure } => {
            // Inline SVG needs no namespace, and the page then names no address at all.
            let svg = figure.svg.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1);
            format!("<figure id=\"{name}\"><figcaption>{}</figcaption>{svg}</figure>\n", inline(caption))
        }
    }
}

fn inline(text: &str) -> String {
    render_spans(text, escape_xml, |code| format!("<code>{}</code>", escape_xml(code)))
}

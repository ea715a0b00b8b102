//! One table model for every export format.

pub mod latex;
pub mod saved;

use std::collections::HashSet;
use std::ops::Range;

use cmtrp_formats::internal::{as_text, escape_xml, fixed};

/// Cells are already formatted. An empty cell means "no value".
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Names over neighbouring columns. Each also begins those columns' headers, for formats with one header row.
    groups: Vec<(String, Range<usize>)>,
    /// By row and column.
    pub bold: HashSet<(usize, usize)>,
    /// Whether the last row sums up the others.
    pub has_footer: bool,
    /// For a table of sentences, each column's share of the page's width.
    prose_shares: Vec<f64>,
}

impl Table {
    pub fn new<S: ToString>(header: impl IntoIterator<Item = S>) -> Self {
        Self { header: header.into_iter().map(|name| name.to_string()).collect(), ..Self::default() }
    }

    /// Makes this a table of sentences, whose cells wrap. `shares` has each column's share of the page's width.
    pub fn with_prose(self, shares: &[f64]) -> Self {
        assert_eq!(shares.len(), self.header.len(), "each column has a share");
        Self { prose_shares: shares.to_vec(), ..self }
    }

    pub fn has_prose(&self) -> bool {
        !self.prose_shares.is_empty()
    }

    pub fn add_group(&mut self, name: &str, titles: &[&str]) {
        self.groups.push((name.to_owned(), self.header.len()..self.header.len() + titles.len()));
        self.header.extend(titles.iter().map(|title| format!("{name} {title}")));
    }

    /// Puts a name over `columns`, whose headers are then its own.
    pub fn regroup(&mut self, name: &str, columns: Range<usize>, titles: &[&str]) {
        columns
            .clone()
            .zip(titles)
            .for_each(|(column, title)| self.header[column] = format!("{name} {title}"));
        self.groups.push((name.to_owned(), columns));
    }

    fn group_of(&self, column: usize) -> Option<&(String, Range<usize>)> {
        self.groups.iter().find(|(_, columns)| columns.contains(&column))
    }

    /// A column's header without its group's name.
    fn title(&self, column: usize) -> &str {
        &self.header[column][self.group_of(column).map_or(0, |(name, _)| name.len() + 1)..]
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        let row: Vec<String> = row.into_iter().collect();
        assert_eq!(row.len(), self.header.len(), "a row has one cell for each column");
        self.rows.push(row);
    }

    pub fn without_empty_columns(self) -> Self {
        let kept: Vec<usize> =
            (0..self.header.len()).filter(|&c| self.rows.iter().any(|row| !row[c].is_empty())).collect();
        let pick = |line: &Vec<String>| kept.iter().map(|&column| line[column].clone()).collect();
        let rows = self.rows.iter().map(pick).collect();
        Self { header: pick(&self.header), rows, has_footer: self.has_footer, ..Self::default() }
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        std::iter::once(&self.header).chain(&self.rows)
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().all(|row| row[column].is_empty() || is_number(&row[column]))
    }

    pub fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        for line in self.lines() {
            writer
                .write_record(line.iter().map(|cell| as_text(cell).into_owned()))
                .expect("writing to memory");
        }
        String::from_utf8(writer.into_inner().expect("writing to memory")).expect("cells are text")
    }

    pub fn markdown(&self) -> String {
        let line = |(row, cells): (usize, &Vec<String>)| {
            let stars = |column: usize| if self.bold.contains(&(row, column)) { "**" } else { "" };
            let cell =
                |(column, text): (usize, &String)| format!("{0}{1}{0}", stars(column), escape_markdown(text));
            format!("| {} |\n", cells.iter().enumerate().map(cell).collect::<Vec<_>>().join(" | "))
        };
        let rule: String =
            (0..self.header.len()).map(|c| if self.is_numeric(c) { "--:|" } else { "---|" }).collect();
        format!(
            "{}|{rule}\n{}",
            line((usize::MAX, &self.header)),
            self.rows.iter().enumerate().map(line).collect::<String>()
        )
    }

    pub fn latex(&self) -> String {
        if self.has_prose() { latex::render_prose(self) } else { latex::render(self) }
    }

    pub fn html(&self) -> String {
        let classes: Vec<_> =
            (0..self.header.len()).map(|c| if self.is_numeric(c) { " class=\"n\"" } else { "" }).collect();
        let line = |row: usize| {
            let cell = |(column, text): (usize, &String)| match self.bold.contains(&(row, column)) {
                true => format!("<td{}><b>{}</b></td>", classes[column], escape_xml(text)),
                false => format!("<td{}>{}</td>", classes[column], escape_xml(text)),
            };
            format!("<tr>{}</tr>\n", self.rows[row].iter().enumerate().map(cell).collect::<String>())
        };
        let group = |column: usize| match self.group_of(column) {
            Some((name, span)) if span.start == column => {
                format!("<td colspan=\"{}\">{}</td>", span.len(), escape_xml(name))
            }
            Some(_) => String::new(),
            None => "<td></td>".into(),
        };
        let title = |column: usize| {
            format!("<th{}><button>{}</button></th>", classes[column], escape_xml(self.title(column)))
        };
        let (columns, body) = (0..self.header.len(), self.rows.len() - usize::from(self.has_footer));
        format!(
            "<table>\n<thead>{}<tr>{}</tr>\n</thead>\n<tbody>\n{}</tbody>\n<tfoot>{}</tfoot>\n</table>\n",
            if self.groups.is_empty() {
                String::new()
            } else {
                format!("<tr>{}</tr>", columns.clone().map(group).collect::<String>())
            },
            columns.map(title).collect::<String>(),
            (0..body).map(line).collect::<String>(),
            (body..self.rows.len()).map(line).collect::<String>(),
        )
    }

    /// Aligned columns for a terminal.
    pub fn text(&self) -> String {
        let width = |column: usize| self.lines().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let layout: Vec<_> =
            (0..self.header.len()).map(|c| (width(c).min(200), self.is_numeric(c))).collect();
        let line = |cells: &Vec<String>| {
            let padded = cells.iter().zip(&layout).map(|(cell, &(width, numeric))| {
                let cell = cell.replace(char::is_control, " ");
                if numeric { format!("{cell:>width$}") } else { format!("{cell:width$}") }
            });
            padded.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
        };
        self.lines().map(line).collect()
    }
}

fn is_number(cell: &str) -> bool {
    cell.parse::<f64>().is_ok_and(f64::is_finite)
}

pub fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '$' | '~' => escaped.extend(['\\', character]),
            _ => escaped.push(if character.is_control() { ' ' } else { character }),
        }
    }
    escaped
}

/// Two decimals of a lower bound, which stays one.
pub fn rounded_down(bound: impl Into<Option<f64>>) -> String {
    fixed(bound.into().map(|bound| (100.0 * bound).floor() / 100.0), 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Table {
        let mut table = Table::new(["name", "gap"]);
        table.push(["=1+1".into(), fixed(-0.5, 2)]);
        table.push(["<b>|x".into(), fixed(-0.001, 2)]);
        table
    }

    #[test]
    fn names_stay_text_and_numbers_stay_numbers() {
        assert_eq!(sample().csv(), "name,gap\n'=1+1,-0.50\n<b>|x,0.00\n");
        assert_eq!(
            sample().markdown(),
            "| name | gap |\n|---|--:|\n| =1+1 | -0.50 |\n| &lt;b&gt;\\|x | 0.00 |\n"
        );
        assert_eq!(sample().text(), "name     gap\n=1+1   -0.50\n<b>|x   0.00\n");
    }

    #[test]
    fn names_stay_text_in_latex_and_html() {
        let mut table = Table::new(["100%"]);
        table.push(["[\\input{a_b}&<i>".into()]);
        assert!(
            table
                .latex()
                .contains("100\\% \\\\\n\\midrule\n{[}\\textbackslash{}input\\{a\\_b\\}\\&\\textless{}i")
        );
        assert!(table.html().contains("<td>[\\input{a_b}&amp;&lt;i&gt;</td>"));
    }
}

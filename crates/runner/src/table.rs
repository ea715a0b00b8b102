//! One table model for every export format.

use cmtrp_formats::internal::{as_text, escape_xml, fixed};

/// Cells are already formatted. An empty cell means "no value".
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<S: ToString>(header: impl IntoIterator<Item = S>) -> Self {
        Self { header: header.into_iter().map(|name| name.to_string()).collect(), rows: Vec::new() }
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
        Self { header: pick(&self.header), rows: self.rows.iter().map(pick).collect() }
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
        let line = |cells: &Vec<String>| {
            format!(
                "| {} |\n",
                cells.iter().map(|cell| escape_markdown(cell)).collect::<Vec<_>>().join(" | ")
            )
        };
        let rule: String =
            (0..self.header.len()).map(|c| if self.is_numeric(c) { "--:|" } else { "---|" }).collect();
        format!("{}|{rule}\n{}", line(&self.header), self.rows.iter().map(line).collect::<String>())
    }

    /// Needs the package `booktabs`.
    pub fn latex(&self) -> String {
        let line = |cells: &Vec<String>| {
            format!("{} \\\\\n", cells.iter().map(|cell| escape_latex(cell)).collect::<Vec<_>>().join(" & "))
        };
        let columns: String =
            (0..self.header.len()).map(|c| if self.is_numeric(c) { 'r' } else { 'l' }).collect();
        let (head, body) = (line(&self.header), self.rows.iter().map(line).collect::<String>());
        format!(
            "\\begin{{tabular}}{{{columns}}}\n\\toprule\n{head}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n"
        )
    }

    pub fn html(&self) -> String {
        let classes: Vec<_> =
            (0..self.header.len()).map(|c| if self.is_numeric(c) { " class=\"n\"" } else { "" }).collect();
        let line = |cells: &Vec<String>, [open, close]: [&str; 2], tag: &str| {
            let cell = |(cell, class): (&String, &&str)| {
                format!("<{tag}{class}>{open}{}{close}</{tag}>", escape_xml(cell))
            };
            format!("<tr>{}</tr>\n", cells.iter().zip(&classes).map(cell).collect::<String>())
        };
        let body: String = self.rows.iter().map(|row| line(row, ["", ""], "td")).collect();
        format!(
            "<table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody>\n</table>\n",
            line(&self.header, ["<button>", "</button>"], "th")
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

fn escape_latex(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // After a line break, these would be read as its options.
            '[' | '*' => escaped.extend(['{', character, '}']),
            '\\' => escaped.push_str("\\textbackslash{}"),
            '~' => escaped.push_str("\\textasciitilde{}"),
            '^' => escaped.push_str("\\textasciicircum{}"),
            '<' => escaped.push_str("\\textless{}"),
            '>' => escaped.push_str("\\textgreater{}"),
            '|' => escaped.push_str("\\textbar{}"),
            _ => escaped.push(if character.is_control() { ' ' } else { character }),
        }
    }
    escaped
}

fn escape_markdown(text: &str) -> String {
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

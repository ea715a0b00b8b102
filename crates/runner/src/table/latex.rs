//! Tables that fit the page of a plain `article`, and need no package but `booktabs`.
//!
//! A table gets the largest type in which it is narrow enough. If none is, its columns go into several tables, and a
//! long one is cut into pieces of a page.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Table;

/// Of `article` in 10 point, less a margin for the error of the estimated widths. All lengths are in points.
const TEXT_WIDTH: f64 = 338.0;
/// What is left of a page below a heading or a caption.
const TEXT_HEIGHT: f64 = 510.0;
/// On either side of a cell.
const PADDING: f64 = 2.5;
const PROSE_PADDING: f64 = 4.0;
/// A longer text is broken into lines.
const LONGEST_LINE: usize = 24;

/// Each size's command, the width of a digit in it, and the height of a line.
const SIZES: [(&str, f64, f64); 4] = [
    ("\\normalsize", 5.0, 12.0),
    ("\\small", 4.63, 11.0),
    ("\\footnotesize", 4.26, 9.5),
    ("\\scriptsize", 3.99, 8.0),
];

/// In digits, and never too little for Computer Modern.
fn width(text: &str) -> f64 {
    let of = |character: char| match character {
        '0'..='9' | 'a' | 'g' | 'o' | '_' | '/' | '$' | '*' => 1.0,
        'i' | 'l' | 'j' | 'f' | '.' | ',' | ':' | ';' | '\'' | '[' | ']' | '!' | ' ' => 0.67,
        'c' | 'e' | 'r' | 's' | 't' | 'z' | 'I' | '(' | ')' => 0.89,
        'm' | 'w' | 'M' | '%' | '&' | '#' | '@' | '+' | '=' | '<' | '>' => 1.84,
        'W' => 2.06,
        'b'..='y' => 1.12,
        _ if character.is_ascii() || escape(&character.to_string()).len() < 3 => 1.57,
        _ if escape(&character.to_string()).contains("U+") => 9.0,
        _ => 2.0,
    };
    text.chars().map(of).sum()
}

/// Breaks at spaces where it can.
fn lines(text: &str, longest: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        let mut rest = word.chars().peekable();
        while rest.peek().is_some() {
            let mut piece = String::new();
            while let Some(character) = rest.next_if(|_| width(&piece) < LONGEST_LINE as f64) {
                piece.push(character);
            }
            match lines.last_mut() {
                Some(line) if width(line) + width(&piece) < longest as f64 => *line += &format!(" {piece}"),
                _ => lines.push(piece),
            }
        }
    }
    lines
}

struct Cell {
    lines: Vec<String>,
    is_bold: bool,
}

impl Cell {
    fn width(&self) -> f64 {
        self.lines.iter().map(|line| width(line)).fold(0.0, f64::max) * if self.is_bold { 1.16 } else { 1.0 }
    }

    fn render(&self, align: char, anchor: char) -> String {
        let line =
            |line: &String| match (line.strip_prefix('-').filter(|_| super::is_number(line)), self.is_bold) {
                (Some(digits), false) => format!("$-${digits}"),
                (Some(digits), true) => format!("$-$\\textbf{{{digits}}}"),
                (None, false) => escape(line),
                (None, true) => format!("\\textbf{{{}}}", escape(line)),
            };
        let lines: Vec<String> = self.lines.iter().map(line).collect();
        match lines.len() {
            0 | 1 => lines.concat(),
            _ => format!(
                "\\begin{{tabular}}[{anchor}]{{@{{}}{align}@{{}}}}{}\\end{{tabular}}",
                lines.join("\\\\")
            ),
        }
    }
}

struct Layout<'a> {
    table: &'a Table,
    header: Vec<Cell>,
    rows: Vec<Vec<Cell>>,
    /// In digits.
    widths: Vec<f64>,
    aligns: Vec<char>,
    /// The leading columns that tell the rows apart. Every piece repeats them.
    keys: usize,
}

impl<'a> Layout<'a> {
    fn new(table: &'a Table) -> Self {
        let row = |(row, cells): (usize, &Vec<String>)| {
            let cell = |(column, text): (usize, &String)| Cell {
                lines: lines(text, LONGEST_LINE),
                is_bold: table.bold.contains(&(row, column)),
            };
            cells.iter().enumerate().map(cell).collect::<Vec<_>>()
        };
        let rows: Vec<Vec<Cell>> = table.rows.iter().enumerate().map(row).collect();
        let columns = 0..table.header.len();
        let widest = |column: usize| rows.iter().map(|row| row[column].width()).fold(0.0, f64::max);
        let title = |column: usize| {
            let text = table.title(column).replace('_', " ").replace('@', " @").replace(" %", "\u{a0}%");
            Cell { lines: lines(&text, (widest(column) as usize).max(8)), is_bold: false }
        };
        let header: Vec<Cell> = columns.clone().map(title).collect();
        let widths = columns.clone().map(|column| widest(column).max(header[column].width())).collect();
        let aligns = columns.map(|column| if table.is_numeric(column) { 'r' } else { 'l' }).collect();
        let repeats = table.rows.iter().map(|row| &row[0]).collect::<BTreeSet<_>>().len() < table.rows.len();
        let keys = if repeats && table.header.len() > 1 && table.group_of(1).is_none() { 2 } else { 1 };
        Self { table, header, rows, widths, aligns, keys }
    }

    /// The columns after the keys that must stay together, and their width in digits. Empty ones are left out.
    fn blocks(&self) -> Vec<(Range<usize>, f64)> {
        let mut blocks: Vec<(Range<usize>, f64)> = Vec::new();
        while let Some(column) = Some(blocks.last().map_or(self.keys, |(columns, _)| columns.end))
            .filter(|&at| at < self.widths.len())
        {
            let group = self.table.group_of(column);
            let columns = group.map_or(column..column + 1, |(_, columns)| columns.clone());
            let title = group
                .map_or(0.0, |(name, _)| Cell { lines: lines(name, LONGEST_LINE), is_bold: false }.width());
            blocks.push((columns.clone(), self.widths[columns].iter().sum::<f64>().max(title)));
        }
        let is_filled = |column: usize| self.table.rows.iter().any(|row| !row[column].is_empty());
        blocks.retain(|(columns, _)| self.rows.is_empty() || columns.clone().any(is_filled));
        blocks
    }

    /// The columns of each table, where a digit is that wide. All begin with the keys.
    fn parts(&self, digit: f64) -> Vec<Vec<usize>> {
        let keys = Vec::from_iter(0..self.keys);
        let first =
            digit * self.widths[..self.keys].iter().sum::<f64>() + 2.0 * PADDING * (self.keys - 1) as f64;
        let (mut parts, mut used) = (vec![keys.clone()], first);
        for (columns, width) in self.blocks() {
            let width = digit * width + 2.0 * PADDING * columns.len() as f64;
            if used + width > TEXT_WIDTH && used > first {
                parts.push(keys.clone());
                used = first;
            }
            parts.last_mut().expect("there is a part").extend(columns);
            used += width;
        }
        parts
    }

    fn head(&self, columns: &[usize]) -> String {
        let (mut groups, mut rules) = (Vec::new(), String::new());
        for (at, &column) in (1..).zip(columns) {
            match self.table.group_of(column) {
                Some((name, span)) if span.start == column => {
                    let title = Cell { lines: lines(name, LONGEST_LINE), is_bold: false }.render('c', 'b');
                    groups.push(format!("\\multicolumn{{{}}}{{c}}{{{title}}}", span.len()));
                    rules += &format!("\\cmidrule(l){{{at}-{}}}", at + span.len() - 1);
                }
                Some(_) => {}
                None => groups.push(String::new()),
            }
        }
        let above =
            if rules.is_empty() { String::new() } else { format!("{} \\\\\n{rules}\n", groups.join(" & ")) };
        above + &self.line(&self.header, columns, 'b')
    }

    fn line(&self, cells: &[Cell], columns: &[usize], anchor: char) -> String {
        let cells: Vec<String> =
            columns.iter().map(|&column| cells[column].render(self.aligns[column], anchor)).collect();
        format!("{} \\\\\n", cells.join(" & "))
    }

    /// The rows of each piece, all about equally tall.
    fn pages(&self, line_height: f64) -> Vec<Range<usize>> {
        let height = |cells: &Vec<Cell>| cells.iter().map(|cell| cell.lines.len()).max().unwrap_or(0).max(1);
        let above = 2 + height(&self.header) + 3 * usize::from(!self.table.groups.is_empty());
        let room = ((TEXT_HEIGHT / line_height) as usize).saturating_sub(above).max(1);
        let total: usize = self.rows.iter().map(height).sum();
        let even = total.div_ceil(total.div_ceil(room).max(1));
        let (mut pages, mut start, mut used) = (Vec::new(), 0, 0);
        for (row, cells) in self.rows.iter().enumerate() {
            if used > 0 && (used >= even || used + height(cells) > room) {
                pages.push(std::mem::replace(&mut start, row)..row);
                used = 0;
            }
            used += height(cells);
        }
        pages.into_iter().chain(std::iter::once(start..self.rows.len())).collect()
    }
}

pub fn render(table: &Table) -> String {
    let layout = Layout::new(table);
    // The fewest pieces side by side, then one page if a readable size allows it, then the largest type.
    let rank = |&(_, digit, height): &(&str, f64, f64)| {
        (layout.parts(digit).len(), layout.pages(height).len() > 1 || digit < 4.0)
    };
    let (size, digit, height) = SIZES.into_iter().min_by_key(rank).expect("there are sizes");
    let mut pieces = Vec::new();
    for columns in layout.parts(digit) {
        let aligns: String = columns.iter().map(|&column| layout.aligns[column]).collect();
        for rows in layout.pages(height) {
            let line = |row: usize| {
                let rule = if table.has_footer && row + 1 == table.rows.len() { "\\midrule\n" } else { "" };
                format!("{rule}{}", layout.line(&layout.rows[row], &columns, 't'))
            };
            pieces.push(format!(
                "\\begin{{tabular}}{{@{{}}{aligns}@{{}}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}",
                layout.head(&columns),
                rows.map(line).collect::<String>()
            ));
        }
    }
    format!(
        "{{{size}\\setlength{{\\tabcolsep}}{{{PADDING}pt}}\\noindent\n{}}}\n",
        pieces.join("\\par\\medskip\\noindent\n")
    )
}

/// A table of sentences, which may run over several pages. It needs the packages `array` and `longtable` too.
pub fn render_prose(table: &Table) -> String {
    let column = |(at, share): (usize, &f64)| {
        let align = if table.is_numeric(at) { "raggedleft" } else { "raggedright" };
        format!(">{{\\{align}\\arraybackslash}}p{{\\dimexpr{share}\\linewidth-2\\tabcolsep}}")
    };
    let line = |cells: &Vec<String>| {
        let cells: Vec<String> = cells.iter().map(|cell| prose(cell)).collect();
        format!("{} \\\\\n", cells.join(" & "))
    };
    let columns: String = table.prose_shares.iter().enumerate().map(column).collect();
    let rows: Vec<String> = table.rows.iter().map(line).collect();
    format!(
        "{{\\footnotesize\\setlength{{\\tabcolsep}}{{{PROSE_PADDING}pt}}\n\\begin{{longtable}}{{@{{}}{columns}@{{}}}}\n\
         \\toprule\n{}\\midrule\\endhead\n\\bottomrule\\endfoot\n{}\\end{{longtable}}}}\n",
        line(&table.header),
        rows.join("\\addlinespace[3pt]\n")
    )
}

/// From α to ω. Omicron and the capitals that look like Latin ones have no command.
const SMALL_GREEK: &str = "\\alpha \\beta \\gamma \\delta \\varepsilon \\zeta \\eta \\theta \\iota \\kappa \\lambda \\mu \\nu \\xi o \\pi \
                           \\rho \\varsigma \\sigma \\tau \\upsilon \\varphi \\chi \\psi \\omega";
const CAPITAL_GREEK: &str = "A B \\Gamma \\Delta E Z H \\Theta I K \\Lambda M N \\Xi O \\Pi P \\Sigma \\Sigma T \\Upsilon \\Phi X \\Psi \\Omega";

fn symbol(character: char) -> Option<&'static str> {
    let nth = |list: &'static str, first: char| list.split(' ').nth(character as usize - first as usize);
    match character {
        'α'..='ω' => nth(SMALL_GREEK, 'α'),
        'Α'..='Ω' => nth(CAPITAL_GREEK, 'Α'),
        _ => {
            "µ\\mu ϵ\\epsilon ϕ\\phi ≤\\leq ≥\\geq ×\\times −- ±\\pm →\\to ∞\\infty ²{}^2 ³{}^3 ·\\cdot ′{}'"
                .split(' ')
                .find_map(|pair| pair.strip_prefix(character))
        }
    }
}

/// `text` as pdflatex prints it with no package. A letter that it lacks is shown by its code point.
pub fn escape(text: &str) -> String {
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
            '\u{a0}' => escaped.push('~'),
            _ if character.is_control() => escaped.push(' '),
            _ if character.is_ascii() || "…–—‘’“”".contains(character) => {
                escaped.push(character)
            }
            'À'..='ž' if !"×÷ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(character) => {
                escaped.push(character)
            }
            _ => match symbol(character) {
                Some(command) => escaped += &format!("\\ensuremath{{{command}}}"),
                None => escaped += &format!("{{[}}U+{:04X}]", character as u32),
            },
        }
    }
    escaped
}

/// Running text, in which a long name may break anywhere.
pub fn prose(text: &str) -> String {
    let word = |word: &str| {
        // TeX prints every straight quotation mark as a closing one.
        let word = word.strip_prefix('"').map_or(word.to_owned(), |rest| format!("“{rest}"));
        lines(&word, LONGEST_LINE)
            .iter()
            .map(|piece| escape(piece))
            .collect::<Vec<_>>()
            .join("\\allowbreak{}")
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

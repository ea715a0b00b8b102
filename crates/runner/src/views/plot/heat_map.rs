//! A value for each pair of levels of two parameters.

use anyhow::Result;
use cmtrp_formats::internal::{extent, fixed, shortened};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{FONT, Figure, pgf_colour, svg};
use crate::table::latex::escape;

/// In pixels.
const CELL: (i32, i32) = (74, 40);
const CORNER: (i32, i32) = (170, 8);
/// From the least value to the greatest.
const SHADES: [[f64; 3]; 2] = [[247.0, 251.0, 255.0], [8.0, 69.0, 148.0]];

pub struct HeatMap<'a> {
    /// The name and the levels along the columns, then along the rows.
    pub axes: [(&'a str, &'a [String]); 2],
    /// By row, then by column.
    pub values: Vec<Vec<f64>>,
    pub decimals: usize,
}

/// A text at its centre, in its ink, and the shade of its cell if it has one.
struct Piece(String, (i32, i32), RGBColor, Option<RGBColor>);

impl HeatMap<'_> {
    /// `None` if all values read the same.
    pub fn figure(&self) -> Result<Option<Figure>> {
        let mut texts = self.values.iter().flatten().map(|&value| fixed(value, self.decimals));
        if texts.next().is_none_or(|first| texts.all(|other| other == first)) {
            return Ok(None);
        }
        let (pieces, (right, bottom)) = (self.pieces(), centre(self.axes[0].1.len(), self.axes[1].1.len()));
        let svg = svg((right as u32, bottom as u32 + 40), |area| {
            for Piece(text, (x, y), ink, shade) in &pieces {
                if let Some(shade) = shade {
                    let corners =
                        [(x - CELL.0 / 2, y - CELL.1 / 2), (x + CELL.0 / 2 - 1, y + CELL.1 / 2 - 1)];
                    area.draw(&Rectangle::new(corners, shade.filled()))?;
                }
                area.draw_text(
                    text,
                    &(FONT, 16).into_font().color(ink).pos(Pos::new(HPos::Center, VPos::Center)),
                    (*x, *y),
                )?;
            }
            Ok(())
        })?;
        let scale = (320.0 / f64::from(right)).min(480.0 / f64::from(bottom + 40)).min(0.55);
        let mut pgf = format!(
            "\\noindent\\begin{{tikzpicture}}[x=1pt, y=-1pt, scale={scale:.3}, transform shape, font=\\Large]\n"
        );
        for Piece(text, (x, y), ink, shade) in &pieces {
            let cell = shade.map_or(String::new(), |shade| {
                format!(
                    ", fill={}, minimum width={}pt, minimum height={}pt",
                    pgf_colour(shade),
                    CELL.0 - 1,
                    CELL.1 - 1
                )
            });
            pgf += &format!(
                "\\node[inner sep=0pt, text={}{cell}] at ({x},{y}) {{{}}};\n",
                pgf_colour(*ink),
                escape(text)
            );
        }
        Ok(Some(Figure { svg, pgf: pgf + "\\end{tikzpicture}\n" }))
    }

    fn pieces(&self) -> Vec<Piece> {
        let [(across, columns), (down, rows)] = self.axes;
        let [low, high] = extent(self.values.iter().flatten().copied());
        let label = |text: &str, at| Piece(shortened(text, 10), at, BLACK, None);
        let (first, past) = (centre(0, 0), centre(columns.len(), rows.len()));
        let middle = ((first.0 + past.0 - CELL.0) / 2, (first.1 + past.1 - CELL.1) / 2);
        let mut pieces = vec![label(across, (middle.0, past.1 + 20)), label(down, (46, middle.1))];
        pieces.extend(
            columns.iter().enumerate().map(|(column, level)| label(level, (centre(column, 0).0, past.1 - 4))),
        );
        for (row, level) in rows.iter().enumerate() {
            pieces.push(label(level, (CORNER.0 - 38, centre(0, row).1)));
            for (column, &value) in self.values[row].iter().enumerate().filter(|(_, value)| value.is_finite())
            {
                let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
                let [r, g, b] = [0, 1, 2]
                    .map(|part| (SHADES[0][part] + share * (SHADES[1][part] - SHADES[0][part])) as u8);
                let ink = if share > 0.55 { WHITE } else { BLACK };
                pieces.push(Piece(
                    fixed(value, self.decimals),
                    centre(column, row),
                    ink,
                    Some(RGBColor(r, g, b)),
                ));
            }
        }
        pieces
    }
}

fn centre(column: usize, row: usize) -> (i32, i32) {
    (CORNER.0 + CELL.0 * column as i32 + CELL.0 / 2, CORNER.1 + CELL.1 * row as i32 + CELL.1 / 2)
}

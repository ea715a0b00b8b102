//! A value for each pair of levels of two parameters.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{FONT, extent, svg};
use cmtrp_formats::internal::fixed;

const CELL: (i32, i32) = (74, 40);
const CORNER: (i32, i32) = (110, 44);
/// From the least value to the greatest.
const SHADES: [[f64; 3]; 2] = [[247.0, 251.0, 255.0], [8.0, 69.0, 148.0]];

pub struct HeatMap<'a> {
    pub title: &'a str,
    /// The name and the levels along the columns, then along the rows.
    pub axes: [(&'a str, &'a [f64]); 2],
    /// By row, then by column.
    pub values: Vec<Vec<f64>>,
    pub decimals: usize,
}

impl HeatMap<'_> {
    pub fn svg(&self) -> Result<String> {
        let [(across, columns), (down, rows)] = self.axes;
        let [low, high] = extent(self.values.iter().flatten().copied());
        let corner =
            |column: usize, row: usize| (CORNER.0 + CELL.0 * column as i32, CORNER.1 + CELL.1 * row as i32);
        let (right, bottom) = corner(columns.len(), rows.len());
        svg(((right + 16).max(420) as u32, bottom as u32 + 56), |area| {
            let write = |text: &str, at: (i32, i32), size: u32, colour: &RGBColor| {
                area.draw_text(
                    text,
                    &(FONT, size).into_font().color(colour).pos(Pos::new(HPos::Center, VPos::Center)),
                    at,
                )
            };
            write(self.title, (area.dim_in_pixel().0 as i32 / 2, 20), 20, &BLACK)?;
            write(across, ((CORNER.0 + right) / 2, bottom + 40), 16, &BLACK)?;
            write(down, (36, (CORNER.1 + bottom) / 2), 16, &BLACK)?;
            for (column, level) in columns.iter().enumerate() {
                write(&level.to_string(), (corner(column, 0).0 + CELL.0 / 2, bottom + 16), 15, &BLACK)?;
            }
            for (row, level) in rows.iter().enumerate() {
                write(&level.to_string(), (CORNER.0 - 22, corner(0, row).1 + CELL.1 / 2), 15, &BLACK)?;
                for (column, &value) in self.values[row].iter().enumerate() {
                    let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
                    let [r, g, b] = [0, 1, 2]
                        .map(|part| (SHADES[0][part] + share * (SHADES[1][part] - SHADES[0][part])) as u8);
                    let (x, y) = corner(column, row);
                    area.draw(&Rectangle::new(
                        [(x, y), (x + CELL.0 - 1, y + CELL.1 - 1)],
                        RGBColor(r, g, b).filled(),
                    ))?;
                    let ink = if share > 0.55 { WHITE } else { BLACK };
                    write(&fixed(value, self.decimals), (x + CELL.0 / 2, y + CELL.1 / 2), 16, &ink)?;
                }
            }
            Ok(())
        })
    }
}

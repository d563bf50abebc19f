use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Canvas, Drawn, FONT, printable, svg};

const CELL: (i32, i32) = (52, 30);
/// Room for the labels, left of a panel and above it.
const MARGIN: (i32, i32) = (56, 74);
const PANELS_ACROSS: usize = 3;

/// Grids of accuracies, side by side.
pub struct HeatMap<'a> {
    pub title: String,
    pub columns: (&'a str, &'a [f32]),
    pub rows: (&'a str, &'a [f32]),
    /// Each one's name, and its shares of 1 row by row.
    pub panels: Vec<(String, Vec<f64>)>,
}

impl HeatMap<'_> {
    pub fn to_svg(&self) -> String {
        let across = self.panels.len().min(PANELS_ACROSS);
        let down = self.panels.len().div_ceil(PANELS_ACROSS);
        let width = (MARGIN.0 + 16 + CELL.0 * self.columns.1.len() as i32) as u32 * across as u32;
        let height = (MARGIN.1 + 12 + CELL.1 * self.rows.1.len() as i32) as u32 * down as u32;
        svg(&printable(&self.title), (width.max(640), height + 40), |canvas| {
            let areas = canvas.split_evenly((down, across));
            areas
                .iter()
                .zip(&self.panels)
                .try_for_each(|(area, (name, shares))| self.draw(area, name, shares))
        })
    }

    fn draw(&self, canvas: &Canvas<'_>, name: &str, shares: &[f64]) -> Drawn {
        let style = TextStyle::from((FONT, 16)).pos(Pos::new(HPos::Center, VPos::Center));
        // Places count cells from the grid's corner.
        let at =
            |x: f32, y: f32| (MARGIN.0 + (x * CELL.0 as f32) as i32, MARGIN.1 + (y * CELL.1 as f32) as i32);
        let write = |text: &str, x: f32, y: f32| canvas.draw_text(text, &style, at(x, y));
        let middle = self.columns.1.len() as f32 / 2.0;
        write(name, middle, -1.8)?;
        write(self.columns.0, middle, -1.05)?;
        write(self.rows.0, -0.5, -0.4)?;
        for (x, level) in self.columns.1.iter().enumerate() {
            write(&level.to_string(), x as f32 + 0.5, -0.4)?;
        }
        for (y, (level, row)) in self.rows.1.iter().zip(shares.chunks(self.columns.1.len())).enumerate() {
            write(&level.to_string(), -0.5, y as f32 + 0.5)?;
            for (x, &share) in row.iter().enumerate() {
                let (x, y) = (x as f32, y as f32);
                canvas.draw(&Rectangle::new([at(x, y), at(x + 1.0, y + 1.0)], shade(share).filled()))?;
                write(&format!("{:.1}", 100.0 * share), x + 0.5, y + 0.5)?;
            }
        }
        Ok(())
    }
}

/// Pale up to one error in a thousand, and a third deeper for each tenfold more.
fn shade(accuracy: f64) -> RGBColor {
    let depth = (1.0 + (1.0 - accuracy).log10() / 3.0).clamp(0.0, 1.0);
    let mix = |pale: f64, deep: f64| (pale + depth * (deep - pale)) as u8;
    RGBColor(mix(250.0, 230.0), mix(248.0, 97.0), mix(240.0, 20.0))
}

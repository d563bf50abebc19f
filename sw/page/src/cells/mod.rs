//! From a line's ink to its character cells, by Casey and Jih's two-stage segmentation.

mod cuts;
mod cutter;
mod strip;
mod underscores;

use crate::ink_centre;
use crate::lines::Baseline;
pub(crate) use cuts::Cut;
pub use cutter::{Cutter, Nudge};
pub(crate) use strip::Strip;

/// Less ink than this share of pitch times letter height is dust.
const LEAST_INK: f32 = 0.011;
/// So little ink is punctuation only if it stands near the middle of its cell.
const SMALL_INK: f32 = 0.07;

/// The size of a page's print, in pixels.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gauge {
    pub pitch: f32,
    pub height: f32,
}

/// A place on the grid that holds ink.
#[derive(Clone, Debug)]
pub struct Cell {
    /// On the page's grid, whose column 0 may lie anywhere.
    pub column: i32,
    pub underlined: bool,
    /// Its ink, as a share of pitch times letter height.
    pub ink: f32,
    /// How far its ink is from the middle of its place on the grid, in pitches.
    pub off_grid: f32,
    /// The rest is in the strip's pixels, whose corners lie on whole numbers.
    pub(crate) cuts: [Cut; 2],
    pub(crate) centre: f32,
    pub(crate) baseline: f32,
    /// Left, top, right, bottom.
    pub(crate) bounds: [usize; 4],
}

/// Cuts a strip around `middles`, which like the baseline are in the page's pixels.
pub(crate) fn find(
    strip: &mut Strip,
    baseline: &Baseline,
    middles: &[f32],
    first_column: i32,
    gauge: Gauge,
) -> Vec<Cell> {
    let places: Vec<(f32, f32)> =
        middles.iter().map(|&x| (x - strip.left as f32, baseline.at(x) - strip.top as f32)).collect();
    let underlined = underscores::mask(strip, &places, gauge);
    let density = strip.column_ink();
    let cut_at = |x: f32, baseline: f32| Cut::find(strip, &density, x, baseline, gauge);
    let mut cells = Vec::new();
    let mut left = cut_at(places[0].0 - gauge.pitch / 2.0, places[0].1);
    for (index, &(middle, baseline)) in places.iter().enumerate() {
        let next = places.get(index + 1).map_or(middle + gauge.pitch, |next| next.0);
        let cuts = [left, cut_at((middle + next) / 2.0, baseline)];
        left = cuts[1];
        if density[cuts[0].leftmost().min(cuts[1].rightmost())..cuts[1].rightmost()]
            .iter()
            .all(|&ink| ink == 0)
        {
            continue;
        }
        let Some((bounds, centre, area)) = measure(strip, &cuts) else { continue };
        let (ink, off_grid) = (area as f32 / (gauge.pitch * gauge.height), (centre - middle) / gauge.pitch);
        if ink >= LEAST_INK && (ink >= SMALL_INK || off_grid.abs() < 0.33) {
            let column = first_column + index as i32;
            cells.push(Cell {
                column,
                underlined: underlined[index],
                ink,
                off_grid,
                cuts,
                centre,
                baseline,
                bounds,
            });
        }
    }
    cells
}

/// The box, the centre and the area of the ink between two cuts.
fn measure(strip: &Strip, cuts: &[Cut; 2]) -> Option<([usize; 4], f32, u32)> {
    let start = cuts[0].leftmost();
    let mut columns = vec![0u32; cuts[1].rightmost().saturating_sub(start)];
    let (mut top, mut bottom) = (usize::MAX, 0);
    for y in 0..strip.solid.height() {
        let (left, right) = (cuts[0].at(y), cuts[1].at(y));
        let Some(row) = strip.solid.row(y).get(left..right).filter(|row| row.contains(&1)) else { continue };
        columns[left - start..].iter_mut().zip(row).for_each(|(sum, &ink)| *sum += u32::from(ink));
        (top, bottom) = (top.min(y), y + 1);
    }
    let left = start + columns.iter().position(|&ink| ink > 0)?;
    let right = start + columns.iter().rposition(|&ink| ink > 0)? + 1;
    Some(([left, top, right, bottom], start as f32 + ink_centre(&columns) + 0.5, columns.iter().sum()))
}

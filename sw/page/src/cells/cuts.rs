//! Moves a grid line to where two characters really part.
//!
//! The limits were set by hand, on the training pages of the typescripts and listings.

use std::ops::Range;

use super::{Gauge, Strip};
use crate::statistics::best_by;

const ZONES: usize = 6;
/// How far from the grid line a clean cut may lie, and one through ink, in pitches.
const CLEAN_REACH: f32 = 0.28;
const INKED_REACH: f32 = 0.2;

/// The first column of the right-hand character, in each zone from top to bottom.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    columns: [u32; ZONES],
    /// The first row of each zone but the top one.
    starts: [u32; ZONES - 1],
}

impl Cut {
    pub(super) fn straight(x: usize) -> Self {
        Self { columns: [x as u32; ZONES], starts: [0; ZONES - 1] }
    }

    pub(super) fn find(strip: &Strip, density: &[u16], grid: f32, baseline: f32, gauge: Gauge) -> Self {
        let start = |zone: usize| {
            (baseline + gauge.height * (0.3 * zone as f32 - 1.05)).clamp(0.0, strip.solid.height() as f32)
        };
        let starts = std::array::from_fn(|zone| start(zone) as u32);
        let straight = Self::straight;
        let around = |reach: f32| strip.columns(grid - reach * gauge.pitch, grid + reach * gauge.pitch + 1.0);
        let on_grid = strip.columns(grid, grid).start;
        if on_grid == 0 || on_grid == density.len() {
            return straight(on_grid);
        }
        let rows = 0..strip.solid.height();
        if let Some(x) = blank_scan(around(CLEAN_REACH), grid, |x| density[x] == 0) {
            return straight(x);
        }
        if let Some(x) = nearest(around(INKED_REACH), grid, |x| barely_touches(strip, x, rows.clone())) {
            return straight(x);
        }
        if let Some(columns) = overhang(strip, around(INKED_REACH), grid, starts) {
            return Self { columns, starts };
        }
        // Least density, leaning to the grid line.
        let cost = |x: usize| {
            let ink = f32::from(density[x].min(density[x.saturating_sub(1)]));
            ink / gauge.height + 5.0 * ((x as f32 - grid) / gauge.pitch).powi(2)
        };
        straight(best_by(around(INKED_REACH), |x| -cost(x)).unwrap_or(on_grid))
    }

    #[inline]
    pub(crate) fn at(&self, y: usize) -> usize {
        self.columns[self.starts.iter().filter(|&&start| start as usize <= y).count()] as usize
    }

    pub(super) fn is_straight(&self) -> bool {
        self.leftmost() == self.rightmost()
    }

    pub(super) fn leftmost(&self) -> usize {
        self.columns.into_iter().fold(u32::MAX, u32::min) as usize
    }

    pub(super) fn rightmost(&self) -> usize {
        self.columns.into_iter().fold(0, u32::max) as usize
    }
}

fn nearest(columns: Range<usize>, grid: f32, fits: impl Fn(usize) -> bool) -> Option<usize> {
    best_by(columns.filter(|&x| fits(x)), |x| -(x as f32 - grid).abs())
}

/// The blank column nearest the grid line, or its neighbour if that leaves each side its soft edge.
fn blank_scan(columns: Range<usize>, grid: f32, is_blank: impl Fn(usize) -> bool) -> Option<usize> {
    let x = nearest(columns, grid, &is_blank)?;
    Some(x + usize::from(x > 0 && !is_blank(x - 1)))
}

/// Whether no row has ink on both sides of the column's left edge.
fn barely_touches(strip: &Strip, x: usize, mut rows: Range<usize>) -> bool {
    x > 0 && rows.all(|y| strip.solid.at(x - 1, y) & strip.solid.at(x, y) == 0)
}

/// A cut of its own in each zone, for characters that overhang without touching.
fn overhang(
    strip: &Strip,
    columns: Range<usize>,
    grid: f32,
    starts: [u32; ZONES - 1],
) -> Option<[u32; ZONES]> {
    let mut cuts = [0; ZONES];
    for (zone, cut) in cuts.iter_mut().enumerate() {
        let top = zone.checked_sub(1).map_or(0, |above| starts[above] as usize);
        let bottom = starts.get(zone).map_or(strip.solid.height(), |&start| start as usize);
        *cut = nearest(columns.clone(), grid, |x| barely_touches(strip, x, top..bottom))? as u32;
    }
    Some(cuts)
}

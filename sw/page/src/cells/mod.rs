//! From a line's ink to its character cells, by Casey and Jih's two-stage segmentation.

mod cuts;
mod cutter;
mod strip;
mod underscores;

use std::ops::Range;

use crate::grid::Row;
use crate::lines::{Baseline, Body};
use crate::statistics::{nearness, quantile};
pub(crate) use cuts::Cut;
pub use cutter::{Cutter, Nudge};
use glyphwalk_model::preparation::ink_centre;
pub(crate) use strip::Strip;

/// Less ink than this share of pitch times letter height is dust. It is about half of a light face's full stop.
const LEAST_INK: f32 = 0.011;
/// On the baseline and just after a character, this much may be a full stop. Set by hand on faded receipts.
const LEAST_STOP_INK: f32 = 0.003;
/// A full stop may stand this many pitches left of its cell's middle, and this many heights over the baseline.
const STOP_OFF_CENTRE: f32 = 0.48;
const STOP_RISE: f32 = 0.16;
/// So little ink is punctuation only if it stands near the middle of its cell. An `i` has about 0.12.
const SMALL_INK: f32 = 0.07;

/// No letter has this much; a bold `M` of a till has about 0.6.
const SOLID_INK: f32 = 0.72;

/// The size of some print, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gauge {
    /// The width of a column.
    pub pitch: f32,
    /// Of capitals and ascenders.
    pub height: f32,
}

/// A place on the grid that holds ink.
#[derive(Clone, Debug)]
pub struct Cell {
    /// On the page's grid, whose column 0 may lie anywhere.
    pub column: i32,
    /// Whether an underline was taken out of it.
    pub underlined: bool,
    /// Its ink, as a share of pitch times letter height.
    pub ink: f32,
    /// How far its ink is from where its neighbours put it, in pitches.
    pub off_centre: f32,
    /// How far its ink is from the middle of its column of the page, in pitches.
    pub off_grid: f32,
    /// How far its foot is below the baseline, in letter heights.
    pub drop: f32,
    /// In letter heights, less any dot, accent or speck.
    pub height: f32,
    /// An index into its line's parts.
    pub(crate) part: usize,
    /// The width that fills a frame's pitch: its part's pitch, unless the type is proportional.
    pub(crate) pitch: f32,
    /// The rest is in the strip's pixels, whose corners lie on whole numbers.
    pub(crate) cuts: [Cut; 2],
    pub(crate) centre: f32,
    pub(crate) baseline: f32,
    /// The rows of its ink, less any dot, accent or speck.
    pub(crate) body: Range<usize>,
    /// Left, top, right, bottom.
    pub(crate) bounds: [usize; 4],
}

/// Cuts a strip around the row's middles, which like the baseline are in the page's pixels.
pub(crate) fn find(strip: &mut Strip, baseline: &Baseline, row: &Row, gauge: Gauge) -> Vec<Cell> {
    let places: Vec<(f32, f32)> =
        row.middles.iter().map(|&x| (x - strip.left as f32, baseline.at(x) - strip.top as f32)).collect();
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
        let Some(extent) = measure(strip, &density, &cuts, gauge) else { continue };
        let cell = Cell::new(extent, cuts, baseline, gauge);
        let off_centre = (cell.centre - middle) / gauge.pitch;
        // Japanese faces, which many tills have, set the full stop and the comma at the left of the cell.
        let is_stop = (-STOP_OFF_CENTRE..0.0).contains(&off_centre)
            && cell.bounds[0] > cuts[0].rightmost()
            && (cell.bounds[1] as f32..cell.bounds[3] as f32 + STOP_RISE * gauge.height).contains(&baseline);
        let column = row.first_column + index as i32;
        let follows_ink = cells.last().is_some_and(|last: &Cell| last.column + 1 == column);
        let least = if is_stop && follows_ink { LEAST_STOP_INK } else { LEAST_INK };
        if cell.ink >= least && (cell.ink >= SMALL_INK || off_centre.abs() < 0.33 || is_stop) {
            let off_grid = (strip.left as f32 + cell.centre - row.origin) / gauge.pitch - column as f32;
            cells.push(Cell { column, underlined: underlined[index], off_centre, off_grid, ..cell });
        }
    }
    cells
}

/// Makes a cell of each span of the strip's columns, for type that keeps to no pitch.
pub(crate) fn proportional(
    strip: &Strip,
    baseline: &Baseline,
    spans: &[Range<usize>],
    height: f32,
) -> Vec<Cell> {
    let (density, gauge) = (strip.column_ink(), Gauge { pitch: height, height });
    let gaps = || spans.windows(2).map(|pair| (pair[1].start - pair[0].end) as f32);
    // A blank is about a third of the height wider than the gap between two letters of a word.
    let blank = quantile(gaps(), 0.4).unwrap_or(0.0) + 0.22 * height;
    let usual = quantile(spans.iter().map(|span| span.len() as f32), 0.6).unwrap_or(height);
    let (mut cells, mut column, mut reached) = (Vec::new(), 0, 0);
    for span in spans {
        let cuts = [span.start, span.end].map(Cut::straight);
        let Some(extent) = measure(strip, &density, &cuts, gauge) else { continue };
        // Fixed-pitch faces give a letter about three quarters of its cell, and squeeze the wide ones into it.
        let pitch = (usual / 0.75).max(span.len() as f32 / 0.88).max(0.4 * height);
        let foot = baseline.at(strip.left as f32 + extent.centre) - strip.top as f32;
        let cell = Cell::new(extent, cuts, foot, Gauge { pitch, height });
        if cell.ink >= LEAST_INK {
            column += 1 + i32::from((span.start - reached) as f32 > blank);
            reached = span.end;
            cells.push(Cell { column, ..cell });
        }
    }
    cells
}

impl Cell {
    fn new(
        Extent { bounds, body, centre, area }: Extent,
        cuts: [Cut; 2],
        baseline: f32,
        gauge: Gauge,
    ) -> Self {
        Self {
            column: 0,
            underlined: false,
            ink: area as f32 / (gauge.pitch * gauge.height),
            off_centre: 0.0,
            off_grid: 0.0,
            drop: 0.0,
            height: 0.0,
            part: 0,
            pitch: gauge.pitch,
            cuts,
            centre,
            baseline,
            body,
            bounds,
        }
    }

    /// Whether its ink is in its middle, and stands on the baseline or hangs from it as a `p` or a bracket does.
    pub fn stands_as_letter(&self) -> bool {
        let stands = self.drop.abs() < 0.12 && (0.58..1.2).contains(&self.height);
        let hangs = (0.1..0.42).contains(&self.drop) && (0.85..1.45).contains(&self.height);
        self.off_centre.abs() < 0.17 && self.ink < SOLID_INK && (stands || hangs)
    }

    /// The width of its ink, in pitches.
    pub fn width(&self) -> f32 {
        (self.bounds[2] - self.bounds[0]) as f32 / self.pitch
    }

    /// Where its neighbours put it, in the strip's pixels.
    pub(crate) fn middle(&self) -> f32 {
        self.centre - self.off_centre * self.pitch
    }

    /// In the page's pixels.
    pub(crate) fn body(&self, strip: &Strip) -> Body {
        let [top, bottom] = [self.body.start, self.body.end].map(|row| (strip.top + row) as f32);
        Body {
            x: strip.left as f32 + self.centre,
            width: (self.bounds[2] - self.bounds[0]) as f32,
            top,
            bottom,
        }
    }

    /// Stands the cell on a baseline. A letter that is only a little off it stands partly on its own foot.
    pub(crate) fn settle(&mut self, strip: &Strip, baseline: &Baseline, letter_height: f32) {
        let body = self.body(strip);
        let (line, height) = (baseline.at(body.x), body.height() / letter_height);
        let drop = body.bottom - line;
        let own =
            if (0.55..1.12).contains(&height) { 0.6 * nearness(drop / letter_height, 0.25) } else { 0.0 };
        self.baseline = line + own * drop - strip.top as f32;
        (self.drop, self.height) = ((1.0 - own) * drop / letter_height, height);
    }
}

struct Extent {
    bounds: [usize; 4],
    body: Range<usize>,
    centre: f32,
    area: u32,
}

/// The ink between two cuts.
fn measure(strip: &Strip, density: &[u16], cuts: &[Cut; 2], gauge: Gauge) -> Option<Extent> {
    let (start, end) = (cuts[0].leftmost(), cuts[1].rightmost());
    let (columns, rows): (Vec<u32>, Vec<u32>) = if cuts.iter().all(Cut::is_straight) {
        let rows = (0..strip.solid.height()).map(|y| strip.ink_in(y, start..end));
        (density.get(start..end)?.iter().map(|&ink| ink.into()).collect(), rows.collect())
    } else {
        ink_between(strip, cuts)
    };
    let span = |sums: &[u32]| {
        Some(sums.iter().position(|&ink| ink > 0)?..sums.iter().rposition(|&ink| ink > 0)? + 1)
    };
    let (across, inked, area) = (span(&columns)?, span(&rows)?, rows.iter().sum::<u32>());

    let gap = 2.max((0.07 * gauge.height) as usize);
    let without_loose = |within: &Range<usize>, most: u32| {
        let rows = rows[within.clone()].iter();
        within.start + loose_rows(rows.clone(), most, gap)..within.end - loose_rows(rows.rev(), most, gap)
    };
    // A tree that tests one pixel cannot tell dust over a letter from an accent, so the dust is left out here.
    let down = without_loose(&inked, (area / 25).min((LEAST_INK * gauge.pitch * gauge.height) as u32));
    let body = without_loose(&down, area / 9);
    let bounds = [start + across.start, down.start, start + across.end, down.end];
    Some(Extent { bounds, body, centre: start as f32 + ink_centre(&columns) + 0.5, area })
}

/// The ink of each column from the leftmost, and of each row.
fn ink_between(strip: &Strip, cuts: &[Cut; 2]) -> (Vec<u32>, Vec<u32>) {
    let start = cuts[0].leftmost();
    let mut columns = vec![0u32; cuts[1].rightmost().saturating_sub(start)];
    let mut rows = vec![0u32; strip.solid.height()];
    for (y, total) in rows.iter_mut().enumerate() {
        let (left, right) = (cuts[0].at(y), cuts[1].at(y));
        let Some(row) = strip.solid.row(y).get(left..right) else { continue };
        for (sum, &ink) in columns[left - start..].iter_mut().zip(row) {
            *sum += u32::from(ink);
            *total += u32::from(ink);
        }
    }
    (columns, rows)
}

/// The rows at one end of a glyph that hold less than `most` ink and are parted from the rest by a gap.
fn loose_rows<'r>(rows: impl Iterator<Item = &'r u32>, most: u32, gap: usize) -> usize {
    let (mut loose, mut ink, mut blank) = (0, 0, 0);
    for (index, &row) in rows.enumerate() {
        (ink, blank) = (ink + row, if row == 0 { blank + 1 } else { 0 });
        if ink >= most {
            break;
        }
        if blank >= gap {
            loose = index + 1;
        }
    }
    loose
}

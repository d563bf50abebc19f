//! Registration: scales a cell into a frame.

use glyphwalk_model::{FrameSize, Frames, Grey, Registration};

use super::{Cell, Gauge, Strip};
use crate::{Layout, TextLine};

/// A frame's pixel is black above this share of the glyph's darkest ink.
const THRESHOLD: f32 = 0.34;
/// A glyph's darkest ink counts as at least this share of the page's, so that a smudge stays faint.
const FAINTEST: f32 = 0.55;

/// Another way to frame a glyph that read badly.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Nudge {
    /// Where the glyph is taken to stand, in the frame's pixels from where it should.
    pub right: f32,
    pub down: f32,
    /// Added to the threshold's share of the darkest ink.
    pub thinner: f32,
}

/// Cuts the cells of one page into frames.
pub struct Cutter {
    size: FrameSize,
    registration: Registration,
    gauge: Gauge,
    least_peak: f32,
    /// The cell's rows scaled down, then its columns too.
    squat: Vec<f32>,
    scaled: Vec<f32>,
}

impl Cutter {
    pub fn new(layout: &Layout, size: FrameSize, registration: Registration) -> Self {
        let least_peak = (FAINTEST * layout.darkness).max(1.0);
        Self {
            size,
            registration,
            gauge: layout.gauge,
            least_peak,
            squat: Vec::new(),
            scaled: vec![0.0; size.bits()],
        }
    }

    /// Adds the cell's frame.
    pub fn push(&mut self, line: &TextLine, cell: &Cell, nudge: Nudge, frames: &mut Frames) {
        let threshold = (crate::knob("TH", THRESHOLD)
            + (crate::knob("TW", 1.3) * (line.weight - 0.24)).clamp(-0.15, crate::knob("TU", 0.04)))
            * self.scale(&line.strip, cell, nudge);
        frames.push_words(|words| {
            for (word, levels) in words.iter_mut().zip(self.scaled.chunks(64)) {
                *word = levels.iter().rev().fold(0, |word, &level| word << 1 | u64::from(level > threshold));
            }
        });
    }

    /// The frame before its threshold, with the darkest ink at 255.
    pub fn shaded(&mut self, line: &TextLine, cell: &Cell, nudge: Nudge) -> Grey {
        let gain = 255.0 / self.scale(&line.strip, cell, nudge);
        let levels = self.scaled.iter().map(|level| (level * gain) as u8).collect();
        Grey::new(self.size.width as usize, self.size.height as usize, levels)
    }

    /// Fills `scaled`, and returns the level of full ink.
    fn scale(&mut self, strip: &Strip, cell: &Cell, nudge: Nudge) -> f32 {
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        let step_x = self.gauge.pitch / f32::from(self.registration.pitch);
        let step_y = self.gauge.height / f32::from(self.registration.letter_height);
        let [left, top, right, bottom] = cell.bounds;
        let (left, right) = (left.saturating_sub(2), (right + 2).min(strip.shade.width()));
        let (top, bottom) = (top.saturating_sub(1), (bottom + 1).min(strip.shade.height()));
        let first_y = cell.baseline + (0.5 + nudge.down - f32::from(self.registration.baseline)) * step_y;
        let first_x = cell.centre + (0.5 + nudge.right - width as f32 / 2.0) * step_x;

        let soft = crate::knob("SOFT", 1.8);
        // Stored by columns, so that the second pass also adds whole slices.
        self.squat.clear();
        self.squat.resize((right - left) * height + (right - left), 0.0);
        let (by_column, row) = self.squat.split_at_mut((right - left) * height);
        for y in 0..height {
            let mut taps = taps(soft, first_y + y as f32 * step_y, step_y, top, bottom).peekable();
            if taps.peek().is_none() {
                continue;
            }
            row.fill(0.0);
            for (source, weight) in taps {
                let (from, to) =
                    (cell.cuts[0].at(source).clamp(left, right), cell.cuts[1].at(source).clamp(left, right));
                let levels = &strip.shade.row(source)[from..to.max(from)];
                row[from - left..]
                    .iter_mut()
                    .zip(levels)
                    .for_each(|(sum, &level)| *sum += weight * f32::from(level));
            }
            by_column.chunks_exact_mut(height).zip(&*row).for_each(|(column, &level)| column[y] = level);
        }
        let mut column = vec![0.0; height];
        let mut peaks = vec![self.least_peak; height];
        for x in 0..width {
            column.fill(0.0);
            for (source, weight) in taps(soft, first_x + x as f32 * step_x, step_x, left, right) {
                column
                    .iter_mut()
                    .zip(&by_column[(source - left) * height..])
                    .for_each(|(sum, level)| *sum += weight * level);
            }
            peaks
                .iter_mut()
                .zip(&column)
                .for_each(|(peak, &level)| *peak = if level > *peak { level } else { *peak });
            self.scaled.chunks_exact_mut(width).zip(&column).for_each(|(row, &level)| row[x] = level);
        }
        let peak = peaks.into_iter().fold(0.0, f32::max);
        self.even_out(peak);
        peak
    }

    /// Darkens the faint parts of a glyph, by how far the darkest ink near each falls short of `peak`.
    fn even_out(&mut self, peak: f32) {
        let width = self.size.width as usize;
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let floor = crate::knob("EF", 0.5) * peak;
        self.squat.clear();
        self.squat.extend(self.scaled.iter().map(|&level| larger(level, floor)));
        // Frames have blank margins, so a neighbour that wraps to the next row does no harm.
        let mut before = self.squat.clone();
        for step in [1, 2, width, 2 * width].into_iter().filter(|&step| step < self.scaled.len()) {
            before.copy_from_slice(&self.squat);
            self.squat[step..]
                .iter_mut()
                .zip(&before)
                .for_each(|(near, &other)| *near = larger(*near, other));
            self.squat
                .iter_mut()
                .zip(&before[step..])
                .for_each(|(near, &other)| *near = larger(*near, other));
        }
        self.scaled.iter_mut().zip(&self.squat).for_each(|(level, near)| *level *= peak / near);
    }
}

/// The pixels from `first` up to `end` that a box around `centre` covers, each with its share of the box.
#[inline]
fn taps(soft: f32, centre: f32, step: f32, first: usize, end: usize) -> impl Iterator<Item = (usize, f32)> {
    let size = (step * soft).max(1.0);
    let (from, to) = (centre - size / 2.0, centre + size / 2.0);
    let pixels = (from as usize).max(first)..((to + 1.0) as usize).min(end);
    pixels.map(move |pixel| (pixel, (to.min(pixel as f32 + 1.0) - from.max(pixel as f32)).max(0.0) / size))
}

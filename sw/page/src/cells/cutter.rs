//! Registration: scales a cell into a frame.
//!
//! The constants were set by hand, for the fewest errors on the training pages of the typescripts.

use std::ops::{Add, Range};

use glyphwalk_infer::Instructions;
use glyphwalk_model::{FrameSize, Frames, Grey, Registration};

use super::{Cell, Strip};
use crate::ink::{LEVELS, mask_under};
use crate::text_line::Part;
use crate::{Layout, TextLine};

/// A frame's pixel is black above this share of the darkest ink near it...
const THRESHOLD: f32 = 0.34;
/// ...in a line whose letters have this much ink. Thinner print gets a lower threshold.
const USUAL_WEIGHT: f32 = 0.24;
/// A glyph's darkest ink counts as at least this share of the page's, so that a smudge stays faint.
const FAINTEST: f32 = 0.55;
/// A frame's pixel is the mean over a box this many times its size, which joins broken strokes.
const SOFTNESS: f32 = 1.8;

/// Another way to frame a glyph that read badly.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Nudge {
    /// How far below the baseline the glyph is taken to stand, in the frame's pixels.
    pub down: f32,
    /// Added to the threshold, as a share of the darkest ink nearby. More makes strokes thinner.
    pub thinner: f32,
    /// How much of the usual softness is left out, from 0 to 1.
    pub sharper: f32,
    /// How much wider than usual the glyph is drawn, as a share.
    pub wider: f32,
    /// How much taller than usual the glyph is drawn, as a share.
    pub taller: f32,
}

impl Add for Nudge {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            down: self.down + other.down,
            thinner: self.thinner + other.thinner,
            sharper: self.sharper + other.sharper,
            wider: self.wider + other.wider,
            taller: self.taller + other.taller,
        }
    }
}

/// Cuts the cells of one page into frames.
pub struct Cutter {
    size: FrameSize,
    registration: Registration,
    /// The page's own, which every glyph gets.
    framing: Nudge,
    instructions: Instructions,
    /// The cell's ink above and to the left of each corner of a pixel.
    sums: Vec<f32>,
    /// The same for one row of the frame.
    row_sums: Vec<f32>,
    /// The ends of each column's box.
    columns: Vec<[Place; 2]>,
    levels: Vec<u8>,
    /// The darkest level near each pixel, and a copy to work from.
    near: Vec<u8>,
    scratch: Vec<u8>,
}

/// Between the corner `index` and the next.
#[derive(Clone, Copy)]
struct Place {
    index: usize,
    part: f32,
}

impl Place {
    #[inline]
    fn new(place: f32, pixels: usize) -> Self {
        let place = place.clamp(0.0, pixels as f32);
        let index = (place as u32 as usize).min(pixels - 1);
        Self { index, part: place - index as f32 }
    }
}

impl Cutter {
    /// A cutter for frames of a size, with glyphs placed in them as the registration says.
    pub fn new(layout: &Layout, size: FrameSize, registration: Registration) -> Self {
        // Whole words, so that the threshold needs no odd end.
        let [levels, near, scratch] = [(); 3].map(|()| vec![0; 64 * size.words()]);
        Self {
            size,
            registration,
            framing: layout.framing,
            instructions: Instructions::best(),
            sums: Vec::new(),
            row_sums: Vec::new(),
            columns: Vec::new(),
            levels,
            near,
            scratch,
        }
    }

    /// Adds the cell's frame.
    pub fn push(&mut self, line: &TextLine, cell: &Cell, nudge: Nudge, frames: &mut Frames) {
        self.instructions.run(
            #[inline(always)]
            || self.push_inlined(line, cell, nudge, frames),
        );
    }

    #[inline(always)]
    fn push_inlined(&mut self, line: &TextLine, cell: &Cell, nudge: Nudge, frames: &mut Frames) {
        self.scale(line.part(cell), cell, nudge);
        let share = THRESHOLD
            + line.part(cell).weight.map_or(0.0, |weight| (1.3 * (weight - USUAL_WEIGHT)).clamp(-0.15, 0.04));
        let share = (256.0 * (share + self.framing.thinner + nudge.thinner)) as u16;
        for ((white, &level), &near) in self.scratch.iter_mut().zip(&self.levels).zip(&self.near) {
            *white = u8::from(level <= ((u16::from(near) * share) >> 8) as u8);
        }
        frames.push_words(|words| {
            for (word, whites) in words.iter_mut().zip(self.scratch.as_chunks::<64>().0) {
                *word = whites.chunks(LEVELS).rfold(0, |word, whites| word << LEVELS | mask_under(whites, 1));
            }
        });
    }

    /// The frame before its threshold, with the darkest ink near each pixel at 255.
    pub fn shaded(&mut self, line: &TextLine, cell: &Cell, nudge: Nudge) -> Grey {
        let mut shades = vec![0; self.size.bits()];
        self.instructions.run(
            #[inline(always)]
            || {
                self.scale(line.part(cell), cell, nudge);
                for ((shade, &level), &near) in shades.iter_mut().zip(&self.levels).zip(&self.near) {
                    // Floats divide in vectors, and integers do not. Adding 2^23 rounds, as in `scale`.
                    let quotient = (255.0 * f32::from(level) / f32::from(near)).floor();
                    *shade = (quotient + 8_388_608.0).to_bits() as u8;
                }
            },
        );
        Grey::new(self.size.width as usize, self.size.height as usize, shades)
    }

    /// Fills `levels` and `near`.
    #[inline(always)]
    fn scale(&mut self, part: &Part, cell: &Cell, nudge: Nudge) {
        let (strip, nudge) = (&part.strip, nudge + self.framing);
        let [left, top, right, bottom] = cell.bounds;
        let across = left.saturating_sub(2)..(right + 2).min(strip.shade.width());
        let down = top.saturating_sub(1)..(bottom + 1).min(strip.shade.height());
        self.add_up(strip, cell, across.clone(), down.clone());

        let width = self.size.width as usize;
        let step_x = cell.pitch / f32::from(self.registration.pitch) / (1.0 + nudge.wider);
        let step_y = part.gauge.height / f32::from(self.registration.letter_height) / (1.0 + nudge.taller);
        let first_x = cell.centre - across.start as f32 + (0.5 - width as f32 / 2.0) * step_x;
        let first_y = cell.baseline - down.start as f32
            + (0.5 + nudge.down - f32::from(self.registration.baseline)) * step_y;
        let softness = SOFTNESS - (SOFTNESS - 1.0) * nudge.sharper;
        let (box_x, box_y) = ((softness * step_x).max(1.0), (softness * step_y).max(1.0));
        let ends = |middle: f32, size: f32, pixels: usize| {
            [-0.5, 0.5].map(|side| Place::new(middle + side * size, pixels))
        };
        self.columns.clear();
        self.columns.extend((0..width).map(|x| ends(first_x + x as f32 * step_x, box_x, across.len())));
        let is_empty = |[from, to]: &[Place; 2]| from.index == to.index && from.part == to.part;
        let skipped = self.columns.iter().take_while(|ends| is_empty(ends)).count();
        self.columns.retain(|ends| !is_empty(ends));

        let (stride, gain) = (across.len() + 1, 1.0 / (box_x * box_y));
        self.levels.fill(0);
        for (y, levels) in self.levels.chunks_exact_mut(width).take(self.size.height as usize).enumerate() {
            let rows @ [from, to] = ends(first_y + y as f32 * step_y, box_y, down.len());
            if is_empty(&rows) {
                continue;
            }
            let at = |place: Place| {
                let (upper, lower) = self.sums[place.index * stride..][..2 * stride].split_at(stride);
                upper.iter().zip(lower).map(move |(upper, lower)| upper + (lower - upper) * place.part)
            };
            self.row_sums.clear();
            self.row_sums.extend(at(to).zip(at(from)).map(|(to, from)| (to - from) * gain));
            let sum_to = |place: Place| {
                let pair = &self.row_sums[place.index..][..2];
                pair[0] + (pair[1] - pair[0]) * place.part
            };
            for (level, &[from, to]) in levels[skipped..].iter_mut().zip(&self.columns) {
                // Adding 2^23 leaves the nearest whole number in the low bits, far faster than a cast does.
                *level = (sum_to(to) - sum_to(from) + 0.01 + 8_388_608.0).to_bits() as u8;
            }
        }
        self.find_near(((FAINTEST * part.darkness) as u8).max(2));
    }

    /// Fills `sums` from the ink between the cell's cuts.
    #[inline(always)]
    fn add_up(&mut self, strip: &Strip, cell: &Cell, across: Range<usize>, down: Range<usize>) {
        let stride = across.len() + 1;
        self.sums.clear();
        self.sums.resize(stride * (down.len() + 1), 0.0);
        let mut rows = self.sums.chunks_exact_mut(stride);
        let Some(mut above) = rows.next() else { return };
        for (y, row) in down.zip(rows) {
            let from = cell.cuts[0].at(y).clamp(across.start, across.end);
            let to = cell.cuts[1].at(y).clamp(from, across.end);
            let (inside, beyond) = row[1 + from - across.start..].split_at_mut(to - from);
            let mut total = 0;
            for (sum, &level) in inside.iter_mut().zip(&strip.shade.row(y)[from..to]) {
                total += i32::from(level);
                *sum = total as f32;
            }
            beyond.fill(total as f32);
            row.iter_mut().zip(&*above).for_each(|(sum, above)| *sum += above);
            above = row;
        }
    }

    /// Judging a pixel by the ink within three of it keeps the faint parts of a glyph, down to half its darkest.
    #[inline(always)]
    fn find_near(&mut self, least_peak: u8) {
        let floor = self.levels.iter().fold(least_peak, |peak, &level| peak.max(level)) / 2;
        self.near.iter_mut().zip(&self.levels).for_each(|(near, &level)| *near = level.max(floor));
        // Frames have blank margins, so a neighbour that wraps to the next row does no harm.
        let width = self.size.width as usize;
        for step in [1, 2, width, 2 * width] {
            self.scratch.copy_from_slice(&self.near);
            self.near[step..]
                .iter_mut()
                .zip(&self.scratch)
                .for_each(|(near, &other)| *near = other.max(*near));
            self.near
                .iter_mut()
                .zip(&self.scratch[step..])
                .for_each(|(near, &other)| *near = other.max(*near));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wider_vectors_cut_the_same_frames() {
        let layout = crate::segment(&crate::test_page::boxes(), Some(0));
        let (size, registration) =
            (FrameSize::new(24, 40), Registration { pitch: 18, letter_height: 20, baseline: 29 });
        let [best, usual] = [Instructions::best(), Instructions::USUAL].map(|instructions| {
            let mut cutter = Cutter { instructions, ..Cutter::new(&layout, size, registration) };
            let mut frames = Frames::new(size);
            for line in &layout.lines {
                line.cells.iter().for_each(|cell| cutter.push(line, cell, Nudge::default(), &mut frames));
            }
            frames
        });
        assert_eq!(best.len(), 200);
        assert!(best.words() == usual.words() && best.words().iter().any(|&word| word != 0));
    }
}

//! Registration: scales an edge's ink into a frame.
//!
//! The constants were set by hand, for the fewest errors on the training pages of the typescripts.

use std::hint::black_box;

use glyphwalk_infer::Instructions;
use glyphwalk_model::{FrameSize, Frames, Grey, Registration};

use super::Edge;
use crate::Layout;
use crate::ink::{LEVELS, mask_under};

/// A frame's pixel is black above this share of the darkest ink near it.
const THRESHOLD: f32 = 0.34;
/// A frame's pixel is the mean over a box this many times its size, which joins broken strokes.
const SOFTNESS: f32 = 1.8;
/// The columns of a frame that are summed at once.
const LANES: usize = 32;

/// Cuts the edges of one page into frames.
pub struct Cutter<'l> {
    picture: &'l Grey,
    size: FrameSize,
    registration: Registration,
    instructions: Instructions,
    /// The last frame's levels, the darkest level near each pixel, and a copy to work from.
    levels: Vec<u8>,
    near: Vec<u8>,
    scratch: Vec<u8>,
    /// What each column of the ink gives to some columns of the frame, and each row of the ink so summed.
    weights: Vec<[u16; LANES]>,
    rows: Vec<[u16; LANES]>,
}

impl<'l> Cutter<'l> {
    /// A cutter for frames of a size, with glyphs placed in them as the registration says.
    pub fn new(layout: &'l Layout, size: FrameSize, registration: Registration) -> Self {
        // Whole words, so that the threshold needs no odd end.
        let [levels, near, scratch] = [(); 3].map(|()| vec![0; 64 * size.words()]);
        let (picture, instructions) = (&layout.sheet.picture, Instructions::best());
        Self {
            picture,
            size,
            registration,
            instructions,
            levels,
            near,
            scratch,
            weights: Vec::new(),
            rows: Vec::new(),
        }
    }

    /// Adds the edge's frame.
    pub fn push(&mut self, edge: &Edge, frames: &mut Frames) {
        self.instructions.run(
            #[inline(always)]
            || {
                self.scale(edge);
                let share = (256.0 * (THRESHOLD + edge.thinner).max(0.1)) as u16;
                for ((white, &level), &near) in self.scratch.iter_mut().zip(&self.levels).zip(&self.near) {
                    *white = u8::from(level <= ((u16::from(near) * share) >> 8) as u8);
                }
                frames.push_words(|words| {
                    for (word, whites) in words.iter_mut().zip(self.scratch.as_chunks::<64>().0) {
                        *word = whites
                            .chunks(LEVELS)
                            .rfold(0, |word, whites| word << LEVELS | mask_under(whites, 1));
                    }
                });
            },
        );
    }

    /// As [`Cutter::shade`], of an edge whose frame is not needed.
    pub fn shaded(&mut self, edge: &Edge) -> Grey {
        self.push(edge, &mut Frames::new(self.size));
        self.shade()
    }

    /// The last frame before its threshold, with the darkest ink near each pixel at 255.
    pub fn shade(&self) -> Grey {
        let mut shades = vec![0; self.size.bits()];
        self.instructions.run(
            #[inline(always)]
            || {
                for ((shade, &level), &near) in shades.iter_mut().zip(&self.levels).zip(&self.near) {
                    // Floats divide in vectors, and integers do not. Adding 2^23 leaves a whole number in the low bits.
                    *shade = (255.0 * f32::from(level) / f32::from(near) + 8_388_608.0).to_bits() as u8;
                }
            },
        );
        Grey::new(self.size.width as usize, self.size.height as usize, shades)
    }

    /// The edge's own ink with its soft rim, which says where a stroke really ends, and the pixel at its corner.
    #[inline(always)]
    fn lift(&self, edge: &Edge) -> (Grey, (f32, f32)) {
        let [left, top] = [edge.bounds[0], edge.bounds[1]].map(|edge| (edge as usize).saturating_sub(1));
        let (right, bottom) = (
            self.picture.width().min(edge.bounds[2] as usize + 1),
            self.picture.height().min(edge.bounds[3] as usize + 1),
        );
        let (width, height) = (right - left, bottom - top);
        let mut mask = vec![0u8; width * (height + 2)];
        for run in &edge.runs {
            let columns =
                (run.left as usize).saturating_sub(1) - left..right.min(run.right as usize + 1) - left;
            mask[(run.y as usize + 1 - top) * width..][columns].fill(u8::MAX);
        }
        let mut ink = Vec::with_capacity(width * height);
        (top..bottom).for_each(|y| ink.extend_from_slice(&self.picture.row(y)[left..right]));
        let near = mask.iter().zip(&mask[width..]).zip(&mask[2 * width..]);
        ink.iter_mut()
            .zip(near)
            .for_each(|(level, ((above, own), below))| *level = !*level & (above | own | below));
        let ink = Grey::new(width, height, ink);
        if edge.slope.abs() < 0.05 {
            return (ink, (left as f32, top as f32));
        }
        // Where the line is steep, each column is moved to where it would be on a level one.
        let more = (edge.slope.abs() * width as f32).ceil();
        let fall = |x: usize| edge.slope * ((left + x) as f32 - edge.centre) - more;
        let level = Grey::from_fn(width, height + 2 * more as usize, |x, y| {
            ink.sample(x as f32, y as f32 + fall(x)) as u8
        });
        (level, (left as f32, top as f32 - more))
    }

    /// Fills `levels` and `near`.
    #[inline(always)]
    fn scale(&mut self, edge: &Edge) {
        let (ink, corner) = self.lift(edge);
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        let step_x = edge.scale / f32::from(self.registration.pitch);
        let step_y = edge.height / f32::from(self.registration.letter_height);
        let first_x = edge.centre - corner.0 + (0.5 - width as f32 / 2.0) * step_x;
        let first_y = edge.baseline - corner.1 + (0.5 - f32::from(self.registration.baseline)) * step_y;
        let [box_x, box_y] = [step_x, step_y].map(|step| (SOFTNESS * edge.softer * step).max(1.0));
        // The share of a box about a place that lies in a pixel, in 256ths and rounded down, so that no sum overflows.
        let share = |pixel: usize, place: f32, size: f32| {
            let shared =
                (place + size / 2.0).min(pixel as f32 + 1.0) - (place - size / 2.0).max(pixel as f32);
            ((256.0 / size * shared).max(0.0).floor() + 8_388_608.0).to_bits() as u16
        };
        self.levels.fill(0);
        for start in (0..width).step_by(LANES) {
            let places: [f32; LANES] = std::array::from_fn(|lane| first_x + (start + lane) as f32 * step_x);
            self.weights.clear();
            for x in 0..ink.width() {
                let mut weights = [0; LANES];
                weights.iter_mut().zip(&places).for_each(|(weight, &place)| *weight = share(x, place, box_x));
                self.weights.push(weights);
            }
            self.rows.clear();
            for y in 0..ink.height() {
                let mut sums = [0; LANES];
                // Left to itself, the compiler makes vectors along the row, and must gather their lanes one by one.
                ink.row(y)
                    .iter()
                    .zip(&self.weights)
                    .for_each(|(&level, weights)| add(&mut sums, weights, black_box(level.into())));
                sums.iter_mut().for_each(|sum| *sum >>= 8);
                self.rows.push(sums);
            }
            for y in 0..height {
                let (place, mut sums) = (first_y + y as f32 * step_y, [0; LANES]);
                for row in
                    (place - box_y / 2.0) as usize..ink.height().min((place + box_y / 2.0 + 1.0) as usize)
                {
                    add(&mut sums, &self.rows[row], share(row, place, box_y));
                }
                let levels = self.levels[y * width..(y + 1) * width][start..].iter_mut();
                levels.zip(sums).for_each(|(level, sum)| *level = (sum >> 8) as u8);
            }
        }
        self.find_near();
    }

    /// Judging a pixel by the ink within three of it keeps the faint parts of a glyph, down to half its darkest.
    #[inline(always)]
    fn find_near(&mut self) {
        let floor = self.levels.iter().fold(2, |peak: u8, &level| peak.max(level)) / 2;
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

#[inline(always)]
fn add(sums: &mut [u16; LANES], terms: &[u16; LANES], factor: u16) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = sum.wrapping_add(term.wrapping_mul(factor)));
}

#[cfg(test)]
mod tests {
    use glyphwalk_model::print::{FRAME, REGISTRATION};

    use super::*;

    #[test]
    fn wider_vectors_cut_the_same_frames() {
        let layout = Layout::of(&crate::tests::boxes(), &crate::Hints::default());
        let [best, usual] = [Instructions::best(), Instructions::USUAL].map(|instructions| {
            let (mut cutter, mut frames) =
                (Cutter { instructions, ..Cutter::new(&layout, FRAME, REGISTRATION) }, Frames::new(FRAME));
            for phrase in layout.lines.iter().flat_map(|line| &line.phrases) {
                layout
                    .all_edges(phrase, &phrase.setting)
                    .iter()
                    .for_each(|edge| cutter.push(edge, &mut frames));
            }
            frames
        });
        assert_eq!(best.len(), 200);
        assert!(best.words() == usual.words() && best.words().iter().any(|&word| word != 0));
    }
}

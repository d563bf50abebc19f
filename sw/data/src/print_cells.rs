//! Pictures of single characters, registered as a model of print expects them.
//!
//! One glyph cannot tell where its baseline is, nor `o` from `O`. So the pictures are taken for one
//! line of print, and its baseline and size are measured on them all.

use glyphwalk_model::preparation::ink_centre;
use glyphwalk_model::preparation::{Pose, Preparation};
use glyphwalk_model::{FrameSize, Frames, Grey, Registration};

const HALF_INK: f32 = 127.5;
/// The share of its cell that a wider letter's ink spans. It is a round estimate, and was not tuned.
const INK_WIDTH: f32 = 0.8;
/// The pitch of typefaces, in letter heights, from narrow to wide. The bounds are round estimates too.
const PITCHES: (f32, f32) = (0.7, 1.1);

pub(super) struct PrintCells {
    glyphs: Vec<(Pose, Option<InkBox>)>,
    registration: Registration,
    /// The lower edge of most ink, if the pictures are cut to one height.
    baseline: Option<f32>,
    /// The pictures' pixels to one of the frame's, across and down.
    step: (f32, f32),
}

#[derive(Clone, Copy)]
struct InkBox {
    centre: f32,
    width: f32,
    top: f32,
    bottom: f32,
}

impl PrintCells {
    pub(super) fn new(pictures: &[Grey], registration: Registration) -> Self {
        let measure = |picture: &Grey| {
            let pose = Preparation::plain(FrameSize::of(picture)).pose(picture);
            let ink = InkBox::of(&pose, picture.width(), picture.height());
            (pose, ink)
        };
        let glyphs: Vec<_> = pictures.iter().map(measure).collect();
        let quantile = |quarters: usize, of: &dyn Fn(InkBox) -> f32| {
            let mut values: Vec<f32> = glyphs.iter().filter_map(|(_, ink)| ink.map(of)).collect();
            values.sort_by(f32::total_cmp);
            values.get(values.len() * quarters / 4).copied().unwrap_or(1.0)
        };
        let one_height = pictures.iter().all(|picture| picture.height() == pictures[0].height());
        let baseline = one_height.then(|| quantile(2, &|ink| ink.bottom));
        let height = quantile(3, &|ink| baseline.unwrap_or(ink.bottom) - ink.top).max(1.0);
        let pitch = (quantile(3, &|ink| ink.width) / INK_WIDTH).clamp(PITCHES.0 * height, PITCHES.1 * height);
        let step = (pitch / f32::from(registration.pitch), height / f32::from(registration.letter_height));
        Self { glyphs, registration, baseline, step }
    }

    pub(super) fn push(&self, sample: usize, frames: &mut Frames) {
        let (pose, Some(ink)) = &self.glyphs[sample] else { return frames.push_words(|_| {}) };
        let middle = (frames.size().width as f32 - 1.0) / 2.0;
        let baseline = self.baseline.unwrap_or(ink.bottom);
        frames.push_with(|x, y| {
            let above = f32::from(self.registration.baseline) - 0.5 - y as f32;
            pose.level(ink.centre + (x as f32 - middle) * self.step.0, baseline - above * self.step.1)
                > HALF_INK
        });
    }
}

impl InkBox {
    fn of(pose: &Pose, width: usize, height: usize) -> Option<Self> {
        let (mut columns, mut rows) = (vec![0; width], vec![0; height]);
        for (y, row) in rows.iter_mut().enumerate() {
            for (x, column) in columns.iter_mut().enumerate() {
                let ink = u32::from(pose.level(x as f32, y as f32) > HALF_INK);
                *row += ink;
                *column += ink;
            }
        }
        let edges = |counts: &[u32]| {
            let (first, last) =
                (counts.iter().position(|&ink| ink > 0)?, counts.iter().rposition(|&ink| ink > 0)?);
            Some((first as f32 - 0.5, last as f32 + 0.5))
        };
        let ((left, right), (top, bottom)) = (edges(&columns)?, edges(&rows)?);
        Some(Self { centre: ink_centre(&columns), width: right - left, top, bottom })
    }
}

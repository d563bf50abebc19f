//! Single glyphs as Ho and Baird's generator gives them: at the scanner's own resolution, cropped to
//! their ink.

use glyphwalk_model::{ClassId, FrameSize, Frames, Grey};
use glyphwalk_train::defects::{DefectModel, Defects, Master, Placement, Spread};
use glyphwalk_train::design::Samples;
use glyphwalk_train::{Font, Progress, Random, stream};
use rayon::prelude::*;

use crate::{StudyError, require};

/// Read as a standard deviation, the sensor noise of Table 2 blackens one pixel of bare paper in
/// thirty. The paper counts far too few distinct images for that, so the studies take this part of it.
pub(crate) const NOISE: f32 = 0.25;
/// Samples to a piece of work.
const BATCH: usize = 2000;
/// Smaller print is a dot, and larger print has no defects to speak of.
const PIXELS_PER_EM: std::ops::RangeInclusive<f32> = 2.0..=200.0;

pub(crate) fn require_legible(size: f32, resolution: f32) -> Result<(), StudyError> {
    require(size > 0.0 && PIXELS_PER_EM.contains(&(size * resolution / 72.0)), || {
        let (least, most) = PIXELS_PER_EM.into_inner();
        format!("{size} pt at {resolution} ppi is not within {least} to {most} pixels an em")
    })
}

/// Ho and Baird's Table 2, with its sensor noise multiplied by `noise`.
pub(crate) fn table_2(size: Spread, resolution: f32, noise: f32) -> DefectModel {
    let mut defects = DefectModel::ho_baird(size, resolution);
    if let Spread::Normal(mean, deviation) = defects.sensitivity {
        defects.sensitivity = Spread::Normal(noise * mean, noise * deviation);
    }
    defects
}

pub(crate) struct Scanner {
    masters: Vec<Master>,
}

impl Scanner {
    /// The font must draw every symbol. `per_em` is the most pixels an em that will be scanned.
    pub(crate) fn new(font: &Font, symbols: &[char], per_em: f32) -> Self {
        let per_em = (3.0 * per_em).max(100.0);
        Self { masters: symbols.iter().filter_map(|&symbol| font.master(symbol, per_em)).collect() }
    }

    /// The longest side of any symbol, in ems.
    pub(crate) fn extent(&self) -> f32 {
        let side = |master: &Master| master.ink().width().max(master.ink().height()) as f32 / master.per_em();
        self.masters.iter().map(side).fold(0.0, f32::max)
    }

    /// `count` samples of the symbols in turn. `defects` is told each one's round, and `frame` adds
    /// the frame of its picture.
    pub(crate) fn samples(
        &self,
        count: usize,
        size: FrameSize,
        (seed, purpose): (u64, u64),
        defects: impl Fn(usize) -> DefectModel + Sync,
        frame: impl Fn(&Grey, &mut Frames) + Sync,
        progress: &dyn Progress,
    ) -> Samples {
        let scan_batch = |first: usize| {
            let (mut samples, mut random) = (Samples::new(size), stream(seed, &[purpose, first as u64]));
            for sample in first..count.min(first + BATCH) {
                let (round, class) = (sample / self.masters.len(), sample % self.masters.len());
                let drawn = defects(round).draw(&mut random);
                frame(&scan(&self.masters[class], &drawn, &mut random), &mut samples.frames);
                samples.labels.push(class as ClassId);
            }
            progress.advance(samples.labels.len() as u64);
            samples
        };
        let batches: Vec<Samples> = (0..count).into_par_iter().step_by(BATCH).map(scan_batch).collect();
        Samples::concat(size, batches)
    }
}

/// Ink is 255. A glyph that vanished has no pixels.
fn scan(master: &Master, defects: &Defects, random: &mut Random) -> Grey {
    let per_em = defects.pixels_per_em();
    let scale = per_em / master.per_em();
    let (across, down) = (scale * defects.x_scale, scale * defects.y_scale);
    let margin = (1.5 * defects.blur).ceil() + 1.0;
    let length = |pixels: usize, scale: f32| (pixels as f32 * scale + 2.0 * margin + 2.0) as usize;
    let (width, height) = (length(master.ink().width(), across), length(master.ink().height(), down));
    // Whole pixels keep the offsets' phase against the grid, and the canvas follows the glyph's rise.
    let anchor = (
        (margin + master.origin().0 * across).round(),
        (margin + master.origin().1 * down + defects.y_offset * per_em).round(),
    );
    let mut canvas = Frames::new(FrameSize::new(width as u32, height as u32));
    master.print(defects, Placement { anchor, per_em: (per_em, per_em) }, random, &mut canvas);

    let canvas = canvas.get(0);
    let (mut left, mut right, mut top, mut bottom) = (width, 0, height, 0);
    for pixel in canvas.bits().iter_ones() {
        let (x, y) = ((pixel as u32 % width as u32) as usize, (pixel as u32 / width as u32) as usize);
        (left, right, top, bottom) = (left.min(x), right.max(x + 1), top.min(y), y + 1);
    }
    Grey::from_fn(right.saturating_sub(left), bottom.saturating_sub(top), |x, y| {
        255 * u8::from(canvas.is_black((top + y) * width + left + x))
    })
}

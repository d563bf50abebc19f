//! Synthetic pages.

use std::collections::HashMap;

use glyphwalk_model::{FrameSize, Grey};
use rand::Rng;

use crate::defects::{DefectModel, Master, Placement, Spread};
use crate::{Font, Random, stream};

/// After a character, this underlines it.
pub const UNDERLINE: char = '\u{332}';
/// Blank paper on each side, in pitches.
const MARGIN_CELLS: f32 = 4.0;
/// How sharply ink turns from nothing to full around the threshold. Set by eye.
const EDGE: f32 = 2.5;

/// A simulated typewriter and scanner. Lengths are in the scanner's pixels.
#[derive(Clone)]
#[non_exhaustive]
pub struct Typewriter {
    pub pitch: f32,
    /// In pitches.
    pub line_spacing: f32,
    /// Of the sheet on the scanner, in degrees. Lines that fall to the right are positive.
    pub skew: f32,
    /// How far each key strikes from its place, always the same way, as a standard deviation in pitches.
    pub misalignment: f32,
    /// What differs from strike to strike. Its pixels are those of its own size and resolution.
    pub defects: DefectModel,
    pub paper: u8,
    pub ink: u8,
    /// The most that the scanner's noise adds to a pixel or takes from it.
    pub grain: u8,
    font: Font,
    seed: u64,
}

impl Typewriter {
    /// Ten to the inch at 300 dpi, in good order. The seed fixes how each key is misaligned.
    pub fn new(font: Font, seed: u64) -> Self {
        let (pitch, line_spacing, skew, misalignment) = (30.0, 1.9, 0.0, 0.01);
        Self {
            pitch,
            line_spacing,
            skew,
            misalignment,
            defects: DefectModel::office(),
            paper: 238,
            ink: 40,
            grain: 6,
            font,
            seed,
        }
    }

    /// The scan of a page that is just large enough. `sheet` seeds all that differs from page to page.
    pub fn type_page(&self, text: &str, sheet: u64) -> Grey {
        let width = |line: &str| line.chars().filter(|&symbol| symbol != UNDERLINE).count();
        let (columns, rows) =
            (text.lines().map(width).max().unwrap_or(0) as f32, text.lines().count() as f32);
        let block = (columns * self.pitch, rows * self.line_spacing * self.pitch);
        let (sin, cos) = self.skew.to_radians().sin_cos();
        let side = |along: f32, across: f32| {
            (along * cos.abs() + across * sin.abs() + 2.0 * MARGIN_CELLS * self.pitch) as usize
        };
        let mut cover = Grey::filled(side(block.0, block.1), side(block.1, block.0), 0);

        let (mut random, mut masters) = (stream(self.seed, &[1, sheet]), HashMap::new());
        let per_em = self.pitch / self.font.advance('0').max(0.1);
        for (row, line) in text.lines().enumerate() {
            let mut column = -1.0;
            for symbol in line.chars() {
                column += if symbol == UNDERLINE { 0.0 } else { 1.0 };
                let symbol = if symbol == UNDERLINE { '_' } else { symbol };
                let Some(master) =
                    masters.entry(symbol).or_insert_with(|| self.font.master(symbol, 2.0 * per_em))
                else {
                    continue;
                };
                let mut key = stream(self.seed, &[0, symbol.into()]);
                let mut bent = || Spread::Normal(0.0, self.misalignment).draw(&mut key);
                let x = (column + 0.5 + bent()) * self.pitch - block.0 / 2.0;
                let y = ((row as f32 + 0.7) * self.line_spacing + bent()) * self.pitch - block.1 / 2.0;
                let anchor = (
                    cover.width() as f32 / 2.0 + x * cos - y * sin,
                    cover.height() as f32 / 2.0 + x * sin + y * cos,
                );
                self.strike(master, Placement { anchor, per_em: (per_em, per_em) }, &mut random, &mut cover);
            }
        }
        self.scan(cover, &mut random)
    }

    fn strike(&self, master: &Master, placement: Placement, random: &mut Random, cover: &mut Grey) {
        let mut defects = self.defects.draw(random);
        // The defect model turns a glyph the other way about.
        defects.skew = -(defects.skew + self.skew);
        let canvas = FrameSize::new(cover.width() as u32, cover.height() as u32);
        master.shade(&defects, placement, canvas, random, |x, y, intensity| {
            let inked = (0.5 + (intensity - defects.threshold) * EDGE).min(intensity * 2.0 * EDGE);
            let level = &mut cover.row_mut(y)[x];
            *level = (*level).max((255.0 * inked) as u8);
        });
    }

    fn scan(&self, mut cover: Grey, random: &mut Random) -> Grey {
        let (paper, ink, grain) = (i32::from(self.paper), i32::from(self.ink), i32::from(self.grain));
        for pixels in cover.pixels_mut().chunks_mut(8) {
            for (level, dice) in pixels.iter_mut().zip(random.random::<u64>().to_le_bytes()) {
                let noise = i32::from(dice as i8) * grain / 128;
                *level = (paper + (ink - paper) * i32::from(*level) / 255 + noise).clamp(0, 255) as u8;
            }
        }
        cover
    }
}

use std::sync::OnceLock;

use glyphwalk_model::Grey;

/// Blurs are rounded to steps of this ratio (9%), so that a few blurred copies serve every sample.
const STEPS_AN_OCTAVE: f32 = 8.0;
/// Less than this, in the master's pixels, changes nothing.
const LEAST_BLUR: f32 = 0.3;
/// Eight octaves, which reach beyond the size of a glyph.
const BLUR_STEPS: usize = 64;

/// A glyph before its defects: a picture in which 255 is full ink.
#[derive(Clone)]
pub struct Master {
    ink: Grey,
    origin: (f32, f32),
    per_em: f32,
    blurred: Vec<OnceLock<Blurred>>,
}

#[derive(Clone)]
pub(super) struct Blurred {
    pub ink: Grey,
    pub origin: (f32, f32),
    pub peak: u8,
    /// The outer pixels on each side that hold too little ink to matter.
    pub fringe: f32,
}

impl Blurred {
    /// As [`Grey::sample`], but with no branches, which the blank rim makes possible.
    #[inline]
    pub(super) fn level(&self, x: f32, y: f32) -> f32 {
        let width = self.ink.width();
        let fixed =
            |place: f32, length: usize| ((place * 256.0) as i32).clamp(0, (length as i32 - 1) * 256 - 1);
        let (x, y) = (fixed(x, width), fixed(y, self.ink.height()));
        let square = &self.ink.pixels()[(y >> 8) as usize * width + (x >> 8) as usize..][..width + 2];
        let blend = |a: i32, b: i32, place: i32| (a << 8) + (b - a) * (place & 255);
        let row = |at: usize| blend(square[at].into(), square[at + 1].into(), x);
        blend(row(0), row(width), y) as f32 / 65536.0
    }
}

impl Master {
    /// `origin` is the place in `ink` that is set on the baseline, in the middle of the cell.
    pub fn new(ink: Grey, origin: (f32, f32), per_em: f32) -> Self {
        Self { ink, origin, per_em, blurred: vec![OnceLock::new(); BLUR_STEPS] }
    }

    pub fn ink(&self) -> &Grey {
        &self.ink
    }

    pub fn origin(&self) -> (f32, f32) {
        self.origin
    }

    pub fn per_em(&self) -> f32 {
        self.per_em
    }

    /// The master under a Gaussian of `deviation` ems.
    pub(super) fn blurred(&self, deviation: f32) -> &Blurred {
        let step = ((deviation * self.per_em / LEAST_BLUR).log2() * STEPS_AN_OCTAVE).round();
        let step = (step.max(0.0) as usize).min(BLUR_STEPS - 1);
        self.blurred[step].get_or_init(|| self.blur(LEAST_BLUR * (step as f32 / STEPS_AN_OCTAVE).exp2()))
    }

    fn blur(&self, deviation: f32) -> Blurred {
        let reach = (3.0 * deviation).ceil() as usize + 1;
        let bell = |tap: usize| (-0.5 * ((tap as f32 - reach as f32) / deviation).powi(2)).exp();
        let total: f32 = (0..=2 * reach).map(bell).sum();
        let kernel: Vec<f32> = (0..=2 * reach).map(|tap| bell(tap) / total).collect();

        let (width, height) = (self.ink.width() + 2 * reach, self.ink.height() + 2 * reach);
        let mut sum = vec![0.0; width * height];
        let mut across = vec![0.0; width];
        for y in 0..self.ink.height() {
            across.fill(0.0);
            for (tap, weight) in kernel.iter().enumerate() {
                let levels = self.ink.row(y).iter();
                across[tap..]
                    .iter_mut()
                    .zip(levels)
                    .for_each(|(out, &level)| *out += weight * f32::from(level));
            }
            for (row, weight) in sum[y * width..].chunks_exact_mut(width).zip(&kernel) {
                row.iter_mut().zip(&across).for_each(|(out, level)| *out += weight * level);
            }
        }
        let ink = Grey::new(width, height, sum.iter().map(|level| (level + 0.5) as u8).collect());
        let peak = ink.pixels().iter().copied().max().unwrap_or(0);
        Blurred {
            ink,
            origin: (self.origin.0 + reach as f32, self.origin.1 + reach as f32),
            peak,
            fringe: reach as f32 - 2.0 * deviation - 0.5,
        }
    }
}

//! Prints a master with one draw of defects.

use std::f32::consts::TAU;
use std::ops::Range;

use glyphwalk_model::{FrameSize, Frames};
use rand::Rng;

use super::noise::{NORMAL, Patches};
use super::{Defects, Master};

/// Where a glyph goes on a canvas, in the canvas's pixels.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// Where the master's origin falls. Pixel centres lie on whole numbers.
    pub anchor: (f32, f32),
    /// Pixels an em, across and down. For a plain scan both are [`Defects::pixels_per_em`].
    pub per_em: (f32, f32),
}

impl Master {
    /// Adds the thresholded glyph to `frames`.
    pub fn print(&self, defects: &Defects, placement: Placement, random: &mut impl Rng, frames: &mut Frames) {
        let size = frames.size();
        let width = size.width as usize;
        let normal = &*NORMAL;
        let mut blacken = |words: &mut [u64]| {
            let mut set = |x: usize, y: usize, black: bool| {
                words[(y * width + x) / 64] |= u64::from(black) << ((y * width + x) % 64);
            };
            // Where noise alone can cross the threshold, the bare paper must be scanned too.
            let whole = defects.threshold < 3.5 * defects.sensitivity;
            self.expose(defects, placement, size, whole, random, |x, y, intensity, dice| {
                set(x, y, intensity + defects.sensitivity * normal[dice % normal.len()] >= defects.threshold);
            });
            while random.random::<f32>() < defects.wear.specks.min(0.9) {
                blot(size, random, |x, y| set(x, y, true));
            }
        };
        frames.push_words(&mut blacken);
    }

    /// Tells `sense` the intensity of each pixel near the glyph, before sensor noise and threshold.
    pub fn shade(
        &self,
        defects: &Defects,
        placement: Placement,
        canvas: FrameSize,
        random: &mut impl Rng,
        mut sense: impl FnMut(usize, usize, f32),
    ) {
        self.expose(defects, placement, canvas, false, random, |x, y, intensity, _| sense(x, y, intensity));
    }

    /// Calls `sense(x, y, intensity, unused random bits)`.
    #[inline]
    fn expose(
        &self,
        defects: &Defects,
        placement: Placement,
        canvas: FrameSize,
        whole: bool,
        random: &mut impl Rng,
        mut sense: impl FnMut(usize, usize, f32, usize),
    ) {
        let scanner_pixel = 1.0 / defects.pixels_per_em();
        let source = self.blurred(defects.blur * scanner_pixel);
        let wear = defects.wear;
        let gain = 1.0 / if wear.level_contrast { f32::from(source.peak.max(1)) } else { 255.0 };
        let anchor = (
            placement.anchor.0 + defects.x_offset * scanner_pixel * placement.per_em.0,
            placement.anchor.1 - defects.y_offset * placement.per_em.1,
        );
        // The master's pixels for each of the canvas's.
        let step = (
            self.per_em() / (placement.per_em.0 * defects.x_scale),
            self.per_em() / (placement.per_em.1 * defects.y_scale),
        );
        let (sin, cos) = defects.skew.to_radians().sin_cos();
        let jitter = defects.jitter * scanner_pixel * self.per_em();
        let slack = (0.8 * sin.abs() + wear.warp) * self.per_em() + 2.0 * jitter - source.fringe;
        let span = |anchor: f32, origin: f32, length: usize, step: f32, limit: u32| -> Range<usize> {
            let edge = |at: f32| (anchor + (at - origin) / step).clamp(0.0, limit as f32).ceil() as usize;
            if whole { 0..limit as usize } else { edge(-slack)..edge(length as f32 + slack) }
        };
        let columns = span(anchor.0, source.origin.0, source.ink.width(), step.0, canvas.width);
        let rows = span(anchor.1, source.origin.1, source.ink.height(), step.1, canvas.height);

        let [bend_xx, bend_xy, bend_yx, bend_yy] =
            [(); 4].map(|()| Bend::draw(wear.warp, self.per_em(), random));
        let fade = wear.fade * random.random::<f32>().powi(2);
        let (fade_down, fade_across) = (TAU * random.random::<f32>()).sin_cos();
        let fade_along = |length: f32, direction: f32| fade * direction * length / (0.6 * self.per_em());
        let (patchiness, patches) = (wear.patches * random.random::<f32>().powi(2), Patches::draw(random));
        let (clogging, clogs) = (wear.clogs * random.random::<f32>().powi(3), Patches::draw(random));
        let [streak_down, streak_along] =
            [0.0, -0.35].map(|middle| Streak::draw(wear.streaks, middle, self.per_em(), random));
        // Every term depends on the column or on the row alone, so each is computed once.
        let by_column: Vec<[f32; 3]> = columns
            .clone()
            .map(|x| {
                let along = (x as f32 - anchor.0) * step.0;
                [
                    along * cos + bend_xx.at(along),
                    along * sin + bend_xy.at(along),
                    fade_along(along, fade_across) - streak_down.loss(along),
                ]
            })
            .collect();

        let normal = &*NORMAL;
        // Bending leaves the glyph where registration would put it.
        let (middle_bend, baseline_bend) = (bend_yx.at(-0.3 * self.per_em()), bend_yy.at(0.0));
        for y in rows {
            let down = (y as f32 - anchor.1) * step.1;
            let row_u = source.origin.0 - down * sin + bend_yx.at(down) - middle_bend;
            let row_v = source.origin.1 + down * cos + bend_yy.at(down) - baseline_bend;
            let row_ink = 1.0 - fade / 2.0 + fade_along(down + 0.3 * self.per_em(), fade_down)
                - streak_along.loss(down);
            for (x, [u, v, ink]) in columns.clone().zip(&by_column) {
                let dice = random.next_u64();
                let deviate = |shift: u32| jitter * normal[(dice >> shift) as usize % normal.len()];
                let level = source.level(row_u + u + deviate(16), row_v + v + deviate(32));
                let inked = (row_ink + ink).min(1.0)
                    * (1.0 - patchiness * patches.at(x, y) + clogging * clogs.at(x, y));
                sense(x, y, level * gain * inked, dice as usize);
            }
        }
    }
}

/// A displacement that varies as a slow wave.
struct Bend {
    amplitude: f32,
    frequency: f32,
    phase: f32,
}

impl Bend {
    fn draw(warp: f32, per_em: f32, random: &mut impl Rng) -> Self {
        Self {
            amplitude: warp * per_em * random.random::<f32>(),
            frequency: random.random_range(0.5..1.6) / per_em,
            phase: 8.0 + random.random::<f32>(),
        }
    }

    /// Two parabolas a period, which is as good as a sine here and far cheaper.
    fn at(&self, place: f32) -> f32 {
        let turns = self.frequency * place + self.phase;
        let part = 2.0 * (turns - (turns as i32) as f32) - 1.0;
        self.amplitude * 4.0 * part * (1.0 - part.abs())
    }
}

/// A straight band of missing ink. Lengths are in the master's pixels.
#[derive(Default)]
struct Streak {
    place: f32,
    half_width: f32,
    depth: f32,
}

impl Streak {
    /// Most are too faint to matter. They fall within 0.4 em of `middle`, and are one to three dots of a till wide.
    fn draw(most: f32, middle: f32, per_em: f32, random: &mut impl Rng) -> Self {
        if most == 0.0 {
            return Self::default();
        }
        Self {
            place: (middle + random.random_range(-0.4..0.4)) * per_em,
            half_width: random.random_range(0.02..0.06) * per_em,
            depth: most * random.random::<f32>().powi(4),
        }
    }

    fn loss(&self, place: f32) -> f32 {
        if (place - self.place).abs() < self.half_width { self.depth } else { 0.0 }
    }
}

/// A small blot: at a side, where a neighbour's serif is cut off; at the top, where the line above
/// hangs down and must not pass for an accent; or anywhere.
fn blot(size: FrameSize, random: &mut impl Rng, mut set: impl FnMut(usize, usize)) {
    let (width, height) = (size.width as f32, size.height as f32);
    let (across, down) = match random.random_range(0..4) {
        0 => (0.04..0.14, 0.0..1.0),
        1 => (0.82..0.92, 0.0..1.0),
        2 => (0.2..0.8, 0.0..0.3),
        _ => (0.1..0.9, 0.0..1.0),
    };
    let centre: (f32, f32) =
        (random.random_range::<f32, _>(across) * width, random.random_range::<f32, _>(down) * height);
    let radius = (random.random_range(0.5..1.4f32), random.random_range(0.5..1.8f32));
    let span = |centre: f32, limit: f32| (centre - 2.0).max(0.0) as usize..(centre + 3.0).min(limit) as usize;
    for y in span(centre.1, height) {
        for x in span(centre.0, width) {
            if ((x as f32 - centre.0) / radius.0).hypot((y as f32 - centre.1) / radius.1) <= 1.0 {
                set(x, y);
            }
        }
    }
}

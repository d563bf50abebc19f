//! Noise from tables: a fresh normal deviate for each pixel would cost more than all the rest.

use std::sync::LazyLock;

use glyphwalk_model::Grey;
use rand::Rng;
use rand_distr::StandardNormal;

use super::Master;
use crate::stream;

const DEVIATES: usize = 1 << 12;
const TEXTURE_SIDE: usize = 256;

/// Standard normal deviates, symmetric about 0. Twelve random bits choose one.
pub(super) static NORMAL: LazyLock<[f32; DEVIATES]> = LazyLock::new(|| {
    const THINNING: usize = 64;
    let mut random = stream(0, &[]);
    let mut sizes: Vec<f32> =
        (0..DEVIATES / 2 * THINNING).map(|_| random.sample::<f32, _>(StandardNormal).abs()).collect();
    sizes.sort_by(f32::total_cmp);
    std::array::from_fn(|index| sizes[index / 2 * THINNING + THINNING / 2] * [1.0, -1.0][index % 2])
});

/// Smooth patches a few pixels wide, from 0 (most of the area) to 1.
static TEXTURE: LazyLock<Vec<f32>> = LazyLock::new(|| {
    const MARGIN: usize = 16;
    let mut random = stream(1, &[]);
    let side = TEXTURE_SIDE + 2 * MARGIN;
    let grain = Master::new(
        Grey::from_fn(side, side, |_, _| 255 * u8::from(random.random::<bool>())),
        (0.0, 0.0),
        1.0,
    );
    let smooth = &grain.blurred(1.7).ink;
    let level = |index: usize| smooth.at(index % TEXTURE_SIDE + MARGIN, index / TEXTURE_SIDE + MARGIN);
    (0..TEXTURE_SIDE * TEXTURE_SIDE)
        .map(|index| ((f32::from(level(index)) - 122.0) / 36.0).clamp(0.0, 1.0))
        .collect()
});

/// A random view of the endless patch texture.
pub(super) struct Patches {
    texture: &'static [f32],
    corner: (usize, usize),
}

impl Patches {
    pub(super) fn draw(random: &mut impl Rng) -> Self {
        let corner = (random.random::<u8>().into(), random.random::<u8>().into());
        Self { texture: &TEXTURE, corner }
    }

    #[inline]
    pub(super) fn at(&self, x: usize, y: usize) -> f32 {
        self.texture[(self.corner.1 + y) % TEXTURE_SIDE * TEXTURE_SIDE + (self.corner.0 + x) % TEXTURE_SIDE]
    }
}

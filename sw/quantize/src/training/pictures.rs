//! Pictures, distorted afresh for each sweep.
//!
//! All pixels have the same evenly spaced tests, so a pixel's bin is a level of grey, and bins can be blended.

use std::ops::Range;

use glyphwalk_data::{Distortion, SetError};
use glyphwalk_infer::Instructions;
use glyphwalk_model::ensemble::Encoding;
use rand::Rng;
use rayon::prelude::*;

use super::Material;
use crate::Random;
use crate::columns::{Column, roundest};
use crate::rows::key_of;
use crate::tables::{Examples, Supply};

/// The levels of grey. A test between two of them reads at most six bits, and so takes one large LUT.
const LEVELS: usize = 64;
/// So many pictures get the same distortion, which lets vector instructions make them together.
const RUN: usize = 64;
/// A pixel that differs from its median in fewer of the pictures is not asked, like those at the rim of a digit.
const LEAST_VARYING: f64 = 0.01;
/// Of a distortion. On MNIST's training digits, weaker ones lost 0.3 point and stronger ones gained nothing.
const STRENGTHS: Range<f32> = 0.3..1.2;

pub(super) struct Pictures<'a> {
    material: &'a Material<'a>,
    size: (usize, usize),
    /// The samples, and then the first of them again, so that a run can begin at any.
    samples: Vec<usize>,
    /// For each pixel, for each of those.
    levels: Vec<Vec<u8>>,
    /// The level of the paper, and the highest.
    paper: u8,
    top: u8,
    /// The pixel of each column.
    asked: Vec<usize>,
    examples: Examples,
}

impl<'a> Pictures<'a> {
    pub(super) fn new(material: &'a Material<'a>, kept: &[usize]) -> Result<(Vec<Column>, Self), SetError> {
        let (set, rows, encoding) = (material.set, &*material.rows, material.encodings[0]);
        let size = set.picture_size(rows, None)?;
        set.refuse_missing_pixels(rows)?;
        if material.encodings.iter().any(|own| *own != encoding) {
            return Err(set.fault("its pixels must all be of one type"));
        }
        let keys = thresholds(rows.values(), encoding);
        let samples = Vec::from_iter(kept.iter().copied().cycle().take(kept.len() + RUN));
        let mut levels = vec![vec![0; samples.len()]; rows.columns()];
        for (place, &sample) in samples.iter().enumerate() {
            for (levels, key) in levels.iter_mut().zip(material.keys(sample)) {
                levels[place] = keys.partition_point(|&least| least <= key) as u8;
            }
        }
        let medians = Vec::from_iter(levels.iter().map(|own| median(own.clone())));
        let varies = |pixel: &usize| {
            let others = levels[*pixel].iter().filter(|&&level| level != medians[*pixel]).count();
            others as f64 > LEAST_VARYING * samples.len() as f64
        };
        let asked = Vec::from_iter((0..levels.len()).filter(varies));
        let column = |&pixel: &usize| Column::of_thresholds(pixel, &keys, false);
        let (columns, size) =
            (asked.iter().map(column).collect(), (size.width as usize, size.height as usize));
        let is_rim = |pixel: &usize| {
            [0, size.0 - 1].contains(&(pixel % size.0)) || [0, size.1 - 1].contains(&(pixel / size.0))
        };
        let paper = median((0..levels.len()).filter(is_rim).map(|pixel| medians[pixel]).collect());
        let examples = Examples { bins: vec![Vec::new(); asked.len()], targets: Vec::new() };
        Ok((columns, Self { material, size, samples, levels, paper, top: keys.len() as u8, asked, examples }))
    }

    /// One pixel of a run of distorted pictures. Beyond its edge a picture goes on as it is there.
    #[inline(always)]
    fn blend(&self, pixel: usize, (first, distortion): &(usize, Distortion)) -> [u8; RUN] {
        /// Weights are in these parts.
        const WHOLE: f32 = 256.0;
        let (width, height) = self.size;
        let (x, y) = distortion.place((pixel % width) as f32, (pixel / width) as f32);
        let neighbours = |place: f32, side: usize| {
            let place = place.clamp(0.0, (side - 1) as f32);
            let (low, part) = (place as usize, place - place as usize as f32);
            [(low, 1.0 - part), ((low + 1).min(side - 1), part)]
        };
        let mut sums = [(WHOLE * (0.5 + (1.0 - distortion.gain) * f32::from(self.paper))) as i16; RUN];
        for (y, down) in neighbours(y, height) {
            for (x, across) in neighbours(x, width) {
                let (levels, weight) = (
                    &self.levels[y * width + x][*first..][..RUN],
                    (WHOLE * distortion.gain * down * across + 0.5) as i16,
                );
                sums = std::array::from_fn(|own| {
                    sums[own].wrapping_add(weight.wrapping_mul(levels[own].into()))
                });
            }
        }
        sums.map(|sum| (sum >> 8).max(0).min(self.top.into()) as u8)
    }
}

impl Supply for Pictures<'_> {
    fn draw(&mut self, rows: usize, random: &mut Random) -> (&Examples, Range<usize>) {
        let (size, count) = ((self.size.0 as f32, self.size.1 as f32), self.samples.len() - RUN);
        let start = random.random_range(0..count);
        let draw = |run: usize| {
            let is_plain = self.material.options.copies.is_some_and(|copies| run.is_multiple_of(copies));
            let strength = if is_plain { 0.0 } else { random.random_range(STRENGTHS) };
            ((start + run * RUN) % count, Distortion::draw(size, strength, || random.random()))
        };
        let runs = Vec::from_iter((0..rows.div_ceil(RUN)).map(draw));
        let mut bins = std::mem::take(&mut self.examples.bins);
        bins.par_iter_mut().zip(&self.asked).for_each(|(bins, &pixel)| {
            bins.clear();
            Instructions::best().run(
                #[inline(always)]
                || {
                    for run in &runs {
                        bins.extend_from_slice(&self.blend(pixel, run));
                    }
                },
            );
        });
        let samples = Vec::from_iter(runs.iter().flat_map(|run| &self.samples[run.0..][..RUN]).copied());
        self.examples = Examples { bins, targets: self.material.targets(samples.iter().copied()) };
        (&self.examples, 0..samples.len())
    }
}

/// Keys that part the range of the values evenly, and that read few bits.
fn thresholds(values: impl Iterator<Item = f64>, encoding: Encoding) -> Vec<i64> {
    let (least, most) =
        values.fold((f64::MAX, f64::MIN), |(least, most), own| (least.min(own), most.max(own)));
    let key_at = |level: f64| {
        let value = least + (most - least) * level / LEVELS as f64;
        let is_whole = encoding.decode(1) == 1.0;
        key_of(encoding, if is_whole { value.floor() } else { value })
    };
    let edges =
        Vec::from_iter((0..LEVELS).map(|level| key_at(level as f64 + 0.5)).chain([key_at(LEVELS as f64)]));
    let mut keys = Vec::from_iter(
        edges.windows(2).filter(|own| own[0] < own[1]).map(|own| roundest(own[0] + 1, own[1])),
    );
    keys.truncate(LEVELS - 1);
    keys
}

fn median(mut levels: Vec<u8>) -> u8 {
    let middle = levels.len() / 2;
    *levels.select_nth_unstable(middle).1
}

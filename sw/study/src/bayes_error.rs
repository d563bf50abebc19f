//! Ho and Baird's first study: how hard a problem is in itself. A table of every image seen, with its
//! count in each class, tends to the Bayes classifier. Its error on its own samples is too low and
//! its error on fresh ones too high, so the Bayes error lies between.

use std::collections::HashMap;

use glyphwalk_model::{FrameSize, Frames, Grey};
use glyphwalk_train::defects::Spread;
use glyphwalk_train::design::Samples;
use glyphwalk_train::{Font, Progress};
use rayon::prelude::*;
use serde::Serialize;

use crate::rate::percent;
use crate::scanner::{Scanner, require_legible, table_2};
use crate::{Rate, Report, StudyError, Table, require, require_symbols};
use glyphwalk_files::plot::{Axis, Plot};

const MAX_BYTES: usize = 4 << 30;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub symbols: Vec<char>,
    /// In points.
    pub sizes: Vec<f32>,
    /// In pixels an inch.
    pub resolution: f32,
    /// What the sensor noise of the paper's Table 2 is multiplied by.
    pub noise: f32,
    /// At each size, of all symbols together.
    pub samples: usize,
    pub held_out: usize,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            symbols: vec!['c', 'e'],
            sizes: vec![5.0, 6.0, 7.0, 8.0, 9.0, 10.0],
            resolution: 100.0,
            noise: crate::scanner::NOISE,
            samples: 1_000_000,
            held_out: 20_000,
            seed: 1,
        }
    }
}

impl Settings {
    pub fn quick() -> Self {
        Self { samples: 10_000, held_out: 1000, ..Self::default() }
    }
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BayesError {
    pub font: String,
    pub symbols: String,
    pub resolution: f32,
    pub samples: usize,
    pub held_out: usize,
    pub sizes: Vec<Estimate>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    pub size: f32,
    pub resubstitution: Rate,
    pub hold_out: Rate,
    pub distinct_images: usize,
    /// The share of samples whose image occurs in another class too.
    pub shared: f64,
    /// The share of held-out samples whose image was never seen.
    pub unseen: f64,
}

pub fn run(font: &Font, settings: &Settings, progress: &dyn Progress) -> Result<BayesError, StudyError> {
    let Settings { symbols, sizes, resolution, noise, samples, held_out, seed } = settings.clone();
    require_symbols(font, &symbols)?;
    require(samples.min(held_out) >= symbols.len(), || "each character needs a sample".into())?;
    sizes.iter().try_for_each(|&size| require_legible(size, resolution))?;
    let per_em = sizes.iter().fold(0.0, |most, size| f32::max(most, size * resolution / 72.0));
    let scanner = Scanner::new(font, &symbols, per_em);
    let side = (1.15 * scanner.extent() * per_em + 2.0) as u32;
    let grid = FrameSize::new(side, side);
    let bytes = samples.saturating_add(held_out).saturating_mul(16 * grid.words() + 4 * symbols.len());
    require(bytes <= MAX_BYTES, || format!("so many samples pass the limit of {} GiB", MAX_BYTES >> 30))?;

    progress.begin("sampling", (sizes.len() * (samples + 2 * held_out)) as u64);
    let estimate = |&size: &f32| {
        let defects = table_2(Spread::Fixed(size), resolution, noise);
        let [design, fresh] = [(samples, 0), (held_out, 1)].map(|(count, purpose)| {
            let purpose = u64::from(size.to_bits()) << 1 | purpose;
            scanner.samples(count, grid, (seed, purpose), |_| defects, centre, progress)
        });
        Images::gather(&design, symbols.len()).estimate(size, &fresh, progress)
    };
    let sizes = sizes.iter().map(estimate).collect();
    Ok(BayesError {
        font: font.name().into(),
        symbols: symbols.iter().collect(),
        resolution,
        samples,
        held_out,
        sizes,
    })
}

fn centre(picture: &Grey, frames: &mut Frames) {
    let side = frames.size().width as usize;
    let (width, height) = (picture.width(), picture.height());
    frames.push_with(|x, y| {
        let (x, y) = ((x + width / 2).wrapping_sub(side / 2), (y + height / 2).wrapping_sub(side / 2));
        x < width && y < height && picture.at(x, y) > 0
    });
}

/// The distinct images, and how often each occurred in each class.
struct Images<'s> {
    numbers: HashMap<&'s [u64], usize>,
    distinct: Frames,
    counts: Vec<u32>,
    classes: usize,
}

impl<'s> Images<'s> {
    fn gather(samples: &'s Samples, classes: usize) -> Self {
        let (mut numbers, mut distinct, mut counts) =
            (HashMap::new(), Frames::new(samples.frames.size()), Vec::new());
        for (frame, &label) in samples.frames.iter().zip(&samples.labels) {
            let number = *numbers.entry(frame.words()).or_insert_with(|| {
                distinct.push(frame);
                counts.resize(counts.len() + classes, 0);
                distinct.len() - 1
            });
            counts[number * classes + usize::from(label)] += 1;
        }
        Self { numbers, distinct, counts, classes }
    }

    fn estimate(&self, size: f32, fresh: &Samples, progress: &dyn Progress) -> Estimate {
        let (mut samples, mut errors, mut shared) = (0, 0, 0);
        for counts in self.counts.chunks(self.classes) {
            let (all, most) = (counts.iter().sum::<u32>() as usize, counts[commonest(counts)] as usize);
            samples += all;
            errors += all - most;
            shared += if most < all { all } else { 0 };
        }
        let is_wrong = |&sample: &usize| {
            progress.advance(1);
            self.decide(fresh.frames.get(sample).words()) != usize::from(fresh.labels[sample])
        };
        let trials = fresh.labels.len();
        let unseen = fresh.frames.iter().filter(|frame| !self.numbers.contains_key(frame.words())).count();
        Estimate {
            size,
            resubstitution: Rate::of(errors, samples),
            hold_out: Rate::of((0..trials).into_par_iter().filter(is_wrong).count(), trials),
            distinct_images: self.distinct.len(),
            shared: shared as f64 / samples as f64,
            unseen: unseen as f64 / trials as f64,
        }
    }

    fn decide(&self, image: &[u64]) -> usize {
        let nearest = self.nearest(image);
        let count =
            |class: usize| nearest.iter().map(|number| self.counts[number * self.classes + class]).sum();
        commonest(&(0..self.classes).map(count).collect::<Vec<u32>>())
    }

    /// All the images at the least Hamming distance.
    fn nearest(&self, image: &[u64]) -> Vec<usize> {
        if let Some(&same) = self.numbers.get(image) {
            return vec![same];
        }
        let mut changed = image.to_vec();
        let one_away = |pixel: usize| {
            changed.copy_from_slice(image);
            changed[pixel / 64] ^= 1 << (pixel % 64);
            self.numbers.get(&changed[..]).copied()
        };
        let mut nearest: Vec<usize> = (0..self.distinct.size().bits()).filter_map(one_away).collect();
        if nearest.is_empty() {
            let mut least = u32::MAX;
            for (number, other) in self.distinct.iter().enumerate() {
                let distance = other.words().iter().zip(image).map(|(a, b)| (a ^ b).count_ones()).sum();
                if distance < least {
                    least = distance;
                    nearest.clear();
                }
                if distance == least {
                    nearest.push(number);
                }
            }
        }
        nearest
    }
}

fn commonest(counts: &[u32]) -> usize {
    (0..counts.len()).max_by_key(|&class| counts[class]).unwrap_or(0)
}

impl BayesError {
    fn title(&self) -> String {
        format!("Bayes error of \"{}\" in {} at {} ppi", self.symbols, self.font, self.resolution)
    }
}

impl Report for BayesError {
    fn tables(&self) -> Vec<Table> {
        let headings = [
            "pt",
            "resubstitution %",
            "from",
            "to",
            "hold-out %",
            "from",
            "to",
            "images",
            "shared %",
            "unseen %",
        ];
        let row = |at: &Estimate| {
            let facts = [at.distinct_images.to_string(), percent(at.shared), percent(at.unseen)];
            [&[at.size.to_string()][..], &at.resubstitution.cells(), &at.hold_out.cells(), &facts].concat()
        };
        vec![Table::new("bayes-error", self.title(), headings, self.sizes.iter().map(row))]
    }

    fn plots(&self) -> Vec<(&'static str, String)> {
        let plot = Plot::new(&self.title(), Axis::linear("size, points"), Axis::linear("errors, %"))
            .line_with_intervals("hold-out", self.sizes.iter().map(|at| at.hold_out.at(at.size.into())))
            .line_with_intervals(
                "resubstitution",
                self.sizes.iter().map(|at| at.resubstitution.at(at.size.into())),
            );
        vec![("bayes-error", plot.to_svg())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples(images: &[(u64, u16)]) -> Samples {
        let mut samples = Samples::new(FrameSize::new(8, 1));
        for &(image, label) in images {
            samples.frames.push_words(|words| words[0] = image);
            samples.labels.push(label);
        }
        samples
    }

    #[test]
    fn seen_images_go_by_their_counts_and_unseen_ones_by_their_neighbours() {
        let design = samples(&[(0x01, 0), (0x01, 0), (0x01, 1), (0xf0, 1), (0xf0, 1)]);
        let fresh = samples(&[(0x01, 1), (0x03, 0), (0x07, 0), (0xfc, 1)]);
        let estimate = Images::gather(&design, 2).estimate(5.0, &fresh, &glyphwalk_train::Silent);
        assert_eq!((estimate.resubstitution.rate, estimate.hold_out.rate), (0.2, 0.25));
        assert_eq!((estimate.distinct_images, estimate.shared, estimate.unseen), (2, 0.6, 0.75));
    }
}

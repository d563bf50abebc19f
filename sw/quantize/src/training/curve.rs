//! How accuracy grows with the LUTs.

use glyphwalk_data::{Set, SetError};
use glyphwalk_files::Progress;
use glyphwalk_files::plot::{Axis, Plot};
use glyphwalk_gen::estimate_luts;

use super::{LutTraining, Material};

/// One sample in so many is held out, up to so many samples.
const HELD_OUT: usize = 6;
const MOST_HELD_OUT: usize = 10_000;
/// The sizes, each twice the one before.
const POINTS: u32 = 4;

/// Models of several sizes, each tested on samples that it was not trained on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SizeCurve {
    /// The samples that were held out.
    pub samples: usize,
    /// From the smallest.
    pub points: Vec<SizePoint>,
}

/// One model of a [`SizeCurve`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SizePoint {
    /// The LUTs that its unrolled core is expected to take.
    pub estimated_luts: usize,
    /// The share of the samples held out that it gets right.
    pub accuracy: f64,
}

impl LutTraining {
    /// Trains for the LUTs, and for a half, a quarter and an eighth of them.
    pub fn curve(&self, set: &Set, progress: &dyn Progress) -> Result<SizeCurve, SetError> {
        let material = Material::new(self, set)?;
        let (held, kept) = material.order.split_at(set.len().div_ceil(HELD_OUT).min(MOST_HELD_OUT));
        let mut points = Vec::new();
        for halvings in (0..POINTS).rev() {
            let model = match material.fit(kept, self.max_luts >> halvings, progress) {
                // The smaller sizes may be too small for any model.
                Err(_) if halvings > 0 => continue,
                fitted => fitted?,
            };
            let right = material.marks(&model, held).into_iter().filter(|own| own.1);
            let (estimated_luts, accuracy) =
                (estimate_luts(&model, self.lut_inputs), right.count() as f64 / held.len() as f64);
            progress.note(&format!(
                "about {estimated_luts} LUTs: {:.2}% of {} samples held out",
                100.0 * accuracy,
                held.len()
            ));
            points.push(SizePoint { estimated_luts, accuracy });
        }
        Ok(SizeCurve { samples: held.len(), points })
    }
}

impl SizeCurve {
    /// An SVG picture. A bar spans two standard errors to either side.
    pub fn plot(&self) -> String {
        let place = |&SizePoint { estimated_luts, accuracy }: &SizePoint| {
            let chance = 2.0 * (accuracy * (1.0 - accuracy) / self.samples as f64).sqrt();
            (
                estimated_luts as f64,
                100.0 * accuracy,
                [accuracy - chance, (accuracy + chance).min(1.0)].map(|own| 100.0 * own),
            )
        };
        Plot::new("Size against accuracy", Axis::log("estimated LUTs"), Axis::linear("accuracy, %"))
            .line_with_intervals(&format!("{} samples held out", self.samples), self.points.iter().map(place))
            .to_svg()
    }
}

//! Choosing how a set's pictures are prepared.

use glyphwalk_model::preparation::{Plane, Preparation, Scale};
use glyphwalk_model::{ClassId, FrameSize, Frames, Grey};
use rayon::prelude::*;

/// The side of the box that MNIST fits its digits into.
const SIDE: u32 = 20;
/// Faint, middling and full ink, set by hand.
const THRESHOLDS: [u8; 3] = [40, 128, 210];
/// Preparations are compared on no more pictures than this, since the time grows with their square.
const COMPARED: usize = 1500;
/// Whether to centre, whether to deslant, and the scale: from what keeps most of a glyph's identity
/// to what removes most of its variation, and last what relies on the pictures' own registration.
const CANDIDATES: [(bool, bool, Scale); 5] = [
    (true, false, Scale::Picture),
    (true, true, Scale::Picture),
    (true, false, Scale::Ink),
    (true, true, Scale::Ink),
    (false, false, Scale::Picture),
];

/// How a set becomes frames. What is `None` is chosen to suit the set.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// Whether rows of numbers are features, and not pixels.
    pub features: Option<bool>,
    /// The size of one plane of the frame.
    pub plane_size: Option<FrameSize>,
    /// A plane for each of these levels of ink.
    pub thresholds: Option<Vec<u8>>,
    /// Whether each glyph's centre of mass is put in the middle.
    pub centre: Option<bool>,
    /// Whether each glyph is sheared upright.
    pub deslant: Option<bool>,
    /// What fills the plane.
    pub scale: Option<Scale>,
    /// The samples made of each picture: itself, and distortions of it.
    pub copies: Option<usize>,
}

impl Recipe {
    /// Overrides a preparation with what is stated here.
    #[doc(hidden)]
    pub fn adjust(&self, preparation: &mut Preparation) {
        preparation.size = self.plane_size.unwrap_or(preparation.size);
        if let Some(thresholds) = &self.thresholds {
            preparation.planes = thresholds.iter().copied().map(Plane::Threshold).collect();
        }
        preparation.centre = self.centre.unwrap_or(preparation.centre);
        preparation.deslant = self.deslant.unwrap_or(preparation.deslant);
        preparation.scale = self.scale.unwrap_or(preparation.scale);
    }

    /// Scaling helps with handwriting, and makes `o` an `O`. So each way is tried on the set itself.
    pub(super) fn preparation(&self, pictures: &[Grey], labels: &[ClassId]) -> Result<Preparation, String> {
        let candidate = |&(centre, deslant, scale): &(bool, bool, Scale)| {
            let mut preparation = Preparation::plain(FrameSize::new(SIDE, SIDE));
            preparation.planes = THRESHOLDS.map(Plane::Threshold).into();
            (preparation.centre, preparation.deslant, preparation.scale) = (centre, deslant, scale);
            self.adjust(&mut preparation);
            preparation
        };
        if !candidate(&CANDIDATES[0]).is_within_limits() {
            let (side, planes) = (Preparation::MAX_SIDE, Preparation::MAX_PLANES);
            return Err(format!("a frame has 1 to {planes} planes, of 1x1 to {side}x{side}"));
        }
        let subset = Vec::from_iter((0..pictures.len()).step_by(pictures.len().div_ceil(COMPARED)));
        let candidates = CANDIDATES.par_iter().map(candidate);
        let scored: Vec<_> =
            candidates.map(|own| (neighbour_errors(&own, &subset, pictures, labels), own)).collect();
        Ok(scored.into_iter().min_by_key(|(errors, _)| *errors).expect("there are candidates").1)
    }
}

/// The members of the subset whose nearest other member is of another class.
fn neighbour_errors(
    preparation: &Preparation,
    subset: &[usize],
    pictures: &[Grey],
    labels: &[ClassId],
) -> usize {
    let mut frames = Frames::new(preparation.frame());
    subset.iter().for_each(|&member| preparation.push(&pictures[member], &mut frames));
    let is_misled = |&own: &usize| {
        let nearness = |other: usize| {
            let pairs = frames.get(own).words().iter().zip(frames.get(other).words());
            (
                pairs.map(|(a, b)| (a ^ b).count_ones()).sum::<u32>(),
                labels[subset[own]] == labels[subset[other]],
            )
        };
        (0..subset.len()).filter(|&other| other != own).map(nearness).min().is_none_or(|(_, is_kin)| !is_kin)
    };
    (0..subset.len()).filter(is_misled).count()
}

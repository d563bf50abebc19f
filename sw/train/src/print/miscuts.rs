//! Samples of the blank class that are made of letters: two at once, parts of them, and letters struck out.
//! The reader tries many cuts, and the trees must know a wrong one.

use glyphwalk_model::Frames;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::framed::{FramedFont, FramedGlyph};
use super::restyle::{Faces, MILD_EVERY, Styles};
use super::specks;
use crate::defects::DefectModel;

/// The letters of wrong cuts, about as often as text has them.
const LETTERS: &[u8] = b"aaabccddeeeeeffghhhiiiklllmmnnnnoooprrrssstttuuvwyACDEHILMNORSTW0123458.,";
/// Drawing a shape costs more than printing it, so each is printed this many times.
const COPIES: usize = 4 * MILD_EVERY;
/// The share of the class that is specks and scratches. Set by hand.
const SPECKS: f32 = 0.2;

/// Adds `count` frames of the blank class.
pub(super) fn print(
    faces: &Faces,
    count: usize,
    defects: &DefectModel,
    random: &mut impl Rng,
    frames: &mut Frames,
) {
    for first in (0..count).step_by(COPIES) {
        let face = faces.any(random).filter(|_| random.random::<f32>() > SPECKS);
        let junk = face.and_then(|face| Some(Styles::of_junk(miscut(face, random)?, face.is_bitmap())));
        for place in first..count.min(first + COPIES) {
            match &junk {
                Some(junk) => junk.print(defects, place % MILD_EVERY == 0, random, frames),
                None => specks::print(random, frames),
            }
        }
    }
}

/// `None` if the face lacks the letters, or the cut leaves no ink.
fn miscut(face: &FramedFont, random: &mut impl Rng) -> Option<FramedGlyph> {
    let [first, second] = [(); 2].map(|()| char::from(*LETTERS.choose(random).expect("there are letters")));
    let (one, other, own, next) =
        (face.glyph(first)?, face.glyph(second)?, face.advance(first), face.advance(second));
    let apart = own.midpoint(next) * random.random_range(0.9..1.0);
    // Shares of the first letter and of the second that are in the cut.
    let mut part = |shares: std::ops::Range<f32>| random.random_range(shares);
    let (kind, some, more) = (part(0.0..1.0), part(0.3..0.7), part(0.3..0.7));
    let cut = |of_own: f32, of_next: f32| {
        one.with(&other, apart, (0.5 - of_own) * own..apart + (of_next - 0.5) * next)
    };
    let glyph = match (face.is_natural(), kind) {
        (true, ..0.45) if first.is_alphanumeric() => cut(1.0, 1.0),
        (true, ..0.6) if first.is_alphanumeric() => cut(1.0, more),
        (true, ..0.75) => cut(some, 1.0),
        (true, ..0.88) => cut(some, more),
        // What is left of a broad letter. Half of a narrow one is still a stem.
        (true, _) if "acdegkmnopsuvwyACDEHMNORSW".contains(first) => {
            let window =
                if more < 0.5 { -own..(0.8 * some - 0.5) * own } else { (0.5 - 0.8 * some) * own..own };
            one.with(&one, 0.0, window)
        }
        (false, ..0.3) if first.is_alphanumeric() => {
            one.with(&face.glyph(if more < 0.6 { 'x' } else { 'X' })?, (some - 0.5) * 0.1, -own..own)
        }
        // A grid that is out of step, and one of twice the pitch.
        (false, ..0.8) => cut(some, 1.0 - some),
        (false, _) if first.is_alphanumeric() => {
            FramedGlyph::new(cut(1.0, 1.0).master, (one.per_em.0 / 2.0, one.per_em.1))
        }
        _ => return None,
    };
    glyph.master.ink().pixels().iter().any(|&level| level > 128).then_some(glyph)
}

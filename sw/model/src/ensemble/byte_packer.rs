//! Rows of whole numbers from 0 to 255, as pictures have: a word of the frame from one comparison.

use std::arch::x86_64::{
    __m512i, _mm512_cmpge_epu8_mask, _mm512_mask_compress_epi8, _mm512_permutexvar_epi8,
};
use std::mem::transmute;

use super::{Condition, FeatureTest, FeatureTests};

const LANES: usize = 64;
/// A row's bytes are kept on the stack, so it has no more features than this.
const MOST_FEATURES: usize = 4096;

/// One exists only where the processor has the instructions.
pub(super) struct BytePacker {
    /// A bit for each feature that has tests. With the others left out, a word reads a span of 64 at most.
    tested: Vec<u64>,
    words: Vec<Word>,
    /// For each word: where its span starts, and the bits that some byte can set.
    spans: Vec<(usize, u64)>,
}

/// For each bit: its feature's place in the span, and the least byte that sets it.
#[repr(align(64))]
struct Word {
    places: [u8; LANES],
    least: [u8; LANES],
}

impl BytePacker {
    pub(super) fn new(tests: &FeatureTests) -> Option<Self> {
        let can_run = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        // With more words than features, setting a run of bits for each feature is quicker.
        let pays = tests.frame().words() <= tests.features().max(LANES);
        if !can_run || !pays || tests.features() > MOST_FEATURES {
            return None;
        }
        let mut packer =
            Self { tested: vec![0; tests.features().div_ceil(LANES)], words: Vec::new(), spans: Vec::new() };
        let mut seen = 0;
        for own in tests.tests().chunks(LANES) {
            let (mut word, mut start, mut possible) =
                (Word { places: [0; LANES], least: [0; LANES] }, None, 0);
            for (lane, FeatureTest { feature, condition, .. }) in own.iter().enumerate() {
                let &Condition::Above(threshold) = condition else { return None };
                let (mask, bit) =
                    (&mut packer.tested[*feature as usize / LANES], 1 << (*feature as usize % LANES));
                seen += usize::from(*mask & bit == 0);
                *mask |= bit;
                word.places[lane] = (seen - 1 - *start.get_or_insert(seen - 1)) as u8;
                word.least[lane] = if threshold < 0.0 { 0 } else { (threshold as u8).saturating_add(1) };
                possible |= u64::from(threshold < 255.0) << lane;
            }
            packer.words.push(word);
            packer.spans.push((start?, possible));
        }
        Some(packer)
    }

    /// Fills a frame, unless some value is not a byte.
    pub(super) fn pack<T: Copy + Into<f64>>(&self, row: &[T], frame: &mut [u64]) -> bool {
        // SAFETY: `new` has found the instructions.
        unsafe { self.pack_with_vectors(row, frame) }
    }

    #[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
    fn pack_with_vectors<T: Copy + Into<f64>>(&self, row: &[T], frame: &mut [u64]) -> bool {
        /// Adding this leaves a small whole number in a double's lowest bits. Unlike a cast, it vectorises.
        const LIFT: f64 = (1u64 << 52) as f64;
        // SAFETY: both types are 64 bytes, of any value.
        let vector = |bytes: [u8; LANES]| unsafe { transmute::<_, __m512i>(bytes) };
        let (mut bytes, mut length) = ([0; MOST_FEATURES + LANES], 0);
        for (values, &tested) in row.chunks(LANES).zip(&self.tested) {
            let (mut own, mut are_bytes) = ([0; LANES], true);
            for (byte, &value) in own.iter_mut().zip(values) {
                *byte = (value.into() + LIFT).to_bits() as u8;
                are_bytes &= f64::from(*byte) == value.into();
            }
            if !are_bytes {
                return false;
            }
            // SAFETY: as above.
            let kept: [u8; LANES] =
                unsafe { transmute(_mm512_mask_compress_epi8(vector(own), tested, vector(own))) };
            bytes[length..][..LANES].copy_from_slice(&kept);
            length += tested.count_ones() as usize;
        }
        for ((bits, word), &(start, possible)) in frame.iter_mut().zip(&self.words).zip(&self.spans) {
            let span = vector(*bytes[start..].first_chunk().expect("there is room past the last span"));
            let values = _mm512_permutexvar_epi8(vector(word.places), span);
            *bits = _mm512_cmpge_epu8_mask(values, vector(word.least)) & possible;
        }
        true
    }
}

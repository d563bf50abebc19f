//! Rows of whole numbers from 0 to 255, as pictures have: half a word of the frame from one comparison.

use std::arch::x86_64::{
    __m128i, __m256i, _mm_shuffle_epi8, _mm256_cmpeq_epi8, _mm256_max_epu8, _mm256_movemask_epi8,
    _mm256_set_m128i, _mm256_shuffle_epi8,
};
use std::mem::transmute;

use glyphwalk_model::ensemble::{Condition, FeatureTest, FeatureTests};

/// A shuffle picks among this many bytes.
const LANES: usize = 16;
/// The spans that a word of the frame reads.
const GROUPS: usize = 64 / LANES;
/// A row's bytes are kept on the stack, so it has no more features than this.
const MOST_FEATURES: usize = 4096;

/// One exists only where the processor has the instructions.
pub(super) struct BytePacker {
    /// For each sixteen features, the places of those that have tests, and how many they are. With the
    /// others left out, sixteen tests read a span of sixteen bytes at most.
    tested: Vec<([u8; LANES], usize)>,
    words: Vec<Word>,
}

#[derive(Default)]
struct Word {
    /// For each bit: its feature's place in the span, and the least byte that sets it.
    places: [[u8; LANES]; GROUPS],
    least: [[u8; LANES]; GROUPS],
    /// Where each span starts.
    starts: [u16; GROUPS],
    /// The bits that some byte can set.
    possible: u64,
}

impl BytePacker {
    pub(super) fn new(tests: &FeatureTests) -> Option<Self> {
        // With more words than features, setting a run of bits for each feature is quicker.
        let pays = tests.frame().words() <= tests.features().max(64);
        if !is_x86_feature_detected!("avx2") || !pays || tests.features() > MOST_FEATURES {
            return None;
        }
        let (mut tested, mut words) = (vec![([0; LANES], 0); tests.features().div_ceil(LANES)], Vec::new());
        let (mut seen, mut last) = (0, None);
        for own in tests.tests().chunks(64) {
            let mut word = Word::default();
            for (bit, FeatureTest { feature, condition, .. }) in own.iter().enumerate() {
                let &Condition::Above(threshold) = condition else { return None };
                if last.replace(feature) != Some(feature) {
                    let (places, count) = &mut tested[*feature as usize / LANES];
                    places[*count] = (*feature as usize % LANES) as u8;
                    (*count, seen) = (*count + 1, seen + 1);
                }
                let (group, lane) = (bit / LANES, bit % LANES);
                if lane == 0 {
                    word.starts[group] = seen - 1;
                }
                word.places[group][lane] = (seen - 1 - word.starts[group]) as u8;
                word.least[group][lane] =
                    if threshold < 0.0 { 0 } else { (threshold as u8).saturating_add(1) };
                word.possible |= u64::from(threshold < 255.0) << bit;
            }
            words.push(word);
        }
        Some(Self { tested, words })
    }

    /// Fills a frame, unless some value is not a byte.
    pub(super) fn pack<T: Copy + Into<f64>>(&self, row: &[T], frame: &mut [u64]) -> bool {
        // SAFETY: `new` has found the instructions.
        unsafe { self.pack_with_vectors(row, frame) }
    }

    #[target_feature(enable = "avx2")]
    fn pack_with_vectors<T: Copy + Into<f64>>(&self, row: &[T], frame: &mut [u64]) -> bool {
        /// Adding this leaves a small whole number in a double's lowest bits. Unlike a cast, it vectorises.
        const LIFT: f64 = (1u64 << 52) as f64;
        // SAFETY: both types are sixteen bytes, of any value.
        let vector = |bytes: &[u8; LANES]| unsafe { transmute::<_, __m128i>(*bytes) };
        let (mut bytes, mut strays) = ([0; MOST_FEATURES + LANES], 0);
        for (byte, &value) in bytes.iter_mut().zip(row) {
            let lifted = value.into() + LIFT;
            *byte = lifted.to_bits() as u8;
            strays |= (lifted.to_bits() ^ LIFT.to_bits()) >> 8
                | ((lifted - LIFT).to_bits() ^ value.into().to_bits());
        }
        if strays != 0 {
            return false;
        }
        let span = |bytes: &[u8; MOST_FEATURES + LANES], start: usize| {
            vector(bytes[start % MOST_FEATURES..].first_chunk().expect("there is room past the last span"))
        };
        let mut length = 0;
        for (first, (places, count)) in (0..).step_by(LANES).zip(&self.tested) {
            // SAFETY: as above.
            let kept: [u8; LANES] =
                unsafe { transmute(_mm_shuffle_epi8(span(&bytes, first), vector(places))) };
            bytes[length..][..LANES].copy_from_slice(&kept);
            length += count;
        }
        for (bits, word) in frame.iter_mut().zip(&self.words) {
            // SAFETY: both types are 64 bytes, of any value.
            let [places, least] =
                [word.places, word.least].map(|all| unsafe { transmute::<_, [__m256i; 2]>(all) });
            let half = |half: usize| {
                let (low, high) = (word.starts[2 * half].into(), word.starts[2 * half + 1].into());
                let values = _mm256_shuffle_epi8(
                    _mm256_set_m128i(span(&bytes, high), span(&bytes, low)),
                    places[half],
                );
                u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(
                    _mm256_max_epu8(values, least[half]),
                    values,
                )) as u32)
            };
            *bits = (half(0) | half(1) << 32) & word.possible;
        }
        true
    }
}

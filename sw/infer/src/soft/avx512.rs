//! The kernel that gathers: sixteen walks to an instruction.

use std::arch::x86_64::{
    __m512i, _mm512_add_epi32, _mm512_and_si512, _mm512_mask_add_epi32, _mm512_mask_compress_epi32,
    _mm512_mask_i32gather_epi32, _mm512_mask_testn_epi32_mask, _mm512_mullo_epi32, _mm512_rorv_epi32,
    _mm512_set1_epi32, _mm512_srli_epi32, _mm512_srlv_epi32,
};
use std::mem::transmute;

use super::compact_tree::{CompactTree, LATER_STEPS, MOST_FRAMES};

const LANES: usize = 16;
/// The vectors that step side by side.
const VECTORS: usize = 2;
const GROUP: usize = VECTORS * LANES;

/// Proof that the processor has the instructions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Detected(());

impl Detected {
    /// The first processors with AVX-512 slow their clocks for it. VBMI2 came with those that do not.
    pub(super) fn new() -> Option<Self> {
        let found = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    /// Sets each frame's last branch.
    pub(super) fn walk(self, tree: &CompactTree, words: &[u64], ends: &mut [u32]) {
        // SAFETY: `self` exists only where the instructions do.
        unsafe { walk(tree, words, ends) }
    }
}

/// Pairs of a frame's number and a value, with room for a whole group past the last.
struct List {
    frames: [u32; MOST_FRAMES + GROUP],
    values: [u32; MOST_FRAMES + GROUP],
}

impl List {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn load(&self, at: usize) -> (__m512i, __m512i) {
        // SAFETY: both types are 64 bytes, of any value.
        let vector = |list: &[u32]| unsafe {
            transmute::<[u32; LANES], __m512i>(*list[at..].first_chunk().expect("there is room"))
        };
        (vector(&self.frames), vector(&self.values))
    }

    /// Writes the chosen lanes at `at`, and moves it past them. What follows them is overwritten.
    #[inline]
    #[target_feature(enable = "avx512f,popcnt")]
    fn store(&mut self, at: &mut usize, lanes: u16, frames: __m512i, values: __m512i) {
        // SAFETY: both types are 64 bytes, of any value.
        let packed = |vector| unsafe {
            transmute::<__m512i, [u32; LANES]>(_mm512_mask_compress_epi32(vector, lanes, vector))
        };
        *self.frames[*at..].first_chunk_mut().expect("there is room") = packed(frames);
        *self.values[*at..].first_chunk_mut().expect("there is room") = packed(values);
        *at = at.wrapping_add(lanes.count_ones() as usize);
    }
}

#[target_feature(enable = "avx512f,popcnt")]
fn walk(tree: &CompactTree, words: &[u64], ends: &mut [u32]) {
    // A gather counts halves of words, in signed 32-bit numbers.
    assert!(ends.len() <= MOST_FRAMES && words.len() == ends.len() * tree.stride() && words.len() < 1 << 30);
    let splat = |value: u32| _mm512_set1_epi32(value as i32);
    let (zero, one, stride) = (splat(0), splat(1), splat(2 * tree.stride() as u32));
    let (pixel_mask, ended, node_shift) =
        (splat(tree.ended() - 1), splat(tree.ended()), splat(tree.node_shift()));
    let (halves, tree_branches) = (words.as_ptr().cast(), tree.branches().as_ptr().cast());

    // The queue's values are entries, and those of the finished are their last branches.
    let mut queue = List { frames: std::array::from_fn(|frame| frame as u32), values: [tree.root(); _] };
    let mut finished = List { frames: [0; _], values: [0; _] };
    let (mut waiting, mut done, mut steps) = (ends.len(), 0, tree.first_steps());
    while waiting > 0 {
        let mut kept = 0;
        for first in (0..waiting).step_by(GROUP) {
            let present = u32::MAX >> GROUP.saturating_sub(waiting - first);
            let present = [present as u16, (present >> LANES) as u16];
            let ((frames_a, entries_a), (frames_b, entries_b)) =
                (queue.load(first), queue.load(first + LANES));
            let (frames, mut entries) = ([frames_a, frames_b], [entries_a, entries_b]);
            let starts = [_mm512_mullo_epi32(frames_a, stride), _mm512_mullo_epi32(frames_b, stride)];
            let (mut going, mut branches, mut read) = (present, [zero; VECTORS], [zero; VECTORS]);
            for _ in 0..steps {
                for own in 0..VECTORS {
                    let half = _mm512_srli_epi32::<5>(_mm512_and_si512(entries[own], pixel_mask));
                    let place = _mm512_add_epi32(starts[own], half);
                    // SAFETY: lanes that are going hold frames of `words`, and a tree's pixels lie within a frame.
                    read[own] = unsafe { _mm512_mask_i32gather_epi32::<4>(zero, going[own], place, halves) };
                }
                for own in 0..VECTORS {
                    let black = _mm512_and_si512(_mm512_rorv_epi32(read[own], entries[own]), one);
                    let node = _mm512_srlv_epi32(entries[own], node_shift);
                    branches[own] =
                        _mm512_mask_add_epi32(branches[own], going[own], _mm512_add_epi32(node, node), black);
                    // SAFETY: lanes that are going hold the tree's entries, which name its own nodes.
                    entries[own] = unsafe {
                        _mm512_mask_i32gather_epi32::<4>(zero, going[own], branches[own], tree_branches)
                    };
                    going[own] = _mm512_mask_testn_epi32_mask(going[own], entries[own], ended);
                }
            }
            // `kept` never passes the vector that it stores, so no walk is overwritten before it is loaded.
            for own in 0..VECTORS {
                queue.store(&mut kept, going[own], frames[own], entries[own]);
                finished.store(&mut done, present[own] & !going[own], frames[own], branches[own]);
            }
        }
        (waiting, steps) = (kept, LATER_STEPS);
    }
    for (&frame, &branch) in finished.frames[..done].iter().zip(&finished.values) {
        ends[frame as usize] = branch;
    }
}

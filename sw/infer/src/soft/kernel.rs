//! Ways to walk one tree over a batch of frames.
//!
//! Each takes a group of walks a few steps side by side, so that one's loads hide another's, and then
//! drops those that have ended. No branch depends on a pixel, and a deep leaf holds up no other walk.

use super::compact_tree::{CompactTree, LATER_STEPS, MOST_FRAMES};
use crate::Instructions;
use glyphwalk_model::FrameSize;

/// Frames of more words than this miss the nearest cache. Only there are gathers quicker than scalar loads.
const NARROW_WORDS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) enum Kernel {
    Scalar(Instructions),
    #[cfg(target_arch = "x86_64")]
    Gather(super::avx512::Detected),
}

impl Kernel {
    /// Those that this processor can run.
    pub(super) fn available() -> Vec<Self> {
        let kernels = Instructions::available().map(Self::Scalar);
        #[cfg(target_arch = "x86_64")]
        let kernels = kernels.chain(super::avx512::Detected::new().map(Self::Gather));
        kernels.collect()
    }

    pub(super) fn quickest(frame: FrameSize) -> Self {
        let widest = Self::available().pop().filter(|_| frame.words() > NARROW_WORDS);
        widest.unwrap_or(Self::Scalar(Instructions::best()))
    }

    /// Calls `found(frame, leaf)` for each frame in `words`, in any order.
    #[inline]
    pub(super) fn walk(self, tree: &CompactTree, words: &[u64], mut found: impl FnMut(usize, u32)) {
        let mut ends = [0; MOST_FRAMES];
        let ends = &mut ends[..words.len() / tree.stride()];
        match self {
            Self::Scalar(instructions) => instructions.run(
                #[inline(always)]
                || scalar(tree, words, ends),
            ),
            #[cfg(target_arch = "x86_64")]
            Self::Gather(processor) => processor.walk(tree, words, ends),
        }
        ends.iter().enumerate().for_each(|(frame, &branch)| found(frame, tree.leaves()[branch as usize]));
    }
}

/// Sets each frame's last branch.
#[inline(always)]
fn scalar(tree: &CompactTree, words: &[u64], ends: &mut [u32]) {
    const LANES: usize = 8;
    assert!(ends.len() <= MOST_FRAMES && words.len() == ends.len() * tree.stride());
    let (branches, ended, node_shift) = (tree.branches().as_ptr(), tree.ended(), tree.node_shift());
    let start_of = |frame: u8| words.as_ptr().wrapping_add(usize::from(frame).wrapping_mul(tree.stride()));
    let branch_of = |entry: u32, frame: *const u64| {
        let pixel = entry & ended.wrapping_sub(1);
        // SAFETY: the frame is one of `words`, and a tree's pixels lie within a frame.
        let word = unsafe { frame.wrapping_add(pixel as usize / 64).read() };
        (entry.wrapping_shr(node_shift) as usize) << 1 | (word >> (pixel % 64) & 1) as usize
    };

    let mut entries = [tree.root(); MOST_FRAMES];
    let mut queue: [u8; MOST_FRAMES + LANES] = std::array::from_fn(|frame| frame as u8);
    let (mut waiting, mut spare) = (ends.len(), queue);
    let (mut queue, mut spare) = (&mut queue, &mut spare);
    let mut steps = tree.first_steps();
    while let Some(&last) = queue[..waiting].last() {
        // The last group is filled up with a walk that it has already.
        queue[waiting..][..LANES].fill(last);
        let mut kept = 0usize;
        for frames in queue[..waiting.next_multiple_of(LANES)].as_chunks::<LANES>().0 {
            let starts = frames.map(start_of);
            let mut own = frames.map(|frame| entries[usize::from(frame)]);
            for _ in 0..steps {
                for (entry, start) in own.iter_mut().zip(starts) {
                    // SAFETY: a tree's entries name its own nodes.
                    *entry = unsafe { branches.wrapping_add(branch_of(*entry, start)).read() };
                }
            }
            for (&frame, entry) in frames.iter().zip(own) {
                entries[usize::from(frame)] = entry;
                spare[kept % MOST_FRAMES] = frame;
                kept = kept.wrapping_add(usize::from(entry & ended == 0));
            }
        }
        if entries[usize::from(last)] & ended == 0 {
            kept -= waiting.next_multiple_of(LANES) - waiting;
        }
        (queue, spare, waiting, steps) = (spare, queue, kept, LATER_STEPS);
    }
    for (frame, (end, entry)) in ends.iter_mut().zip(entries).enumerate() {
        *end = branch_of(entry, start_of(frame as u8)) as u32;
    }
}

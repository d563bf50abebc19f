use glyphwalk_model::{FrameSize, Frames, SHIFTS};

/// Moves whole frames by a pixel, a word at a time.
pub(super) struct Shifter {
    width: isize,
    /// For `dx` of -1, 0 and 1: the pixels whose neighbour on that side is in the same row.
    keeps: Frames,
}

impl Shifter {
    pub(super) fn new(size: FrameSize) -> Self {
        let mut keeps = Frames::new(size);
        keeps.push_with(|x, _| x > 0);
        keeps.push_with(|_, _| true);
        keeps.push_with(|x, _| x + 1 < size.width as usize);
        Self { width: size.width as isize, keeps }
    }

    /// Sets `out` to the words of each frame's shifts.
    pub(super) fn shift_all<'a>(&self, frames: impl Iterator<Item = &'a [u64]>, out: &mut Vec<u64>) {
        let (stride, margin) = (self.keeps.size().words(), self.width as usize / 64 + 2);
        let mut padded = vec![0; stride + 2 * margin];
        let moves = SHIFTS.map(|(dx, dy)| {
            let offset = (margin * 64).strict_add_signed(dy as isize * self.width + dx as isize);
            (offset / 64, offset % 64, self.keeps.get((dx + 1) as usize).words())
        });
        out.clear();
        for frame in frames {
            padded[margin..][..stride].copy_from_slice(frame);
            for (words, bits, keep) in moves {
                let pairs = padded[words..].iter().zip(&padded[words + 1..]);
                let (down, up) = (bits % 64, (63 - bits) % 64);
                out.extend(pairs.zip(keep).map(|((low, high), keep)| (low >> down | high << 1 << up) & keep));
            }
        }
    }
}

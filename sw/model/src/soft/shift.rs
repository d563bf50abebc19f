use crate::{FrameSize, Frames, SHIFTS};

/// Moves whole frames by a pixel, a word at a time.
pub(super) struct Shifter {
    width: i64,
    /// For `dx` of -1, 0 and 1: the pixels whose neighbour on that side is in the same row.
    keeps: Frames,
}

impl Shifter {
    pub(super) fn new(size: FrameSize) -> Self {
        let mut keeps = Frames::new(size);
        keeps.push_with(|x, _| x > 0);
        keeps.push_with(|_, _| true);
        keeps.push_with(|x, _| x + 1 < size.width as usize);
        Self { width: size.width.into(), keeps }
    }

    pub(super) fn push_shifts(&self, frame: &[u64], out: &mut Frames) {
        let word = |index: i64| frame.get(index as usize).copied().unwrap_or(0);
        for (dx, dy) in SHIFTS {
            let offset = i64::from(dy) * self.width + i64::from(dx);
            let (words, bits) = (offset.div_euclid(64), offset.rem_euclid(64));
            let keep = self.keeps.get((dx + 1) as usize).words();
            out.push_words(|shifted| {
                for (index, (shifted, keep)) in (words..).zip(shifted.iter_mut().zip(keep)) {
                    let pair = u128::from(word(index + 1)) << 64 | u128::from(word(index));
                    *shifted = (pair >> bits) as u64 & keep;
                }
            });
        }
    }
}

use glyphwalk_model::Frames;

/// For each byte, its eight bits spread over eight bytes.
const SPREAD: [u64; 256] = {
    let mut table = [0; 256];
    let mut byte = 1;
    while byte < 256 {
        table[byte] = table[byte >> 1] << 8 | byte as u64 & 1;
        byte += 1;
    }
    table
};

/// Counts the black frames at each pixel, eight pixels to an addition.
pub(super) struct BlackCounter {
    lanes: Vec<[u64; 8]>,
}

impl BlackCounter {
    pub(super) fn new(frames: &Frames) -> Self {
        Self { lanes: vec![[0; 8]; frames.size().words()] }
    }

    /// Sets `counts[i]` to the number of `members` that are black at `pixels[i]`.
    pub(super) fn count(&mut self, frames: &Frames, members: &[u32], pixels: &[u32], counts: &mut [u32]) {
        counts.fill(0);
        for batch in members.chunks(u8::MAX.into()) {
            self.lanes.fill([0; 8]);
            // Touching the frames first lets their cache misses overlap.
            let ends = batch.iter().flat_map(|&member| frames.get(member as usize).words().iter().step_by(7));
            std::hint::black_box(ends.fold(0, |all, word| all | word));
            for &member in batch {
                for (lanes, word) in self.lanes.iter_mut().zip(frames.get(member as usize).words()) {
                    for (lane, byte) in lanes.iter_mut().zip(word.to_le_bytes()) {
                        *lane += SPREAD[usize::from(byte)];
                    }
                }
            }
            let lanes = self.lanes.as_flattened();
            for (count, &pixel) in counts.iter_mut().zip(pixels) {
                *count += (lanes[pixel as usize / 8] >> (pixel % 8 * 8)) as u32 & 0xff;
            }
        }
    }
}

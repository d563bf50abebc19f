//! One bit for each frame of a batch.
//!
//! The compiler turns these loops into whole vectors. It may leave a closure out of line, and so without them.

const WORDS: usize = 4;
/// The frames in a batch.
pub(in crate::soft) const FRAMES: usize = 64 * WORDS;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Row(pub [u64; WORDS]);

impl Row {
    pub(super) const ONES: Self = Self([u64::MAX; WORDS]);

    /// `set` where this row has a 1, and else `clear`.
    #[inline(always)]
    pub(super) fn choose(mut self, set: Self, clear: Self) -> Self {
        for word in 0..WORDS {
            self.0[word] = self.0[word] & set.0[word] | !self.0[word] & clear.0[word];
        }
        self
    }

    #[inline(always)]
    pub(super) fn xor(mut self, other: Self) -> Self {
        for word in 0..WORDS {
            self.0[word] ^= other.0[word];
        }
        self
    }
}

/// Takes each word for fields of `bits`, and swaps the odd ones of `low` with the even ones of `high`.
#[inline(always)]
fn swap(mut low: Row, mut high: Row, bits: usize) -> (Row, Row) {
    let even = u64::MAX / ((1 << bits) + 1);
    for word in 0..WORDS {
        let difference = (low.0[word] >> bits ^ high.0[word]) & even;
        low.0[word] ^= difference << bits;
        high.0[word] ^= difference;
    }
    (low, high)
}

/// Transposes squares of eight fields of `BITS` a side, whose rows lie `BITS` apart.
#[inline(always)]
fn transpose_8<const BITS: usize>(rows: &mut [Row]) {
    let rows = &mut rows[..=7 * BITS];
    let ((a, b), (c, d)) = (swap(rows[0], rows[BITS], BITS), swap(rows[2 * BITS], rows[3 * BITS], BITS));
    let ((e, f), (g, h)) =
        (swap(rows[4 * BITS], rows[5 * BITS], BITS), swap(rows[6 * BITS], rows[7 * BITS], BITS));
    let ((a, c), (b, d)) = (swap(a, c, 2 * BITS), swap(b, d, 2 * BITS));
    let ((e, g), (f, h)) = (swap(e, g, 2 * BITS), swap(f, h, 2 * BITS));
    (rows[0], rows[4 * BITS]) = swap(a, e, 4 * BITS);
    (rows[BITS], rows[5 * BITS]) = swap(b, f, 4 * BITS);
    (rows[2 * BITS], rows[6 * BITS]) = swap(c, g, 4 * BITS);
    (rows[3 * BITS], rows[7 * BITS]) = swap(d, h, 4 * BITS);
}

/// In each word, bit `i` of row `j` becomes bit `j` of row `i`.
#[inline(always)]
pub(super) fn transpose_64(rows: &mut [Row; 64]) {
    for eighth in 0..8 {
        transpose_8::<1>(&mut rows[8 * eighth..]);
    }
    for first in 0..8 {
        transpose_8::<8>(&mut rows[first..]);
    }
}

/// The same, in each quarter of a word.
#[inline(always)]
pub(super) fn transpose_16(rows: &mut [Row; 16]) {
    for half in 0..2 {
        transpose_8::<1>(&mut rows[8 * half..]);
    }
    for first in 0..8 {
        (rows[first], rows[first + 8]) = swap(rows[first], rows[first + 8], 8);
    }
}

//! Fields in beats of any width, which are kept as 32-bit words, lowest first.

/// The field of up to 64 bits that starts at bit `at`.
pub(super) fn get(words: &[u32], at: usize, bits: usize) -> u64 {
    let near = words.iter().skip(at / 32).take(3).rev().fold(0, |near, &word| near << 32 | u128::from(word));
    (near >> (at % 32) & mask(bits)) as u64
}

/// Sets a field that is still 0 to the low bits of `value`.
pub(super) fn put(words: &mut [u32], at: usize, bits: usize, value: u64) {
    let placed = (u128::from(value) & mask(bits)) << (at % 32);
    for (index, word) in words.iter_mut().skip(at / 32).take(3).enumerate() {
        *word |= (placed >> (32 * index)) as u32;
    }
}

fn mask(bits: usize) -> u128 {
    (1 << bits) - 1
}

//! From levels to bits.

/// The levels that are compared at once.
pub(crate) const LEVELS: usize = 16;

/// A bit for each of the first [`LEVELS`] levels that is under the threshold.
#[inline(always)]
pub(crate) fn mask_under(levels: &[u8], threshold: u8) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if let Some(levels) = levels.first_chunk::<LEVELS>() {
        use std::arch::x86_64::{
            _mm_cmpeq_epi8, _mm_loadu_si128, _mm_max_epu8, _mm_movemask_epi8, _mm_set1_epi8,
        };
        // SAFETY: every x86-64 processor has SSE2, and there are sixteen bytes to load.
        let reached = unsafe {
            let levels = _mm_loadu_si128(levels.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_max_epu8(levels, _mm_set1_epi8(threshold as i8)), levels))
        };
        return u64::from(!(reached as u16));
    }
    one_by_one(levels, threshold)
}

fn one_by_one(levels: &[u8], threshold: u8) -> u64 {
    levels.iter().take(LEVELS).rfold(0, |mask, &level| mask << 1 | u64::from(level < threshold))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vectors_give_the_plain_answer() {
        let levels = Vec::from_iter((0..=u8::MAX).map(|level| level.wrapping_mul(77)));
        for (start, threshold) in (0..levels.len()).flat_map(|start| (0..=u8::MAX).map(move |at| (start, at)))
        {
            assert_eq!(mask_under(&levels[start..], threshold), one_by_one(&levels[start..], threshold));
        }
    }
}

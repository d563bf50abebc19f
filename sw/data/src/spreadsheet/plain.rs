//! Numbers as programs print them.

/// A byte of 1 in each place.
const ONES: u128 = u128::MAX / 255;
const POWERS: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// The number at the start of `bytes`, correctly rounded, and its length.
#[inline(always)]
pub(super) fn parse_start(bytes: &[u8]) -> Option<(f64, usize)> {
    short_decimal(bytes).or_else(|| any_number(bytes))
}

#[inline(never)]
fn any_number(bytes: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial(bytes).ok()
}

/// Up to 15 digits and a point, all at once. A parser that takes them in turn spends most of its time on branches
/// that it cannot predict, for the sign and the length. The digits and the power of ten are exact as doubles, so the
/// one division rounds correctly.
#[inline(always)]
fn short_decimal(bytes: &[u8]) -> Option<(f64, usize)> {
    let window: &[u8; 18] = bytes.first_chunk()?;
    let sign = usize::from(window[0] == b'-');
    let text = &window[sign..];
    let digits = u128::from_le_bytes(*text.first_chunk()?) ^ (ONES * 0x30);
    // The top bit of each byte that is no digit.
    let others = (((digits & (ONES * 0x7f)) + ONES * 0x76) | digits) & (ONES * 0x80);
    let whole = others.trailing_zeros() as usize / 8;
    let has_point = usize::from(text[whole] == b'.');
    let length = (others & (others.wrapping_sub(has_point as u128))).trailing_zeros() as usize / 8;
    if whole == 0 || length == 16 || text[length] | 0x20 == b'e' {
        return None;
    }
    let (count, before_point) = (length - has_point, (1 << (8 * whole)) - 1);
    let joined = (digits & before_point | digits >> 8 & !before_point) << (8 * (16 - count));
    let mantissa = eight_digits(joined as u64) * 100_000_000 + eight_digits((joined >> 64) as u64);
    Some((mantissa as i64 as f64 / (POWERS[count - whole] * [1.0, -1.0][sign]), sign + length))
}

/// A digit in each byte, the first in the lowest. Neighbours are joined into twos, then fours, then all eight.
#[inline(always)]
fn eight_digits(digits: u64) -> u64 {
    let twos = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    (fours & 0xffff) * 10_000 + (fours >> 32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_decimals_equal_the_general_parsers() {
        let (mut state, mut taken) = (1u64, 0);
        let mut random = |count: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % count
        };
        for _ in 0..200_000 {
            let mut text = Vec::from_iter((0..20).map(|_| b'0' + random(10) as u8));
            for _ in 0..random(4) {
                text[random(20)] = b"...,,\n-eE+/:\xc3\xb0"[random(14)];
            }
            text[0] = [text[0], b'-'][random(2)];
            let bits = |(value, length): (f64, usize)| (value.to_bits(), length);
            assert_eq!(parse_start(&text).map(bits), any_number(&text).map(bits), "{}", text.escape_ascii());
            taken += usize::from(short_decimal(&text).is_some());
        }
        assert!(taken > 50_000, "{taken}");
    }
}

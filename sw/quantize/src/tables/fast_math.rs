//! Arithmetic that compiles to vector instructions, and gives the same numbers on every processor.

/// A float from 2^23 to 2^24 has no fraction. Adding this rounds a small number, and leaves it in the low bits.
const ROUNDER: f32 = (3 << 22) as f32;

/// `f32::min` heeds NaN, which keeps it from being one instruction.
#[inline(always)]
pub(super) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn add<const N: usize>(sum: &mut [f32; N], part: &[f32; N]) {
    *sum = std::array::from_fn(|i| sum[i] + part[i]);
}

/// The nearest whole number from 0 to `most`, which must be under 2^22.
#[inline(always)]
pub(super) fn nearest(value: f32, most: u32) -> u32 {
    (lesser(greater(value, 0.0), most as f32) + ROUNDER).to_bits() - ROUNDER.to_bits()
}

/// Within 0.1%, for a power from -60 to 0. Lower powers are taken as -60.
#[inline(always)]
pub(super) fn exp2(power: f32) -> f32 {
    let power = greater(power, -60.0);
    let rounded = power + ROUNDER;
    let fraction = power - (rounded - ROUNDER);
    let series = 1.0 + fraction * (std::f32::consts::LN_2 + fraction * (0.242 + fraction * 0.0555));
    f32::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 23))
}

/// Within 0.01, for a value of 1 or more.
#[inline(always)]
pub(super) fn log2(value: f32) -> f32 {
    let bits = value.to_bits() as i32;
    let fraction = (bits & 0x7f_ffff) as f32 / (1 << 23) as f32;
    ((bits >> 23) - 127) as f32 + fraction + 0.3466 * fraction * (1.0 - fraction)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_is_as_near_as_it_says() {
        for step in 0..6000u16 {
            let value = f32::from(step) / 100.0 + 0.001;
            assert!((exp2(-value) / (-value).exp2() - 1.0).abs() < 0.001, "{value}");
            assert!((log2(value + 1.0) - (value + 1.0).log2()).abs() < 0.01, "{value}");
            assert_eq!(nearest(value - 5.0, 40), (value - 5.0).round().clamp(0.0, 40.0) as u32);
        }
    }
}

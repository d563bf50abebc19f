use std::array::from_fn;
use std::ops::{BitOr, Shl, Shr};

use super::{ToBits, Value};

/// A word of the input stream: up to 256 bits, lowest first.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Wide([u64; 4]);

impl Wide {
    pub fn from_bytes(bytes: &[u8]) -> Self {
        bytes.iter().rev().fold(Self::default(), |word, &byte| word << 8 | u64::from(byte).into())
    }

    /// The 64 bits from `start` up, with zeros beyond both ends.
    fn window(self, start: i64) -> u64 {
        let limb = |index: i64| u128::from(self.0.get(index as usize).copied().unwrap_or(0));
        let first = start.div_euclid(64);
        ((limb(first + 1) << 64 | limb(first)) >> start.rem_euclid(64)) as u64
    }
}

impl Value for Wide {
    #[inline]
    fn low_bits(self, count: usize) -> Self {
        Self(from_fn(|limb| self.0[limb].low_bits(count.saturating_sub(64 * limb))))
    }
}

impl From<u64> for Wide {
    fn from(low: u64) -> Self {
        Self([low, 0, 0, 0])
    }
}

impl ToBits for Wide {
    fn to_bits(self) -> u64 {
        self.0[0]
    }
}

impl Shr<u64> for Wide {
    type Output = Self;

    fn shr(self, count: u64) -> Self {
        Self(from_fn(|limb| self.window(64 * limb as i64 + count as i64)))
    }
}

impl Shl<u64> for Wide {
    type Output = Self;

    fn shl(self, count: u64) -> Self {
        Self(from_fn(|limb| self.window(64 * limb as i64 - count as i64)))
    }
}

impl BitOr for Wide {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(from_fn(|limb| self.0[limb] | other.0[limb]))
    }
}

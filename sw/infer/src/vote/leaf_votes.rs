use glyphwalk_model::{ClassId, Leaf};

/// What one leaf adds to the scores, in sixteenths of a bit.
///
/// The paper gives `log(1 - Pe)` to the leaf's class and `log(Pe) + K` to every other. Taking the
/// latter from all classes changes no difference between scores, and leaves only a few to add.
/// A rival that the leaf names gets the log of its own share.
#[derive(Clone, Copy, Default)]
pub(super) struct LeafVotes([(ClassId, u16); 1 + Leaf::RIVALS]);

impl LeafVotes {
    pub(super) fn new(leaf: &Leaf, spread: u16) -> Self {
        let named: u32 = leaf.shares().map(|rival| u32::from(rival.share.0)).sum();
        let unnamed = log2_sixteenths(u32::from(u16::MAX).saturating_sub(named)) - i32::from(spread);
        let mut votes = Self::default();
        for (entry, rival) in votes.0.iter_mut().zip(leaf.shares()) {
            let gain = log2_sixteenths(rival.share.0.into()) - unnamed;
            *entry = (rival.class, gain.clamp(0, u16::MAX.into()) as u16);
        }
        votes
    }

    /// Returns what the leaf's favourite gained.
    #[inline]
    pub(super) fn add_to(&self, scores: &mut [u32]) -> u16 {
        for (class, gain) in self.0 {
            let score = &mut scores[usize::from(class)];
            *score = score.saturating_add(gain.into());
        }
        self.0[0].1
    }

    pub(super) fn favourite(&self) -> Option<ClassId> {
        let (class, gain) = self.0[0];
        (gain > 0).then_some(class)
    }
}

/// The classes that a leaf votes for, its own first, and what each gains. For back ends that cast the vote.
#[doc(hidden)]
pub fn leaf_votes(leaf: &Leaf, spread: u16) -> [(ClassId, u16); 1 + Leaf::RIVALS] {
    LeafVotes::new(leaf, spread).0
}

/// `16 * log2(value)` to within one, with 0 taken as 1.
fn log2_sixteenths(value: u32) -> i32 {
    /// `16 * log2(1 + (i + 1/2) / 32)`, rounded.
    const FRACTION: [u8; 32] = [
        0, 1, 2, 2, 3, 4, 4, 5, 5, 6, 7, 7, 8, 8, 9, 9, 10, 10, 11, 11, 11, 12, 12, 13, 13, 14, 14, 14, 15,
        15, 15, 16,
    ];
    let value = value.max(1);
    let whole = value.ilog2();
    let leading_bits = (value << (31 - whole) >> 26) & 31;
    (16 * whole + u32::from(FRACTION[leading_bits as usize])) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_integer_logarithm_is_within_a_sixteenth_of_a_bit() {
        for value in 1..=u32::from(u16::MAX) {
            let exact = 16.0 * f64::from(value).log2();
            assert!((f64::from(log2_sixteenths(value)) - exact).abs() < 1.0, "{value}");
        }
    }
}

//! Runs a loop with the processor's later instructions, where it has them.

/// What a loop is compiled for. A value exists only where the processor can run it.
///
/// Fused multiplication is left out, so every choice gives the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instructions {
    avx2: bool,
}

impl Instructions {
    /// Those of the build's target.
    pub const USUAL: Self = Self { avx2: false };

    /// The widest that this processor has.
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        let avx2 = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        #[cfg(not(target_arch = "x86_64"))]
        let avx2 = false;
        Self { avx2 }
    }

    /// The best last.
    pub fn available() -> impl Iterator<Item = Self> {
        [Some(Self::USUAL), Some(Self::best()).filter(|best| best.avx2)].into_iter().flatten()
    }

    /// Only code that is inlined into `work` gains, so mark it and what it calls `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `best` has found each of these.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}

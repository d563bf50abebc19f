use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// How often each symbol followed each context.
#[derive(Default)]
pub(super) struct Counts {
    pairs: Table<i32>,
    /// How many symbols followed, and how many different ones.
    contexts: Table<(i32, i32)>,
}

type Table<T> = HashMap<(u64, u16), T, BuildHasherDefault<Multiplier>>;

impl Counts {
    /// `change` is 1 or -1.
    pub(super) fn add(&mut self, context: u64, symbol: u16, change: i32) {
        let pair = self.pairs.entry((context, symbol)).or_default();
        let (total, kinds) = self.contexts.entry((context, 0)).or_default();
        *kinds += i32::from(*pair + change > 0) - i32::from(*pair > 0);
        *pair += change;
        *total += change;
    }

    /// Witten and Bell's estimate: the more kinds of symbol a context has seen, the more it leans on
    /// `fallback`. `caution` multiplies that. `None` if the context is new.
    pub(super) fn chance(&self, context: u64, symbol: u16, fallback: f32, caution: f32) -> Option<f32> {
        let &(total, kinds) = self.contexts.get(&(context, 0)).filter(|(total, _)| *total > 0)?;
        let count = self.pairs.get(&(context, symbol)).copied().unwrap_or(0);
        let reserve = caution * kinds as f32;
        Some((count as f32 + reserve * fallback) / (total as f32 + reserve))
    }
}

/// The standard hasher would take longer than all the rest of this stage.
#[derive(Default)]
struct Multiplier(u64);

impl Hasher for Multiplier {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u16(&mut self, value: u16) {
        self.write_u64(value.into());
    }

    fn write_u64(&mut self, value: u64) {
        self.0 = (self.0 ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

use rand::SeedableRng;

/// A generator whose output is fixed by its definition, unlike `StdRng`'s.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// The generator for one piece of work, named by `path`. Pieces draw from their own streams so that
/// results do not depend on which thread ran what.
pub fn stream(seed: u64, path: &[u64]) -> Random {
    Random::seed_from_u64(path.iter().fold(scramble(seed), |state, &step| scramble(state ^ step)))
}

/// The SplitMix64 step.
pub(crate) fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

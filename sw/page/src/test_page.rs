use glyphwalk_model::Grey;
use rand::{Rng, SeedableRng};

/// Five lines of hollow letters of uneven size, on grainy paper that darkens downward.
pub(crate) fn boxes() -> Grey {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    Grey::from_fn(1003, 277, |x, y| {
        let (across, down, top) = (x % 25, y % 50, 12 + x / 25 % 3 * 3);
        let is_within =
            |rim: usize| (4 + rim..21 - rim).contains(&across) && (top + rim..40 - rim).contains(&down);
        let level = if y < 250 && is_within(0) && !is_within(3) { 40 } else { 230 - y as u8 / 8 };
        level + random.random_range(0..12)
    })
}

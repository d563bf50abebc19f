//! What is left of a glyph once the page reader has masked an underline through it.

use glyphwalk_model::Frames;
use rand::Rng;

use super::{FRAME, REGISTRATION};

/// The share of samples that are underlined. It is several times what pages have, so that the trees learn them.
const SHARE: f32 = 0.05;

/// Now and then, gives the last frame a masked underline. The reader clears the bar's rows, except in
/// the columns where a descender comes down into them. So a tail loses its foot, or gains a stub of the bar.
pub(super) fn mask_at_random(symbol: char, frames: &mut Frames, random: &mut impl Rng) {
    // Without its tail a `Q` is an `O`, and a comma a full stop. Learning that would cost more than it gains.
    if !(symbol.is_lowercase() || "()".contains(symbol)) || random.random::<f32>() >= SHARE {
        return;
    }
    let top = usize::from(REGISTRATION.baseline) + random.random_range(1..7);
    let bar = top..top + random.random_range(3..6);
    let mut plain = Frames::new(FRAME);
    plain.push(frames.get(frames.len() - 1));
    frames.pop();
    let is_black = |x: usize, y: usize| plain.get(0).is_black(y * FRAME.width as usize + x);
    frames.push_with(|x, y| match bar.contains(&y) {
        true => is_black(x, top - 1) && is_black(x, top) && (y + 1 < bar.end || is_black(x, y)),
        false => is_black(x, y),
    });
}

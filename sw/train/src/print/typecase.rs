//! A font's glyphs, scaled and centred as the page reader frames print.

use glyphwalk_model::Frames;
use glyphwalk_page::ink_centre;
use rand::Rng;

use super::{FRAME, REGISTRATION};
use crate::Font;
use crate::defects::{Defects, Master, Placement};

/// About twice the frame's resolution.
const MASTER_PER_EM: f32 = 64.0;

/// One glyph, ready to print into frames.
pub(super) struct Sort {
    pub master: Master,
    pub placement: Placement,
}

impl Sort {
    /// Centres `master` in the frame by its ink, at `per_em` frame pixels an em.
    pub(super) fn new(master: Master, per_em: (f32, f32)) -> Self {
        let ink = master.ink();
        let column = |x| (0..ink.height()).map(|y| u32::from(ink.at(x, y))).sum();
        let centre = ink_centre(&(0..ink.width()).map(column).collect::<Vec<u32>>());
        let off_centre = (centre - master.origin().0) * per_em.0 / master.per_em();
        let anchor = ((FRAME.width - 1) as f32 / 2.0 - off_centre, f32::from(REGISTRATION.baseline) - 0.5);
        Self { master, placement: Placement { anchor, per_em } }
    }

    pub(super) fn print(&self, defects: &Defects, random: &mut impl Rng, frames: &mut Frames) {
        self.master.print(defects, self.placement, random, frames);
    }
}

pub(super) struct Typecase<'f> {
    font: &'f Font,
    per_em: (f32, f32),
}

impl<'f> Typecase<'f> {
    /// `symbols` give the measures of a font that has no Latin letters.
    pub(super) fn new(font: &'f Font, symbols: &[char]) -> Self {
        let drawn = |wanted: &[char]| -> Vec<char> {
            wanted.iter().copied().filter(|&symbol| font.has(symbol)).collect()
        };
        let tall = [drawn(&['H', 'E', 'T', 'd', 'h', 'l']), drawn(&['0', '2', '8']), drawn(symbols)];
        let tall = tall.into_iter().find(|tall| !tall.is_empty()).unwrap_or_default();
        let height =
            tall.iter().filter_map(|&symbol| font.height(symbol)).sum::<f32>() / tall.len().max(1) as f32;
        let advance = tall.iter().map(|&symbol| font.advance(symbol)).fold(0.0, f32::max);
        let per_em = (
            f32::from(REGISTRATION.pitch) / advance.max(0.1),
            f32::from(REGISTRATION.letter_height) / height.max(0.1),
        );
        Self { font, per_em }
    }

    pub(super) fn sort(&self, symbol: char) -> Option<Sort> {
        Some(Sort::new(self.font.master(symbol, MASTER_PER_EM)?, self.per_em))
    }
}

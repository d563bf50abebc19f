//! A font's glyphs, scaled and centred as the page reader frames print.

use glyphwalk_model::Frames;
use glyphwalk_model::preparation::ink_centre;
use rand::Rng;

use super::{FRAME, REGISTRATION};
use crate::Font;
use crate::defects::{Defects, Master, Placement};

/// About twice the frame's resolution.
const MASTER_PER_EM: f32 = 64.0;

/// One glyph, ready to print into frames.
pub(super) struct FramedGlyph {
    pub master: Master,
    /// The frame's pixels an em, across and down.
    pub per_em: (f32, f32),
    /// The middle of its ink, in ems to the right of its origin.
    centre: f32,
}

impl FramedGlyph {
    pub(super) fn new(master: Master, per_em: (f32, f32)) -> Self {
        let ink = master.ink();
        let column = |x| (0..ink.height()).map(|y| u32::from(ink.at(x, y))).sum();
        let centre = ink_centre(&(0..ink.width()).map(column).collect::<Vec<u32>>());
        Self { centre: (centre - master.origin().0) / master.per_em(), master, per_em }
    }

    pub(super) fn print(&self, defects: &Defects, random: &mut impl Rng, frames: &mut Frames) {
        let off_centre = self.centre * self.per_em.0 * defects.x_scale;
        let anchor = ((FRAME.width - 1) as f32 / 2.0 - off_centre, f32::from(REGISTRATION.baseline) - 0.5);
        self.master.print(defects, Placement { anchor, per_em: self.per_em }, random, frames);
    }
}

pub(super) struct FramedFont {
    font: Font,
    /// The frame's pixels an em, down.
    per_em: f32,
    /// The advance of a digit or a letter of middling width.
    usual_advance: f32,
}

impl FramedFont {
    /// `symbols` give the measures of a font that has no Latin letters.
    pub(super) fn new(font: &Font, symbols: &[char]) -> Self {
        let first_drawn = |choices: [&[char]; 3]| -> Vec<char> {
            let drawn = choices
                .map(|choice| choice.iter().copied().filter(|&symbol| font.has(symbol)).collect::<Vec<_>>());
            drawn.into_iter().find(|drawn| !drawn.is_empty()).unwrap_or_default()
        };
        let mean = |symbols: Vec<char>, measure: &dyn Fn(char) -> f32| {
            (symbols.iter().copied().map(measure).sum::<f32>() / symbols.len().max(1) as f32).max(0.1)
        };
        let tall = first_drawn([&['H', 'E', 'T', 'd', 'h', 'l'], &['0', '2', '8'], symbols]);
        let height = mean(tall, &|symbol| font.height(symbol).unwrap_or(0.0));
        let usual_advance = mean(first_drawn([&['0', 'n'], &['E'], symbols]), &|symbol| font.advance(symbol));
        Self { font: font.clone(), per_em: f32::from(REGISTRATION.letter_height) / height, usual_advance }
    }

    pub(super) fn is_bitmap(&self) -> bool {
        self.font.is_bitmap()
    }

    /// A proportional font's letters are squeezed or stretched to the pitch, as a typewriter's are.
    pub(super) fn glyph(&self, symbol: char) -> Option<FramedGlyph> {
        let narrowest = self.usual_advance * if symbol.is_alphanumeric() { 0.6 } else { 0.85 };
        let across = f32::from(REGISTRATION.pitch) / self.font.advance(symbol).max(narrowest);
        Some(FramedGlyph::new(self.font.master(symbol, MASTER_PER_EM)?, (across, self.per_em)))
    }
}

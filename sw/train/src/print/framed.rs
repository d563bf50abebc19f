//! A font's glyphs, scaled and centred as the page reader frames print.

use std::ops::Range;

use glyphwalk_model::preparation::ink_centre;
use glyphwalk_model::print::natural_pitch;
use glyphwalk_model::{Frames, Grey};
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
    /// Whether it is proportional type, which keeps its shape, and not type that fills a pitch.
    pub is_natural: bool,
}

impl FramedGlyph {
    pub(super) fn new(master: Master, per_em: (f32, f32)) -> Self {
        let ink = master.ink();
        let column = |x| (0..ink.height()).map(|y| u32::from(ink.at(x, y))).sum();
        let centre = ink_centre(&(0..ink.width()).map(column).collect::<Vec<u32>>());
        Self { centre: (centre - master.origin().0) / master.per_em(), master, per_em, is_natural: false }
    }

    /// This glyph and another of its font, `apart` ems further right, as far as they lie in a window.
    /// The window is in ems from this one's origin.
    pub(super) fn with(&self, other: &Self, apart: f32, window: Range<f32>) -> Self {
        let per_em = self.master.per_em();
        let origin = (-window.start * per_em, per_em);
        let level = |glyph: &Self, x: f32, y: f32| {
            glyph.master.ink().sample(x + glyph.master.origin().0, y + glyph.master.origin().1)
        };
        let size = [window.end - window.start, 1.3].map(|ems| (ems * per_em) as usize + 1);
        let ink = Grey::from_fn(size[0], size[1], |x, y| {
            let (x, y) = (x as f32 - origin.0, y as f32 - origin.1);
            level(self, x, y).max(level(other, x - apart * per_em, y)) as u8
        });
        Self { is_natural: self.is_natural, ..Self::new(Master::new(ink, origin, per_em), self.per_em) }
    }

    pub(super) fn print(&self, defects: &Defects, random: &mut impl Rng, frames: &mut Frames) {
        let mut per_em = self.per_em;
        if self.is_natural {
            let width = self.master.ink().width() as f32 / self.master.per_em() * per_em.0 * defects.x_scale;
            per_em.0 *=
                f32::from(REGISTRATION.pitch) / natural_pitch(width, REGISTRATION.letter_height.into());
        }
        let off_centre = self.centre * per_em.0 * defects.x_scale;
        let anchor = ((FRAME.width - 1) as f32 / 2.0 - off_centre, f32::from(REGISTRATION.baseline) - 0.5);
        self.master.print(defects, Placement { anchor, per_em }, random, frames);
    }
}

#[derive(Clone)]
pub(super) struct FramedFont {
    font: Font,
    /// The frame's pixels an em, down.
    per_em: f32,
    /// The advance of a digit or a letter of middling width.
    usual_advance: f32,
    is_natural: bool,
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
        let is_natural = font.has('i') && font.advance('i') < 0.9 * font.advance('m');
        let per_em = f32::from(REGISTRATION.letter_height) / height;
        Self { font: font.clone(), per_em, usual_advance, is_natural }
    }

    /// Whether its letters are framed as proportional type.
    pub(super) fn is_natural(&self) -> bool {
        self.is_natural
    }

    /// The same face with each letter squeezed or stretched to one pitch, as a typewriter's are.
    pub(super) fn typed(&self) -> Self {
        Self { is_natural: false, ..self.clone() }
    }

    /// In ems.
    pub(super) fn advance(&self, symbol: char) -> f32 {
        self.font.advance(symbol)
    }

    pub(super) fn is_bitmap(&self) -> bool {
        self.font.is_bitmap()
    }

    pub(super) fn glyph(&self, symbol: char) -> Option<FramedGlyph> {
        let narrowest = self.usual_advance * if symbol.is_alphanumeric() { 0.6 } else { 0.85 };
        let typed = f32::from(REGISTRATION.pitch) / self.font.advance(symbol).max(narrowest);
        let per_em = (if self.is_natural { self.per_em } else { typed }, self.per_em);
        let glyph = FramedGlyph::new(self.font.master(symbol, MASTER_PER_EM)?, per_em);
        Some(FramedGlyph { is_natural: self.is_natural, ..glyph })
    }
}

//! The glyphs that a phrase may hold, as the trees have read them.

use glyphwalk_page::{Edge, Framing, Phrase, Setting};

use crate::context::{Picture, Symbols};
use crate::mark::Mark;

/// An edge, and what the trees make of it.
#[derive(Clone)]
pub(crate) struct Guess {
    pub edge: Edge,
    pub setting: Setting,
    pub framing: Option<Framing>,
    /// `None` for dust, for what is far too large, and for what can only be a speck.
    pub mark: Option<Mark>,
    pub picture: Picture,
    /// Its ink, in the phrase's usual letters.
    pub size: f32,
}

/// All that has been read of one phrase.
#[derive(Clone)]
pub(crate) struct Lattice<'l> {
    /// An index into the layout's lines.
    pub line: usize,
    pub phrase: &'l Phrase,
    /// The first setting, from which the others cost more.
    pub setting: Setting,
    /// In order of where they start.
    pub guesses: Vec<Guess>,
    /// The ink of its usual letter, in pixels.
    pub letter: f32,
}

impl Guess {
    /// From 0 for a letter, to 1 for a full stop or less.
    pub(crate) fn smallness(&self) -> f32 {
        ((0.17 - self.edge.ink) / 0.08).clamp(0.0, 1.0) * f32::from(self.edge.tallness < 0.6)
    }

    /// From 0 to 1: how nearly it is a small mark where a full stop, a comma or a dash stands.
    pub(crate) fn likeness_to_stop(&self) -> f32 {
        let [left, top, right, bottom] = self.edge.bounds;
        // The shape of a few pixels says little.
        let usual = match (right - left) / (bottom - top) {
            _ if self.edge.tallness < 0.2 && right - left < 0.2 * self.edge.height => 0.0,
            2.0.. => -0.35,
            ..0.75 => 0.2,
            _ => 0.0,
        };
        self.smallness()
            * (1.0 - (self.edge.drop - usual).abs() / 0.2).max(0.0)
            * f32::from(!self.edge.is_dust())
    }

    /// Whether it is clearly a sign, which need not stand on the line, and is not so far off it as to be a raised figure.
    pub(crate) fn is_plain_symbol(&self, symbols: &Symbols) -> bool {
        let is_sign = |mark: &Mark| !symbols.character(mark.class()).is_alphanumeric() && mark.doubt() < 0.3;
        self.mark.as_ref().is_some_and(is_sign) && self.edge.drop.abs() < 0.4
    }

    /// How many pieces it joins that its character has whole.
    pub(crate) fn mends(&self, symbols: &Symbols) -> f32 {
        let is_in_pieces = |mark: &Mark| "\"%«»ыЫ".contains(symbols.character(mark.class()));
        if self.edge.joins > 0.0 && !self.mark.as_ref().is_some_and(is_in_pieces) {
            self.edge.joins
        } else {
            0.0
        }
    }

    /// As [`Mark::doubt`], and as much as that can be if there is no mark.
    pub(crate) fn doubt(&self) -> f32 {
        self.mark.as_ref().map_or(13.0, Mark::doubt)
    }
}

impl Lattice<'_> {
    /// Whether a guess is of the first setting, and framed as usual.
    pub(crate) fn is_first(&self, guess: &Guess) -> bool {
        guess.setting == self.setting && guess.framing.is_none()
    }

    pub(crate) fn is_in_step(&self) -> bool {
        self.phrase.is_in_step && self.setting.pitch.is_some()
    }

    /// Those such guesses that have a letter's size.
    pub(crate) fn first_letters(&self) -> Vec<&Guess> {
        self.guesses.iter().filter(|guess| self.is_first(guess) && guess.edge.is_letter_sized()).collect()
    }
}

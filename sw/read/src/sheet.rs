//! A page as the search has read it.

use glyphwalk_page::{Edge, Layout, Setting};

use crate::lattice::Lattice;
use crate::mark::Mark;

/// An edge of the best path.
#[derive(Clone, Debug)]
pub struct Letter {
    /// Its ink, and how it was framed.
    pub edge: Edge,
    /// Whether it was taken for dirt.
    pub is_dirt: bool,
    /// Whether it starts a word. Dirt never does.
    pub after_blank: bool,
    /// The characters that it may be. Only dirt may have none.
    pub mark: Option<Mark>,
    pub(crate) setting: Setting,
    /// Indices into its lattice's guesses, and into its line's phrases.
    pub(crate) guess: usize,
    pub(crate) phrase: usize,
}

impl Letter {
    /// `None` for dirt.
    pub fn printed(&self) -> Option<&Mark> {
        self.mark.as_ref().filter(|_| !self.is_dirt)
    }
}

/// All the ink of a page's lines, as letters and dirt.
pub struct Sheet<'l> {
    /// Where they stand.
    pub layout: &'l Layout,
    /// For each of the layout's lines, from left to right.
    pub lines: Vec<Vec<Letter>>,
    /// What context found amiss.
    pub(crate) warnings: Vec<String>,
    /// Whether context has made each confidence the chance that the letter is right.
    pub(crate) is_calibrated: bool,
}

impl<'l> Sheet<'l> {
    /// From the letters of each lattice, in reading order.
    pub(crate) fn new(layout: &'l Layout, lattices: &[Lattice], letters: Vec<Vec<Letter>>) -> Self {
        let mut lines = vec![Vec::new(); layout.lines.len()];
        for (lattice, letters) in lattices.iter().zip(letters) {
            let phrases = &layout.lines[lattice.line].phrases;
            let phrase = phrases.iter().position(|other| std::ptr::eq(other, lattice.phrase)).unwrap_or(0);
            lines[lattice.line].extend(letters.into_iter().map(|letter| Letter { phrase, ..letter }));
        }
        Self { layout, lines, warnings: Vec::new(), is_calibrated: false }
    }
}

//! A page while it is being read.

use glyphwalk_infer::{Candidate, Stage, Verdict};
use glyphwalk_model::ClassId;
use glyphwalk_page::{Cell, Layout, Nudge, TextLine};

/// What one cell seems to hold.
#[derive(Clone, Debug)]
pub struct Mark {
    /// An index into its line's cells.
    pub cell: usize,
    /// Its place on the line's grid.
    pub column: i32,
    /// How far from the cell the glyph was found.
    pub nudge: Nudge,
    /// Best first; never empty.
    pub candidates: Vec<Candidate>,
    pub(crate) stage: Stage,
    pub(crate) rejected: bool,
    /// How sure the trees were that it is one of the candidates, and not something else altogether.
    pub(crate) clarity: f32,
}

impl Mark {
    pub(crate) fn new(cell: usize, column: i32, nudge: Nudge, verdict: Verdict) -> Self {
        let clarity = clarity(&verdict);
        let Verdict { class, confidence, stage, rejected, runners_up: mut candidates, .. } = verdict;
        candidates.insert(0, Candidate { class, behind: 0, confidence });
        Self { cell, column, nudge, candidates, stage, rejected, clarity }
    }

    /// The best candidate.
    pub fn class(&self) -> ClassId {
        self.candidates[0].class
    }

    /// That of the best candidate.
    pub fn confidence(&self) -> f32 {
        self.candidates[0].confidence
    }

    /// The trees' lead over the runner-up, in sixteenths of a bit.
    pub(crate) fn lead(&self) -> u32 {
        self.candidates.get(1).map_or(u32::MAX, |second| second.behind)
    }
}

/// The chance that a cell holds any of the candidates. Twins such as `l` and `1` share their confidence, but they are clearly print.
pub(crate) fn clarity(verdict: &Verdict) -> f32 {
    verdict.confidence + verdict.runners_up.iter().map(|rival| rival.confidence).sum::<f32>()
}

/// The marks of a page.
pub struct Sheet<'l> {
    /// Where they stand.
    pub layout: &'l Layout,
    /// For each of the layout's lines, from left to right.
    pub marks: Vec<Vec<Mark>>,
    /// How many marks that looked like print were dropped.
    pub(crate) unread: usize,
    /// What context found amiss.
    pub(crate) warnings: Vec<String>,
    /// Whether context has made each confidence the chance that the mark is right.
    pub(crate) is_calibrated: bool,
}

impl Sheet<'_> {
    /// Each mark with its line and its cell.
    pub fn each(&self) -> impl Iterator<Item = (&TextLine, &Cell, &Mark)> {
        let lines = self.layout.lines.iter().zip(&self.marks);
        lines.flat_map(|(line, marks)| marks.iter().map(move |mark| (line, &line.cells[mark.cell], mark)))
    }
}

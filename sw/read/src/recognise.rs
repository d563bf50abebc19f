//! Sets a page upright and has the trees read each cell.

use glyphwalk_model::{Classifier, Engine, EngineError, FrameSize, Frames, Grey, Registration, Verdict};
use glyphwalk_page::{Cell, Cutter, Layout, Nudge, TextLine, segment};

use crate::knob;
use crate::sheet::{Mark, Sheet, clarity};

/// The letters that are read to judge which way up a page is.
const JURY: usize = 120;
/// Less ink than this is punctuation, which looks alike any way up.
const LETTER_INK: f32 = 0.1;

pub(crate) struct Recogniser<'r, 'e> {
    pub classifier: &'r Classifier<'r>,
    pub engine: &'e mut dyn Engine,
    pub frame: FrameSize,
    pub registration: Registration,
}

impl Recogniser<'_, '_> {
    pub(crate) fn upright(&mut self, page: &Grey) -> Result<Layout, EngineError> {
        let mut best = segment(page, None);
        let (mut doubt, first_turns) = (self.doubt(&best)?, best.quarter_turns());
        for turns in [2, 3, 1] {
            if std::env::var("SHOW").is_ok() {
                eprintln!(
                    "doubt {doubt} turns {} pitch {} h {} skew {} prop {}",
                    best.quarter_turns(),
                    best.pitch(),
                    best.letter_height(),
                    best.skew(),
                    best.is_proportional()
                );
            }
            if doubt < knob("UP", 0.12) || turns != 2 && doubt < knob("SIDE", 0.3) {
                break;
            }
            let other = segment(page, Some((first_turns + turns) % 4));
            let other_doubt = self.doubt(&other)?;
            if std::env::var("SHOW").is_ok() {
                eprintln!("  other {other_doubt}");
            }
            let keeps_the_ink = 2 * cell_count(&other) > cell_count(&best);
            // The way the page was given wins a near tie.
            let handicap = if best.quarter_turns() == 0 {
                0.7
            } else if other.quarter_turns() == 0 {
                1.3
            } else {
                1.0
            };
            if keeps_the_ink && other_doubt < handicap * doubt {
                (best, doubt) = (other, other_doubt);
            }
        }
        Ok(best)
    }

    /// The mean lack of confidence over a sample of the letters.
    fn doubt(&mut self, layout: &Layout) -> Result<f32, EngineError> {
        let letters = cells(layout).filter(|(_, cell)| cell.ink > LETTER_INK);
        let jury = letters.clone().step_by(letters.count() / JURY + 1);
        let verdicts = self.classify(layout, jury.map(|(line, cell)| (line, cell, Nudge::default())))?;
        let doubt: f32 = verdicts.iter().map(|verdict| 1.0 - clarity(verdict)).sum();
        // A few letters prove little either way.
        Ok(if layout.lines.is_empty() { 0.0 } else { (doubt + 0.5) / (verdicts.len() + 1) as f32 })
    }

    pub(crate) fn read(&mut self, layout: Layout) -> Result<Sheet, EngineError> {
        let plain = cells(&layout).map(|(line, cell)| (line, cell, Nudge::default()));
        let mut verdicts = self.classify(&layout, plain)?.into_iter();
        let mut marks_of = |line: &TextLine| {
            let cells = line.cells.iter().enumerate().zip(verdicts.by_ref());
            cells
                .map(|((index, cell), verdict)| Mark::new(index, cell.column, Nudge::default(), verdict))
                .collect()
        };
        let mut sheet = Sheet { marks: layout.lines.iter().map(&mut marks_of).collect(), layout };
        self.retry(&mut sheet)?;
        Ok(sheet)
    }

    /// Decides every mark anew, framed as it was.
    pub(crate) fn read_again(&mut self, sheet: &mut Sheet) -> Result<(), EngineError> {
        let verdicts =
            self.classify(&sheet.layout, sheet.each().map(|(line, cell, mark)| (line, cell, mark.nudge)))?;
        for (mark, verdict) in sheet.marks.iter_mut().flatten().zip(verdicts) {
            *mark = Mark::new(mark.cell, mark.column, mark.nudge, verdict);
        }
        Ok(())
    }

    /// Stands each letter that is well off the baseline on its own foot, and keeps that if it reads much
    /// more clearly. This tells raised and lowered characters from those with descenders.
    fn retry(&mut self, sheet: &mut Sheet) -> Result<(), EngineError> {
        let letter_height = f32::from(self.registration.letter_height);
        let on_its_foot = |cell: &Cell, mark: &Mark| {
            let is_displaced =
                cell.drop.abs() > 0.15 && (0.55..1.15).contains(&cell.height) && cell.ink > LETTER_INK;
            (is_displaced && mark.clarity < knob("R2", 0.9))
                .then_some(Nudge { down: cell.drop * letter_height, ..Nudge::default() })
        };
        let tries =
            sheet.each().filter_map(|(line, cell, mark)| Some((line, cell, on_its_foot(cell, mark)?)));
        let mut verdicts = self.classify(&sheet.layout, tries)?.into_iter();
        for (line, marks) in sheet.layout.lines.iter().zip(&mut sheet.marks) {
            for mark in marks {
                if let Some(nudge) = on_its_foot(&line.cells[mark.cell], mark)
                    && let Some(verdict) = verdicts.next()
                    && 1.0 - clarity(&verdict) < knob("G2", 0.2) * (1.0 - mark.clarity)
                {
                    *mark = Mark::new(mark.cell, mark.column, nudge, verdict);
                }
            }
        }
        Ok(())
    }

    fn classify<'l>(
        &mut self,
        layout: &Layout,
        cells: impl Iterator<Item = (&'l TextLine, &'l Cell, Nudge)>,
    ) -> Result<Vec<Verdict>, EngineError> {
        /// Keeps the leaves in the cache between the walk and the vote.
        const BATCH: usize = 1024;
        let (mut cutter, mut frames) =
            (Cutter::new(layout, self.frame, self.registration), Frames::new(self.frame));
        let (mut cells, mut verdicts) = (cells.peekable(), Vec::new());
        while cells.peek().is_some() {
            frames.clear();
            cells
                .by_ref()
                .take(BATCH)
                .for_each(|(line, cell, nudge)| cutter.push(line, cell, nudge, &mut frames));
            verdicts.extend(self.classifier.classify(self.engine, &frames)?);
        }
        Ok(verdicts)
    }
}

fn cells(layout: &Layout) -> impl Iterator<Item = (&TextLine, &Cell)> + Clone {
    layout.lines.iter().flat_map(|line| line.cells.iter().map(move |cell| (line, cell)))
}

fn cell_count(layout: &Layout) -> usize {
    layout.lines.iter().map(|line| line.cells.len()).sum()
}

//! Sets a page upright and has the trees read each cell.

use glyphwalk_infer::{Classifier, Engine, EngineError, Verdict};
use glyphwalk_model::{FrameSize, Frames, Grey, Registration};
use glyphwalk_page::{Cell, Cutter, Layout, Nudge, TextLine, segment};

use crate::sheet::{Mark, Sheet, clarity};

/// The letters that are read to judge which way up a page is.
const JURY: usize = 120;
const JURY_LINES: usize = 3;
/// With less doubt than this, no other way is tried.
const NO_DOUBT: f32 = 0.025;
/// With less than this, the lines at least run the right way.
const LITTLE_DOUBT: f32 = 0.25;
/// A way up must have no more than this share of another's doubt to be clearly better.
const CLEARLY_LESS: f32 = 0.82;
/// Less ink than this is punctuation, which looks alike any way up.
const LETTER_INK: f32 = 0.08;

pub(crate) struct Recogniser<'r, 'e> {
    pub classifier: &'r Classifier<'r>,
    pub engine: &'e mut dyn Engine,
    pub frame: FrameSize,
    pub registration: Registration,
}

impl Recogniser<'_, '_> {
    /// Geometry finds which way the lines run. Only reading tells which way is up, so a few lines are
    /// read the other ways too, until one way is clearly better.
    pub(crate) fn upright(&mut self, page: &Grey) -> Result<Layout, EngineError> {
        let first = segment(page, None);
        let windows = first.lines.windows(JURY_LINES.min(first.lines.len()).max(1));
        let Some(jury) = windows.max_by_key(|lines| letters(lines).count()) else { return Ok(first) };
        let mut doubts = vec![(first.quarter_turns(), self.doubt(&first, jury)?)];
        if doubts[0].1 < NO_DOUBT {
            return Ok(first);
        }
        let (sample, mut sideways) = (first.crop(page, jury), Vec::new());
        for more in [2, 1, 3] {
            let turns = (first.quarter_turns() + more) % 4;
            // Lines that were cut across their letters are no sample of the other way.
            let other = segment(if more == 2 { &sample } else { page }, Some(turns));
            if 2 * letters(&other.lines).count() > letters(jury).count() {
                doubts.push((turns, self.doubt(&other, &other.lines)?));
            }
            sideways.extend((more != 2).then_some(other));
            let (least, most) = doubts
                .iter()
                .fold((1.0, 0.0), |(least, most), &(_, doubt)| (doubt.min(least), doubt.max(most)));
            if least < LITTLE_DOUBT || more == 2 && least < CLEARLY_LESS * most {
                break;
            }
        }
        let weighed = |&(turns, doubt): &(u8, f32)| if turns == 0 { CLEARLY_LESS * doubt } else { doubt };
        let best =
            doubts.iter().min_by(|a, b| weighed(a).total_cmp(&weighed(b))).map_or(0, |&(turns, _)| turns);
        let tried = sideways.into_iter().chain([first]).find(|layout| layout.quarter_turns() == best);
        Ok(tried.unwrap_or_else(|| segment(page, Some(best))))
    }

    /// The mean lack of clarity over a sample of the lines' letters.
    fn doubt(&mut self, layout: &Layout, lines: &[TextLine]) -> Result<f32, EngineError> {
        let jury = letters(lines).step_by(letters(lines).count() / JURY + 1);
        let verdicts = self.classify(layout, jury.map(|(line, cell)| (line, cell, Nudge::default())))?;
        let doubt: f32 = verdicts.iter().map(|verdict| 1.0 - clarity(verdict)).sum();
        // A few letters prove little either way.
        Ok((doubt + 0.5) / (verdicts.len() + 1) as f32)
    }

    pub(crate) fn read<'l>(&mut self, layout: &'l Layout) -> Result<Sheet<'l>, EngineError> {
        let plain = cells(&layout.lines).map(|(line, cell)| (line, cell, Nudge::default()));
        let mut verdicts = self.classify(layout, plain)?.into_iter();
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
            self.classify(sheet.layout, sheet.each().map(|(line, cell, mark)| (line, cell, mark.nudge)))?;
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
            (is_displaced && mark.clarity < 0.9).then_some(Nudge { down: cell.drop * letter_height })
        };
        let tries =
            sheet.each().filter_map(|(line, cell, mark)| Some((line, cell, on_its_foot(cell, mark)?)));
        let mut verdicts = self.classify(sheet.layout, tries)?.into_iter();
        for (line, marks) in sheet.layout.lines.iter().zip(&mut sheet.marks) {
            for mark in marks {
                if let Some(nudge) = on_its_foot(&line.cells[mark.cell], mark)
                    && let Some(verdict) = verdicts.next()
                    && 1.0 - clarity(&verdict) < 0.2 * (1.0 - mark.clarity)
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

fn cells(lines: &[TextLine]) -> impl Iterator<Item = (&TextLine, &Cell)> {
    lines.iter().flat_map(|line| line.cells.iter().map(move |cell| (line, cell)))
}

fn letters(lines: &[TextLine]) -> impl Iterator<Item = (&TextLine, &Cell)> {
    cells(lines).filter(|(_, cell)| cell.ink > LETTER_INK)
}

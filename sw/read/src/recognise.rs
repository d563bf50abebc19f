//! Has the trees read cells.

use glyphwalk_infer::{Candidate, Classifier, Engine, EngineError, Stage, Verdict};
use glyphwalk_model::{ClassId, Frames, Model, Registration};
use glyphwalk_page::{Cell, Cutter, Layout, Nudge, TextLine};

use crate::sheet::{Mark, Sheet, clarity};

/// Less ink than this share of pitch times height is punctuation: a comma has about half of it.
const LETTER_INK: f32 = 0.08;

pub(crate) struct Recogniser<'r, 'e> {
    pub model: &'r Model,
    pub classifier: &'r Classifier<'r>,
    pub engine: &'e mut dyn Engine,
    pub registration: Registration,
}

impl Recogniser<'_, '_> {
    /// A verdict for each cell of each line.
    pub(crate) fn verdicts(
        &mut self,
        layout: &Layout,
        lines: &[TextLine],
    ) -> Result<Vec<Vec<Verdict>>, EngineError> {
        let cells =
            lines.iter().flat_map(|line| line.cells.iter().map(move |cell| (line, cell, Nudge::default())));
        let mut verdicts = self.classify(layout, cells)?.into_iter();
        Ok(lines.iter().map(|line| verdicts.by_ref().take(line.cells.len()).collect()).collect())
    }

    /// The mean clarity of letters from all over the page, framed with a nudge.
    pub(crate) fn sample_clarity(&mut self, layout: &Layout, nudge: Nudge) -> Result<f32, EngineError> {
        /// Gives a standard error of about 0.03, and less for the difference between two nudges.
        const SAMPLE: usize = 80;
        let cells =
            layout.lines.iter().flat_map(|line| line.cells.iter().map(move |cell| (line, cell, nudge)));
        let letters = cells.filter(|(_, cell, _)| cell.ink > LETTER_INK);
        let verdicts = self.classify(layout, letters.clone().step_by(letters.count() / SAMPLE + 1))?;
        Ok(verdicts.iter().map(clarity).sum::<f32>() / verdicts.len().max(1) as f32)
    }

    /// The sheet of a layout whose cells have these verdicts.
    pub(crate) fn sheet<'l>(
        &mut self,
        layout: &'l Layout,
        verdicts: Vec<Vec<Verdict>>,
    ) -> Result<Sheet<'l>, EngineError> {
        let marks_of = |(line, verdicts): (&TextLine, Vec<Verdict>)| {
            let cells = line.cells.iter().enumerate().zip(verdicts);
            cells
                .map(|((index, cell), verdict)| Mark::new(index, cell.column, Nudge::default(), verdict))
                .collect()
        };
        let mut sheet = Sheet {
            marks: layout.lines.iter().zip(verdicts).map(marks_of).collect(),
            layout,
            unread: 0,
            warnings: Vec::new(),
            is_calibrated: false,
        };
        self.retry(&mut sheet)?;
        self.doubt_hidden_tails(&mut sheet);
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

    /// An underline can hide the whole tail of a `g`, which leaves a perfect `q`. Only context can tell which it was.
    fn doubt_hidden_tails(&self, sheet: &mut Sheet) {
        let class_of = |label: &str| {
            self.model.classes().iter().position(|class| class == label).map(|class| class as ClassId)
        };
        let (Some(g), Some(q)) = (class_of("g"), class_of("q")) else { return };
        for (line, marks) in sheet.layout.lines.iter().zip(&mut sheet.marks) {
            for mark in marks.iter_mut().filter(|mark| mark.class() == q && line.cells[mark.cell].underlined)
            {
                mark.candidates.retain(|candidate| candidate.class != g);
                mark.candidates[0].confidence /= 2.0;
                mark.candidates.insert(1, Candidate { class: g, ..mark.candidates[0] });
                mark.stage = Stage::Second;
            }
        }
    }

    /// Stands each letter that is well off the baseline on its own foot, and keeps that if it reads much
    /// more clearly. This tells raised and lowered characters from those with descenders.
    fn retry(&mut self, sheet: &mut Sheet) -> Result<(), EngineError> {
        let letter_height = f32::from(self.registration.letter_height);
        let on_its_foot = |cell: &Cell, mark: &Mark| {
            let is_displaced =
                cell.drop.abs() > 0.15 && (0.55..1.15).contains(&cell.height) && cell.ink > LETTER_INK;
            (is_displaced && mark.stage == Stage::Second && mark.clarity < 0.9)
                .then_some(Nudge { down: cell.drop * letter_height, ..Nudge::default() })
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
            (Cutter::new(layout, self.model.frame(), self.registration), Frames::new(self.model.frame()));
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

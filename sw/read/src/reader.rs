use glyphwalk_infer::{Classifier, Engine, EngineError, Verdict};
use glyphwalk_model::{BLANK_CLASS, Frames, Grey, Input, Model, Registration};
use glyphwalk_page::{Cutter, Layout, Nudge, Picture};

use crate::compose::compose;
use crate::context::{Alphabet, Symbols};
use crate::recognise::Recogniser;
use crate::restriction::restrict;
use crate::sheet::Sheet;
use crate::{PageText, context, rivals, sift};

/// What the trees' leads are multiplied by when samples are labelled. Set by hand.
const STRONG_TRUST: f32 = 0.75;

/// Why a page could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The model, the options or the pages do not suit the task. The text says why.
    #[error("{0}")]
    Unsuitable(String),
    /// The engine failed.
    #[error(transparent)]
    Engine(#[from] EngineError),
}

/// How a [`Reader`] chooses among characters.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The only characters to decide among.
    pub charset: Option<String>,
    /// The only alphabet that the pages hold. Without it, the reader finds each word's own.
    pub alphabet: Option<Alphabet>,
    /// Decides each glyph alone, without its neighbours.
    pub no_context: bool,
}

/// Reads pages with one model. Threads may share it, each with its own engine.
pub struct Reader<'m> {
    model: &'m Model,
    registration: Registration,
    classifier: Classifier<'m>,
    symbols: Symbols,
    /// Among the characters that the charset and the alphabet leave, if either is given.
    restricted: Option<(Classifier<'m>, Symbols)>,
    context: Context,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Off,
    Usual,
    /// The trees' leads count for less.
    Strong,
}

impl<'m> Reader<'m> {
    /// It is an error if the model was not trained on print, or lacks characters that the options name.
    pub fn new(model: &'m Model, options: &ReadOptions) -> Result<Self, ReadError> {
        let &Input::Print(registration) = model.input() else {
            let taker = if matches!(model.input(), Input::Screen(_)) { "read --cell" } else { "classify" };
            return Err(ReadError::Unsuitable(format!(
                "the model was not trained on print, so it cannot read pages; `{taker}` takes it"
            )));
        };
        Ok(Self {
            model,
            registration,
            classifier: Classifier::new(model).with_runners_up(),
            symbols: Symbols::new(model.classes(), |_| true),
            restricted: restrict(model, options)?,
            context: if options.no_context { Context::Off } else { Context::Usual },
        })
    }

    /// Finds the print on a page and reads it. The engine must run this reader's model.
    pub fn read(&self, page: &Grey, engine: &mut dyn Engine) -> Result<PageText, ReadError> {
        Ok(self.read_with_layout(page, engine)?.0)
    }

    fn read_with_layout(
        &self,
        page: &Grey,
        engine: &mut dyn Engine,
    ) -> Result<(PageText, Layout), EngineError> {
        let (layout, verdicts) = rivals::search(&mut self.recogniser(&self.classifier, engine), page)?;
        let text = compose(&self.decide(&layout, verdicts, engine)?, page, self.model);
        Ok((text, layout))
    }

    /// As [`Reader::read`], with a picture of each stage.
    pub(crate) fn read_with_pictures(
        &self,
        page: &Grey,
        engine: &mut dyn Engine,
    ) -> Result<(PageText, Vec<Picture>), ReadError> {
        let (text, layout) = self.read_with_layout(page, engine)?;
        Ok((text, layout.pictures(self.model.frame(), self.registration)))
    }

    /// The frame of every cell on the page, specks included.
    pub fn frames(&self, page: &Grey, engine: &mut dyn Engine) -> Result<Frames, ReadError> {
        let layout = rivals::search(&mut self.recogniser(&self.classifier, engine), page)?.0;
        let mut cutter = Cutter::new(&layout, self.model.frame(), self.registration);
        let mut frames = Frames::new(self.model.frame());
        for line in &layout.lines {
            line.cells.iter().for_each(|cell| cutter.push(line, cell, Nudge::default(), &mut frames));
        }
        Ok(frames)
    }

    /// From the trees' verdict on each cell to the page's characters.
    fn decide<'l>(
        &self,
        layout: &'l Layout,
        verdicts: Vec<Vec<Verdict>>,
        engine: &mut dyn Engine,
    ) -> Result<Sheet<'l>, EngineError> {
        let mut sheet = self.recogniser(&self.classifier, engine).sheet(layout, verdicts)?;
        sift::drop_strays(&mut sheet, self.model);
        self.apply_context(&mut sheet, &self.symbols);
        // What is print was settled among all classes, so that the charset drops nothing.
        if let Some((restricted, symbols)) = &self.restricted {
            sheet
                .marks
                .iter_mut()
                .for_each(|marks| marks.retain(|mark| self.model.label(mark.class()) != BLANK_CLASS));
            self.recogniser(restricted, engine).read_again(&mut sheet)?;
            self.apply_context(&mut sheet, symbols);
        }
        Ok(sheet)
    }

    fn apply_context(&self, sheet: &mut Sheet, symbols: &Symbols) {
        context::settle_alphabets(&mut sheet.marks, symbols);
        if self.context != Context::Off {
            let trust = if self.context == Context::Strong { STRONG_TRUST } else { 1.0 };
            let pictures = context::pictures(sheet);
            sheet.warnings = context::apply(&mut sheet.marks, &pictures, symbols, trust);
            sheet.is_calibrated = true;
        }
    }

    fn recogniser<'r, 'e>(
        &'r self,
        classifier: &'r Classifier<'r>,
        engine: &'e mut dyn Engine,
    ) -> Recogniser<'r, 'e> {
        Recogniser { model: self.model, classifier, engine, registration: self.registration }
    }
}

/// A reader that keeps a page's layout, so that training can read the same cells with one model after another.
pub struct CellReader<'m>(Reader<'m>);

impl<'m> CellReader<'m> {
    /// As [`Reader::new`].
    pub fn new(model: &'m Model, options: &ReadOptions) -> Result<Self, ReadError> {
        Reader::new(model, options).map(Self)
    }

    /// For labelling samples. A machine's habit can fool the trees badly and every time, and only context can tell.
    pub fn leaning_on_context(self) -> Self {
        let context = if self.0.context == Context::Off { Context::Off } else { Context::Strong };
        Self(Reader { context, ..self.0 })
    }

    /// Finds a page's lines and cells.
    pub fn lay_out(&self, page: &Grey, engine: &mut dyn Engine) -> Result<Layout, EngineError> {
        Ok(rivals::search(&mut self.0.recogniser(&self.0.classifier, engine), page)?.0)
    }

    /// Says what each cell holds.
    pub fn read<'l>(&self, layout: &'l Layout, engine: &mut dyn Engine) -> Result<Sheet<'l>, EngineError> {
        let verdicts = self.0.recogniser(&self.0.classifier, engine).verdicts(layout, &layout.lines)?;
        self.0.decide(layout, verdicts, engine)
    }
}

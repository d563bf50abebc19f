use std::borrow::Cow;

use glyphwalk_infer::{Classifier, Engine, EngineError};
use glyphwalk_model::{BLANK_CLASS, ClassId, Frames, Grey, Input, Model, Registration};
use glyphwalk_page::{Cutter, Hints, Layout, Picture};

use crate::compose::compose;
use crate::context::{Alphabet, Symbols};
use crate::lattice::Lattice;
use crate::orientation::upright_layout;
use crate::restriction::restrict;
use crate::search::{Search, Weights};
use crate::sheet::Sheet;
use crate::trees::Trees;
use crate::{PageText, Rect};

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

/// How a [`Reader`] finds print and chooses among characters.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The only characters to decide among.
    pub charset: Option<String>,
    /// The only alphabet that the pages hold. Without it, the reader finds each word's own.
    pub alphabet: Option<Alphabet>,
    /// Decides each glyph alone, without its neighbours.
    pub no_context: bool,
    /// The clockwise turn, in degrees, that sets the pages upright. A tilt of a few degrees is still measured.
    pub rotate: Option<f32>,
    /// The width of a column of the usual print, in pixels, from 3 to 1,000.
    pub pitch: Option<f32>,
    /// The only part of each picture to read. Boxes still count from the whole picture's corner.
    pub region: Option<Rect>,
    /// How many columns of text stand side by side. With 1, every line runs across the page.
    pub columns: Option<usize>,
}

impl ReadOptions {
    /// The first of them that is given and has no meaning for a screen, whose grid says where its cells are.
    #[doc(hidden)]
    pub fn only_for_print(&self) -> Option<&'static str> {
        let given = [
            self.charset.is_some(),
            self.alphabet.is_some(),
            self.rotate.is_some(),
            self.pitch.is_some(),
            self.region.is_some(),
            self.columns.is_some(),
        ];
        ["charset", "alphabet", "rotate", "pitch", "region", "columns"]
            .into_iter()
            .zip(given)
            .find(|(_, is_given)| *is_given)
            .map(|(name, _)| name)
    }
}

/// Reads pages with one model. Threads may share it, each with its own engine.
pub struct Reader<'m> {
    model: &'m Model,
    registration: Registration,
    classifier: Classifier<'m>,
    symbols: Symbols,
    /// Among the characters that the charset and the alphabet leave, if either is given.
    restricted: Option<(Classifier<'m>, Symbols)>,
    weights: Weights,
    /// As [`Search`] has it.
    trust: Option<f32>,
    hints: Hints,
    region: Option<Rect>,
}

impl<'m> Reader<'m> {
    /// It is an error if the model was not trained on print or lacks characters that the options name, or if an
    /// option is out of its range.
    pub fn new(model: &'m Model, options: &ReadOptions) -> Result<Self, ReadError> {
        let unsuitable = |cause: &str| Err(ReadError::Unsuitable(cause.into()));
        let &Input::Print(registration) = model.input() else {
            let taker = if matches!(model.input(), Input::Screen(_)) { "read --cell" } else { "classify" };
            return unsuitable(&format!(
                "the model was not trained on print, so it cannot read pages; `{taker}` takes it"
            ));
        };
        let &ReadOptions { rotate: rotation, pitch, region, columns, no_context, .. } = options;
        if rotation.is_some_and(|degrees| !(-360.0..=360.0).contains(&degrees)) {
            return unsuitable("the rotation must be from -360 to 360 degrees");
        }
        if pitch.is_some_and(|pitch| !(3.0..=1000.0).contains(&pitch)) {
            return unsuitable("the pitch must be from 3 to 1000 pixels");
        }
        if columns == Some(0) {
            return unsuitable("a page has one column at least");
        }
        Ok(Self {
            model,
            registration,
            classifier: Classifier::new(model).with_runners_up(),
            symbols: Symbols::new(model.classes(), |_| true),
            restricted: restrict(model, options)?,
            weights: Weights::default(),
            trust: (!no_context).then_some(1.0),
            hints: Hints { rotation, pitch, columns },
            region,
        })
    }

    /// Finds the print on a page and reads it. The engine must run this reader's model.
    pub fn read(&self, page: &Grey, engine: &mut dyn Engine) -> Result<PageText, ReadError> {
        let layout = self.lay_out(page, engine)?;
        Ok(self.text(&self.sheet(&layout, engine)?, page))
    }

    /// As [`Reader::read`], with a picture of each stage.
    pub(crate) fn read_with_pictures(
        &self,
        page: &Grey,
        engine: &mut dyn Engine,
    ) -> Result<(PageText, Vec<Picture>), ReadError> {
        let layout = self.lay_out(page, engine)?;
        let sheet = self.sheet(&layout, engine)?;
        let lines =
            sheet.lines.iter().map(|line| line.iter().map(|letter| (&letter.edge, letter.is_dirt)).collect());
        Ok((
            self.text(&sheet, page),
            layout.stages(&Vec::from_iter(lines), self.model.frame(), self.registration),
        ))
    }

    /// The frame of every glyph on the page, specks included.
    pub fn frames(&self, page: &Grey, engine: &mut dyn Engine) -> Result<Frames, ReadError> {
        let layout = self.lay_out(page, engine)?;
        let (mut cutter, mut frames) =
            (Cutter::new(&layout, self.model.frame(), self.registration), Frames::new(self.model.frame()));
        let letters = self.sheet(&layout, engine)?.lines.into_iter().flatten();
        letters
            .filter(|letter| !letter.edge.is_dust())
            .for_each(|letter| cutter.push(&letter.edge, &mut frames));
        Ok(frames)
    }

    fn lay_out(&self, page: &Grey, engine: &mut dyn Engine) -> Result<Layout, ReadError> {
        let picture = match self.region {
            None => Cow::Borrowed(page),
            Some(region @ Rect { x, y, width, height }) => {
                let [x, y, width, height] = [x, y, width, height].map(|length| length as usize);
                if x >= page.width() || y >= page.height() {
                    let cause = format!(
                        "the region {region} lies outside the picture of {}x{}",
                        page.width(),
                        page.height()
                    );
                    return Err(ReadError::Unsuitable(cause));
                }
                Cow::Owned(Grey::from_fn(
                    width.min(page.width() - x),
                    height.min(page.height() - y),
                    |across, down| page.at(x + across, y + down),
                ))
            }
        };
        Ok(upright_layout(&picture, &self.hints, &mut self.trees(&self.classifier, engine), &self.search())?)
    }

    fn sheet<'l>(&self, layout: &'l Layout, engine: &mut dyn Engine) -> Result<Sheet<'l>, EngineError> {
        let lattices = self.trees(&self.classifier, engine).lattices(layout, &self.search())?;
        let Some((classifier, symbols)) = &self.restricted else {
            return Ok(self.search().read(layout, lattices));
        };
        // What is print is settled among all classes, so that the charset drops nothing.
        let (sheet, mut edges) = (self.search().read(layout, lattices.clone()), Vec::new());
        let mut letters = sheet.lines.iter().flat_map(|line| line.chunk_by(|a, b| a.phrase == b.phrase));
        let mut lattices = lattices;
        for (index, lattice) in lattices.iter_mut().enumerate() {
            lattice.guesses.clear();
            for (place, letter) in
                (0..).zip(letters.next().into_iter().flatten().filter(|letter| !letter.is_dirt))
            {
                let mut edge = letter.edge.clone();
                edge.span = place..place + 1;
                edges.push(((index, letter.setting, None), edge));
            }
        }
        self.trees(classifier, engine).add(layout, &mut lattices, edges)?;
        lattices.retain(|lattice| !lattice.guesses.is_empty());
        let mut again = Search { symbols, drops: false, ..self.search() }.read(layout, lattices);
        for (line, before) in again.lines.iter_mut().zip(sheet.lines) {
            line.extend(before.into_iter().filter(|letter| letter.is_dirt));
            line.sort_by_key(|letter| letter.phrase);
        }
        Ok(again)
    }

    fn text(&self, sheet: &Sheet, page: &Grey) -> PageText {
        compose(
            sheet,
            self.model,
            self.region.map_or((0, 0), |region| (region.x, region.y)),
            (page.width(), page.height()),
        )
    }

    fn search(&self) -> Search<'_> {
        Search { weights: &self.weights, symbols: &self.symbols, trust: self.trust, drops: true }
    }

    fn trees<'t>(&'t self, classifier: &'t Classifier<'t>, engine: &'t mut dyn Engine) -> Trees<'t> {
        let blank =
            self.model.classes().iter().position(|class| class == BLANK_CLASS).map(|class| class as ClassId);
        Trees { model: self.model, classifier, engine, registration: self.registration, blank }
    }
}

/// A reader that keeps a page's layout, so that training can read the same lines with one model after another.
pub struct LayoutReader<'m>(Reader<'m>);

/// All that the trees have made of a page, which a search can read again with other weights.
pub struct Lattices<'l>(&'l Layout, Vec<Lattice<'l>>);

impl<'m> LayoutReader<'m> {
    /// As [`Reader::new`].
    pub fn new(model: &'m Model, options: &ReadOptions) -> Result<Self, ReadError> {
        Reader::new(model, options).map(Self)
    }

    /// For labelling samples. A machine's habit can fool the trees badly and every time, and only context can tell.
    pub fn leaning_on_context(self) -> Self {
        Self(Reader { trust: self.0.trust.map(|_| STRONG_TRUST), ..self.0 })
    }

    /// Finds a page's lines.
    pub fn lay_out(&self, page: &Grey, engine: &mut dyn Engine) -> Result<Layout, ReadError> {
        self.0.lay_out(page, engine)
    }

    /// Says what each line holds.
    pub fn read<'l>(&self, layout: &'l Layout, engine: &mut dyn Engine) -> Result<Sheet<'l>, EngineError> {
        self.0.sheet(layout, engine)
    }

    /// The trees' part of reading a page.
    pub fn lattices<'l>(
        &self,
        layout: &'l Layout,
        engine: &mut dyn Engine,
    ) -> Result<Lattices<'l>, EngineError> {
        Ok(Lattices(layout, self.0.trees(&self.0.classifier, engine).lattices(layout, &self.0.search())?))
    }

    /// The search's part, for fitting its weights.
    pub fn search(&self, Lattices(layout, lattices): &Lattices, weights: &Weights) -> PageText {
        self.0.text(&Search { weights, ..self.0.search() }.read(layout, lattices.clone()), &Grey::default())
    }
}

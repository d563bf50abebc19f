//! Has the trees read a page's edges.
//!
//! Each phrase is read first as geometry prefers. Other settings and framings cost more from the start, so they
//! can win only where that reads badly, and only there are they read. Clean print stays a lattice of one path.

use std::ops::Range;

use glyphwalk_infer::{Classifier, Engine, EngineError};
use glyphwalk_model::{ClassId, Frames, Model, Registration};
use glyphwalk_page::boxes::Bounds;
use glyphwalk_page::statistics::median;
use glyphwalk_page::{Cutter, Edge, Framing, Layout, Phrase, Setting};

use crate::context::{Picture, Symbols};
use crate::mark::Mark;
use crate::search::{Path, Search};

// In bits of doubt. Lower limits read the training pages no better, and take longer.
/// A glyph with this much is cut and framed in other ways.
const DOUBTFUL_GLYPH: f32 = 0.7;
/// So is a broad glyph of proportional type with this much, for `r` and `t` that touch make a fair `d`.
const DOUBTFUL_PAIR: f32 = 0.4;
/// A word whose glyphs have this much on average is tried in other sizes and pitches.
const DOUBTFUL_WORD: f32 = 0.6;
/// A page whose single letters have this much is noise, and not worth the time. The worst real pages have under 0.9.
const ILLEGIBLE: f32 = 1.4;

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
    /// In order of where they start.
    pub guesses: Vec<Guess>,
    /// The ink of its usual letter, in pixels.
    letter: f32,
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

    /// Whether it may be two letters that touch, or one of those with the next.
    fn may_be_pair(&self) -> bool {
        let edge = &self.edge;
        edge.pitch.is_none()
            && edge.bounds.width() > 0.65 * edge.height
            && (edge.joins > 0.0 || self.doubt() > DOUBTFUL_PAIR)
    }

    /// As [`Mark::doubt`], and as much as that can be if there is no mark.
    pub(crate) fn doubt(&self) -> f32 {
        self.mark.as_ref().map_or(13.0, Mark::doubt)
    }
}

impl Lattice<'_> {
    /// Whether a guess is of the first setting, and framed as usual.
    pub(crate) fn is_first(&self, guess: &Guess) -> bool {
        guess.setting == self.phrase.setting && guess.framing.is_none()
    }

    /// Whether a finer cut of proportional type is new, and goes through no clear letter of the path.
    fn gains_by(&self, edge: &Edge, path: &Path) -> bool {
        let from = self.guesses.partition_point(|guess| guess.edge.span.start < edge.span.start);
        let mut here =
            self.guesses[from..].iter().take_while(|guess| guess.edge.span.start == edge.span.start);
        let is_in_clear = |place: u32| {
            let step = path.get(path.partition_point(|step| self.guesses[step.guess].edge.span.end <= place));
            step.map(|step| &self.guesses[step.guess]).is_some_and(|guess| {
                guess.edge.span.start < place && guess.edge.joins == 0.0 && guess.doubt() < DOUBTFUL_PAIR
            })
        };
        !here.any(|guess| guess.edge.span == edge.span)
            && !is_in_clear(edge.span.start)
            && !is_in_clear(edge.span.end)
    }

    /// Those such guesses that have a letter's size.
    pub(crate) fn first_letters(&self) -> Vec<&Guess> {
        self.guesses.iter().filter(|guess| self.is_first(guess) && guess.edge.is_letter_sized()).collect()
    }
}

/// An edge's lattice, its setting and its framing.
type Origin = (usize, Setting, Option<Framing>);

/// The trees, on some engine.
pub(crate) struct Trees<'t> {
    pub model: &'t Model,
    pub classifier: &'t Classifier<'t>,
    pub engine: &'t mut dyn Engine,
    pub registration: Registration,
    pub blank: Option<ClassId>,
}

impl Trees<'_> {
    /// The lattices of some phrases, each given with its line, in their first settings.
    pub(crate) fn first_settings<'l>(
        &mut self,
        layout: &'l Layout,
        phrases: impl Iterator<Item = (usize, &'l Phrase)>,
    ) -> Result<Vec<Lattice<'l>>, EngineError> {
        let (mut lattices, mut edges) = (Vec::new(), Vec::new());
        for (line, phrase) in phrases {
            let own = layout.first_edges(phrase);
            let letters = own.iter().filter(|edge| edge.tallness > 0.5).map(|edge| edge.span.len() as f32);
            let least = 0.08 * own[0].height * own[0].pitch.unwrap_or(own[0].height);
            edges.extend(own.iter().map(|_| (lattices.len(), phrase.setting, None)).zip(own.iter().cloned()));
            lattices.push(Lattice {
                line,
                phrase,
                guesses: Vec::new(),
                letter: median(letters).unwrap_or(2.0 * least).max(least),
            });
        }
        self.add(layout, &mut lattices, edges)?;
        Ok(lattices)
    }

    /// The lattice of each of the page's phrases. `search` finds the doubtful places, by shapes alone.
    pub(crate) fn lattices<'l>(
        &mut self,
        layout: &'l Layout,
        search: &Search,
    ) -> Result<Vec<Lattice<'l>>, EngineError> {
        let phrases = layout
            .lines
            .iter()
            .enumerate()
            .flat_map(|(index, line)| line.phrases.iter().map(move |phrase| (index, phrase)));
        let mut lattices = self.first_settings(layout, phrases)?;
        let letters = lattices
            .iter()
            .flat_map(|lattice| &lattice.guesses)
            .filter(|guess| guess.edge.stands_as_letter());
        let doubts = Vec::from_iter(
            letters.filter(|guess| guess.edge.bounds.width() < guess.edge.height).map(Guess::doubt),
        );
        if doubts.len() > 500 && median(doubts) > Some(ILLEGIBLE) {
            return Ok(lattices);
        }
        let mut edges = Vec::new();
        for (index, lattice) in lattices.iter().enumerate() {
            if lattice.guesses.iter().all(|guess| guess.doubt() < DOUBTFUL_PAIR) {
                continue;
            }
            let (path, first) = (search.by_shapes(lattice), lattice.phrase.setting);
            let [glyphs, words] = doubtful_stretches(lattice, &path, layout);
            let share =
                words.iter().map(|word| word.end - word.start).sum::<f32>() / lattice.phrase.band.width();
            for setting in
                lattice.phrase.other_settings(share).into_iter().filter(|_| glyphs.len() + words.len() > 0)
            {
                let is_finer = (Setting { is_fine: false, ..setting }) == first;
                let mut own = layout.edges(lattice.phrase, &setting, if is_finer { &glyphs } else { &words });
                own.retain(|edge| !is_finer || first.pitch.is_some() || lattice.gains_by(edge, &path));
                edges.extend(own.into_iter().map(|edge| ((index, setting, None), edge)));
            }
        }
        self.add(layout, &mut lattices, edges)?;
        let mut edges = Vec::new();
        for (index, lattice) in lattices.iter().enumerate() {
            let best = Vec::from_iter(search.by_shapes(lattice).into_iter().map(|step| step.guess));
            for (number, guess) in
                lattice.guesses.iter().enumerate().filter(|(_, guess)| guess.edge.is_letter_sized())
            {
                let framings: &[Framing] = match best.binary_search(&number) {
                    Ok(_) if guess.doubt() > DOUBTFUL_GLYPH => {
                        &[Framing::OnItsFoot, Framing::Bolder, Framing::Thinner]
                    }
                    Ok(_) => &[Framing::OnItsFoot],
                    // A raised figure reads so badly in its place that it may have been cut to bits.
                    Err(_) if lattice.is_first(guess) && guess.edge.drop < -0.3 => &[Framing::OnItsFoot],
                    Err(_) => &[],
                };
                let framed =
                    |&framing| Some(((index, guess.setting, Some(framing)), guess.edge.framed(framing)?));
                edges.extend(framings.iter().filter_map(framed));
            }
        }
        self.add(layout, &mut lattices, edges)?;
        Ok(lattices)
    }

    /// Reads more edges into the lattices.
    pub(crate) fn add(
        &mut self,
        layout: &Layout,
        lattices: &mut [Lattice],
        edges: Vec<(Origin, Edge)>,
    ) -> Result<(), EngineError> {
        /// Keeps the leaves in the cache between the walk and the vote.
        const BATCH: usize = 1024;
        let (mut cutter, mut frames) =
            (Cutter::new(layout, self.model.frame(), self.registration), Frames::new(self.model.frame()));
        let mut edges = edges.into_iter().peekable();
        while edges.peek().is_some() {
            let mut waiting = Vec::new();
            frames.clear();
            for ((index, setting, framing), edge) in edges.by_ref().take(BATCH) {
                let (lattice, mut picture) = (&mut lattices[index], Picture::default());
                if !edge.is_dust()
                    && edge.bounds.width().max(edge.bounds.height())
                        < 3.0 * edge.height.max(edge.pitch.unwrap_or(0.0))
                {
                    cutter.push(&edge, &mut frames);
                    picture = Picture::of(&cutter.shade());
                    waiting.push((index, lattice.guesses.len()));
                }
                let size = (edge.span.len() as f32 / lattice.letter).clamp(0.35, 3.0);
                lattice.guesses.push(Guess { edge, setting, framing, mark: None, picture, size });
            }
            for ((index, guess), verdict) in
                waiting.into_iter().zip(self.classifier.classify(self.engine, &frames)?)
            {
                lattices[index].guesses[guess].mark = Mark::new(verdict, self.blank);
            }
        }
        lattices.iter_mut().for_each(|lattice| lattice.guesses.sort_by_key(|guess| guess.edge.span.start));
        Ok(())
    }
}

/// The columns of the doubtful glyphs with their neighbours, and those of the doubtful words.
fn doubtful_stretches(lattice: &Lattice, path: &Path, layout: &Layout) -> [Vec<Range<f32>>; 2] {
    let all = path.iter().map(|step| &lattice.guesses[step.guess]);
    let guesses = Vec::from_iter(all.filter(|guess| guess.edge.ink > 0.04));
    let around =
        |guesses: &[&Guess]| guesses[0].edge.bounds[0] - 1.0..guesses[guesses.len() - 1].edge.bounds[2] + 1.0;
    // Faint ink that is unlike any letter shows through from the back, and no other cut will make it print.
    let is_hopeless = |guess: &&Guess| guess.edge.contrast < 0.3 * layout.contrast() && guess.doubt() > 1.0;
    // Nor does blotchy paper stand in a row.
    let standing =
        guesses.iter().filter(|guess| guess.edge.stands_as_letter() || guess.doubt() < 1.0).count();
    if 2 * guesses.iter().filter(|guess| is_hopeless(guess)).count() >= guesses.len()
        || guesses.len() > 5 && 10 * standing < 3 * guesses.len()
    {
        return Default::default();
    }
    // Where letters keep to a grid, it is seldom the cut that is at fault.
    let limit = if lattice.phrase.is_in_step { 2.0 * DOUBTFUL_GLYPH } else { DOUBTFUL_GLYPH };
    let (mut glyphs, mut words) = (Vec::new(), Vec::new());
    for word in guesses.chunk_by(|a, b| b.edge.advance.start - a.edge.advance.end < a.edge.blank) {
        let doubtful = (0..word.len()).filter(|&at| word[at].doubt() > limit || word[at].may_be_pair());
        glyphs.extend(doubtful.map(|at| around(&word[at.saturating_sub(1)..word.len().min(at + 2)])));
        let doubt: f32 = word.iter().map(|guess| guess.doubt().min(2.0)).sum();
        words.extend((doubt > DOUBTFUL_WORD * word.len() as f32).then(|| around(word)));
    }
    // A size of its own is mostly a claim about the whole phrase.
    let band = lattice.phrase.band;
    if words.iter().map(|word| word.end - word.start).sum::<f32>() > 0.4 * band.width() {
        words = Vec::from([band[0] - 1.0..band[2] + 1.0]);
    }
    [glyphs, words]
}

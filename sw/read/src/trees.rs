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

use crate::context::Picture;
use crate::lattice::{Guess, Lattice};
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
    /// The lattices of some phrases, each given with its line and its first setting.
    pub(crate) fn first_settings<'l>(
        &mut self,
        layout: &'l Layout,
        phrases: impl Iterator<Item = (usize, &'l Phrase, Setting)>,
    ) -> Result<Vec<Lattice<'l>>, EngineError> {
        let (mut lattices, mut edges) = (Vec::new(), Vec::new());
        for (line, phrase, setting) in phrases {
            let own = layout.all_edges(phrase, &setting);
            let letters = own.iter().filter(|edge| edge.tallness > 0.5).map(|edge| edge.span.len() as f32);
            let least = 0.08 * own[0].height * own[0].pitch.unwrap_or(own[0].height);
            edges.extend(own.iter().map(|_| (lattices.len(), setting, None)).zip(own.iter().cloned()));
            lattices.push(Lattice {
                line,
                phrase,
                setting,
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
        let phrases =
            layout.lines.iter().enumerate().flat_map(|(index, line)| {
                line.phrases.iter().map(move |phrase| (index, phrase, phrase.setting))
            });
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
        self.drop_false_pitches(layout, &mut lattices, search)?;
        let mut edges = Vec::new();
        for (index, lattice) in lattices.iter().enumerate() {
            if lattice.guesses.iter().all(|guess| guess.doubt() < DOUBTFUL_PAIR) {
                continue;
            }
            let (path, first) = (search.by_shapes(lattice), lattice.setting);
            let [glyphs, words] = doubtful_stretches(lattice, &path, layout);
            let share =
                words.iter().map(|word| word.end - word.start).sum::<f32>() / lattice.phrase.band.width();
            for setting in lattice
                .phrase
                .other_settings(first, share)
                .into_iter()
                .filter(|_| glyphs.len() + words.len() > 0)
            {
                let is_finer = (Setting { is_fine: false, ..setting }) == first;
                let mut own = layout.edges(lattice.phrase, &setting, if is_finer { &glyphs } else { &words });
                own.retain(|edge| !is_finer || first.pitch.is_some() || gains_by(lattice, edge, &path));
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

    /// A letterhead over typing is expected to have a pitch. It starts again without one if it reads well so, with
    /// half the doubt. The limits were set on synthetic letters, and leave the typed training pages as they were.
    fn drop_false_pitches<'l>(
        &mut self,
        layout: &'l Layout,
        lattices: &mut [Lattice<'l>],
        search: &Search,
    ) -> Result<(), EngineError> {
        let own_doubt = |lattice: &Lattice| mean_doubt(lattice.guesses.iter());
        let is_suspect = |lattice: &&mut Lattice| {
            let limit = if lattice.phrase.is_in_step { DOUBTFUL_WORD } else { DOUBTFUL_WORD / 4.0 };
            lattice.setting.pitch.is_some()
                && lattice.phrase.count_letters() > 6.0
                && own_doubt(lattice) > limit
        };
        for own in lattices.iter_mut().filter(is_suspect) {
            let (line, phrase, mut least) = (own.line, own.phrase, (own_doubt(own) / 2.0).min(0.5));
            for rival in self.first_settings(
                layout,
                phrase.proportional_settings().map(|setting| (line, phrase, setting)),
            )? {
                let doubt =
                    mean_doubt(search.by_shapes(&rival).iter().map(|step| &rival.guesses[step.guess]));
                if doubt < least {
                    (*own, least) = (rival, doubt);
                }
            }
        }
        Ok(())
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

/// By their ink.
fn mean_doubt<'g>(guesses: impl Iterator<Item = &'g Guess> + Clone) -> f32 {
    let ink = |guess: &Guess| guess.edge.span.len() as f32;
    guesses.clone().map(|guess| ink(guess) * guess.doubt().min(2.0)).sum::<f32>()
        / guesses.map(ink).sum::<f32>()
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
    let limit = if lattice.is_in_step() { 2.0 * DOUBTFUL_GLYPH } else { DOUBTFUL_GLYPH };
    let (mut glyphs, mut words) = (Vec::new(), Vec::new());
    for word in guesses.chunk_by(|a, b| b.edge.advance.start - a.edge.advance.end < a.edge.blank) {
        let doubtful = (0..word.len()).filter(|&at| word[at].doubt() > limit || may_be_pair(word[at]));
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

/// Whether a guess may be two letters that touch, or one of those with the next.
fn may_be_pair(guess: &Guess) -> bool {
    let edge = &guess.edge;
    edge.pitch.is_none()
        && edge.bounds.width() > 0.65 * edge.height
        && (edge.joins > 0.0 || guess.doubt() > DOUBTFUL_PAIR)
}

/// Whether a finer cut of proportional type is new, and goes through no clear letter of the path.
fn gains_by(lattice: &Lattice, edge: &Edge, path: &Path) -> bool {
    let from = lattice.guesses.partition_point(|guess| guess.edge.span.start < edge.span.start);
    let mut here =
        lattice.guesses[from..].iter().take_while(|guess| guess.edge.span.start == edge.span.start);
    let is_in_clear = |place: u32| {
        let step = path.get(path.partition_point(|step| lattice.guesses[step.guess].edge.span.end <= place));
        step.map(|step| &lattice.guesses[step.guess]).is_some_and(|guess| {
            guess.edge.span.start < place && guess.edge.joins == 0.0 && guess.doubt() < DOUBTFUL_PAIR
        })
    };
    !here.any(|guess| guess.edge.span == edge.span)
        && !is_in_clear(edge.span.start)
        && !is_in_clear(edge.span.end)
}

//! The one search: along each phrase's lattice, the path for which the trees' vote, geometry and language
//! together cost least. Dirt is one more label for an edge.
//!
//! It runs three times, since each run teaches it more of the page. The first, by shapes alone, shows the
//! margins and the language. The second gives the page's own words and the templates of its glyphs.

mod beam;
mod costs;
mod letters;
mod page;
mod shapes;
mod trellis;
mod weights;

use glyphwalk_page::Layout;

use crate::context::{self, Alphabets, Expectations, Habits, Symbols, Templates, Twins};
use crate::lattice::{Guess, Lattice};
use crate::mark::{BIT, Mark};
use crate::sheet::Sheet;
use beam::Beam;
use letters::letters;
use page::Page;
pub(crate) use trellis::Path;
use trellis::Trellis;
pub use weights::Weights;

/// What a glyph costs where language has no say: about what it costs on average where it has.
const PLAIN: f32 = 4.0;

#[derive(Clone, Copy)]
pub(crate) struct Search<'s> {
    pub weights: &'s Weights,
    pub symbols: &'s Symbols,
    /// What the trees' leads are multiplied by beside context; `None` for no context.
    pub trust: Option<f32>,
    /// Whether ink may be taken for dirt.
    pub drops: bool,
}

/// What each of a lattice's edges costs as a glyph and as dirt. What it cannot be costs infinitely much.
struct Costs {
    glyph: Vec<f32>,
    dirt: Vec<f32>,
    /// As [`Page`] has it.
    wobble: f32,
}

impl Search<'_> {
    /// A phrase's best path by its shapes alone, before anything is known of the page. It drops no more than specks.
    pub(crate) fn by_shapes(&self, lattice: &Lattice) -> Path {
        let dirt = |guess: &Guess| match guess.setting == lattice.setting {
            true if guess.edge.is_dust() => 0.0,
            true => self.weights.dirt + 3.0 * self.weights.dirt_size * guess.edge.ink / costs::LETTER_INK,
            false => f32::INFINITY,
        };
        let costs = Costs {
            glyph: costs::as_glyphs(lattice, &Page::default(), self.symbols, self.weights),
            dirt: lattice.guesses.iter().map(dirt).collect(),
            wobble: 1.0,
        };
        shapes::best_path(lattice, &costs)
    }

    /// Decides what the page says.
    pub(crate) fn read<'l>(&self, layout: &'l Layout, mut lattices: Vec<Lattice<'l>>) -> Sheet<'l> {
        let Self { weights, symbols, .. } = *self;
        let paths = Vec::from_iter(lattices.iter().map(|lattice| self.by_shapes(lattice)));
        let page = Page::of(layout, &lattices, &paths, symbols);
        let (mut costs, mut paths): (Vec<Costs>, Vec<Path>) = Default::default();
        for lattice in &mut lattices {
            let mut dirt = costs::as_dirt(lattice, &page, layout, weights);
            if !self.drops {
                dirt.fill(f32::INFINITY);
            }
            let mut own = Costs {
                glyph: costs::as_glyphs(lattice, &page, symbols, weights),
                dirt,
                wobble: page.wobble,
            };
            let hopeful = shapes::hopeful(lattice, &own);
            keep(&mut lattice.guesses, &hopeful);
            [&mut own.glyph, &mut own.dirt].into_iter().for_each(|costs| keep(costs, &hopeful));
            paths.push(shapes::best_path(lattice, &own));
            costs.push(own);
        }
        let words = words_of(&lattices, &paths).concat();
        let alphabets = &Alphabets::of(&words, symbols);
        let Some(trust) = self.trust else {
            let run =
                |(lattice, costs)| Beam { lattice, costs, weights, symbols, alphabets, language: None }.run();
            let trellises = Vec::from_iter(lattices.iter().zip(&costs).map(run));
            return Sheet::new(layout, &lattices, letters(&lattices, &trellises));
        };

        let twins = Twins::of(&words, symbols, layout.is_screen);
        for Guess { mark, edge, .. } in lattices.iter_mut().flat_map(|lattice| &mut lattice.guesses) {
            let Some(mark) = mark else { continue };
            twins.weigh(mark, edge);
            context::temper(mark, symbols, weights, trust, page.doubt);
            context::offer_relatives(mark, symbols, page.cleanness);
        }
        let trellises = self.with_language(&lattices, &paths, &costs, alphabets);
        let (paths, draft) =
            (Vec::from_iter(trellises.iter().map(Trellis::path)), letters(&lattices, &trellises));
        let is_terminal = layout.is_screen && layout.gauge.pitch.is_some();
        let templates = Templates::learn(&lattices, &draft, symbols, weights, is_terminal);
        let habits = Habits::learn(&lattices, &draft);
        for ((lattice, draft), costs) in lattices.iter_mut().zip(&draft).zip(&mut costs) {
            for (guess, cost) in lattice.guesses.iter_mut().zip(&mut costs.glyph) {
                guess.mark.iter_mut().for_each(|mark| habits.weigh(mark, weights.habit));
                *cost += templates.weigh(guess, draft, &twins);
            }
        }
        let trellises = self.with_language(&lattices, &paths, &costs, alphabets);
        let mut sheet = Sheet::new(layout, &lattices, letters(&lattices, &trellises));
        (sheet.warnings, sheet.is_calibrated) = (context::check_passports(&mut sheet.lines, symbols), true);
        sheet.lines.iter_mut().flatten().flat_map(|letter| &mut letter.mark).for_each(context::calibrate);
        sheet
    }

    /// Searches each phrase, expecting what the others say along `paths`.
    fn with_language(
        &self,
        lattices: &[Lattice],
        paths: &[Path],
        costs: &[Costs],
        alphabets: &Alphabets,
    ) -> Vec<Trellis> {
        let (Self { weights, symbols, .. }, words) = (*self, words_of(lattices, paths));
        let codes = paths.iter().flatten().filter(|step| step.after_blank).map(|step| step.code);
        let mut language = Expectations::learn(&words.concat(), codes, alphabets.usual(), symbols);
        let search = |((lattice, costs), words): ((&Lattice, &Costs), &Vec<Vec<&Mark>>)| {
            // A word must not vouch for itself.
            let doubtful = || words.iter().filter(|word| word.iter().any(|mark| mark.lead() < 6 * BIT));
            doubtful().for_each(|word| language.count(word, -1));
            let trellis =
                Beam { lattice, costs, weights, symbols, alphabets, language: Some(&language) }.run();
            doubtful().for_each(|word| language.count(word, 1));
            trellis
        };
        lattices.iter().zip(costs).zip(&words).map(search).collect()
    }
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}

/// For each phrase, the marks of each word along its path.
fn words_of<'m>(lattices: &'m [Lattice], paths: &[Path]) -> Vec<Vec<Vec<&'m Mark>>> {
    let of_phrase = |(lattice, path): (&'m Lattice, &Path)| {
        let glyphs = Vec::from_iter(path.iter().filter(|step| step.class.is_some()));
        let words = glyphs.chunk_by(|_, next| !next.after_blank);
        words
            .map(|word| word.iter().filter_map(|step| lattice.guesses[step.guess].mark.as_ref()).collect())
            .collect()
    };
    lattices.iter().zip(paths).map(of_phrase).collect()
}

//! What a first reading, by shapes alone, shows of a page's print.

use glyphwalk_page::Layout;
use glyphwalk_page::statistics::median;

use super::Path;
use crate::context::Symbols;
use crate::lattice::{Guess, Lattice};

/// So many clear letters in a row are print beyond doubt.
const SOUND_WORD: usize = 4;
/// Unless it plainly reads, print is expected to have this contrast, so that what shows through a blank page counts as faint.
const PALE: f32 = 0.5;
/// Most pale pages that were tried have under 0.3 bits of doubt, and their blurred mirror images over 0.5.
const LEGIBLE: f32 = 0.4;

/// The default knows nothing, and takes the page for a usual one.
#[derive(Clone, Default)]
pub(crate) struct Page {
    /// The median doubt of its letters.
    pub doubt: f32,
    /// The mean doubt of its faint letters.
    pub faint_doubt: f32,
    /// From 0 on a page with as much dirt as print, to 1 on one with none.
    pub cleanness: f32,
    /// Of its usual print; 0 on a screen, where nothing is faint.
    pub contrast: f32,
    /// From 0 if its letters all keep to their lines, to 1 if hardly any do.
    pub wobble: f32,
    /// From 0 if its letters are all in pieces, to 1 if hardly any are.
    pub wholeness: f32,
    /// The left and right of its print.
    pub margins: Option<(f32, f32)>,
    /// Whether it seems to have no print at all.
    pub is_blank: bool,
    /// For each line, whether it has no sound word.
    pub is_alone: Vec<bool>,
}

/// From 0 for all of a whole, to 1 for a 256th of it or less.
fn rarity(part: usize, whole: usize) -> f32 {
    -(part as f32 / whole.max(1) as f32 + 1.0 / 256.0).log2().min(0.0) / 8.0
}

impl Page {
    pub(crate) fn of(layout: &Layout, lattices: &[Lattice], paths: &[Path], symbols: &Symbols) -> Self {
        let steps = lattices
            .iter()
            .zip(paths)
            .flat_map(|(lattice, path)| path.iter().map(move |step| &lattice.guesses[step.guess]));
        let all = Vec::from_iter(steps);
        let is_print =
            |guess: &&Guess| guess.edge.stands_as_letter() && guess.edge.contrast > 0.4 * layout.contrast();
        let doubt = median(all.iter().copied().filter(is_print).map(Guess::doubt)).unwrap_or(0.0);
        let dirt = paths.iter().flatten().filter(|step| step.class.is_none()).count() + layout.strays.len();
        let letters = all.iter().filter(|guess| {
            guess.edge.is_letter_sized() && !guess.is_plain_symbol(symbols) && guess.doubt() < 2.0
        });
        let is_astray = |guess: &&&Guess| !matches!(guess.edge.drop, -0.09..0.09 | 0.2..0.4);
        let wholeness = rarity(
            letters.clone().filter(|guess| guess.mends(symbols) > 0.0).count(),
            letters.clone().count(),
        );
        let wobble = 1.0 - rarity(letters.clone().filter(is_astray).count(), letters.count());

        let (mut is_alone, mut lefts, mut rights) = (vec![true; layout.lines.len()], Vec::new(), Vec::new());
        for (lattice, path) in lattices.iter().zip(paths) {
            let most_doubt = if lattice.is_in_step() { 3.0 } else { 0.7 + doubt.min(1.0) };
            for word in path.chunk_by(|_, next| !next.after_blank) {
                let guesses = word.iter().map(|step| &lattice.guesses[step.guess]);
                let fair = Vec::from_iter(guesses.filter(is_print).filter(|guess| guess.doubt() < 3.0));
                let sound = fair.iter().filter(|guess| guess.doubt() < most_doubt).count();
                let is_sound = sound >= SOUND_WORD && 3 * sound > 2 * word.len();
                is_alone[lattice.line] &= !is_sound;
                // It takes three lesser words to show a margin, as a listing's line numbers do.
                for _ in 0..if is_sound { 3 } else { usize::from(fair.len() >= word.len().max(3)) } {
                    lefts.push(layout.squared_x(fair[0].edge.bounds[0], lattice.phrase.band[3]));
                    rights
                        .push(layout.squared_x(fair[fair.len() - 1].edge.bounds[2], lattice.phrase.band[3]));
                }
            }
        }
        [&mut lefts, &mut rights].into_iter().for_each(|side| side.sort_by(f32::total_cmp));
        let margins = lefts.get(2).copied().zip(rights.into_iter().nth_back(2));
        // A page with no print must not take its dirt for the measure.
        let is_blank = !is_alone.contains(&false) && doubt > 0.6;
        let (doubt, cleanness) = if is_blank { (0.0, 0.0) } else { (doubt, rarity(dirt, all.len())) };
        let is_legible =
            is_alone.iter().filter(|&&alone| !alone).count() > is_alone.len() / 3 && doubt < LEGIBLE;
        let contrast =
            if layout.is_screen { 0.0 } else { layout.contrast().max(if is_legible { 0.0 } else { PALE }) };
        let faint =
            all.iter().filter(|guess| guess.edge.is_letter_sized() && guess.edge.contrast < 0.4 * contrast);
        let faint_doubt = (0.6 + faint.clone().map(|guess| guess.doubt().min(2.0)).sum::<f32>())
            / (1 + faint.count()) as f32;
        Self { doubt, faint_doubt, cleanness, contrast, wobble, wholeness, margins, is_blank, is_alone }
    }
}

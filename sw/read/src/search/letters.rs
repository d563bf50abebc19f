//! From a search's best path to letters, each with the chances of what it may be.

use glyphwalk_infer::Candidate;
use glyphwalk_model::ClassId;

use super::trellis::{Step, Trellis};
use crate::lattice::Lattice;
use crate::mark::{BIT, Mark};
use crate::sheet::Letter;

/// The letters of each lattice.
pub(super) fn letters(lattices: &[Lattice], trellises: &[Trellis]) -> Vec<Vec<Letter>> {
    lattices.iter().zip(trellises).map(|(lattice, trellis)| of_phrase(lattice, trellis)).collect()
}

fn of_phrase(lattice: &Lattice, trellis: &Trellis) -> Vec<Letter> {
    // Edges over the same ink pool their chances.
    let span =
        |step: Step| (lattice.guesses[step.guess].edge.span.start, lattice.guesses[step.guess].edge.span.end);
    let chances =
        trellis.chances().into_iter().filter_map(|(step, chance)| Some((span(step), step.class?, chance)));
    let mut chances = Vec::from_iter(chances);
    chances.sort_unstable_by_key(|&(span, class, _)| (span, class));
    let letter = |step: Step| {
        let guess = &lattice.guesses[step.guess];
        let own = chances[chances.partition_point(|other| other.0 < span(step))..]
            .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        let own = own.take_while(|alike| alike[0].0 == span(step));
        let own = own.map(|alike| (alike[0].1, alike.iter().map(|one| one.2).sum()));
        let mark = guess.mark.as_ref().zip(step.class).map(|(mark, class)| decided(mark, class, own));
        Letter {
            edge: guess.edge.clone(),
            setting: guess.setting,
            guess: step.guess,
            phrase: 0,
            is_dirt: step.class.is_none(),
            after_blank: step.after_blank,
            mark: mark.or_else(|| guess.mark.clone()),
        }
    };
    trellis.path().into_iter().map(letter).collect()
}

/// The mark with `class` first, and with each candidate's confidence the chance that the ink is that character.
fn decided(mark: &Mark, class: ClassId, chances: impl Iterator<Item = (ClassId, f32)>) -> Mark {
    let candidate =
        |(class, chance): (ClassId, f32)| Candidate { class, behind: 0, confidence: mark.clarity * chance };
    let mut candidates = Vec::from_iter(chances.map(candidate));
    candidates.sort_by(|a, b| {
        (b.class == class).cmp(&(a.class == class)).then(b.confidence.total_cmp(&a.confidence))
    });
    if candidates.first().is_none_or(|best| best.class != class) {
        candidates.insert(0, Candidate { class, behind: 0, confidence: 1e-5 });
    }
    let best = candidates[0].confidence;
    candidates.iter_mut().for_each(|one| one.behind = (BIT as f32 * (best / one.confidence).log2()) as u32);
    // What fell out of the beam is still worth showing to a proofreader.
    for other in mark.candidates.iter().take(4) {
        if candidates.iter().all(|one| one.class != other.class) {
            candidates.push(Candidate { behind: other.behind.max(8 * BIT), confidence: 0.0, ..*other });
        }
    }
    Mark { candidates, ..*mark }
}

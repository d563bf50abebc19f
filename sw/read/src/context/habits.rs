//! A machine's habits, such as a `c` that fills in until the trees take it for an `o`.
//!
//! Where language has often overruled the trees in one way, their lead counts for less in that way all over the page.

use std::collections::HashMap;

use glyphwalk_model::ClassId;

use crate::lattice::Lattice;
use crate::mark::Mark;
use crate::sheet::Letter;

/// How often each class was taken for each other, as a share of all its glyphs.
pub(crate) struct Habits(HashMap<(ClassId, ClassId), f32>);

impl Habits {
    /// `read` has the letters of each lattice.
    pub(crate) fn learn(lattices: &[Lattice], read: &[Vec<Letter>]) -> Self {
        let (mut taken, mut totals) = (HashMap::<_, f32>::new(), HashMap::<_, f32>::new());
        for (lattice, letter) in lattices
            .iter()
            .zip(read)
            .flat_map(|(lattice, own)| own.iter().map(move |letter| (lattice, letter)))
        {
            let (Some(seen), Some(read)) = (&lattice.guesses[letter.guess].mark, letter.printed()) else {
                continue;
            };
            for candidate in read.candidates.iter().filter(|candidate| candidate.confidence > 0.1) {
                *totals.entry(candidate.class).or_default() += candidate.confidence;
                if candidate.class != seen.class() {
                    *taken.entry((candidate.class, seen.class())).or_default() += candidate.confidence;
                }
            }
        }
        // Once is no habit.
        taken.retain(|_, count| *count > 1.0);
        taken.iter_mut().for_each(|((class, _), count)| *count = (*count - 1.0) / (totals[class] + 3.0));
        Self(taken)
    }

    pub(crate) fn weigh(&self, mark: &mut Mark, weight: f32) {
        let seen = mark.class();
        for rival in &mut mark.candidates[1..] {
            let share = self.0.get(&(rival.class, seen)).unwrap_or(&0.0);
            rival.behind = (rival.behind as f32 / (1.0 + weight * share)) as u32;
        }
    }
}

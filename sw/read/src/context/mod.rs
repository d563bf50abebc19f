//! Chooses among close candidates by what the rest of the page looks like.

mod counts;
mod habits;
mod language;
mod symbol;
mod twins;

use glyphwalk_infer::Stage;
use glyphwalk_model::Model;

use crate::sheet::Mark;
use habits::Habits;
use symbol::History;

/// Candidates and spellings further behind than this, in sixteenths of a bit, are out of the question.
const CLOSE: u32 = 10 * 16;
/// Spellings of a word that are kept while it is read from left to right.
const BEAM: usize = 12;

/// Decides each word again, given all the others. A glyph that the trees are sure of never changes.
pub(crate) fn apply(lines: &mut [Vec<Mark>], model: &Model) {
    let mut words: Vec<&mut [Mark]> = lines
        .iter_mut()
        .flat_map(|line| line.chunk_by_mut(|left, right| right.column == left.column + 1))
        .collect();
    twins::part(&mut words, model);
    let mut habits = Habits::learn(&words, model.classes());
    for word in words.iter_mut().filter(|word| word.iter().any(|mark| close_candidates(mark) > 1)) {
        // A word must not vouch for itself.
        let before = word.to_vec();
        habits.count(&before, -1);
        decide(word, &habits);
        habits.count(&before, 1);
    }
}

fn close_candidates(mark: &Mark) -> usize {
    match mark.stage {
        Stage::First => 1,
        Stage::Second => mark.candidates.iter().take_while(|candidate| candidate.behind < CLOSE).count(),
    }
}

#[derive(Clone, Copy)]
struct Spelling {
    /// In sixteenths of a bit.
    cost: u32,
    history: History,
    /// The last mark's candidate, and the spelling before it.
    choice: usize,
    before: usize,
}

fn decide(word: &mut [Mark], habits: &Habits) {
    let mut beams = vec![vec![Spelling { cost: 0, history: History::START, choice: 0, before: 0 }]];
    for mark in word.iter() {
        let mut next = Vec::new();
        for (before, spelling) in beams[beams.len() - 1].iter().enumerate() {
            for (choice, candidate) in mark.candidates[..close_candidates(mark)].iter().enumerate() {
                let cost =
                    spelling.cost + candidate.behind + habits.cost(spelling.history, Some(candidate.class));
                next.push(Spelling {
                    cost,
                    history: habits.after(spelling.history, Some(candidate.class)),
                    choice,
                    before,
                });
            }
        }
        next.sort_by_key(|spelling| spelling.cost);
        let worst = next[0].cost + CLOSE;
        next.truncate(next.partition_point(|spelling| spelling.cost < worst).min(BEAM));
        beams.push(next);
    }

    let mut ends: Vec<(u32, usize)> =
        beams[word.len()].iter().map(|end| end.cost + habits.cost(end.history, None)).zip(0..).collect();
    ends.sort_unstable();
    let odds: Vec<f32> = ends.iter().map(|(cost, _)| ((cost - ends[0].0) as f32 / -16.0).exp2()).collect();
    let total: f32 = odds.iter().sum();
    for (mark, beam) in word.iter_mut().zip(&beams[1..]).rev() {
        let (close, chosen) = (close_candidates(mark), beam[ends[0].1].choice);
        let at_stake: f32 = mark.candidates[..close].iter().map(|candidate| candidate.confidence).sum();
        mark.candidates[..close].iter_mut().for_each(|candidate| candidate.confidence = 0.0);
        for ((_, at), odds) in ends.iter_mut().zip(&odds) {
            mark.candidates[beam[*at].choice].confidence += at_stake * odds / total;
            *at = beam[*at].before;
        }
        mark.candidates.swap(0, chosen);
        mark.candidates[1..].sort_by(|a, b| b.confidence.total_cmp(&a.confidence));
    }
}

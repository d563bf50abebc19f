//! Chooses among close candidates by what the rest of the page looks like.

mod accents;
mod alphabet;
mod codes;
mod confidence;
mod counts;
mod expectations;
mod language;
mod passport;
mod search;
mod symbol;
mod templates;
mod twins;

use glyphwalk_infer::Candidate;
use glyphwalk_model::ClassId;

use crate::sheet::Mark;
pub use alphabet::Alphabet;
use expectations::Expectations;
pub(crate) use symbol::Symbols;
pub(crate) use templates::pictures;
use templates::{Picture, Templates};

/// Costs are in sixteenths of a bit, as the vote's scores are.
const BIT: u32 = 16;
/// Candidates and spellings further behind than this are out of the question: they have a chance in a thousand.
const CLOSE: u32 = 10 * BIT;
/// The first reading looks less far, to save time.
const CLOSE_IN_DRAFT: u32 = 6 * BIT;

/// Puts each word's letters into one alphabet. The trees cannot, since many letters look alike in both.
pub(crate) fn settle_alphabets(lines: &mut [Vec<Mark>], symbols: &Symbols) {
    alphabet::settle(&mut words_of(lines), symbols);
}

/// Decides each word again, given all the others, and returns warnings about what is still amiss.
/// `pictures` has one for each mark. The trees' leads are multiplied by `trust`.
pub(crate) fn apply(
    lines: &mut [Vec<Mark>],
    pictures: &[Picture],
    symbols: &Symbols,
    trust: f32,
) -> Vec<String> {
    let mut words = words_of(lines);
    twins::weigh(&mut words, symbols);
    confidence::temper(&mut words, symbols, trust);
    words
        .iter_mut()
        .flat_map(|word| word.iter_mut())
        .for_each(|mark| accents::offer_relatives(mark, symbols));
    let from_trees =
        Vec::from_iter(words.iter().flat_map(|word| word.iter()).map(|mark| mark.candidates.clone()));
    for mark in words.iter_mut().flat_map(|word| word.iter_mut()) {
        mark.candidates.retain(|candidate| candidate.behind < CLOSE_IN_DRAFT);
    }
    decide_words(&mut words, symbols);

    // That first reading serves only to make the templates. A further round mended 1% more, which is not worth its time.
    let templates = Templates::learn(words.iter().flat_map(|word| word.iter()), pictures, symbols);
    let marks = words.iter_mut().flat_map(|word| word.iter_mut());
    for (glyph, (mark, candidates)) in marks.zip(from_trees).enumerate() {
        mark.candidates = candidates;
        templates.weigh(glyph, mark, symbols);
    }
    decide_words(&mut words, symbols);
    let warnings = passport::check(lines, symbols);
    lines.iter_mut().flatten().for_each(confidence::calibrate);
    warnings
}

fn decide_words(words: &mut [&mut [Mark]], symbols: &Symbols) {
    let mut expectations = Expectations::learn(words, symbols);
    for word in words.iter_mut().filter(|word| word.iter().any(|mark| close_candidates(mark).len() > 1)) {
        // A word must not vouch for itself.
        let before = word.to_vec();
        expectations.count(&before, -1);
        search::decide(word, &expectations, symbols);
        expectations.count(&before, 1);
    }
}

fn words_of(lines: &mut [Vec<Mark>]) -> Vec<&mut [Mark]> {
    lines
        .iter_mut()
        .flat_map(|line| line.chunk_by_mut(|left, right| right.column == left.column + 1))
        .collect()
}

/// Never empty.
fn close_candidates(mark: &Mark) -> &[Candidate] {
    let rivals = mark.candidates[1..].iter().take_while(|candidate| candidate.behind < CLOSE).count();
    &mark.candidates[..1 + rivals]
}

/// The odds of something that costs this much, against something free.
fn odds(cost: u32) -> f32 {
    (cost as f32 / -(BIT as f32)).exp2()
}

/// Makes `class` a candidate that is at most so far behind. [`rank_again`] must follow.
fn offer(mark: &mut Mark, class: ClassId, behind: u32) {
    match mark.candidates.iter_mut().find(|candidate| candidate.class == class) {
        Some(candidate) => candidate.behind = candidate.behind.min(behind),
        None => mark.candidates.push(Candidate { class, behind, confidence: 0.0 }),
    }
}

/// Sorts candidates whose costs have changed, and shares their confidence out by the new costs.
fn rank_again(mark: &mut Mark) {
    let candidates = &mut mark.candidates;
    candidates.sort_by_key(|candidate| candidate.behind);
    let (least, confidence) =
        (candidates[0].behind, candidates.iter().map(|one| one.confidence).sum::<f32>());
    candidates.iter_mut().for_each(|candidate| candidate.behind -= least);
    let all_odds: f32 = candidates.iter().map(|candidate| odds(candidate.behind)).sum();
    candidates
        .iter_mut()
        .for_each(|candidate| candidate.confidence = confidence * odds(candidate.behind) / all_odds);
}

//! How far the trees are believed against context, and the chance in the end that a glyph is right.

use glyphwalk_infer::Stage;

use super::rank_again;
use super::symbol::Symbols;
use crate::sheet::Mark;

// The weights of the trees' leads did best among a dozen tried on the tuning pages of docs/accuracy.md.
/// Between two letters, where context knows most, on a page that the trees see clearly.
const BETWEEN_LETTERS: f32 = 0.7;
/// That is divided by one plus this times the page's mean lack of clarity...
const PER_DOUBT: f32 = 3.0;
/// ...up to this much of it.
const MOST_DOUBT: f32 = 0.2;
/// A further factor where the first stage decided. Without the shifts, fewer leaves name the rivals.
const FIRST_STAGE: f32 = 0.5;
/// Between any other two characters.
const OTHERWISE: f32 = 0.65;
/// On flawless print those last two gain this much...
const CLEAN_GAIN: f32 = 0.3;
/// ...and nothing once the mean lack of clarity reaches this, as it does on the best of the real scans.
const CLEAN: f32 = 0.08;

// From a logistic regression on the 34,000 glyphs of the same pages that match their transcripts,
// lowered by a twentieth for the stray marks that match nothing.
/// The weight of the log odds of the chosen candidate against the others.
const OF_CHOICE: f32 = 0.85;
/// The weight of the log odds that the glyph is any of the candidates.
const OF_CLARITY: f32 = 0.27;
const BIAS: f32 = -0.05;
/// No chance counts as nearer to 0 or 1 than this.
const SLACK: f32 = 0.001;

/// Shrinks the trees' leads, which are too large on print that is unlike what they were trained on.
pub(super) fn temper(words: &mut [&mut [Mark]], symbols: &Symbols, trust: f32) {
    let marks = || words.iter().flat_map(|word| word.iter());
    let doubt = marks().map(|mark| 1.0 - mark.clarity).sum::<f32>() / marks().count().max(1) as f32;
    let for_clean = CLEAN_GAIN * (1.0 - doubt / CLEAN).max(0.0);
    let of_letters = trust * BETWEEN_LETTERS / (1.0 + PER_DOUBT * doubt.clamp(0.0, MOST_DOUBT));
    for mark in words.iter_mut().flat_map(|word| word.iter_mut()) {
        let is_letter = |class| symbols.get(class).kind.is_letter();
        let (best, of_stage) =
            (mark.class(), if mark.stage == Stage::First { FIRST_STAGE + for_clean } else { 1.0 });
        for rival in &mut mark.candidates[1..] {
            // Only height tells `w` from `W`, and the trees' small lead there is seldom wrong.
            let weight = if symbols.get(best).folded == symbols.get(rival.class).folded {
                trust
            } else if is_letter(best) && is_letter(rival.class) {
                of_letters * of_stage
            } else {
                trust * (OTHERWISE + for_clean)
            };
            rival.behind = (rival.behind as f32 * weight) as u32;
        }
        rank_again(mark);
    }
}

/// Makes the best candidate's confidence the share of such glyphs that are right. Its rivals get no more than the rest.
pub(super) fn calibrate(mark: &mut Mark) {
    let log_odds = |chance: f32| ((chance + SLACK) / (1.0 + SLACK - chance.min(1.0))).ln();
    let (best, rivals) = mark.candidates.split_first_mut().expect("a mark has a candidate");
    let of_rivals: f32 = rivals.iter().map(|rival| rival.confidence).sum();
    let of_all = (best.confidence + of_rivals).max(f32::MIN_POSITIVE);
    let sum = OF_CHOICE * log_odds(best.confidence / of_all) + OF_CLARITY * log_odds(of_all) + BIAS;
    let before = std::mem::replace(&mut best.confidence, 1.0 / (1.0 + (-sum).exp()));
    let scale = ((1.0 - best.confidence) / of_rivals).min(best.confidence / before).min(1.0 / of_all);
    rivals.iter_mut().for_each(|rival| rival.confidence = (rival.confidence * scale).min(best.confidence));
}

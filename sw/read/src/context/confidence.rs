//! How far the trees are believed against context, and the chance in the end that a glyph is right.

use glyphwalk_infer::Stage;

use super::symbol::Symbols;
use crate::mark::Mark;
use crate::search::Weights;

// From logistic regressions on the pages that the weights were fitted on, the last of 63,000 glyphs.
/// The weight of the log odds of the chosen candidate against the others.
const OF_CHOICE: f32 = 0.8;
/// The weight of the log odds that the glyph is any of the candidates.
const OF_CLARITY: f32 = 0.26;
const BIAS: f32 = -0.24;
/// No chance counts as nearer to 0 or 1 than this.
const SLACK: f32 = 0.001;

/// Shrinks the trees' leads, which are too large on print that is unlike what they were trained on.
/// `usual_doubt` is the page's.
pub(crate) fn temper(mark: &mut Mark, symbols: &Symbols, weights: &Weights, trust: f32, usual_doubt: f32) {
    let for_clean = weights.lead_when_clean * (1.0 - usual_doubt / 0.03).max(0.0);
    let of_stage = if mark.stage == Stage::First { weights.lead_of_first_stage + for_clean } else { 1.0 };
    let best = symbols.get(mark.class());
    for rival in &mut mark.candidates[1..] {
        let other = symbols.get(rival.class);
        // Only height tells `w` from `W`, and the trees' small lead there is seldom wrong.
        let weight = if best.folded == other.folded {
            weights.lead_of_cases
        } else if best.kind.is_letter() && other.kind.is_letter() {
            of_stage * weights.lead_of_letters / (1.0 + weights.lead_per_usual_doubt * usual_doubt.min(0.3))
        } else {
            weights.lead_otherwise + for_clean
        };
        rival.behind = (rival.behind as f32 * trust * weight) as u32;
    }
    mark.rank_again();
}

/// Makes the best candidate's confidence the share of such glyphs that are right. Its rivals get no more than the rest.
pub(crate) fn calibrate(mark: &mut Mark) {
    let log_odds = |chance: f32| ((chance + SLACK) / (1.0 + SLACK - chance.min(1.0))).ln();
    let (best, rivals) = mark.candidates.split_first_mut().expect("a mark has a candidate");
    let of_rivals: f32 = rivals.iter().map(|rival| rival.confidence).sum();
    let of_all = (best.confidence + of_rivals).max(f32::MIN_POSITIVE);
    let sum = OF_CHOICE * log_odds(best.confidence / of_all) + OF_CLARITY * log_odds(of_all) + BIAS;
    let before = std::mem::replace(&mut best.confidence, 1.0 / (1.0 + (-sum).exp()));
    let scale = ((1.0 - best.confidence) / of_rivals).min(best.confidence / before).min(1.0 / of_all);
    rivals.iter_mut().for_each(|rival| rival.confidence = (rival.confidence * scale).min(best.confidence));
}

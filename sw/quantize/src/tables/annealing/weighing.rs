//! What a unit and a row are worth.

use crate::tables::fast_math::exp2;
use crate::tables::objective::Objective;

/// The least and the greatest unit, in logits. Classes that part cleanly would drive it up without end.
const UNITS: [f32; 2] = [0.03, 1.5];

/// The rows of a class, and the others, each have at least this part of the other side's importance. It is a guess.
const LEAST_SIDE: f32 = 0.1;

impl Objective {
    /// Moves the unit toward the one that suits these scores best. Steps that are all a little too fine or
    /// too coarse could not mend that one at a time, since each can only be doubled or halved.
    pub(super) fn rescale(&mut self, scores: &[Vec<f32>], targets: &[&[f64]], shifts: u32) {
        /// So many rows are looked at, and half of a Newton step is taken, to even out their chance.
        const ROWS: usize = 16_000;
        let (mut slope, mut bend, unit) = (0.0, 0.0, self.unit);
        for row in 0..scores[0].len().min(ROWS) {
            // A lone total competes with 0.
            let logits =
                || scores.iter().map(|own| own[row] * unit).chain((scores.len() == 1).then_some(0.0));
            let most = logits().fold(f32::MIN, f32::max);
            let [all, first, second] = logits().fold([0.0; 3], |[all, first, second], logit| {
                let (logit, odds) = (logit - most, exp2((logit - most) * std::f32::consts::LOG2_E));
                [all + odds, first + odds * logit, second + odds * logit * logit]
            });
            let wanted: f32 = logits().zip(targets).map(|(logit, own)| logit * own[row] as f32).sum();
            slope += first / all + most - wanted;
            bend += second / all - (first / all).powi(2);
        }
        let factor = 1.0 - (slope / bend.max(1e-9) / 2.0).clamp(-0.2, 0.2);
        *self = Self::cross_entropy((unit * factor).clamp(UNITS[0], UNITS[1]), shifts);
    }

    /// How much each row is worth a place in a sample, from 0 to about 1. It is the root of how far the row's chance is
    /// from its target and from being sure, so that rows which are right now, and that a change could spoil, are there too.
    pub(super) fn importance(&self, margins: &[f32], targets: &[f32]) -> Vec<f32> {
        let bits = self.unit * std::f32::consts::LOG2_E;
        let of_row = |(&margin, target): (&f32, &f32)| {
            let odds = exp2(-margin.abs() * bits);
            let doubt = odds / (1.0 + odds);
            ((if margin > 0.0 { 1.0 - doubt } else { doubt } - target).abs() + doubt).sqrt()
        };
        let mut importance = Vec::from_iter(margins.iter().zip(targets).map(of_row));
        // On a sample of one side alone, the total would run away to that side.
        let of_side = |side: bool| {
            importance
                .iter()
                .zip(targets)
                .map(|(own, &target)| if (target > 0.5) == side { *own } else { 0.0 })
                .sum::<f32>()
        };
        let [no, yes] = [false, true].map(of_side);
        let factors = [yes / no, no / yes].map(|ratio| (LEAST_SIDE * ratio).clamp(1.0, 1e12));
        importance
            .iter_mut()
            .zip(targets)
            .for_each(|(own, &target)| *own *= factors[usize::from(target > 0.5)]);
        importance
    }
}

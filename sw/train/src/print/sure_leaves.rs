//! Chooses the leaves that may decide a glyph in the first stage.

use glyphwalk_model::{ClassId, Tree};
use rayon::prelude::*;

use super::restyle::MILD_EVERY;
use crate::design::Samples;

/// A leaf is sure if its class has this share of the mild samples that reach it. Of 0.8 to 0.97, shares
/// of 0.85 to 0.9 decided the most of typed-1939's training pages: below them, sure leaves begin to disagree.
const PURITY: f32 = 0.88;

/// For each tree and leaf, whether it is nearly always right about print in ordinary condition.
pub(super) fn find(trees: &[Tree], samples: &Samples, symbols: &[char]) -> Vec<Vec<bool>> {
    let of_tree = |tree: &Tree| {
        // For each leaf, the weight of its own class and of all. A leaf that few samples reach is not sure.
        let mut weights = vec![(0.0, 1.0); tree.leaves.len()];
        for (frame, &label) in samples.frames.iter().zip(&samples.labels).step_by(MILD_EVERY) {
            let (leaf, symbol) = (tree.leaf_of(frame, (0, 0)) as usize, symbols[usize::from(label)]);
            let is_right = |class: ClassId| {
                // Context reconsiders these letters, whichever stage decided them.
                class == label || matches!((symbols[usize::from(class)], symbol), ('l', '1') | ('O', '0'))
            };
            weights[leaf].0 +=
                if tree.leaves[leaf].class.is_some_and(is_right) { weight(symbol) } else { 0.0 };
            weights[leaf].1 += weight(symbol);
        }
        weights.iter().map(|(own, all)| *own > PURITY * all).collect()
    };
    trees.par_iter().map(of_tree).collect()
}

/// Undoes some of the flattening of the classes' frequencies, since text is mostly lower-case ASCII.
fn weight(symbol: char) -> f32 {
    match symbol {
        'a'..='z' => 1.5,
        'A'..='Z' | '0'..='9' | '.' | ',' | '-' | ' ' => 1.0,
        _ => 0.4,
    }
}

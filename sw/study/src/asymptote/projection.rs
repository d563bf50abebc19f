//! The feature that oblique trees and distribution maps share: a frame's place along the line from
//! one group's mean to another's.

use glyphwalk_model::{Frame, Frames};

/// The steps from one mean to the other.
pub(super) const STEPS: i32 = 20;

pub(super) struct Projection {
    /// For each four pixels, for each of their patterns, its part of the place.
    parts: Vec<[f32; 16]>,
    start: f32,
}

impl Projection {
    /// `None` if the means are the same.
    pub(super) fn between(frames: &Frames, from: &[usize], to: &[usize]) -> Option<Self> {
        let [from, to] = [from, to].map(|group| mean(frames, group));
        let line: Vec<f32> = from.iter().zip(&to).map(|(from, to)| to - from).collect();
        let scale = STEPS as f32 / line.iter().map(|along| along * along).sum::<f32>();
        let part = |four: &[f32]| {
            std::array::from_fn(|pattern| {
                scale * (0..4).map(|bit| (pattern >> bit & 1) as f32 * four[bit]).sum::<f32>()
            })
        };
        let start = scale * line.iter().zip(&from).map(|(along, from)| along * from).sum::<f32>();
        scale.is_finite().then(|| Self { parts: line.chunks(4).map(part).collect(), start })
    }

    /// The whole steps from the first mean.
    pub(super) fn step_of(&self, frame: Frame<'_>) -> i32 {
        let of_word = |(word, parts): (&u64, &[[f32; 16]; 16])| {
            (0..16).map(|four| parts[four][(word >> (4 * four) & 15) as usize]).sum::<f32>()
        };
        (frame.words().iter().zip(self.parts.as_chunks().0).map(of_word).sum::<f32>() - self.start).floor()
            as i32
    }
}

fn mean(frames: &Frames, group: &[usize]) -> Vec<f32> {
    let mut patterns = vec![[[0u32; 16]; 16]; frames.size().words()];
    for &member in group {
        for (patterns, word) in patterns.iter_mut().zip(frames.get(member).words()) {
            (0..16).for_each(|four| patterns[four][(word >> (4 * four) & 15) as usize] += 1);
        }
    }
    let blacks = |counts: &[u32; 16], bit: usize| {
        (0..16).filter(|pattern| pattern >> bit & 1 == 1).map(|pattern| counts[pattern]).sum::<u32>()
    };
    let shares = |counts| [0, 1, 2, 3].map(|bit| blacks(counts, bit) as f32 / group.len() as f32);
    patterns.as_flattened().iter().flat_map(shares).collect()
}

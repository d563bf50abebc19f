//! Ho and Baird's distribution maps: for each feature, the values that each class was seen to take.
//! A frame's distance from a class is the number of features whose value that class never took.

use std::collections::HashMap;

use glyphwalk_model::{ClassId, Frames};
use glyphwalk_train::design::Samples;
use rayon::prelude::*;

use super::projection::Projection;

/// A tie for the nearest class is a reject. There are at most 32 classes.
pub(super) fn classify(training: &Samples, classes: usize, test: &Frames) -> Vec<Option<ClassId>> {
    let mut distances = vec![0u32; classes * test.len()];
    let members = |class: usize| {
        Vec::from_iter((0..training.labels.len()).filter(|&at| training.labels[at] == class as ClassId))
    };
    for pair in (0..classes).flat_map(|first| (0..first).map(move |second| [first, second])) {
        let whole = pair.map(members);
        let mut mixed = whole.clone();
        // Means of many samples generalise best; when they part none, fewer samples are tried.
        let mut most = training.labels.len();
        while most > 0 && mixed.iter().any(|class| !class.is_empty()) {
            let [from, to] = [0, 1].map(|side| match &mixed[side][..] {
                [] => &whole[side][..],
                left => &left[..left.len().min(most)],
            });
            let before = mixed.each_ref().map(Vec::len);
            if let Some(feature) = Projection::between(&training.frames, from, to) {
                let steps = steps_of(&feature, &training.frames);
                let mut map = HashMap::<i32, u32>::new();
                steps
                    .iter()
                    .zip(&training.labels)
                    .for_each(|(&step, label)| *map.entry(step).or_default() |= 1 << label);
                for side in 0..2 {
                    mixed[side].retain(|&sample| map[&steps[sample]] >> pair[1 - side] & 1 == 1);
                }
                if mixed.each_ref().map(Vec::len) != before {
                    for (distances, step) in distances.chunks_mut(classes).zip(steps_of(&feature, test)) {
                        let seen = map.get(&step).copied().unwrap_or(0);
                        (0..classes).for_each(|class| distances[class] += !seen >> class & 1);
                    }
                    continue;
                }
            }
            most = most.min(before[0].max(before[1])) / 2;
        }
    }
    let nearest = |distances: &[u32]| {
        let mut nearest = (0..classes).filter(|&class| distances.iter().min() == Some(&distances[class]));
        nearest.next().filter(|_| nearest.next().is_none()).map(|class| class as ClassId)
    };
    distances.chunks(classes).map(nearest).collect()
}

fn steps_of(feature: &Projection, frames: &Frames) -> Vec<i32> {
    (0..frames.len())
        .into_par_iter()
        .with_min_len(1024)
        .map(|frame| feature.step_of(frames.get(frame)))
        .collect()
}

//! A tree whose tests are hyperplanes, grown until each leaf holds one class.

use std::cmp::Reverse;

use glyphwalk_model::{ClassId, Frames};
use glyphwalk_train::design::Samples;

use super::projection::{Projection, STEPS};

/// The test frames go down the tree as it grows, so it is never stored.
pub(super) fn classify(training: &Samples, test: &Frames) -> Vec<Option<ClassId>> {
    let mut answers = vec![None; test.len()];
    let mut all: Vec<usize> = (0..training.labels.len()).collect();
    all.sort_by_key(|&sample| training.labels[sample]);
    let mut nodes = vec![(all, Vec::from_iter(0..test.len()))];
    while let Some((members, visitors)) = nodes.pop() {
        let mut classes: Vec<&[usize]> =
            members.chunk_by(|&a, &b| training.labels[a] == training.labels[b]).collect();
        classes.sort_by_key(|class| Reverse(class.len()));
        let split = classes.get(1).and_then(|second| hyperplane(&training.frames, classes[0], second));
        let Some((projection, cut)) = split else {
            visitors.iter().for_each(|&visitor| answers[visitor] = Some(training.labels[classes[0][0]]));
            continue;
        };
        let sides = |group: &[usize], frames: &Frames| -> (Vec<usize>, Vec<usize>) {
            group.iter().partition(|&&frame| projection.step_of(frames.get(frame)) < cut)
        };
        let (members, visitors) = (sides(&members, &training.frames), sides(&visitors, test));
        nodes.extend([(members.0, visitors.0), (members.1, visitors.1)]);
    }
    answers
}

/// The step between the means that parts two classes with the fewest errors, and leaves no side empty.
fn hyperplane(frames: &Frames, first: &[usize], second: &[usize]) -> Option<(Projection, i32)> {
    let projection = Projection::between(frames, first, second)?;
    let steps = [first, second]
        .map(|class| Vec::from_iter(class.iter().map(|&member| projection.step_of(frames.get(member)))));
    let rank = |cut: i32| {
        let [firsts, seconds] = [0, 1].map(|class| steps[class].iter().filter(|&&step| step < cut).count());
        let parts = (1..first.len() + second.len()).contains(&(firsts + seconds));
        parts.then_some((first.len() - firsts + seconds, (cut - STEPS / 2).abs(), cut))
    };
    let (.., cut) = (1..STEPS).filter_map(rank).min()?;
    Some((projection, cut))
}

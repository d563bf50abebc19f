//! Finds the perspective of a photographed sheet from its print alone, so the sheet's edges need not show.
//!
//! Seen square on, every step from a letter to the next is level and as long as every other, and stems
//! are upright. The map that makes them so is found by search.

use super::Homography;
use super::skew::{bunching, centres};
use crate::boxes::{union, widened};
use crate::ink::{Blob, Ink};
use crate::statistics::{best_by, median, outward};

/// A span is this many steps from letter to letter: most words have one, and it averages out their shapes.
const STEPS: usize = 4;
/// Fewer spans than this, which is about two lines, do not fix a perspective.
const LEAST_SPANS: usize = 12;
/// More spans or letters than this add time and no accuracy.
const SAMPLE: usize = 400;
/// A change of scale under this share from the middle of the print to its edge, or a slant under it, is
/// within what the baselines and the grid follow by themselves.
const BEARABLE: f32 = 0.02;
/// Spans of fixed-pitch print that is seen square on lose about half of this each.
const UNEVEN: f32 = 1.5;
/// The most change of scale, in the same measure. Beyond it the horizon comes near the print.
const MOST_KEYSTONE: f32 = 0.45;

type Point = (f32, f32);

/// What sets a photographed sheet square.
pub(crate) struct Correction {
    pub map: Homography,
    /// The part of it that is a turn, in radians.
    pub angle: f32,
    /// The box around the print.
    pub print: [f32; 4],
}

/// `None` if the print, which is roughly level, shows no perspective or is too little to tell.
pub(crate) fn find(ink: &Ink, size: f32) -> Option<Correction> {
    let letters = ink.letters();
    let spans = spans(&centres(ink), size);
    if spans.len() < LEAST_SPANS {
        return None;
    }
    let print = spans.iter().flatten().map(|&(x, y)| [x, y, x, y]).reduce(union)?;
    let radius = (print[2] - print[0]).hypot(print[3] - print[1]) / 2.0;
    let centred = Homography::shift(-(print[0] + print[2]) / 2.0, -(print[1] + print[3]) / 2.0);
    let map = |[angle, across, down]: [f32; 3]| {
        centred.then(Homography::levelling(angle)).then(Homography::keystone(across / radius, down / radius))
    };
    let sample: Vec<[Point; 2]> = spans.iter().step_by(spans.len() / SAMPLE + 1).copied().collect();
    let rough = climb([0.0; 3], 3, 0.08, |guess| evenness(&sample, map(guess)));
    // No map makes the steps of proportional type alike, and those of a scan are alike already.
    let [before, after] = [[0.0; 3], rough].map(|guess| evenness(&sample, map(guess)) / sample.len() as f32);
    if after < -UNEVEN || after - before < 0.1 * UNEVEN {
        return None;
    }
    // Whole lines fix the two terms that tilt them better than words do.
    let feet: Vec<Point> = letters.iter().map(|blob| (blob.x(), blob.bounds[3])).collect();
    let [angle, across, down] = climb(rough, 2, 0.008, |guess| {
        let map = map(guess);
        bunching(feet.iter().map(|&foot| map.apply(foot).1), 0.12 * size)
    });
    let map = map([angle, across, down]);
    let slant = slant(&letters, size, map);
    let keystone = across.hypot(down);
    // Short words and lines may lie well outside the spans, but the margin must stay clear of the horizon.
    let margin = (radius * (0.2 / keystone).min(1.0)).max(3.0 * size);
    (keystone.max(slant.abs() / 2.0) > BEARABLE && keystone < MOST_KEYSTONE).then(|| Correction {
        map: map.then(Homography::unslanting(slant)),
        angle,
        print: widened(print, margin, margin),
    })
}

/// For each of the middles of letters, which run from top to bottom, the next one to its right.
pub(super) fn next_letters(centres: &[Point], size: f32) -> Vec<Option<usize>> {
    let next_of = |&(x, y): &Point| {
        let near = centres.partition_point(|other| other.1 < y - 0.7 * size)
            ..centres.partition_point(|other| other.1 < y + 0.7 * size);
        let ahead = near.filter(|&other| (0.3 * size..2.2 * size).contains(&(centres[other].0 - x)));
        best_by(ahead, |other| -(centres[other].0 - x).powi(2) - (centres[other].1 - y).powi(2))
    };
    centres.iter().map(next_of).collect()
}

/// The ends of each row of letters that follow one another at even steps.
fn spans(centres: &[Point], size: f32) -> Vec<[Point; 2]> {
    let next = next_letters(centres, size);
    let span_from = |first: usize| {
        let row: Vec<Point> = std::iter::successors(Some(first), |&at| next[at])
            .take(STEPS + 1)
            .map(|at| centres[at])
            .collect();
        let step = (row.get(STEPS)?.0 - row[0].0) / STEPS as f32;
        row.windows(2)
            .all(|pair| (pair[1].0 - pair[0].0 - step).abs() < 0.25 * step)
            .then(|| [row[0], row[STEPS]])
    };
    (0..centres.len()).filter_map(span_from).collect()
}

/// How level and how alike the spans become. The loss is Cauchy's, so that a heading has little say.
fn evenness(spans: &[[Point; 2]], map: Homography) -> f32 {
    let steps = spans.iter().map(|ends| ends.map(|end| map.apply(end))).map(|[a, b]| (b.0 - a.0, b.1 - a.1));
    let steps: Vec<Point> = steps.collect();
    let usual = median(steps.iter().map(|step| step.0)).unwrap_or(1.0);
    let loss = |error: f32, scatter: f32| (error / scatter).powi(2).ln_1p();
    -steps.iter().map(|(dx, dy)| loss(dx / usual - 1.0, 0.03) + loss(dy / dx, 0.06)).sum::<f32>()
}

/// A compass search over the first `terms` terms, with steps that shrink from `step` to a 32nd of it.
fn climb(mut best: [f32; 3], terms: usize, mut step: f32, score: impl Fn([f32; 3]) -> f32) -> [f32; 3] {
    let (least, mut height) = (step / 32.0, score(best));
    for _ in 0..60 {
        let moved = |(term, change): (usize, f32)| {
            let mut guess = best;
            guess[term] += change;
            (guess, score(guess))
        };
        let moves = (0..terms).flat_map(|term| [(term, step), (term, -step)]).map(moved);
        match best_by(moves, |(_, score)| score) {
            Some(higher) if higher.1 > height => (best, height) = higher,
            _ if step > least => step /= 2.0,
            _ => break,
        }
    }
    best
}

/// How far stems move to the right for each pixel down, after `map`: the slant at which their edges bunch most.
fn slant(letters: &[&Blob], size: f32, map: Homography) -> f32 {
    let edges_of = |blob: &&Blob| -> Vec<Point> {
        let ends = blob.runs.iter().flat_map(|run| [run.left, run.right].map(|x| (x, run.y)));
        ends.map(|(x, y)| map.apply((x as f32, y as f32 + 0.5))).collect()
    };
    let edges: Vec<Vec<Point>> = letters.iter().step_by(letters.len() / SAMPLE + 1).map(edges_of).collect();
    let score = |slant: f32| {
        let bin = (0.05 * size).max(0.8);
        edges.iter().map(|edges| bunching(edges.iter().map(|(x, y)| x - slant * y), bin)).sum::<f32>()
    };
    let rough = best_by(outward(12, 0.05), score).unwrap_or(0.0);
    best_by(outward(4, 0.01).map(|change| rough + change), score).unwrap_or(rough)
}

//! How lines rise and fall across a tilted, curled or creased sheet.
//!
//! Three letters whose feet are in a line show a slope. Lines near each other bend alike, so the slopes
//! are pooled down the page, and then added up across it.

use super::perspective::next_letters;
use crate::ink::{Blob, Ink, transposed};

/// Slopes are pooled in squares of this many letter sizes: a crease is a few squares wide.
const SQUARE: f32 = 3.0;
/// The share of a square's slopes that counts in the square above it and below it.
const CARRIED: f32 = 0.7;
/// The page's own slope counts as much as this many letters. Set by hand, on synthetic creases.
const STIFFNESS: f32 = 1.3;

/// How far the line through each corner of a grid of squares has dropped.
#[derive(Debug, Default)]
pub(crate) struct Flow {
    square: f32,
    /// By rows. There are none, or two each way at least.
    drops: Vec<Vec<f32>>,
}

impl Flow {
    /// `slope` is that of the page as a whole.
    pub(crate) fn find(ink: &Ink, size: f32, slope: f32) -> Self {
        let mut letters: Vec<&Blob> = ink.letters();
        letters.sort_by(|a, b| a.y().total_cmp(&b.y()));
        let square = SQUARE * size;
        let [columns, rows] =
            [ink.picture.width(), ink.picture.height()].map(|side| (side as f32 / square) as usize + 2);
        // The sums of the falls and of the steps.
        let mut sums = vec![vec![(0.0, 0.0); columns]; rows];
        let next = next_letters(&Vec::from_iter(letters.iter().map(|blob| (blob.x(), blob.y()))), size);
        let foot = |letter: usize| letters[letter].bounds[3] - slope * letters[letter].x();
        let (mut in_line, mut nearly) = (1.0f32, 0.0);
        for (first, middle, last) in (0..next.len()).filter_map(|at| Some((at, next[at]?, next[next[at]?]?)))
        {
            let [start, x, end] = [first, middle, last].map(|letter| letters[letter].x());
            let fall = foot(last) - foot(first);
            let astray_of = |letter: usize| {
                (foot(letter) - foot(first) - fall * (letters[letter].x() - start) / (end - start)).abs()
                    - 0.5
            };
            let astray = astray_of(middle);
            nearly += f32::from((0.03..0.12).contains(&(astray / size)));
            // Three symbols may be in a steep line by chance, but hardly four.
            let goes_on = fall.abs() < 0.06 * (end - start)
                || next[last].is_some_and(|fourth| astray_of(fourth) < 0.09 * size);
            // A bar or a bracket hangs a little, and down a listing it does so in every line.
            let lower = letters[if fall < 0.0 { first } else { last }];
            let may_hang =
                fall.abs() > 1.8 && lower.height() > letters[middle].height().max(4.0 * lower.width());
            if astray < 0.03 * size && fall.abs() < 0.35 * (end - start) && goes_on && !may_hang {
                let sum = &mut sums[(letters[middle].y() / square + 0.5) as usize][(x / square) as usize];
                (*sum, in_line) = ((sum.0 + fall, sum.1 + end - start), in_line + 1.0);
            }
        }
        // Where letters wobble, as a drum printer's do, three may line up any way.
        let stiffness = size * STIFFNESS * (1.0 + 30.0 * (nearly / in_line).powi(2));
        // The lines of ruled paper show it even where there is no print.
        for rule in ink.rules.iter().filter(|rule| rule.width() > 2.0 * square) {
            let columns = transposed(&rule.runs);
            for pair in Vec::from_iter(columns.iter().step_by(size as usize + 1)).windows(2) {
                let step = (pair[1].y - pair[0].y) as f32;
                let fall = pair[1].middle() - pair[0].middle() - slope * step;
                if fall.abs() < 0.2 * step {
                    let sum = &mut sums[(pair[0].middle() / square + 0.5) as usize]
                        [(pair[0].y as f32 / square) as usize];
                    *sum = (sum.0 + fall, sum.1 + step);
                }
            }
        }
        for (from, to) in (1..rows).map(|row| (row - 1, row)).chain((1..rows).rev().map(|row| (row, row - 1)))
        {
            let [from, to] = sums.get_disjoint_mut([from, to]).expect("they are two rows");
            for (from, to) in from.iter().zip(to) {
                *to = (to.0 + CARRIED * from.0, to.1 + CARRIED * from.1);
            }
        }
        let drops_of = |sums: Vec<(f32, f32)>| {
            let (mut drops, mut before) = (vec![0.0], 0.0);
            for (fall, step) in sums {
                // The end of a line goes on about as it has come.
                let bend = (fall + stiffness * 0.9 * before) / (step + stiffness);
                drops.push(drops[drops.len() - 1] + square * (slope + bend));
                before = fall / (step + stiffness);
            }
            // Lines keep their distances in the middle of the page, whatever is in its margins.
            let bent = drops[columns / 2] - slope * square * (columns / 2) as f32;
            drops.into_iter().map(|drop| drop - bent).collect()
        };
        Self { square, drops: sums.into_iter().map(drops_of).collect() }
    }

    /// How far the line through a place has dropped there, in pixels.
    pub(crate) fn drop_at(&self, x: f32, y: f32) -> f32 {
        let Some(first) = self.drops.first() else { return 0.0 };
        let split = |place: f32, corners: usize| {
            let before = ((place / self.square) as usize).min(corners - 2);
            (before, (place / self.square - before as f32).clamp(0.0, 1.0))
        };
        let ((column, across), (row, down)) = (split(x, first.len()), split(y, self.drops.len()));
        let [upper, lower] = [&self.drops[row], &self.drops[row + 1]]
            .map(|row| row[column] + across * (row[column + 1] - row[column]));
        upper + down * (lower - upper)
    }

    /// A blob's box, as it would lie if its line were level.
    pub(crate) fn levelled(&self, blob: &Blob) -> [f32; 4] {
        let ([left, top, right, bottom], drop) = (blob.bounds, self.drop_at(blob.x(), blob.y()));
        [left, top - drop, right, bottom - drop]
    }
}

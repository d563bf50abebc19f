//! The pitch, and where each line's cells stand.
//!
//! The limits were set by hand, on the training pages of the typescripts and listings.

mod phase;
mod pitch;

use crate::ink::Blob;
use crate::lines::Line;
use crate::statistics::{best_by, outward};
pub(crate) use phase::Phase;
pub(crate) use pitch::estimate_pitch;

/// Letters further off than this many pitches say nothing of the local phase.
const NEAR: f32 = 9.0;

/// The middle of a letter, or of a cell that touching letters end in.
struct Centre {
    x: f32,
    phase: Phase,
    word: usize,
}

/// The cells of one line.
pub(crate) struct Row {
    pub middles: Vec<f32>,
    pub first_column: i32,
    /// The middle of the page's column 0, at this line.
    pub origin: f32,
}

/// Where the page's columns stand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Columns {
    at_top: f32,
    lean: f32,
}

impl Columns {
    /// The middle of column 0 in the line at this level.
    pub(crate) fn origin(self, level: f32) -> f32 {
        self.at_top + self.lean * level
    }
}

/// The page's columns, and the letters that each line's cells follow.
pub(crate) struct Grid {
    pitch: f32,
    pub columns: Columns,
    centres: Vec<Vec<Centre>>,
}

impl Grid {
    pub(crate) fn fit(lines: &[Line<'_>], pitch: f32, slope: f32) -> Self {
        let centres: Vec<Vec<Centre>> = lines.iter().map(|line| centres_of(&line.letters, pitch)).collect();
        // Indentation is judged at the start of a line, so that is where the grid should fit.
        let starts: Vec<Phase> =
            centres.iter().map(|centres| centres.iter().take(16).map(|centre| centre.phase).sum()).collect();
        let sum_at = |lean: f32| -> Phase {
            lines
                .iter()
                .zip(&starts)
                .map(|(line, start)| start.turned(-lean * line.baseline.level() / pitch))
                .sum()
        };
        let leans = outward(50, 0.0004).map(|change| change - slope);
        let lean = best_by(leans, |lean| sum_at(lean).strength() * (1.0 - 8.0 * (lean + slope).abs()))
            .unwrap_or(0.0);
        Self { pitch, columns: Columns { at_top: sum_at(lean).turns() * pitch, lean }, centres }
    }

    /// How well the longer lines keep to a fixed pitch, from 0 to 1; `None` if there are none.
    pub(crate) fn regularity(&self) -> Option<f32> {
        let stretches = || self.centres.iter().flat_map(|centres| centres.chunks_exact(16));
        let kept: f32 = stretches()
            .map(|centres| centres.iter().map(|centre| centre.phase).sum::<Phase>().strength())
            .sum();
        let possible: f32 = stretches().flatten().map(|centre| centre.phase.strength()).sum();
        (possible > 0.0).then(|| kept / possible)
    }

    /// A line's cells from `left` to `right`. They follow the line's own letters,
    /// so a word typed out of step is still cut between its letters.
    pub(crate) fn row(&self, line: usize, level: f32, left: f32, right: f32) -> Row {
        let origin = self.columns.origin(level);
        let centres = &self.centres[line];
        let whole_line: Phase = centres.iter().map(|centre| centre.phase).sum();
        let prior =
            Phase::new(origin / self.pitch, 0.15) + whole_line.scaled(0.3 / centres.len().max(3) as f32);
        let snap = |x: f32| {
            let near = &centres[centres.partition_point(|centre| centre.x < x - NEAR * self.pitch)..];
            let near = &near[..near.partition_point(|centre| centre.x < x + NEAR * self.pitch)];
            let word = best_by(near, |centre| -(centre.x - x).abs()).map(|centre| centre.word);
            let pull = |centre: &Centre| {
                let closeness = 1.0 - (centre.x - x).abs() / (NEAR * self.pitch);
                centre.phase.scaled(closeness * if Some(centre.word) == word { 1.0 } else { 0.25 })
            };
            let turns = (near.iter().map(pull).sum::<Phase>() + prior).turns();
            ((x / self.pitch - turns).round() + turns) * self.pitch
        };
        let mut middles = vec![snap(left - 0.5 * self.pitch)];
        while let Some(&last) = middles.last().filter(|&&last| last < right) {
            middles.push(snap(last + self.pitch).max(last + 0.5 * self.pitch));
        }
        // Count columns from the first letters, since specks far to the left may stand anywhere.
        let cell_of =
            |x: f32| middles.partition_point(|middle| middle + 0.5 * self.pitch < x).min(middles.len() - 1);
        let anchor = centres.get(2.min(centres.len() / 2)).map_or(0, |centre| cell_of(centre.x));
        let first_column = ((middles[anchor] - origin) / self.pitch).round() as i32 - anchor as i32;
        Row { middles, first_column, origin }
    }
}

fn centres_of(letters: &[&Blob], pitch: f32) -> Vec<Centre> {
    let (mut centres, mut word, mut reached) = (Vec::new(), 0, 0);
    for blob in letters {
        word += usize::from(blob.left as f32 > reached as f32 + 0.95 * pitch);
        reached = blob.right.max(reached);
        let cells = (blob.width() / pitch - 0.2).ceil().max(1.0);
        // A narrow blob may be a bracket or a piece of a letter, and those are not centred.
        let weight = (blob.width() / (0.6 * pitch)).min(1.0).powi(2);
        for cell in 0..cells as usize {
            let x = blob.x() + (cell as f32 - (cells - 1.0) / 2.0) * pitch;
            centres.push(Centre { x, phase: Phase::new(x / pitch, weight / cells.sqrt()), word });
        }
    }
    centres.sort_by(|a, b| a.x.total_cmp(&b.x));
    centres
}

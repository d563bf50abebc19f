//! The pitch, and where each line's cells stand.

mod phase;
mod pitch;

use crate::ink::Blob;
use crate::lines::Line;
use crate::statistics::{best_by, outward};
use phase::Phase;
pub(crate) use pitch::estimate_pitch;

/// Letters further off than this many pitches say nothing of the local phase.
const NEAR: f32 = 9.0;

/// The middle of a letter, or of a cell that touching letters end in.
struct Mark {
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

/// The page's columns: the middle of column 0 lies at `origin + lean * y`.
pub(crate) struct Grid {
    pitch: f32,
    origin: f32,
    lean: f32,
    marks: Vec<Vec<Mark>>,
}

impl Grid {
    pub(crate) fn fit(lines: &[Line<'_>], pitch: f32, slope: f32) -> Self {
        let marks: Vec<Vec<Mark>> = lines.iter().map(|line| marks_of(&line.letters, pitch)).collect();
        // Indentation is judged at the start of a line, so that is where the grid should fit.
        let starts: Vec<Phase> =
            marks.iter().map(|marks| marks.iter().take(16).map(|mark| mark.phase).sum()).collect();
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
        Self { pitch, origin: sum_at(lean).turns() * pitch, lean, marks }
    }

    /// How well the longer lines keep to a fixed pitch, from 0 to 1; `None` if there are none.
    pub(crate) fn regularity(&self) -> Option<f32> {
        let stretches = || self.marks.iter().flat_map(|marks| marks.chunks_exact(16));
        let kept: f32 =
            stretches().map(|marks| marks.iter().map(|mark| mark.phase).sum::<Phase>().strength()).sum();
        let possible: f32 = stretches().flatten().map(|mark| mark.phase.strength()).sum();
        (possible > 0.0).then(|| kept / possible)
    }

    /// A line's cells from `left` to `right`. They follow the line's own letters,
    /// so a word typed out of step is still cut between its letters.
    pub(crate) fn row(&self, line: usize, level: f32, left: f32, right: f32) -> Row {
        let origin = self.origin + self.lean * level;
        let marks = &self.marks[line];
        let whole_line: Phase = marks.iter().map(|mark| mark.phase).sum();
        let prior =
            Phase::new(origin / self.pitch, 0.15) + whole_line.scaled(0.3 / marks.len().max(3) as f32);
        let snap = |x: f32| {
            let near = &marks[marks.partition_point(|mark| mark.x < x - NEAR * self.pitch)..];
            let near = &near[..near.partition_point(|mark| mark.x < x + NEAR * self.pitch)];
            let word = best_by(near, |mark| -(mark.x - x).abs()).map(|mark| mark.word);
            let pull = |mark: &Mark| {
                let closeness = 1.0 - (mark.x - x).abs() / (NEAR * self.pitch);
                mark.phase.scaled(closeness * if Some(mark.word) == word { 1.0 } else { 0.25 })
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
        let anchor = marks.get(2.min(marks.len() / 2)).map_or(0, |mark| cell_of(mark.x));
        let first_column = ((middles[anchor] - origin) / self.pitch).round() as i32 - anchor as i32;
        Row { middles, first_column, origin }
    }
}

fn marks_of(letters: &[&Blob], pitch: f32) -> Vec<Mark> {
    let (mut marks, mut word, mut reached) = (Vec::new(), 0, 0);
    for blob in letters {
        word += usize::from(blob.left as f32 > reached as f32 + 0.95 * pitch);
        reached = blob.right.max(reached);
        let cells = (blob.width() / pitch - 0.2).ceil().max(1.0);
        // A narrow blob may be a bracket or a piece of a letter, and those are not centred.
        let weight = (blob.width() / (0.6 * pitch)).min(1.0).powi(2);
        for cell in 0..cells as usize {
            let x = blob.x() + (cell as f32 - (cells - 1.0) / 2.0) * pitch;
            marks.push(Mark { x, phase: Phase::new(x / pitch, weight / cells.sqrt()), word });
        }
    }
    marks.sort_by(|a, b| a.x.total_cmp(&b.x));
    marks
}

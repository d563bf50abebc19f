//! Gives each line its ink: whole blobs where it can, and their parts where lines touch.

use super::{Baseline, Line};
use crate::ink::{Blob, Ink, Run};
use crate::statistics::{best_by, median};

/// A line's ink lies under this height over its baseline, in letter heights: an accented capital reaches 1.3.
const HIGHEST: f32 = 1.5;
/// It lies over this one, which is the depth of the lowest underscores that `cells` looks for.
const LOWEST: f32 = -0.62;
/// No character is taller than this; brackets reach about 1.3.
const TALLEST: f32 = 1.6;

/// Ink goes to the line for which it is nearest this height, the middle of a mix of capitals and small letters...
const LETTER: f32 = 0.42;
/// ...but a long flat stroke between lines is far likelier an underscore than an accent.
const STROKE: f32 = 0.0;

// The rest were set by hand, on the training pages of the typescripts and listings.
/// A blob that is lower than this, in letter heights, is too small for a letter even of fine print.
pub(super) const LEAST_LETTER: f32 = 0.38;
/// Letters of a few lines that touch are no taller than this, in letter heights. Stamps and borders are.
const TALLEST_CLUMP: f32 = 5.0;
/// The same for two lines at single spacing.
const TWO_LINES: f32 = 3.2;
/// A stroke is wider than this, in pitches, and flatter than the next, in letter heights.
const STROKE_WIDTH: f32 = 0.7;
const STROKE_HEIGHT: f32 = 0.2;
/// Each pitch beyond a line's end counts against it as much as this many letter heights, up to so many pitches.
const COST_OF_DISTANCE: f32 = 0.05;
const MOST_DISTANCE: f32 = 4.0;
/// Ink is amid letters within this many pitches of one, which reaches over a blank.
const AMID: f32 = 2.2;
/// An underline starts within this many pitches of its line's letters, and this many heights or more below them.
const BESIDE: f32 = 3.0;
const LEAST_DEPTH: f32 = 0.05;
/// Serifs that touch make a bar no longer than a word, in pitches, and no higher than capitals.
const LONGEST_SERIFS: f32 = 9.0;
const HIGHEST_SERIFS: f32 = 1.05;
/// A mark in a row of marks has this much ink, as a share of pitch times height, and at most this width in pitches.
const LEAST_MARK_INK: f32 = 0.015;
const WIDEST_MARK: f32 = 1.2;
/// The marks of a row lie within this many letter heights of each other: both bars of `=` do.
const SAME_ROW: f32 = 0.45;
/// They stand within this share of a pitch of their columns, as one speck in four does by chance.
const IN_STEP: f32 = 0.13;
/// A dash is this many times as wide as it is high. A dot is round.
const DASH_SHAPE: f32 = 1.8;

/// Fills each line's runs, and adds the lines that have only small marks, such as a row of dashes.
/// Returns the boxes of the blobs that may be letters of another size.
pub(crate) fn claim_ink<'i>(
    ink: &'i Ink,
    lines: &mut Vec<Line<'i>>,
    slope: f32,
    height: f32,
    pitch: f32,
) -> Vec<[f32; 4]> {
    lines.sort_by(|a, b| a.baseline.level().total_cmp(&b.baseline.level()));
    let mut claims = Claims { spans: lines.iter().map(Line::span).collect(), lines, slope, height, pitch };
    let mut unclaimed = Vec::new();
    let mut odd = Vec::new();
    for blob in &ink.blobs.list {
        if blob.height() > TALLEST * height {
            odd.push(blob.bounds());
        }
        if !claims.claim_blob(blob, ink.blobs.runs(blob)) {
            unclaimed.push(blob);
        }
    }
    odd.extend(
        unclaimed.iter().filter(|blob| blob.height() > LEAST_LETTER * height).map(|blob| blob.bounds()),
    );
    ink.bars.iter().for_each(|&bar| claims.claim_bar(bar));
    for marks in rows_of_marks(unclaimed, slope, height, pitch) {
        let runs = marks.iter().flat_map(|blob| ink.blobs.runs(blob)).copied().collect();
        lines.push(Line {
            baseline: baseline_of_marks(&marks, slope, height),
            letters: marks,
            on_row: false,
            runs,
        });
    }
    lines.sort_by(|a, b| a.baseline.level().total_cmp(&b.baseline.level()));
    odd
}

struct Claims<'l, 'i> {
    lines: &'l mut Vec<Line<'i>>,
    spans: Vec<(f32, f32)>,
    slope: f32,
    height: f32,
    pitch: f32,
}

impl Claims<'_, '_> {
    /// The line that a point belongs to, and the point's height over its baseline.
    fn owner(&self, x: f32, y: f32, usual: f32) -> Option<(usize, f32)> {
        let below = self.lines.partition_point(|line| line.baseline.level() < y - self.slope * x);
        let near = below.saturating_sub(2)..self.lines.len().min(below + 2);
        let rises = near.map(|line| (line, (self.lines[line].baseline.at(x) - y) / self.height));
        let away = |line: usize| {
            (self.spans[line].0 - x).max(x - self.spans[line].1).clamp(0.0, MOST_DISTANCE * self.pitch)
                / self.pitch
        };
        best_by(rises.filter(|(_, rise)| (LOWEST..HIGHEST).contains(rise)), |(line, rise)| {
            -(rise - usual).abs() - COST_OF_DISTANCE * away(line)
        })
    }

    fn is_amid_letters(&self, line: usize, x: f32) -> bool {
        let letters = &self.lines[line].letters;
        let after = letters.partition_point(|blob| (blob.left as f32) < x);
        let gap = |blob: &&Blob| (blob.left as f32 - x).max(x - blob.right as f32);
        letters[after.saturating_sub(1)..letters.len().min(after + 1)]
            .iter()
            .any(|blob| gap(blob) < AMID * self.pitch)
    }

    fn claim_blob(&mut self, blob: &Blob, runs: &[Run]) -> bool {
        if blob.height() <= TALLEST * self.height {
            let is_stroke =
                blob.width() > STROKE_WIDTH * self.pitch && blob.height() < STROKE_HEIGHT * self.height;
            let Some((line, _)) = self.owner(blob.x(), blob.y(), if is_stroke { STROKE } else { LETTER })
            else {
                return false;
            };
            self.lines[line].runs.extend(runs);
        } else if blob.height() < TALLEST_CLUMP * self.height {
            // Letters of two lines that touch, if it stands among letters; else a stamp, a hole or a scrawl.
            // A whole word can hang from the line above, and leave a gap in its own.
            let is_two_lines = blob.height() < TWO_LINES * self.height;
            let fills_gap = |(left, right): (f32, f32), x: f32| is_two_lines && (left..right).contains(&x);
            for &run in runs {
                let x = (run.left + run.right) as f32 / 2.0;
                if let Some((line, _)) = self
                    .owner(x, run.y as f32 + 0.5, LETTER)
                    .filter(|&(line, _)| self.is_amid_letters(line, x) || fills_gap(self.spans[line], x))
                {
                    self.lines[line].runs.push(run);
                }
            }
        }
        true
    }

    /// A bar under the baseline may be underscores, and a short one on it is serifs. The rest are rules.
    fn claim_bar(&mut self, bar: Run) {
        let x = (bar.left + bar.right) as f32 / 2.0;
        let Some((line, rise)) = self.owner(x, bar.y as f32 + 0.5, STROKE) else { return };
        let (left, right) = self.spans[line];
        let is_beside =
            (bar.left as f32) < right + BESIDE * self.pitch && bar.right as f32 > left - BESIDE * self.pitch;
        let is_serifs = (bar.len() as f32) < LONGEST_SERIFS * self.pitch
            && rise < HIGHEST_SERIFS
            && self.is_amid_letters(line, x);
        if is_beside && rise < -LEAST_DEPTH || is_serifs {
            self.lines[line].runs.push(bar);
        }
    }
}

/// Rows of three or more like marks, a pitch or two apart.
fn rows_of_marks(mut marks: Vec<&Blob>, slope: f32, height: f32, pitch: f32) -> Vec<Vec<&Blob>> {
    let level = |blob: &Blob| blob.y() - slope * blob.x();
    marks.retain(|blob| {
        blob.area as f32 > LEAST_MARK_INK * height * pitch && blob.width() < WIDEST_MARK * pitch
    });
    marks.sort_by(|a, b| level(a).total_cmp(&level(b)));
    let mut rows: Vec<Vec<&Blob>> =
        marks.chunk_by(|a, b| level(b) - level(a) < SAME_ROW * height).map(<[_]>::to_vec).collect();
    rows.retain_mut(|row| {
        row.sort_by_key(|blob| blob.left);
        // Marks in one column are parts of one character, and a row may leave every other column blank.
        let steps = row.windows(2).map(|pair| (pair[1].x() - pair[0].x()) / pitch).filter(|&step| step > 0.2);
        let in_step =
            steps.clone().filter(|&step| step < 2.5 && (step - step.round()).abs() < IN_STEP).count();
        in_step >= 2 && 3 * in_step >= 2 * steps.count()
    });
    rows
}

/// Dashes and equals signs are centred a little below half the letters' height; dots stand on the baseline.
fn baseline_of_marks(marks: &[&Blob], slope: f32, height: f32) -> Baseline {
    let level = |blob: &&Blob| {
        let is_dash = blob.width() > DASH_SHAPE * blob.height();
        (if is_dash { blob.y() + LETTER * height } else { blob.bottom as f32 }) - slope * blob.x()
    };
    let levels: Vec<f32> = marks.iter().map(level).collect();
    let usual = median(levels.iter().copied()).unwrap_or(0.0);
    let near: Vec<f32> =
        levels.into_iter().filter(|level| (level - usual).abs() < SAME_ROW * height).collect();
    Baseline::straight(near.iter().sum::<f32>() / near.len().max(1) as f32, slope)
}
